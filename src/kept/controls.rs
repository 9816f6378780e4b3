//! What the page says about the kept work, and its buttons.

use leptos::prelude::*;
use notch::words::listed;
use notch_workbench::Failure;

use super::steps::Step;
use super::{Lapse, is_followed, is_saved, load, store};
use crate::address;
use crate::app::{App, app};
use crate::controls::{button, nothing, whenever};

pub const KEPT_BY_NEWER: &str =
    "The work in this browser's storage is from a newer version of Notch. Update Notch to open it.";

/// What the browser keeps.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kept {
    /// The user's wish is being carried out.
    Changing,
    ThisWork,
    OtherWork,
    NewerWork,
    Nothing,
}

impl Kept {
    fn at_present(app: App) -> Self {
        if app.keeper.wish.read().is_some() {
            return Self::Changing;
        }
        if is_followed(app) || is_saved(app) {
            return Self::ThisWork;
        }
        match app.keeper.record.read().as_ref() {
            Some(record) if record.is_newer() => Self::NewerWork,
            Some(_) => Self::OtherWork,
            None => Self::Nothing,
        }
    }

    fn sentence(self, app: App) -> String {
        match self {
            Self::ThisWork if is_saved(app) => {
                "Your data and settings are kept in this browser.".to_owned()
            }
            Self::ThisWork | Self::Changing => "Writing to the browser's storage…".to_owned(),
            Self::OtherWork => format!("This browser keeps other work than this{}.", naming(app)),
            Self::NewerWork => KEPT_BY_NEWER.to_owned(),
            Self::Nothing => "A reload brings back the settings, but not your files.".to_owned(),
        }
    }
}

/// The kept files, to end a sentence with.
fn naming(app: App) -> String {
    let Some(kept) = app.keeper.kept_workspace() else {
        return String::new();
    };
    let names: Vec<&str> = kept.named_files().map(|(_, name)| name).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!(", on {}", listed(&names))
    }
}

/// The buttons that make the kept work and the workspace the same.
fn ways_to_keep(app: App) -> AnyView {
    let state = move || (Kept::at_present(app), app.workspace.read().lacks_files());
    whenever(state, move |(kept, lacks_files)| {
        let keep_button = |label| {
            // It would replace files by their names.
            if lacks_files {
                return nothing();
            }
            button("", label, move || keep(app))
        };
        let go_back = move || app.chore(return_to_kept(app));
        match kept {
            Kept::Changing | Kept::ThisWork => nothing(),
            Kept::OtherWork => vec![
                button("", "Return to the kept work", go_back),
                keep_button("Keep this instead"),
            ]
            .into_any(),
            Kept::NewerWork => keep_button("Keep this instead"),
            Kept::Nothing => keep_button("Keep my data in this browser"),
        }
    })
}

fn keep(app: App) {
    store::ask_for_persistence();
    app.keeper.lapse.set(None);
    app.keeper.wish.set(Some(untrack(|| Step::save(app))));
}

async fn return_to_kept(app: App) -> Result<(), Failure> {
    let Some(workspace) = load(app).await? else {
        app.keeper.must_look.set(true);
        return Err(Failure::new("The browser no longer has the kept data."));
    };
    app.notice.set(None);
    app.candidate.set(None);
    address::begin_line(app, workspace);
    Ok(())
}

/// Says what is kept, and offers to change that.
pub fn keep_controls() -> AnyView {
    let app = app();
    let kept = Memo::new(move |_| Kept::at_present(app));
    let sentence = move || kept.get().sentence(app);
    let forget = move || app.keeper.wish.set(Some(Step::Forget));
    let forget_button = whenever(
        move || matches!(kept.get(), Kept::Changing | Kept::Nothing),
        move |has_nothing_to_forget| {
            if has_nothing_to_forget {
                return nothing();
            }
            button("", "Forget the kept data", forget)
        },
    );
    let caveat = move || {
        (kept.get() == Kept::ThisWork).then(|| {
            view! {
                <span class="aside">
                    "A browser may clear its storage, and a private window does on closing. A \
                     project file is safer."
                </span>
            }
        })
    };
    view! {
        <div class="row more">
            <span class="aside">{sentence}</span>
            {ways_to_keep(app)}
            {forget_button}
            {caveat}
        </div>
    }
    .into_any()
}

/// A dialog covers the banner, and so tells of a lapse itself.
pub fn keep_controls_in_dialog() -> AnyView {
    let keeper = app().keeper;
    keeper.is_in_dialog.set(true);
    on_cleanup(move || keeper.is_in_dialog.set(false));
    let lapse = move || {
        keeper
            .lapse
            .get()
            .map(|lapse| lapse_view(&lapse, nothing()))
    };
    view! {
        {keep_controls()}
        {lapse}
    }
    .into_any()
}

/// Stands above every view once the work on screen has ceased to be kept.
pub fn lapse_banner() -> AnyView {
    let app = app();
    let keeper = app.keeper;
    let shown = move || keeper.lapse.get().filter(|_| !keeper.is_in_dialog.get());
    whenever(shown, move |lapse| {
        let Some(lapse) = lapse else {
            return nothing();
        };
        let dismiss = button("quiet", "Dismiss", move || keeper.lapse.set(None));
        lapse_view(&lapse, vec![ways_to_keep(app), dismiss].into_any())
    })
}

fn lapse_view(lapse: &Lapse, buttons: AnyView) -> AnyView {
    let sentence = match lapse {
        Lapse::LeftBehind => "This work is not kept. The browser still has your kept work.",
        Lapse::ChangedElsewhere => {
            "This work is not kept any more, since another tab has saved its own."
        }
        Lapse::ForgottenElsewhere => {
            "This work is not kept any more: another tab, or the browser, has removed it from \
             storage."
        }
        Lapse::Failed(sentence) => sentence,
    };
    let (class, role) = match lapse {
        Lapse::Failed(_) => ("message error row lapse", "alert"),
        _ => ("message warning row lapse", "status"),
    };
    view! {
        <div class=class role=role>
            <span>{sentence.to_owned()}</span>
            {buttons}
        </div>
    }
    .into_any()
}
