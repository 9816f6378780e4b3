//! Leads the user to the control of a flag. A control says by `data-flag` which flag it sets.

use std::cell::RefCell;

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

thread_local! {
    /// The flag whose control is to be shown once it is built.
    static AWAITED: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Unfolds the flag's first control, scrolls to it and focuses it. Says whether the page has one.
pub fn show_control(flag: &str) -> bool {
    let selector = format!("[data-flag=\"{flag}\"]");
    let Ok(Some(control)) = document().query_selector(&selector) else {
        return false;
    };
    unfold_around(&control);
    control.scroll_into_view();
    // A browser marks the focus on a list or a tick only if the keyboard has put it there.
    let _ = control.set_attribute("data-pointed-to", "");
    if let Some(control) = control.dyn_ref::<HtmlElement>() {
        let _ = control.focus();
    }
    true
}

fn unfold_around(control: &Element) {
    while let Ok(Some(fold)) = control.closest("details:not([open])") {
        if fold.set_attribute("open", "").is_err() {
            return;
        }
    }
}

/// For a control that is not there yet. Its builder must call [`controls_are_coming`].
pub fn show_control_when_built(flag: &str) {
    AWAITED.set(Some(flag.to_owned()));
}

/// To be called while controls are being built. They are in the page by the next frame.
pub fn controls_are_coming() {
    if let Some(flag) = AWAITED.take() {
        request_animation_frame(move || {
            show_control(&flag);
        });
    }
}
