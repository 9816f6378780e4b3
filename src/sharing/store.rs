//! The browser's storage, whose layout is a released format.
//!
//! | Where           | What, under one key in each       |
//! |-----------------|-----------------------------------|
//! | IndexedDB       | The kept work, as a project file  |
//! | Local storage   | The kept work's latest address    |
//! | Session storage | The link that the tab opened last |

use js_sys::Promise;
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode, Storage};

const DATABASE: &str = "notch";
const DATABASE_VERSION: u32 = 1;
const OBJECT_STORE: &str = "projects";

/// It holds the page's path, because several copies of Notch may share an origin.
fn key() -> String {
    let path = window().location().pathname().unwrap_or_default();
    format!("notch:1:{}", path.trim_end_matches("index.html"))
}

fn local_storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn session_storage() -> Option<Storage> {
    window().session_storage().ok()?
}

/// The address of the kept work, if there is any.
pub fn kept_address() -> Option<String> {
    local_storage()?.get_item(&key()).ok()?
}

pub fn keep_address(fragment: &str) {
    if let Some(storage) = local_storage() {
        let _ = storage.set_item(&key(), fragment);
    }
}

pub fn forget_address() {
    if let Some(storage) = local_storage() {
        let _ = storage.remove_item(&key());
    }
}

/// The link that this tab opened last, so that a reload finds its data again.
pub fn last_link() -> Option<String> {
    let link = session_storage()?.get_item(&key()).ok()??;
    (!link.is_empty()).then_some(link)
}

pub fn remember_link(link: &str) {
    if let Some(storage) = session_storage() {
        // If the new link does not fit, the old one must not stand in for it.
        let _ = storage.remove_item(&key());
        let _ = storage.set_item(&key(), link);
    }
}

pub fn forget_link() {
    remember_link("");
}

pub async fn kept_project() -> Option<Blob> {
    let stored = transact(|store| store.get(&key().into())).await.ok()?;
    stored.dyn_into().ok()
}

pub async fn keep_project(project: &Blob) -> Result<(), JsValue> {
    transact(|store| store.put_with_key(project, &key().into())).await?;
    Ok(())
}

pub async fn forget_project() -> Result<(), JsValue> {
    transact(|store| store.delete(&key().into())).await?;
    Ok(())
}

/// Runs one request, and waits until its transaction is on disk.
async fn transact(
    make_request: impl FnOnce(&IdbObjectStore) -> Result<IdbRequest, JsValue>,
) -> Result<JsValue, JsValue> {
    let database = open_database().await?;
    let transaction =
        database.transaction_with_str_and_mode(OBJECT_STORE, IdbTransactionMode::Readwrite)?;
    let request = make_request(&transaction.object_store(OBJECT_STORE)?)?;
    // This takes effect once the transaction is over.
    database.close();
    let completion = Promise::new(&mut |resolve, reject| {
        transaction.set_oncomplete(Some(&resolve));
        transaction.set_onabort(Some(&reject));
    });
    JsFuture::from(completion).await?;
    request.result()
}

/// Creates it, with its one object store, if it does not exist.
async fn open_database() -> Result<IdbDatabase, JsValue> {
    let factory = window().indexed_db()?.ok_or(JsValue::NULL)?;
    let opening = factory.open_with_u32(DATABASE, DATABASE_VERSION)?;
    let upgrading = opening.clone();
    let create_store = Closure::once_into_js(move || {
        if let Ok(database) = upgrading.result() {
            let database: IdbDatabase = database.unchecked_into();
            let _ = database.create_object_store(OBJECT_STORE);
        }
    });
    opening.set_onupgradeneeded(Some(create_store.unchecked_ref()));
    let success = Promise::new(&mut |resolve, reject| {
        opening.set_onsuccess(Some(&resolve));
        opening.set_onerror(Some(&reject));
    });
    JsFuture::from(success).await?;
    Ok(opening.result()?.unchecked_into())
}
