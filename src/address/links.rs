//! The links with data that this tab has opened, so that a reload finds those data again.
//!
//! They stand in session storage, one to a line and the latest first. The layout is a released
//! format, and version 1 held a single link.

use leptos::prelude::window;
use web_sys::Storage;

use crate::browser::site_path;

/// The newest first.
const VERSIONS: [u8; 2] = [2, 1];
const MOST_LINKS: usize = 8;

fn key(version: u8) -> String {
    format!("notch:{version}:{}", site_path())
}

fn storage() -> Option<Storage> {
    window().session_storage().ok()?
}

fn of_version(version: u8) -> Vec<String> {
    let stored = storage().and_then(|storage| storage.get_item(&key(version)).ok()?);
    let text = stored.unwrap_or_default();
    text.lines().map(str::to_owned).collect()
}

pub fn remembered() -> Vec<String> {
    VERSIONS.into_iter().flat_map(of_version).collect()
}

pub fn remember(link: String) {
    let Some(storage) = storage() else {
        return;
    };
    let [version, ..] = VERSIONS;
    let mut links = of_version(version);
    links.retain(|earlier| *earlier != link);
    links.insert(0, link);
    links.truncate(MOST_LINKS);
    // The oldest make room.
    while !links.is_empty() && storage.set_item(&key(version), &links.join("\n")).is_err() {
        links.pop();
    }
}

pub fn forget() {
    if let Some(storage) = storage() {
        for version in VERSIONS {
            let _ = storage.remove_item(&key(version));
        }
    }
}
