//! Keeps the workspace and the address's fragment in step.

use std::time::Duration;

use leptos::prelude::*;
use notch_workbench::{Dataset, Package, Route, Workspace};
use wasm_bindgen::JsValue;

use crate::app::{App, Notice};

pub fn fragment() -> String {
    window().location().hash().unwrap_or_default()
}

/// The page's address without its fragment.
pub fn base() -> String {
    window()
        .location()
        .href()
        .unwrap_or_default()
        .split('#')
        .next()
        .unwrap_or_default()
        .to_owned()
}

/// The workspace of the address, and what was wrong with it.
pub fn initial() -> (Workspace, Option<String>) {
    if Package::is_link(&fragment()) {
        return (Workspace::default(), None);
    }
    Workspace::from_fragment(&fragment()).map_or_else(
        |problem| (Workspace::default(), Some(problem)),
        |workspace| (workspace, None),
    )
}

/// Adds an entry to the history.
pub fn go_to(app: App, route: &'static Route) {
    if app.route.get_untracked() != route {
        write(&app.workspace.read_untracked());
        app.workspace.update(|workspace| workspace.route = route);
        let fragment = app.workspace.read_untracked().fragment();
        let _ = window()
            .history()
            .and_then(|history| history.push_state_with_url(&JsValue::NULL, "", Some(&fragment)));
    }
}

fn write(workspace: &Workspace) {
    let wanted = workspace.fragment();
    if wanted != fragment() {
        let _ = window()
            .history()
            .and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&wanted)));
    }
}

pub fn follow(app: App) {
    // Safari throws after a hundred quick changes, so the address waits for a pause.
    Effect::new(move |previous: Option<Option<TimeoutHandle>>| {
        app.workspace.track();
        let is_opening = app.is_opening.get();
        previous.flatten().inspect(|timer| timer.clear());
        set_timeout_with_handle(
            move || {
                if !is_opening {
                    write(&app.workspace.read_untracked())
                }
            },
            Duration::from_millis(150),
        )
        .ok()
    });
    let _ = window_event_listener(leptos::ev::hashchange, move |event| {
        // The timer above may have rewritten the address between the change and this event.
        let fragment = event
            .new_url()
            .split_once('#')
            .map_or(String::new(), |(_, fragment)| format!("#{fragment}"));
        if Package::is_link(&fragment) {
            app.notice.set(None);
            app.is_opening.set(true);
            return app.chore(crate::sharing::open_link(app, fragment));
        }
        match Workspace::from_fragment(&fragment) {
            Ok(addressed) => {
                app.notice.set(None);
                app.workspace
                    .update(|workspace| adopt(workspace, addressed, fragment.contains('?')));
            }
            Err(problem) => app.notice.set(Some(Notice::Problem(problem))),
        }
    });
}

/// A bare route keeps the settings. Going back never unloads the user's files or the answers given about them.
fn adopt(workspace: &mut Workspace, mut addressed: Workspace, has_settings: bool) {
    let own_files = |workspace: &Workspace| -> Vec<String> {
        workspace
            .data
            .values()
            .filter(|dataset| matches!(dataset, Dataset::File { .. }))
            .map(|file| file.name().to_owned())
            .collect()
    };
    let has_loaded_file = workspace
        .data
        .values()
        .any(|dataset| matches!(dataset, Dataset::File { id: Some(_), .. }));
    if !has_settings || (has_loaded_file && own_files(workspace) != own_files(&addressed)) {
        workspace.route = addressed.route;
        return;
    }
    addressed.data.extend(
        workspace
            .data
            .clone()
            .into_iter()
            .filter(|(_, dataset)| has_loaded_file && matches!(dataset, Dataset::File { .. })),
    );
    *workspace = addressed;
}
