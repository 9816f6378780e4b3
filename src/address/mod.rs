//! Keeps the workspace and the browser's history in step.
//!
//! Each entry of the history belongs to a *line of work*, whose id is the entry's state. Within a
//! line the user's files are only ever added to. A change of data that takes away a file or a
//! setting begins a new line in a new entry, and so does a workspace from elsewhere. So Back undoes
//! it, and kept work, which follows one line, is never replaced by accident.

mod finding;
mod links;
mod opening;
mod shelf;

use std::time::Duration;

use leptos::prelude::*;
pub use links::forget as forget_links;
use notch_workbench::{Command, Route, Workspace};
use wasm_bindgen::JsValue;

use crate::app::App;
use crate::browser::random_id;

/// Safari throws after a hundred quick changes, so the address waits for a pause of this length.
const PAUSE: Duration = Duration::from_millis(150);

/// Where the page stands in the browser's history.
#[derive(Clone, Copy)]
pub struct Place {
    /// The id of the workspace's line of work.
    pub line: RwSignal<String>,
    /// Counts the moves, so that an address which took long to open cannot undo a later one.
    moves: StoredValue<u32>,
    /// The route that the user chose while an address was being opened.
    next_route: StoredValue<Option<&'static Route>>,
    refused: StoredValue<Option<Refused>>,
}

/// An address that could not be opened. It stays in the address bar until the user changes
/// something, so that a newer release can still open it.
#[derive(PartialEq)]
struct Refused {
    fragment: String,
    /// That of the workspace which is shown in its place.
    shown: String,
}

impl Place {
    /// A reload continues its line.
    pub fn of_this_entry() -> Self {
        Self {
            line: RwSignal::new(line_of_entry().unwrap_or_else(random_id)),
            moves: StoredValue::new(0),
            next_route: StoredValue::new(None),
            refused: StoredValue::new(None),
        }
    }
}

/// The address from its `#` on. Empty if it has none.
fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

/// The page's address without its fragment.
pub fn base() -> String {
    let address = window().location().href().unwrap_or_default();
    match address.split_once('#') {
        Some((base, _)) => base.to_owned(),
        None => address,
    }
}

/// `None` in an entry that the user has typed, or reached from another page.
fn line_of_entry() -> Option<String> {
    window().history().ok()?.state().ok()?.as_string()
}

/// The route of the Data view.
pub fn data_route() -> &'static Route {
    Route::ALL
        .iter()
        .find(|route| route.command == Command::Inspect)
        .unwrap_or(Route::home())
}

/// Shows a route, and adds an entry to the history.
pub fn go_to(app: App, route: &'static Route) {
    if app.is_opening.get_untracked() {
        app.place.next_route.set_value(Some(route));
    } else if app.route.get_untracked() != route {
        change(app, |workspace| workspace.route = route);
    }
}

/// Changes the workspace's data or route. A plain update of the workspace does for settings only.
pub fn change(app: App, edit: impl FnOnce(&mut Workspace)) {
    let before = app.workspace.get_untracked();
    let mut after = before.clone();
    edit(&mut after);
    let loses_work = !after.has_files_of(&before) || !lost_flags(&before, &after).is_empty();
    if loses_work || app.is_opening.get_untracked() {
        begin_line(app, after);
    } else if after.route != before.route {
        push_entry(app, after, app.place.line.get_untracked());
    } else {
        app.workspace.set(after);
        replace_entry(app);
    }
}

/// Shows another workspace. Back returns to this one.
pub fn begin_line(app: App, workspace: Workspace) {
    push_entry(app, workspace, random_id());
}

/// The flags that are set before a change, and not after it.
pub fn lost_flags<'a>(before: &'a Workspace, after: &Workspace) -> Vec<&'a str> {
    let mut lost = Vec::new();
    for (scope, settings) in &before.settings {
        for flag in settings.keys() {
            if after.get(scope, flag).is_none() && flag != Workspace::SOURCE {
                lost.push(flag.as_str());
            }
        }
    }
    lost
}

fn push_entry(app: App, workspace: Workspace, line: String) {
    // The entry that is left must have the settings that still wait for a pause.
    replace_entry(app);
    opening::abandon(app);
    if let Ok(history) = window().history() {
        let state = JsValue::from(&line);
        let _ = history.push_state_with_url(&state, "", Some(&workspace.fragment()));
    }
    show(app, workspace, line);
}

fn show(app: App, workspace: Workspace, line: String) {
    shelf::add_files_of(&app.workspace.read_untracked());
    app.place.line.set(line);
    app.workspace.set(workspace);
}

fn replace_entry(app: App) {
    let line = app.place.line.get_untracked();
    let wanted = app.workspace.read_untracked().fragment();
    let is_up_to_date = wanted == fragment() && line_of_entry().as_ref() == Some(&line);
    let is_refused = *app.place.refused.read_value() == Some(as_refused(app));
    if is_up_to_date || is_refused || app.is_opening.get_untracked() {
        return;
    }
    if let Ok(history) = window().history() {
        let _ = history.replace_state_with_url(&line.into(), "", Some(&wanted));
    }
}

fn as_refused(app: App) -> Refused {
    Refused {
        fragment: fragment(),
        shown: app.workspace.read_untracked().fragment(),
    }
}

/// Opens the page's address. From here on the address follows the workspace, and the workspace the
/// address.
pub fn follow(app: App) {
    opening::open_first(app, fragment());
    Effect::new(move |previous_timer: Option<Option<TimeoutHandle>>| {
        app.workspace.track();
        if let Some(timer) = previous_timer.flatten() {
            timer.clear();
        }
        let fragment_before_pause = fragment();
        let write = move || {
            // Back and Forward change the address before their event arrives. The entry that they
            // have reached must not get the settings of the one that they left.
            if fragment() == fragment_before_pause {
                replace_entry(app);
            }
        };
        set_timeout_with_handle(write, PAUSE).ok()
    });
    let _ = window_event_listener(leptos::ev::hashchange, move |event| {
        // The address may have changed again since this event was sent.
        let address = event.new_url();
        let fragment = address.find('#').map_or("", |start| &address[start..]);
        opening::open_next(app, fragment.to_owned());
    });
}
