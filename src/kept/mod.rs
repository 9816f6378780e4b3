//! Work that the user chose to keep in this browser.
//!
//! The kept work follows one line of work (see [`crate::address`]) in one tab: each change of that
//! is saved. Anything else takes its place only at the user's word. A save names the record that it
//! replaces, and fails if another tab was quicker.

mod claim;
mod controls;
mod database;
mod steps;
mod store;

use claim::Claim;
pub use controls::{keep_controls, keep_controls_in_dialog, lapse_banner};
use database::Refusal;
use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Failure, Workspace};
use steps::Step;
pub use steps::keep_up;
use store::Record;
use web_sys::Blob;

use crate::app::App;
use crate::client;

/// What this tab knows of the kept work.
#[derive(Clone, Copy)]
pub struct Keeper {
    /// As this tab last saw or wrote it.
    record: RwSignal<Option<Record>>,
    claim: RwSignal<Option<Claim>>,
    /// Whether the record may have changed since.
    must_look: RwSignal<bool>,
    /// What the user has asked for, until it is done.
    wish: RwSignal<Option<Step>>,
    is_working: RwSignal<bool>,
    lapse: RwSignal<Option<Lapse>>,
    /// Whether a dialog, which covers the banner, tells of the lapse.
    is_in_dialog: RwSignal<bool>,
}

/// Why the work on screen is not kept, although the user may think so.
#[derive(Debug, Clone, PartialEq)]
enum Lapse {
    /// The user has gone on to other data, or to a link.
    LeftBehind,
    ChangedElsewhere,
    ForgottenElsewhere,
    /// With the sentence that says why.
    Failed(String),
}

impl Keeper {
    pub fn new() -> Self {
        Self {
            record: RwSignal::new(None),
            claim: RwSignal::new(Claim::before_reload()),
            must_look: RwSignal::new(true),
            wish: RwSignal::new(None),
            is_working: RwSignal::new(false),
            lapse: RwSignal::new(None),
            is_in_dialog: RwSignal::new(false),
        }
    }

    fn stop_following(self, lapse: Option<Lapse>) {
        Claim::drop_for_reload();
        self.claim.set(None);
        self.lapse.set(lapse);
    }

    /// Its files are not loaded.
    fn kept_workspace(self) -> Option<Workspace> {
        self.record.read().as_ref()?.workspace()
    }
}

/// Whether the changes of the workspace are to be saved.
fn is_followed(app: App) -> bool {
    let record = app.keeper.record.read();
    let Some(record) = record.as_ref() else {
        return false;
    };
    let workspace = app.workspace.read();
    let has_kept_files = record
        .workspace()
        .is_some_and(|kept| workspace.has_files_of(&kept));
    let needed_claim = Claim {
        line: app.place.line.get(),
        stamp: record.stamp.clone(),
    };
    app.keeper.claim.get() == Some(needed_claim) && has_kept_files && !workspace.lacks_files()
}

/// The kept work, if it follows this line. Its files are not loaded.
pub fn latest_of(app: App, line: &str) -> Option<Workspace> {
    let claim = app.keeper.claim.get_untracked()?;
    let record = app.keeper.record.get_untracked()?;
    if claim.line != line || claim.stamp != record.stamp {
        return None;
    }
    record.workspace()
}

/// Whether the kept work is the workspace, with all its files and settings.
fn is_saved(app: App) -> bool {
    let record = app.keeper.record.read();
    let workspace = app.workspace.read();
    let has_same_address = record
        .as_ref()
        .is_some_and(|record| record.address == workspace.lasting_fragment());
    has_same_address && !workspace.lacks_files()
}

/// Whether the kept work has a file of the name that the workspace awaits, but other contents.
pub fn has_namesake(app: App, kind: Kind) -> bool {
    let workspace = app.workspace.read();
    let Some(kept) = app.keeper.kept_workspace() else {
        return false;
    };
    let has_same_name = kept.data.get(&kind) == workspace.data.get(&kind);
    let has_checksums = kept.checksum(kind).is_some() && workspace.checksum(kind).is_some();
    has_same_name && has_checksums && !kept.has_file_of(&workspace, kind)
}

/// Gives a workspace those of its awaited files that are kept.
pub async fn complete(app: App, workspace: &mut Workspace) -> Result<(), Failure> {
    let Some(record) = if_allowed(store::record().await)? else {
        return Ok(());
    };
    if may_complete(&record, workspace)
        && let Some(kept) = load(app).await?
    {
        workspace.complete_from(&kept);
    }
    // A tab of the first release that was open over the upgrade goes on saving in its own place.
    if workspace.lacks_files()
        && record.is_of_this_version()
        && let Some(project) = if_allowed(store::project_of_version_1().await)?
    {
        workspace.complete_from(&open(&project).await?);
    }
    Ok(())
}

/// Whether it is worth opening the kept files.
fn may_complete(record: &Record, workspace: &Workspace) -> bool {
    let Some(kept) = record.workspace() else {
        return !record.is_newer();
    };
    // A record of version 1 has no checksums.
    let mut awaited = workspace.awaited_files();
    awaited.any(|(kind, _)| kept.has_file_of(workspace, kind) || workspace.has_file_of(&kept, kind))
}

/// A browser that allows no storage keeps nothing. One whose storage fails may keep something.
fn if_allowed<T>(read: Result<Option<T>, Refusal>) -> Result<Option<T>, Failure> {
    match read {
        Ok(stored) => Ok(stored),
        Err(Refusal::Denied) => Ok(None),
        Err(Refusal::Full | Refusal::Failed) => Err(Failure::new(
            "The browser's storage could not be read, so any kept work was not opened. \
             Reload the page to try again.",
        )),
    }
}

async fn open(project: &Blob) -> Result<Workspace, Failure> {
    client::open_project(project).await.map_err(|failure| {
        let cause = failure.message;
        Failure::new(format!("The kept work was not opened. {cause}"))
    })
}

/// The kept work with its files, if there is any.
pub async fn load(app: App) -> Result<Option<Workspace>, Failure> {
    let Some((mut record, project)) = if_allowed(store::record_and_project().await)? else {
        return Ok(None);
    };
    if record.is_newer() {
        return Err(Failure::new(controls::KEPT_BY_NEWER));
    }
    let mut workspace = open(&project).await?;
    if let Some(mut latest) = record.workspace()
        && latest.complete_from(&workspace)
    {
        workspace = latest;
    }

    // From here on the tab knows the checksums that a record of version 1 lacks.
    record.address = workspace.lasting_fragment();
    app.keeper.record.update(|known| match known {
        Some(known) if known.stamp == record.stamp => known.address = record.address,
        Some(_) => {}
        None => *known = Some(record),
    });
    app.keeper.must_look.set(true);
    Ok(Some(workspace))
}
