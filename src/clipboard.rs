//! Copying. A browser allows it only during a click, so it starts at once and ends later.

use js_sys::{Array, Object, Promise, Reflect};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, future_to_promise};
use web_sys::{Blob, Clipboard};

use crate::browser;

const PLAIN_TEXT: &str = "text/plain";

#[wasm_bindgen]
extern "C" {
    type ClipboardItem;

    /// Throws in a browser that has no such class.
    #[wasm_bindgen(catch, constructor)]
    fn new(blobs_by_type: &Object) -> Result<ClipboardItem, JsValue>;

    #[wasm_bindgen(js_namespace = Intl)]
    type NumberFormat;

    /// Throws if the language is no valid tag.
    #[wasm_bindgen(catch, constructor, js_namespace = Intl)]
    fn new(language: &str) -> Result<NumberFormat, JsValue>;

    #[wasm_bindgen(method)]
    fn format(this: &NumberFormat, number: f64) -> String;
}

/// Copying that has started, unless the browser has refused already.
pub struct Copying(Option<JsFuture>);

impl Copying {
    pub async fn has_worked(self) -> bool {
        match self.0 {
            Some(writing) => writing.await.is_ok(),
            None => false,
        }
    }
}

/// Browsers offer it only to pages that came over https or from this machine.
fn clipboard() -> Option<Clipboard> {
    let window = window();
    window
        .is_secure_context()
        .then(|| window.navigator().clipboard())
}

pub fn write(text: &str) -> Copying {
    Copying(clipboard().map(|clipboard| clipboard.write_text(text).into()))
}

/// For a text that is still being made, and may fail to come.
pub fn write_when_ready(text: impl Future<Output = Option<Blob>> + 'static) -> Copying {
    let start = |clipboard: Clipboard| {
        let item = item_of(future_to_promise(async {
            let typed = text.await.and_then(|text| browser::blob(&text, PLAIN_TEXT));
            typed.map(JsValue::from).ok_or(JsValue::NULL)
        }))?;
        Some(clipboard.write(&Array::of1(&item)).into())
    };
    Copying(clipboard().and_then(start))
}

fn item_of(text: Promise) -> Option<ClipboardItem> {
    let blobs_by_type = Object::new();
    Reflect::set(&blobs_by_type, &PLAIN_TEXT.into(), &text).ok()?;
    ClipboardItem::new(&blobs_by_type).ok()
}

/// A spreadsheet reads pasted numbers by the user's language. One that the browser does not know,
/// such as the `C` of a bare Linux, has a point.
pub fn decimal_mark() -> char {
    let language = window().navigator().language().unwrap_or_default();
    match NumberFormat::new(&language) {
        Ok(notation) if notation.format(0.5).contains(',') => ',',
        _ => '.',
    }
}
