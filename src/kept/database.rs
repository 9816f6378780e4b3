//! Transactions on Notch's one object store in IndexedDB.

use std::time::Duration;

use js_sys::{Function, Promise};
use leptos::prelude::{set_timeout, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    DomException, Event, IdbDatabase, IdbObjectStore, IdbOpenDbRequest, IdbRequest, IdbTransaction,
    IdbTransactionMode,
};

const DATABASE: &str = "notch";
const OBJECT_STORE: &str = "projects";

/// A browser may never answer, and the page's start waits for the database.
const PATIENCE: Duration = Duration::from_secs(5);

/// Why the browser did not do as asked.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Refusal {
    Full,
    /// It allows this page no storage at all.
    Denied,
    Failed,
}

impl From<JsValue> for Refusal {
    fn from(error: JsValue) -> Self {
        let name = error.dyn_ref().map(DomException::name);
        match name.as_deref() {
            Some("QuotaExceededError") => Self::Full,
            // The second is what a private window of an older Firefox says.
            Some("SecurityError" | "InvalidStateError") => Self::Denied,
            _ => Self::Failed,
        }
    }
}

/// Nothing of it takes effect unless it is committed.
///
/// The browser ends a transaction that has no request under way. So between its start and its end,
/// nothing may be awaited but its own methods.
pub struct Transaction {
    transaction: IdbTransaction,
    store: IdbObjectStore,
    /// Resolves to the event that ends it.
    end: Promise,
}

impl Transaction {
    /// Creates the database if there is none.
    pub async fn begin() -> Result<Self, Refusal> {
        let database = open(true).await?.ok_or(Refusal::Failed)?;
        Self::on(&database)
    }

    /// `None` if there is no database. A visit alone thus leaves none behind.
    pub async fn begin_if_used() -> Result<Option<Self>, Refusal> {
        match open(false).await? {
            Some(database) => Self::on(&database).map(Some),
            None => Ok(None),
        }
    }

    fn on(database: &IdbDatabase) -> Result<Self, Refusal> {
        let begun =
            database.transaction_with_str_and_mode(OBJECT_STORE, IdbTransactionMode::Readwrite);
        // This takes effect once the transaction is over.
        database.close();
        let transaction = begun?;
        let end = Promise::new(&mut |resolve, _| {
            transaction.set_oncomplete(Some(&resolve));
            transaction.set_onabort(Some(&resolve));
        });
        Ok(Self {
            store: transaction.object_store(OBJECT_STORE)?,
            transaction,
            end,
        })
    }

    /// `undefined` if there is no such key.
    pub async fn get(&self, key: &JsValue) -> Result<JsValue, Refusal> {
        self.result_of(self.store.get(key)?).await
    }

    pub async fn has(&self, key: &JsValue) -> Result<bool, Refusal> {
        let count = self.result_of(self.store.count_with_key(key)?).await?;
        Ok(count.is_truthy())
    }

    pub async fn put(&self, key: &JsValue, value: &JsValue) -> Result<(), Refusal> {
        self.result_of(self.store.put_with_key(value, key)?).await?;
        Ok(())
    }

    /// Takes a key or a range of keys.
    pub async fn delete(&self, keys: &JsValue) -> Result<(), Refusal> {
        self.result_of(self.store.delete(keys)?).await?;
        Ok(())
    }

    /// Succeeds once the browser has written all of it.
    pub async fn commit(self) -> Result<(), Refusal> {
        self.outcome().await
    }

    async fn result_of(&self, request: IdbRequest) -> Result<JsValue, Refusal> {
        let answered = Promise::new(&mut |resolve, reject| {
            request.set_onsuccess(Some(&resolve));
            request.set_onerror(Some(&reject));
        });
        if JsFuture::from(answered).await.is_err() {
            // A failed request aborts its transaction, which then has the cause.
            self.outcome().await?;
            return Err(Refusal::Failed);
        }
        Ok(request.result()?)
    }

    async fn outcome(&self) -> Result<(), Refusal> {
        let event: Event = JsFuture::from(self.end.clone()).await?.unchecked_into();
        if event.type_() == "complete" {
            return Ok(());
        }
        Err(JsValue::from(self.transaction.error()).into())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        // The browser would commit the first half of a change. After the end this does nothing.
        let _ = self.transaction.abort();
    }
}

/// `None` if there is no database, and none may be created.
async fn open(may_create: bool) -> Result<Option<IdbDatabase>, Refusal> {
    let factory = window().indexed_db()?.ok_or(Refusal::Denied)?;
    let opening = factory.open(DATABASE)?;
    let exists = Promise::new(&mut |resolve, reject| listen(&opening, may_create, resolve, reject));
    if JsFuture::from(exists).await?.is_falsy() {
        return Ok(None);
    }
    Ok(Some(opening.result()?.unchecked_into()))
}

/// Resolves to something true once the database is open, and to `false` if it is not there.
fn listen(opening: &IdbOpenDbRequest, may_create: bool, resolve: Function, reject: Function) {
    opening.set_onsuccess(Some(&resolve));

    let request = opening.clone();
    let on_absent = Closure::once_into_js(move || {
        if may_create && let Ok(database) = request.result() {
            let database: IdbDatabase = database.unchecked_into();
            let _ = database.create_object_store(OBJECT_STORE);
        } else if let Some(creation) = request.transaction() {
            let _ = creation.abort();
            let _ = resolve.call1(&JsValue::NULL, &JsValue::FALSE);
        }
    });
    opening.set_onupgradeneeded(Some(on_absent.unchecked_ref()));

    let request = opening.clone();
    let give_up = reject.clone();
    let on_error = Closure::once_into_js(move |event: Event| {
        // Otherwise Firefox reports it as an error of the page.
        event.prevent_default();
        let error = JsValue::from(request.error().ok().flatten());
        let _ = reject.call1(&JsValue::NULL, &error);
    });
    opening.set_onerror(Some(on_error.unchecked_ref()));
    set_timeout(move || drop(give_up.call0(&JsValue::NULL)), PATIENCE);
}
