//! Brings the storage and the tab in step, one thing at a time.

use leptos::ev;
use leptos::prelude::*;
use notch_workbench::{Failure, Workspace};
use wasm_bindgen::prelude::*;
use web_sys::BroadcastChannel;

use super::claim::Claim;
use super::database::Refusal;
use super::store::{self, Record, Written};
use super::{Lapse, is_followed, is_saved};
use crate::app::{App, Notice};
use crate::{address, client};

thread_local! {
    /// Tells the other tabs of each change.
    static CHANNEL: Option<BroadcastChannel> = BroadcastChannel::new(&store::key()).ok();
}

#[derive(Clone)]
pub enum Step {
    /// Reads the record again.
    Look,
    /// Lets the kept work follow this line, since the two are the same.
    Adopt,
    Save(Box<Saving>),
    Forget,
}

/// The workspace and the record as they were when the save was decided on.
#[derive(Clone)]
pub struct Saving {
    workspace: Workspace,
    line: String,
    replaced: Option<Record>,
}

impl Step {
    pub fn save(app: App) -> Self {
        Self::Save(Box::new(Saving {
            workspace: app.workspace.get(),
            line: app.place.line.get(),
            replaced: app.keeper.record.get(),
        }))
    }

    fn next(app: App) -> Option<Self> {
        if let Some(wish) = app.keeper.wish.get() {
            return Some(wish);
        }
        if app.keeper.must_look.get() {
            return Some(Self::Look);
        }
        if app.is_opening.get() {
            return None;
        }
        match (is_followed(app), is_saved(app)) {
            (true, false) => Some(Self::save(app)),
            (false, true) => Some(Self::Adopt),
            _ => None,
        }
    }

    async fn take(self, app: App) {
        match self {
            Self::Look => look(app).await,
            Self::Adopt => adopt(app),
            Self::Save(saving) => save(app, *saving).await,
            Self::Forget => forget(app).await,
        }
    }
}

/// From here on the tab saves what is to be kept, and heeds the other tabs.
pub fn keep_up(app: App) {
    let keeper = app.keeper;
    Effect::new(move || {
        if keeper.is_working.get() {
            return;
        }
        let Some(step) = Step::next(app) else {
            return;
        };
        let is_wish = keeper.wish.read().is_some();
        keeper.is_working.set(true);
        untrack(|| {
            app.chore(async move {
                step.take(app).await;
                if is_wish {
                    keeper.wish.set(None);
                }
                keeper.is_working.set(false);
                Ok(())
            });
        });
    });
    note_leaving(app);

    let look_again = move || keeper.must_look.set(true);
    CHANNEL.with(|channel| {
        if let Some(channel) = channel {
            let listener = Closure::<dyn Fn()>::new(look_again).into_js_value();
            channel.set_onmessage(Some(listener.unchecked_ref()));
        }
    });
    // A tab of version 1 tells nobody, and neither does a browser that clears its storage.
    let _ = window_event_listener(ev::storage, move |_| look_again());
    let _ = window_event_listener(ev::focus, move |_| look_again());
}

/// Raises the banner when the user goes on to work that is not kept, and lowers it on return.
fn note_leaving(app: App) {
    let keeper = app.keeper;
    Effect::new(move |was_followed: Option<bool>| {
        let was_followed = was_followed.unwrap_or(false);
        if app.is_opening.get() {
            return was_followed;
        }
        // Work that is the same as the kept one is about to be adopted.
        let is_followed = is_followed(app) || is_saved(app);
        let has_lapse = keeper.lapse.read_untracked().is_some();
        if is_followed && has_lapse {
            keeper.lapse.set(None);
        } else if was_followed && !is_followed && !has_lapse && keeper.record.read().is_some() {
            keeper.lapse.set(Some(Lapse::LeftBehind));
        }
        is_followed
    });
}

fn tell_other_tabs() {
    CHANNEL.with(|channel| {
        if let Some(channel) = channel {
            let _ = channel.post_message(&JsValue::NULL);
        }
    });
}

async fn look(app: App) {
    let keeper = app.keeper;
    keeper.must_look.set(false);
    let Ok(present) = store::record().await else {
        return;
    };
    let stamp_of = |record: &Option<Record>| record.as_ref().map(|record| record.stamp.clone());
    if stamp_of(&present) == stamp_of(&keeper.record.read_untracked()) {
        return;
    }
    let was_followed = untrack(|| is_followed(app));
    let lapse = match present {
        Some(_) => Lapse::ChangedElsewhere,
        None => Lapse::ForgottenElsewhere,
    };
    keeper.record.set(present);
    if was_followed && !untrack(|| is_saved(app)) {
        keeper.stop_following(Some(lapse));
    } else if keeper.lapse.get_untracked() == Some(Lapse::LeftBehind) {
        keeper.lapse.set(Some(lapse));
    }
}

fn adopt(app: App) {
    let record = app.keeper.record.get_untracked();
    if let Some(record) = record
        && untrack(|| is_saved(app))
    {
        app.keeper.claim.set(Some(Claim {
            line: app.place.line.get_untracked(),
            stamp: record.stamp,
        }));
    }
}

async fn save(app: App, saving: Saving) {
    let keeper = app.keeper;
    let record = Record::new(&saving.workspace);
    match write(&saving, &record).await {
        Ok(Written::Yes) => {
            let claim = Claim {
                line: saving.line,
                stamp: record.stamp.clone(),
            };
            claim.keep_for_reload();
            keeper.claim.set(Some(claim));
            keeper.record.set(Some(record));
            tell_other_tabs();
        }
        Ok(Written::Forestalled) => {
            let sentence = "This work is not kept. The browser's storage had changed without this \
                            tab's knowledge.";
            keeper.lapse.set(Some(Lapse::Failed(sentence.to_owned())));
            // This knows better, if the tab was keeping.
            look(app).await;
            keeper.stop_following(keeper.lapse.get_untracked());
        }
        Err(cause) => {
            let sentence = failure_sentence(&cause, saving.replaced.is_some());
            keeper.stop_following(Some(Lapse::Failed(sentence)));
        }
    }
}

async fn write(saving: &Saving, record: &Record) -> Result<Written, Failure> {
    let replaced = saving.replaced.as_ref();
    let stored = replaced
        .filter(|replaced| replaced.is_of_this_version())
        .and_then(Record::workspace);
    let has_same_files = stored.is_some_and(|stored| {
        stored.has_files_of(&saving.workspace) && saving.workspace.has_files_of(&stored)
    });
    let mut project = None;
    if !has_same_files {
        project = Some(client::project_file(saving.workspace.clone()).await?);
    }
    let stamp = replaced.map(|replaced| replaced.stamp.as_str());
    let written = store::write(stamp, record, project.as_ref()).await;
    written.map_err(|refusal| {
        Failure::new(match refusal {
            Refusal::Full => "The browser has no space left for it. Save a project file instead.",
            Refusal::Denied | Refusal::Failed => {
                "The browser refused to store it, as some do in a private window. \
                 Save a project file instead."
            }
        })
    })
}

fn failure_sentence(cause: &Failure, has_earlier_work: bool) -> String {
    let mut sentence = format!("This work is not kept. {}", cause.message);
    if has_earlier_work {
        sentence.push_str(" What the browser had before is unchanged.");
    }
    sentence
}

async fn forget(app: App) {
    address::forget_links();
    if store::clear().await.is_err() {
        let problem =
            "The browser refused to remove the kept data. Clear this site's data in its settings.";
        app.notice.set(Some(Notice::Problem(problem.to_owned())));
        return;
    }
    app.keeper.record.set(None);
    app.keeper.stop_following(None);
    tell_other_tabs();
    let notice = "Nothing is kept in this browser any more.".to_owned();
    app.notice.set(Some(Notice::Done(notice)));
}
