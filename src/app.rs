//! The page's state. The workspace is the one source; everything shown derives from it.

use leptos::prelude::*;
use notch_input::Kind;
use notch_report::Theme;
use notch_workbench::{Failure, Request, Route, Workspace};

use crate::address::Place;
use crate::analysis::{Analysis, Question};
use crate::client::Watcher;
use crate::intake::Candidate;
use crate::kept::Keeper;
use crate::{address, browser, output};

/// A message above the view, which stays until it is dismissed or the user moves on.
#[derive(Debug, Clone, PartialEq)]
pub enum Notice {
    Done(String),
    Caution(String),
    Problem(String),
}

/// Handles to all of the state. Any part of the page gets them from [`app`].
#[derive(Clone, Copy)]
pub struct App {
    pub workspace: RwSignal<Workspace>,
    pub route: Memo<&'static Route>,
    /// What the route computes, or the kind of data that it lacks.
    pub request: Memo<Result<Request, Kind>>,
    /// The answer to that request.
    pub analysis: Analysis,
    /// The share of long work that is done.
    pub progress: RwSignal<Option<f64>>,
    /// A dropped file that is not loaded yet, because it was refused or raised a question.
    pub candidate: RwSignal<Option<Candidate>>,
    pub notice: RwSignal<Option<Notice>>,
    /// How many tasks other than the analysis are under way.
    pub chores: RwSignal<u32>,
    /// While a link or kept work is being opened, and so nothing else may be shown in its place.
    pub is_opening: RwSignal<bool>,
    pub place: Place,
    pub keeper: Keeper,
    pub theme: Signal<Theme>,
}

/// The state that [`App::provide`] has set up.
pub fn app() -> App {
    expect_context()
}

impl App {
    /// Sets up the state of a first visit, and offers it to all that is built afterwards.
    pub fn provide() -> Self {
        let workspace = RwSignal::new(Workspace::fresh());
        let route = Memo::new(move |_| workspace.read().route);
        let request = Memo::new(move |_| workspace.read().request());
        let is_opening = RwSignal::new(false);
        let progress = RwSignal::new(None);
        let question = Memo::new(move |_| {
            if is_opening.get() {
                return None;
            }
            Some(Question {
                route: route.get(),
                request: request.get().ok()?,
                command_line: workspace.read().command_line()?,
            })
        });
        let app = Self {
            workspace,
            route,
            request,
            analysis: Analysis::follow(question, progress),
            progress,
            candidate: RwSignal::new(None),
            notice: RwSignal::new(None),
            chores: RwSignal::new(0),
            is_opening,
            place: Place::of_this_entry(),
            keeper: Keeper::new(),
            theme: preferred_theme(),
        };
        provide_context(app);
        app
    }

    pub fn is_busy(self) -> bool {
        self.analysis.is_busy() || self.chores.get() > 0 || output::is_catching_up()
    }

    /// Runs a task during which the page counts as busy, and shows its failure.
    pub fn chore(self, task: impl Future<Output = Result<(), Failure>> + 'static) {
        self.chores.update(|count| *count += 1);
        leptos::task::spawn_local(async move {
            if let Err(failure) = task.await {
                let problem = failure.to_message().in_words().to_owned();
                self.notice.set(Some(Notice::Problem(problem)));
            }
            self.chores.update(|count| *count -= 1);
        });
    }

    /// Shows the progress of a result that is not for the screen.
    pub fn watcher(self) -> Watcher {
        Watcher::new(self.progress)
    }

    /// Whether this is the kind of data that the route works on.
    pub fn works_on(self, kind: Kind) -> bool {
        self.workspace.read().main_kind() == Some(kind)
    }

    pub fn unload(self, kind: Kind) {
        address::change(self, |workspace| workspace.unload(kind));
    }

    pub fn reset_settings(self, route: &Route) {
        self.workspace
            .update(|workspace| workspace.reset(route.scope()));
    }

    /// A number that the last report gives for the form, such as a slider's end.
    pub fn hint(self, name: &str) -> Option<f64> {
        self.analysis.hints.read().numbers.get(name).copied()
    }

    /// A list that the last report gives for the form, such as the grades. Empty without one.
    pub fn hint_list(self, name: &str) -> Vec<String> {
        let hints = self.analysis.hints.read();
        hints.lists.get(name).cloned().unwrap_or_default()
    }
}

fn preferred_theme() -> Signal<Theme> {
    let is_dark = browser::media_matches("(prefers-color-scheme: dark)");
    Signal::derive(move || {
        if is_dark.get() {
            Theme::Dark
        } else {
            Theme::Light
        }
    })
}
