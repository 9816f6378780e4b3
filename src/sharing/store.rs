//! The browser's storage. Kept work is a project file in IndexedDB, with its latest address in local storage.
//!
//! Keys hold the page's path, because several copies of Notch may share an origin.

use js_sys::Promise;
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

const STORE: &str = "projects";

fn key() -> String {
    format!(
        "notch:1:{}",
        window()
            .location()
            .pathname()
            .unwrap_or_default()
            .trim_end_matches("index.html")
    )
}

/// The address of the kept work, if there is any.
pub fn kept_address() -> Option<String> {
    window().local_storage().ok()??.get_item(&key()).ok()?
}

pub fn keep_address(fragment: Option<&str>) {
    if let Ok(Some(storage)) = window().local_storage() {
        let _ = fragment.map_or_else(
            || storage.remove_item(&key()),
            |fragment| storage.set_item(&key(), fragment),
        );
    }
}

/// The link that this tab opened last, so that a reload finds its data again.
pub fn last_link() -> Option<String> {
    window()
        .session_storage()
        .ok()??
        .get_item(&key())
        .ok()?
        .filter(|link| !link.is_empty())
}

pub fn remember_link(link: &str) {
    if let Ok(Some(storage)) = window().session_storage() {
        // If the new link does not fit, the old one must not stand in for it.
        let _ = storage
            .remove_item(&key())
            .and_then(|()| storage.set_item(&key(), link));
    }
}

/// Runs one request, and waits until its transaction is on disk.
async fn transact(
    request: impl FnOnce(&IdbObjectStore) -> Result<IdbRequest, JsValue>,
) -> Result<JsValue, JsValue> {
    let opening = window()
        .indexed_db()?
        .ok_or(JsValue::NULL)?
        .open_with_u32("notch", 1)?;
    let fresh = opening.clone();
    let create = Closure::once_into_js(move || {
        drop(fresh.result().and_then(|database| {
            database
                .unchecked_into::<IdbDatabase>()
                .create_object_store(STORE)
        }))
    });
    opening.set_onupgradeneeded(Some(create.unchecked_ref()));
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        opening.set_onsuccess(Some(&resolve));
        opening.set_onerror(Some(&reject));
    }))
    .await?;
    let database: IdbDatabase = opening.result()?.unchecked_into();
    let transaction =
        database.transaction_with_str_and_mode(STORE, IdbTransactionMode::Readwrite)?;
    let request = request(&transaction.object_store(STORE)?)?;
    database.close();
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        transaction.set_oncomplete(Some(&resolve));
        transaction.set_onabort(Some(&reject));
    }))
    .await?;
    request.result()
}

pub async fn kept_project() -> Option<Blob> {
    transact(|store| store.get(&key().into()))
        .await
        .ok()?
        .dyn_into()
        .ok()
}

/// Stores the project, or with `None` removes it. Says whether that worked.
pub async fn keep_project(project: Option<&Blob>) -> bool {
    transact(|store| {
        project.map_or_else(
            || store.delete(&key().into()),
            |project| store.put_with_key(project, &key().into()),
        )
    })
    .await
    .is_ok()
}
