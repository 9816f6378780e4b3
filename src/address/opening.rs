//! Makes the workspace that of an address.

use leptos::prelude::*;
use notch_workbench::{Failure, Package, Workspace};

use super::finding::{self, Found};
use super::{as_refused, go_to, line_of_entry, links, replace_entry, show};
use crate::app::{App, Notice};
use crate::browser::random_id;
use crate::{client, kept};

/// The address with which the page was loaded. Without a fragment, it means the kept work.
pub fn open_first(app: App, fragment: String) {
    let line = app.place.line.get_untracked();
    if fragment.is_empty() {
        let kept_work = async move {
            let workspace = kept::load(app).await?.unwrap_or_else(Workspace::fresh);
            Ok(Found::beyond_doubt(workspace))
        };
        show_when_found(app, line, kept_work);
    } else if Package::is_link(&fragment) {
        open_link(app, fragment);
    } else if let Some(addressed) = parse(app, &fragment) {
        open_addressed(app, addressed, line);
    }
}

/// An address that Back, Forward or typing has reached.
pub fn open_next(app: App, fragment: String) {
    abandon(app);
    app.notice.set(None);
    if Package::is_link(&fragment) {
        open_link(app, fragment);
        return;
    }
    let Some(mut addressed) = parse(app, &fragment) else {
        return;
    };
    let line = line_of_entry();
    // An older entry of the kept work has older settings, which would be saved over the latest.
    let kept = line.as_ref().and_then(|line| kept::latest_of(app, line));
    let is_of_kept_work = kept.is_some();
    if let Some(mut kept) = kept {
        kept.route = addressed.route;
        addressed = kept;
    }
    let changes_route_only = match &line {
        // A bare route keeps the data and the settings, as a click in the navigation does.
        None => !fragment.contains('?'),
        // Going back never unloads a file that was added later, nor the answers given about it.
        Some(line) => {
            let workspace = app.workspace.read_untracked();
            let is_earlier =
                workspace.has_files_of(&addressed) && !addressed.has_files_of(&workspace);
            (is_earlier || is_of_kept_work) && *line == app.place.line.get_untracked()
        }
    };
    if changes_route_only {
        app.workspace
            .update(|workspace| workspace.route = addressed.route);
    } else {
        open_addressed(app, addressed, line.unwrap_or_else(random_id));
    }
}

/// Drops the result of the address that is being opened, if any is.
pub fn abandon(app: App) {
    app.place.moves.update_value(|moves| *moves += 1);
    app.place.next_route.set_value(None);
    if app.is_opening.get_untracked() {
        app.is_opening.set(false);
    }
}

fn parse(app: App, fragment: &str) -> Option<Workspace> {
    match Workspace::from_fragment(fragment) {
        Ok(addressed) => Some(addressed),
        Err(problem) => {
            app.place.refused.set_value(Some(as_refused(app)));
            app.notice.set(Some(Notice::Problem(problem)));
            None
        }
    }
}

fn open_link(app: App, link: String) {
    app.candidate.set(None);
    let unpacked = async move {
        let workspace = client::open_link(link.clone()).await?;
        if workspace.own_files().next().is_some() {
            links::remember(link);
        }
        // A link with settings only may mean files that this browser has.
        let found = finding::in_this_tab(app, workspace);
        finding::in_storage(app, found).await
    };
    show_when_found(app, random_id(), unpacked);
}

fn open_addressed(app: App, addressed: Workspace, line: String) {
    let found = finding::in_this_tab(app, addressed);
    if found.workspace.lacks_files() {
        // Should the search fail, the view asks for the files.
        show(app, found.workspace.clone(), line.clone());
        show_when_found(app, line, finding::in_storage(app, found));
    } else {
        show_found(app, found, line);
    }
}

fn show_found(app: App, found: Found, line: String) {
    if let Some(doubt) = found.doubt() {
        app.notice.set(Some(Notice::Caution(doubt)));
    }
    show(app, found.workspace, line);
}

/// Shows no view until the search is over.
fn show_when_found(
    app: App,
    line: String,
    search: impl Future<Output = Result<Found, Failure>> + 'static,
) {
    let moves_before = app.place.moves.get_value();
    let fragment_before = super::fragment();
    app.is_opening.set(true);
    app.chore(async move {
        let outcome = search.await;
        // If only the fragment has changed, its event is still to come.
        if app.place.moves.get_value() != moves_before || super::fragment() != fragment_before {
            return Ok(());
        }
        app.is_opening.set(false);
        match outcome {
            Ok(found) => show_found(app, found, line),
            Err(failure) => {
                app.place.refused.set_value(Some(as_refused(app)));
                return Err(failure);
            }
        }
        replace_entry(app);
        let next_route = app.place.next_route.write_value().take();
        if let Some(route) = next_route {
            go_to(app, route);
        }
        Ok(())
    });
}
