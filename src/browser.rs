//! Small services of the browser.

use std::cell::Cell;
use std::time::Duration;

use js_sys::Array;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

use crate::csv_file;

/// How long the browser has to start a download before its contents are released.
const DOWNLOAD_LIFETIME: Duration = Duration::from_secs(60);

/// `contents` is a string, a buffer, a typed array or a blob.
pub fn blob(contents: &JsValue, media_type: &str) -> Option<Blob> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Blob::new_with_str_sequence_and_options(&Array::of1(contents), &options).ok()
}

pub fn download(file_name: &str, blob: &Blob) {
    let Ok(url) = Url::create_object_url_with_blob(blob) else {
        return;
    };
    let Ok(element) = document().create_element("a") else {
        return;
    };
    let link: HtmlAnchorElement = element.unchecked_into();
    link.set_href(&url);
    link.set_download(file_name);
    link.click();
    let release = move || {
        let _ = Url::revoke_object_url(&url);
    };
    set_timeout(release, DOWNLOAD_LIFETIME);
}

/// `contents` is whatever [`blob`] takes.
pub fn download_as(file_name: &str, media_type: &str, contents: &JsValue) {
    if let Some(blob) = blob(contents, media_type) {
        download(file_name, &blob);
    }
}

/// `stem` is the file's name without `.csv`.
pub fn download_csv(stem: &str, csv: &str) {
    let contents = csv_file::marked(csv.to_owned()).into();
    download_as(&format!("{stem}.csv"), "text/csv", &contents);
}

/// Follows a media query for the life of the page.
pub fn media_matches(query: &str) -> Signal<bool> {
    let Ok(Some(list)) = window().match_media(query) else {
        return Signal::stored(false);
    };
    let matches = RwSignal::new(list.matches());
    let watched = list.clone();
    let listener = Closure::<dyn Fn()>::new(move || matches.set(watched.matches()));
    list.set_onchange(Some(listener.into_js_value().unchecked_ref()));
    matches.into()
}

/// An id that the page has not used yet, for tying a label to its control or naming a file.
pub fn fresh_id() -> String {
    thread_local!(static NEXT: Cell<u32> = const { Cell::new(0) });
    let number = NEXT.get();
    NEXT.set(number + 1);
    format!("c{number}")
}

/// An id that no other tab or visit has.
pub fn random_id() -> String {
    let number = getrandom::u64().unwrap_or_else(|_| js_sys::Math::random().to_bits());
    format!("{number:016x}")
}

/// What tells this copy of Notch from others on its origin.
pub fn site_path() -> String {
    let path = window().location().pathname().unwrap_or_default();
    path.trim_end_matches("index.html").to_owned()
}
