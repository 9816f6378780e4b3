//! The kept work in the browser's storage, whose layout is a released format.
//!
//! | Version | Where         | Key               | Value                                  |
//! |---------|---------------|-------------------|----------------------------------------|
//! | 2       | IndexedDB     | `notch:PATH`      | The [`Record`], as JSON                |
//! | 2       | IndexedDB     | `[notch:PATH, n]` | Piece `n` of a project file, from 0 on |
//! | 1       | IndexedDB     | `notch:1:PATH`    | A project file, as a blob              |
//! | 1       | Local storage | `notch:1:PATH`    | The latest address                     |
//!
//! The pieces are array buffers, since a private window of Safari stores no blob. Version 1 is read
//! where it lies, and leaves in the transaction that replaces it.

use js_sys::Array;
use leptos::prelude::window;
use notch_workbench::Workspace;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbKeyRange, Storage};

use super::database::{Refusal, Transaction};
use crate::browser::{random_id, site_path};

const VERSION: u32 = 2;
const FIRST_VERSION: u32 = 1;

/// The page's thread copies each piece, and must stay free in between.
const PIECE_BYTES: f64 = 8e6;

/// What is known of the kept work without opening its files.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Record {
    version: u32,
    /// New with each change, so that a tab notices those of another.
    pub stamp: String,
    /// It is saved more often than the project file, and has the latest settings.
    pub address: String,
}

impl Record {
    pub fn new(workspace: &Workspace) -> Self {
        Self {
            version: VERSION,
            stamp: random_id(),
            address: workspace.lasting_fragment(),
        }
    }

    /// A record that this release cannot read is a later one's.
    fn parse(json: String) -> Self {
        match serde_json::from_str::<Self>(&json) {
            Ok(record) if record.version == VERSION => record,
            _ => Self {
                version: VERSION + 1,
                stamp: json,
                address: String::new(),
            },
        }
    }

    pub fn is_newer(&self) -> bool {
        self.version > VERSION
    }

    /// Whether new settings can be saved without writing the files again.
    pub fn is_of_this_version(&self) -> bool {
        self.version == VERSION
    }

    /// Its files are not loaded. `None` without an address that this release can read.
    pub fn workspace(&self) -> Option<Workspace> {
        if self.address.is_empty() {
            return None;
        }
        Workspace::from_lasting_fragment(&self.address).ok()
    }
}

/// Whether a write took place.
pub enum Written {
    Yes,
    /// Another tab has changed the kept work since this one saw it.
    Forestalled,
}

/// It holds the page's path, because several copies of Notch may share an origin.
pub fn key() -> String {
    format!("notch:{}", site_path())
}

fn piece_key(number: u32) -> JsValue {
    Array::of2(&key().into(), &number.into()).into()
}

fn key_of_version_1() -> String {
    format!("notch:{FIRST_VERSION}:{}", site_path())
}

fn local_storage() -> Option<Storage> {
    window().local_storage().ok()?
}

fn remove_address_of_version_1() {
    if let Some(storage) = local_storage() {
        let _ = storage.remove_item(&key_of_version_1());
    }
}

/// Clears a record whose files are gone, as a failed save of version 1 left it.
pub async fn record() -> Result<Option<Record>, Refusal> {
    let mut record = None;
    if let Some(transaction) = Transaction::begin_if_used().await? {
        record = record_in(&transaction).await?;
        if record.is_none() {
            transaction.delete(&key().into()).await?;
        }
        transaction.commit().await?;
    }
    if record.is_none() {
        remove_address_of_version_1();
    }
    Ok(record)
}

/// The record with its project file. That of a newer version is empty.
pub async fn record_and_project() -> Result<Option<(Record, Blob)>, Refusal> {
    let Some(transaction) = Transaction::begin_if_used().await? else {
        return Ok(None);
    };
    let Some(record) = record_in(&transaction).await? else {
        return Ok(None);
    };
    let parts = Array::new();
    if record.version == FIRST_VERSION {
        parts.push(&transaction.get(&key_of_version_1().into()).await?);
    } else if record.version == VERSION {
        loop {
            let piece = transaction.get(&piece_key(parts.length())).await?;
            if piece.is_undefined() {
                break;
            }
            // A blob of buffers copies them, and a blob of blobs does not.
            let part = Blob::new_with_buffer_source_sequence(&Array::of1(&piece))?;
            parts.push(&part);
        }
    }
    transaction.commit().await?;
    Ok(Some((record, Blob::new_with_blob_sequence(&parts)?)))
}

pub async fn project_of_version_1() -> Result<Option<Blob>, Refusal> {
    let Some(transaction) = Transaction::begin_if_used().await? else {
        return Ok(None);
    };
    let stored = transaction.get(&key_of_version_1().into()).await?;
    transaction.commit().await?;
    Ok(stored.dyn_into().ok())
}

async fn record_in(transaction: &Transaction) -> Result<Option<Record>, Refusal> {
    if let Some(json) = transaction.get(&key().into()).await?.as_string() {
        let record = Record::parse(json);
        if record.is_newer() || transaction.has(&piece_key(0)).await? {
            return Ok(Some(record));
        }
    }
    let stored = transaction.get(&key_of_version_1().into()).await?;
    let Some(project) = stored.dyn_ref::<Blob>() else {
        return Ok(None);
    };
    let address = local_storage().and_then(|storage| storage.get_item(&key_of_version_1()).ok()?);
    let address = address.unwrap_or_default();
    Ok(Some(Record {
        version: FIRST_VERSION,
        // A tab of that release may still be open, and changes one of these.
        stamp: format!("{} {address}", project.size()),
        address,
    }))
}

/// Puts `record` in the place of the one with the stamp `replaced`, all at once or not at all.
/// Without a `project`, the kept one stays.
pub async fn write(
    replaced: Option<&str>,
    record: &Record,
    project: Option<&Blob>,
) -> Result<Written, Refusal> {
    let pieces = match project {
        Some(project) => Some(pieces_of(project).await?),
        None => None,
    };
    let json = serde_json::to_string(record).map_err(|_| Refusal::Failed)?;

    let transaction = Transaction::begin().await?;
    let present = record_in(&transaction).await?;
    if present.as_ref().map(|present| present.stamp.as_str()) != replaced {
        return Ok(Written::Forestalled);
    }
    let replaces_version_1 = present.is_some_and(|present| present.version == FIRST_VERSION);
    if replaces_version_1 {
        transaction.delete(&key_of_version_1().into()).await?;
    }
    if let Some(pieces) = pieces {
        delete_pieces(&transaction).await?;
        for (number, piece) in (0..).zip(pieces) {
            transaction.put(&piece_key(number), &piece).await?;
        }
    }
    transaction.put(&key().into(), &json.into()).await?;
    transaction.commit().await?;
    if replaces_version_1 {
        remove_address_of_version_1();
    }
    Ok(Written::Yes)
}

async fn pieces_of(project: &Blob) -> Result<Vec<JsValue>, Refusal> {
    let mut pieces = Vec::new();
    let mut start = 0.0;
    while start < project.size() {
        let slice = project.slice_with_f64_and_f64(start, start + PIECE_BYTES)?;
        pieces.push(JsFuture::from(slice.array_buffer()).await?);
        start += PIECE_BYTES;
    }
    Ok(pieces)
}

async fn delete_pieces(transaction: &Transaction) -> Result<(), Refusal> {
    let all_pieces = IdbKeyRange::bound(&piece_key(0), &piece_key(u32::MAX))?;
    transaction.delete(&all_pieces).await
}

/// Removes the kept work of every version.
pub async fn clear() -> Result<(), Refusal> {
    if let Some(transaction) = Transaction::begin_if_used().await? {
        transaction.delete(&key().into()).await?;
        delete_pieces(&transaction).await?;
        transaction.delete(&key_of_version_1().into()).await?;
        transaction.commit().await?;
    }
    remove_address_of_version_1();
    Ok(())
}

/// Asks the browser not to evict the kept work. It may ask the user, or decline.
pub fn ask_for_persistence() {
    // Browsers offer this only to pages that came over https or from this machine.
    if window().is_secure_context()
        && let Ok(answer) = window().navigator().storage().persist()
    {
        leptos::task::spawn_local(async { drop(JsFuture::from(answer).await) });
    }
}
