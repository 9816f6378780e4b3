//! Keeps the workspace and the address's fragment in step.

use std::time::Duration;

use leptos::prelude::*;
use notch_workbench::{Command, Dataset, Package, Route, Workspace};
use wasm_bindgen::JsValue;

use crate::app::{App, Notice};
use crate::sharing;

/// Safari throws after a hundred quick changes, so the address waits for a pause of this length.
const PAUSE: Duration = Duration::from_millis(150);

/// The address from its `#` on. Empty if it has none.
pub fn fragment() -> String {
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

/// The workspace of the address with which the page was opened, or what is wrong with that.
pub fn initial_workspace() -> Result<Workspace, String> {
    let fragment = fragment();
    if Package::is_link(&fragment) {
        // Only the worker can unpack a link: see `sharing::keep_up`.
        return Ok(Workspace::default());
    }
    Workspace::from_fragment(&fragment)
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
    if app.route.get_untracked() == route {
        return;
    }
    // The entry that is left must have the settings that still wait for a pause.
    replace_entry(&app.workspace.read_untracked());
    app.workspace.update(|workspace| workspace.route = route);
    push_entry(&app.workspace.read_untracked());
}

fn push_entry(workspace: &Workspace) {
    if let Ok(history) = window().history() {
        let _ = history.push_state_with_url(&JsValue::NULL, "", Some(&workspace.fragment()));
    }
}

fn replace_entry(workspace: &Workspace) {
    let wanted = workspace.fragment();
    if wanted != fragment()
        && let Ok(history) = window().history()
    {
        let _ = history.replace_state_with_url(&JsValue::NULL, "", Some(&wanted));
    }
}

/// From here on the address follows the workspace, and the workspace the address.
pub fn follow(app: App) {
    Effect::new(move |previous_timer: Option<Option<TimeoutHandle>>| {
        app.workspace.track();
        let is_opening = app.is_opening.get();
        if let Some(timer) = previous_timer.flatten() {
            timer.clear();
        }
        let fragment_before_pause = fragment();
        let write = move || {
            // Back and Forward change the address before their event arrives. The entry that they
            // have reached must not get the settings of the one that they left.
            if !is_opening && fragment() == fragment_before_pause {
                replace_entry(&app.workspace.read_untracked());
            }
        };
        set_timeout_with_handle(write, PAUSE).ok()
    });
    let _ = window_event_listener(leptos::ev::hashchange, move |event| {
        // The address may have changed again since this event was sent.
        let address = event.new_url();
        let fragment = address.find('#').map_or("", |start| &address[start..]);
        open(app, fragment);
    });
}

fn open(app: App, fragment: &str) {
    if Package::is_link(fragment) {
        app.notice.set(None);
        app.is_opening.set(true);
        app.chore(sharing::open_link(app, fragment.to_owned()));
        return;
    }
    match Workspace::from_fragment(fragment) {
        Ok(addressed) => {
            let has_settings = fragment.contains('?');
            app.notice.set(None);
            app.workspace
                .update(|workspace| adopt(workspace, addressed, has_settings));
        }
        Err(problem) => app.notice.set(Some(Notice::Problem(problem))),
    }
}

/// A bare route keeps the settings. Going back never unloads the user's files, nor the answers
/// given about them.
fn adopt(workspace: &mut Workspace, mut addressed: Workspace, has_settings: bool) {
    let has_loaded_file = workspace.own_files().next().is_some();
    let names_other_files = file_names(workspace) != file_names(&addressed);
    if !has_settings || (has_loaded_file && names_other_files) {
        workspace.route = addressed.route;
        return;
    }
    if has_loaded_file {
        for (&kind, dataset) in &workspace.data {
            if is_file(dataset) {
                addressed.data.insert(kind, dataset.clone());
            }
        }
    }
    *workspace = addressed;
}

/// The names of the user's files, loaded or not.
fn file_names(workspace: &Workspace) -> Vec<&str> {
    let files = workspace.data.values().filter(|dataset| is_file(dataset));
    files.map(Dataset::name).collect()
}

fn is_file(dataset: &Dataset) -> bool {
    matches!(dataset, Dataset::File { .. })
}
