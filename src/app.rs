//! The page's state. The workspace is the one source; everything shown derives from it.

use std::sync::Arc;

use leptos::prelude::*;
use notch_input::Kind;
use notch_report::{Hints, Report, Theme};
use notch_workbench::{Failure, Request, Route, Wanted, Workspace};

use crate::intake::Candidate;
use crate::latest::Latest;
use crate::{address, browser, client};

#[derive(Debug, Clone, PartialEq)]
pub enum Notice {
    Done(String),
    Problem(String),
}

#[derive(Clone, Copy)]
pub struct App {
    pub workspace: RwSignal<Workspace>,
    pub route: Memo<&'static Route>,
    /// What the route computes, or the kind of data that it lacks.
    pub request: Memo<Result<Request, Kind>>,
    /// The last report of this route on this data. It stays up while the next is computed, or fails.
    pub report: Memo<Option<Shown>>,
    pub failure: Memo<Option<Failure>>,
    pub hints: Memo<Hints>,
    pub analysis: Latest<(&'static Route, Request), Result<Shown, Failure>>,
    /// A dropped file that is not loaded yet, because it was refused or raised a question.
    pub candidate: RwSignal<Option<Candidate>>,
    pub notice: RwSignal<Option<Notice>>,
    /// How many tasks other than the analysis are under way.
    pub chores: RwSignal<u32>,
    pub theme: Signal<Theme>,
}

/// A report that is cheap to copy and to compare.
#[derive(Debug, Clone)]
pub struct Shown(pub Arc<Report>);

impl PartialEq for Shown {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub fn app() -> App {
    expect_context()
}

impl App {
    pub fn provide() -> Self {
        let (workspace, problem) = address::initial();
        let workspace = RwSignal::new(workspace);
        let route = Memo::new(move |_| workspace.read().route);
        let request = Memo::new(move |_| workspace.read().request());
        let analysis = Latest::new(
            move || Some((route.get(), request.get().ok()?)),
            async |(_, request)| {
                client::run(request, Wanted::Report).await.map(|outcome| Shown(Arc::new(outcome.report)))
            },
        );
        let subject =
            move |(route, request): &(&'static Route, Request)| (route.path, request.files.get("file").cloned());
        let current = Memo::new(move |_| request.get().ok().map(|request| subject(&(route.get(), request))));
        let last_good = Memo::new(move |previous: Option<&Option<_>>| match &*analysis.answer.read() {
            Some((asked, Ok(shown))) => Some((subject(asked), shown.clone())),
            _ => previous.cloned().flatten(),
        });
        let report = Memo::new(move |_| {
            last_good.get().filter(|(of, _)| current.read().as_ref() == Some(of)).map(|(_, shown)| shown)
        });
        let failure = Memo::new(move |_| match &*analysis.answer.read() {
            Some((asked, Err(failure))) if current.get() == Some(subject(asked)) => Some(failure.clone()),
            _ => None,
        });
        let hints = Memo::new(move |_| {
            last_good.read().as_ref().map(|(_, shown): &(_, Shown)| shown.0.hints.clone()).unwrap_or_default()
        });
        let is_dark = browser::media_matches("(prefers-color-scheme: dark)");
        let app = Self {
            workspace,
            route,
            request,
            report,
            failure,
            hints,
            analysis,
            candidate: RwSignal::new(None),
            notice: RwSignal::new(problem.map(Notice::Problem)),
            chores: RwSignal::new(0),
            theme: Signal::derive(move || if is_dark.get() { Theme::Dark } else { Theme::Light }),
        };
        provide_context(app);
        app
    }

    pub fn is_busy(self) -> bool {
        self.analysis.is_busy() || self.chores.get() > 0
    }

    /// Runs a task during which the page counts as busy, and shows its failure.
    pub fn chore(self, task: impl Future<Output = Result<(), Failure>> + 'static) {
        self.chores.update(|count| *count += 1);
        leptos::task::spawn_local(async move {
            if let Err(failure) = task.await {
                self.notice.set(Some(Notice::Problem(failure.message)));
            }
            self.chores.update(|count| *count -= 1);
        });
    }

    pub fn hint(self, name: &str) -> Option<f64> {
        self.hints.read().numbers.get(name).copied()
    }

    pub fn hint_list(self, name: &str) -> Vec<String> {
        self.hints.read().lists.get(name).cloned().unwrap_or_default()
    }
}
