//! Gets the contents of files and pasted text, and tells a project file from data.

use js_sys::Uint8Array;
use leptos::prelude::*;
use notch_input::{Kind, Source};
use notch_workbench::{Failure, Package};
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, File, FileList};

use super::candidate::propose;
use crate::app::App;
use crate::{address, browser, client};

/// A copy stays readable when the file on disk is changed or removed. But a copy of a larger file
/// than this would take too much memory.
const MAX_COPIED_BYTES: f64 = 20e6;

/// So many bytes at its start tell a project file.
const SIGNATURE_BYTES: u32 = 16;

struct Contents {
    blob: Blob,
    is_project: bool,
}

/// Takes in the files one by one, until one is a project file or cannot be loaded as it is.
pub fn take_files(app: App, list: Option<FileList>) {
    // The browser empties the list when its event is over.
    let mut files = Vec::new();
    if let Some(list) = list {
        files.extend((0..list.length()).filter_map(|index| list.get(index)));
    }
    app.chore(take_in_turn(app, files));
}

/// Takes in text as a file of this name. Without a `kind`, that is detected.
pub fn take_text(app: App, name: &str, text: &str, kind: Option<Kind>) {
    if let Some(blob) = browser::blob(&text.into(), "") {
        app.chore(propose(app, name.to_owned(), blob, kind));
    }
}

async fn take_in_turn(app: App, files: Vec<File>) -> Result<(), Failure> {
    for (position, file) in files.iter().enumerate() {
        let name = file.name();
        let not_loaded = |cause: &str| Failure::new(format!("{name} was not loaded: {cause}."));
        Source::check_size(file.size() as u64).map_err(|failure| not_loaded(&failure.message))?;
        let Some(contents) = contents_of(file).await else {
            return Err(not_loaded("the browser could not read it"));
        };
        if contents.is_project {
            open_project(app, &contents.blob).await?;
            return leave_rest(&name, files.len() - position - 1);
        }
        propose(app, name.clone(), contents.blob, None).await?;
        if app.candidate.read_untracked().is_some() {
            return leave_rest(&name, files.len() - position - 1);
        }
    }
    Ok(())
}

/// Says so if the `count` files after the one of this name are more than none.
fn leave_rest(name: &str, count: usize) -> Result<(), Failure> {
    if count == 0 {
        return Ok(());
    }
    Err(Failure::new(format!(
        "The files after {name} were not read. Drop them again afterwards."
    )))
}

async fn open_project(app: App, file: &Blob) -> Result<(), Failure> {
    app.notice.set(None);
    let workspace = client::open_project(file).await?;
    app.candidate.set(None);
    address::begin_line(app, workspace);
    Ok(())
}

async fn contents_of(file: &File) -> Option<Contents> {
    let is_copied = file.size() <= MAX_COPIED_BYTES;
    let bytes_to_read = if is_copied {
        file.size()
    } else {
        f64::from(SIGNATURE_BYTES)
    };
    let part = file.slice_with_f64_and_f64(0.0, bytes_to_read).ok()?;
    let buffer = JsFuture::from(part.array_buffer()).await.ok()?;
    let signature = Uint8Array::new(&buffer).subarray(0, SIGNATURE_BYTES);
    let blob = if is_copied {
        browser::blob(&buffer, "")?
    } else {
        file.clone().into()
    };
    Some(Contents {
        blob,
        is_project: Package::is_project(&signature.to_vec()) || file.name().ends_with(".notch"),
    })
}
