//! Files come in by drop, paste or picker. One replaces the loaded data only once it has been read without fault.

use leptos::ev;
use leptos::prelude::*;
use notch_input::{Kind, Source};
use notch_workbench::{Dataset, Failure, Package, Reading, Route, Settings};
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DragEvent, Element, File, FileList};

use crate::app::{App, Notice};
use crate::protocol::Task;
use crate::{address, browser, client};

const COPIED_BYTES: f64 = 20e6;

#[derive(Debug, Clone, PartialEq)]
pub struct Candidate {
    pub name: String,
    pub id: String,
    /// As the user chose it.
    pub kind: Option<Kind>,
    pub settings: Settings,
    pub reading: Option<Reading>,
    /// Where the file was dropped.
    origin: &'static Route,
}

/// Returns whether a file is being dragged over the page.
pub fn listen(app: App) -> Signal<bool> {
    let is_dragging = RwSignal::new(false);
    let has_files = |event: &DragEvent| {
        event
            .data_transfer()
            .is_some_and(|data| data.types().includes(&"Files".into(), 0))
    };
    let _ = window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            is_dragging.set(true);
        }
    });
    let _ = window_event_listener(ev::dragleave, move |event| {
        is_dragging.set(is_dragging.get_untracked() && event.related_target().is_some())
    });
    let _ = window_event_listener(ev::drop, move |event| {
        is_dragging.set(false);
        if has_files(&event) {
            event.prevent_default();
            take_files(app, event.data_transfer().and_then(|data| data.files()));
        }
    });
    let _ = window_event_listener(ev::paste, move |event| {
        let target = event
            .target()
            .and_then(|target| target.dyn_into::<Element>().ok());
        let is_typing = target.is_some_and(|target| {
            target
                .matches("textarea, input[type=text]")
                .unwrap_or(false)
        });
        let Some(data) = event.clipboard_data().filter(|_| !is_typing) else {
            return;
        };
        // A spreadsheet offers a picture of the copied cells as well, so text comes first.
        match data.get_data("text/plain").unwrap_or_default() {
            text if text.trim().contains(['\n', '\r']) => {
                take_text(app, "Pasted cells", &text, None)
            }
            _ => take_files(app, data.files()),
        }
    });
    Effect::new(move || {
        let (workspace, candidate) = (app.workspace.read(), app.candidate.read());
        let is_candidate = |id: &str| {
            candidate
                .as_ref()
                .is_some_and(|candidate| candidate.id == id)
        };
        if app.chores.get() == 0 {
            client::keep_only_files(|id| {
                is_candidate(id)
                    || workspace
                        .data
                        .values()
                        .any(|dataset| dataset.id() == Some(id))
            });
        }
    });
    is_dragging.into()
}

pub fn take_files(app: App, files: Option<FileList>) {
    let files: Vec<File> = files
        .iter()
        .flat_map(|list| (0..list.length()).filter_map(|index| list.get(index)))
        .collect();
    app.chore(async move {
        for (position, file) in files.iter().enumerate() {
            let failed =
                |cause: &str| Failure::new(format!("{} was not loaded: {cause}.", file.name()));
            Source::check_size(file.size() as u64).map_err(|failure| failed(&failure.message))?;
            // A copy stays readable when the file on disk is changed or removed, but a large one would double the memory.
            let is_copied = file.size() <= COPIED_BYTES;
            let part = file
                .slice_with_f64_and_f64(0.0, if is_copied { file.size() } else { 16.0 })
                .ok();
            let unreadable = || failed("the browser could not read it");
            let bytes = JsFuture::from(part.ok_or_else(unreadable)?.array_buffer())
                .await
                .map_err(|_| unreadable())?;
            let start = js_sys::Uint8Array::new(&bytes).subarray(0, 16).to_vec();
            let copy = if is_copied {
                browser::blob(&bytes, "").ok_or_else(unreadable)?
            } else {
                file.clone().into()
            };
            if Package::is_project(&start) || file.name().ends_with(".notch") {
                app.notice.set(None);
                return crate::sharing::open_project(app, &copy).await;
            }
            take(app, file.name(), copy, None).await?;
            if app.candidate.read_untracked().is_some() && position + 1 < files.len() {
                return Err(Failure::new(format!(
                    "The files after {} were not read. Drop them again afterwards.",
                    file.name()
                )));
            }
        }
        Ok(())
    });
}

pub fn take_text(app: App, name: &str, text: &str, kind: Option<Kind>) {
    if let Some(blob) = browser::blob(&text.into(), "") {
        app.chore(take(app, name.to_owned(), blob, kind));
    }
}

async fn take(
    app: App,
    name: String,
    blob: web_sys::Blob,
    kind: Option<Kind>,
) -> Result<(), Failure> {
    let workspace = app.workspace.get_untracked();
    // An address knows its file by name only, and its settings have been waiting for it.
    let awaited = workspace
        .data
        .iter()
        .find(|(_, dataset)| dataset.id().is_none() && dataset.name() == name)
        .map(|(kind, _)| *kind);
    let settings = awaited
        .and_then(|kind| workspace.settings.get(kind.name()))
        .cloned()
        .unwrap_or_default();
    app.notice.set(None);
    examine(
        app,
        Candidate {
            name,
            id: client::add_file(blob),
            kind: kind.or(awaited),
            settings,
            reading: None,
            origin: workspace.route,
        },
    )
    .await
}

/// Changes the waiting file's settings and tries it again.
pub fn amend(app: App, change: impl FnOnce(&mut Candidate)) {
    app.candidate
        .update(|candidate| candidate.as_mut().map_or((), change));
    if let Some(candidate) = app.candidate.get_untracked() {
        app.chore(examine(app, candidate));
    }
}

async fn examine(app: App, candidate: Candidate) -> Result<(), Failure> {
    let Candidate {
        name,
        id,
        kind,
        settings,
        origin,
        ..
    } = candidate.clone();
    let preferred = if origin.view() == "data" {
        Vec::new()
    } else {
        [origin.kinds, origin.extras].concat()
    };
    let reading = client::read(Task::Read {
        id: id.clone(),
        kind,
        preferred,
        settings: settings.clone(),
    })
    .await?;
    let is_overtaken = |waiting: &Candidate| {
        (&waiting.id, waiting.kind, &waiting.settings) != (&id, kind, &settings)
    };
    if candidate.reading.is_some()
        && app
            .candidate
            .read_untracked()
            .as_ref()
            .is_none_or(is_overtaken)
    {
        return Ok(());
    }
    let data_view = Route::find("data").unwrap_or(origin);
    match &reading.verdict {
        Ok(verdict) => {
            app.notice
                .set(Some(Notice::Done(format!("{name}: {verdict}"))));
            app.candidate.set(None);
            app.workspace.update(|workspace| {
                workspace.load(reading.kind, Dataset::File { name, id: Some(id) }, settings)
            });
            address::go_to(app, origin.using(reading.kind).unwrap_or(data_view));
        }
        Err(failure) => {
            if failure.question.is_some() {
                address::go_to(app, data_view);
            }
            app.candidate.set(Some(Candidate {
                reading: Some(reading),
                ..candidate
            }));
        }
    }
    Ok(())
}
