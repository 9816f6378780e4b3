//! How a worker sends things to the page.

use js_sys::{Array, Float64Array, Uint8Array};
use notch_workbench::Failure;
use wasm_bindgen::JsCast;
use web_sys::{Blob, DedicatedWorkerGlobalScope};

use crate::protocol::Reply;

pub fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

pub fn send_reply(reply: &Reply) {
    let json = serde_json::to_string(reply).unwrap_or_default();
    let _ = scope().post_message(&json.into());
}

/// Hands the numbers over, since a copy would be made on the page's thread.
pub fn send_outputs(packed: &[f64]) {
    let numbers = Float64Array::from(packed);
    let _ = scope().post_message_with_transfer(&numbers, &Array::of1(&numbers.buffer()));
}

pub fn send_blob(bytes: &[u8]) -> Result<(), Failure> {
    let parts = Array::of1(&Uint8Array::from(bytes));
    Blob::new_with_u8_array_sequence(&parts)
        .and_then(|blob| scope().post_message(&blob))
        .map_err(|_| Failure::new("The browser has no room for this result."))
}
