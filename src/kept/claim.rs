//! A tab's right to save its changes without asking.
//!
//! It stands in session storage, under the record's key, and so outlasts a reload. A duplicated tab
//! gets a copy, and whichever of the two saves first ends the other's right.

use leptos::prelude::window;
use web_sys::Storage;

use super::store::key;

/// It holds only while the kept record has this stamp, and the workspace is of this line.
#[derive(Debug, Clone, PartialEq)]
pub struct Claim {
    pub line: String,
    pub stamp: String,
}

fn storage() -> Option<Storage> {
    window().session_storage().ok()?
}

impl Claim {
    pub fn before_reload() -> Option<Self> {
        let stored = storage()?.get_item(&key()).ok()??;
        let (line, stamp) = stored.split_once(' ')?;
        Some(Self {
            line: line.to_owned(),
            stamp: stamp.to_owned(),
        })
    }

    pub fn keep_for_reload(&self) {
        if let Some(storage) = storage() {
            let _ = storage.set_item(&key(), &format!("{} {}", self.line, self.stamp));
        }
    }

    pub fn drop_for_reload() {
        if let Some(storage) = storage() {
            let _ = storage.remove_item(&key());
        }
    }
}
