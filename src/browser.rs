//! Small services of the browser.

use std::time::Duration;

use js_sys::Array;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, HtmlAnchorElement, Url};

/// `part` is a string, a buffer or a typed array.
pub fn blob(part: &JsValue, media_type: &str) -> Option<Blob> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Blob::new_with_str_sequence_and_options(&Array::of1(part), &options).ok()
}

pub fn download(name: &str, blob: &Blob) {
    let (Ok(url), Ok(link)) = (
        Url::create_object_url_with_blob(blob),
        document().create_element("a"),
    ) else {
        return;
    };
    let link: HtmlAnchorElement = link.unchecked_into();
    link.set_href(&url);
    link.set_download(name);
    link.click();
    set_timeout(
        move || drop(Url::revoke_object_url(&url)),
        Duration::from_secs(60),
    );
}

pub fn download_text(name: &str, media_type: &str, text: &str) {
    if let Some(blob) = blob(&text.into(), media_type) {
        download(name, &blob);
    }
}

/// Without a byte order mark, Excel reads a CSV in the local code page.
pub fn download_csv(name: &str, csv: &str) {
    download_text(
        &format!("{name}.csv"),
        "text/csv",
        &format!("{}{csv}", if csv.is_ascii() { "" } else { "\u{FEFF}" }),
    );
}

/// Follows a media query for the life of the page.
pub fn media_matches(query: &str) -> Signal<bool> {
    let list = window().match_media(query).ok().flatten();
    let matches = RwSignal::new(list.as_ref().is_some_and(web_sys::MediaQueryList::matches));
    if let Some(list) = list {
        let watched = list.clone();
        let listener = Closure::<dyn Fn()>::new(move || matches.set(watched.matches()));
        list.set_onchange(Some(listener.into_js_value().unchecked_ref()));
    }
    matches.into()
}

/// An id for tying a label to its control.
pub fn fresh_id() -> String {
    thread_local!(static NEXT: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });
    format!("c{}", NEXT.replace(NEXT.get() + 1))
}
