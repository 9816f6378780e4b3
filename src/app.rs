//! The page's state. The workspace is the one source; everything shown derives from it.

use std::rc::Rc;
use std::sync::Arc;

use leptos::prelude::*;
use notch_input::Kind;
use notch_report::{Hints, Report, Theme};
use notch_workbench::{Failure, Outcome, Request, Route, Wanted, Workspace};

use crate::intake::Candidate;
use crate::latest::Latest;
use crate::{address, browser, client};

type Question = (&'static Route, Request);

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
    pub analysis: Latest<Question, Result<(), Failure>>,
    /// The share of long work that is done.
    pub progress: RwSignal<Option<f64>>,
    /// A dropped file that is not loaded yet, because it was refused or raised a question.
    pub candidate: RwSignal<Option<Candidate>>,
    pub notice: RwSignal<Option<Notice>>,
    /// How many tasks other than the analysis are under way.
    pub chores: RwSignal<u32>,
    /// While a link or kept work is being opened, and so nothing else may be shown in its place.
    pub is_opening: RwSignal<bool>,
    /// Whether this workspace is the one kept in the browser, and whether any is.
    pub is_keeping: RwSignal<bool>,
    pub has_kept: RwSignal<bool>,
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
        let subject =
            move |(route, request): &Question| (route.path, request.files.get("file").cloned());
        let is_opening = RwSignal::new(false);
        let question = Memo::new(move |_| {
            Some((
                route.get(),
                request.get().ok().filter(|_| !is_opening.get())?,
            ))
        });
        let (progress, last_good) = (RwSignal::new(None), RwSignal::new(None));
        let analysis = Latest::new(
            move || question.get(),
            async move |asked: Question| {
                let of = subject(&asked);
                let show = move |outcome: Outcome| {
                    last_good.set(Some((of.clone(), Shown(Arc::new(outcome.report)))))
                };
                let watcher = client::Watcher {
                    progress,
                    preview: Some(Rc::new(show.clone())),
                };
                if !asked.0.draft.is_empty() {
                    let draft = asked
                        .0
                        .draft
                        .iter()
                        .fold(asked.1.clone(), |request, (flag, value)| {
                            request.flag(flag, value)
                        });
                    let first = client::run(
                        draft,
                        Wanted::Report,
                        client::Watcher {
                            progress,
                            preview: None,
                        },
                    )
                    .await;
                    progress.set(None);
                    first.map(&show)?;
                }
                let outcome = client::run(asked.1, Wanted::Report, watcher).await;
                progress.set(None);
                outcome.map(show)
            },
        );
        // Long work for settings that no longer hold would only delay the answer.
        Effect::new(move || {
            let is_overtaken = analysis
                .in_flight
                .read()
                .as_ref()
                .is_some_and(|asked| question.read().as_ref() != Some(asked));
            if progress.read().is_some() && is_overtaken {
                client::stop_pool();
            }
        });
        let current = Memo::new(move |_| question.read().as_ref().map(subject));
        let report = Memo::new(move |_| {
            last_good
                .get()
                .filter(|(of, _)| current.read().as_ref() == Some(of))
                .map(|(_, shown)| shown)
        });
        let failure = Memo::new(move |_| match &*analysis.answer.read() {
            Some((asked, Err(failure)))
                if question.read().as_ref() == Some(asked) && !analysis.is_busy() =>
            {
                Some(failure.clone())
            }
            _ => None,
        });
        let hints = Memo::new(move |_| {
            report
                .read()
                .as_ref()
                .map(|shown: &Shown| shown.0.hints.clone())
                .unwrap_or_default()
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
            progress,
            candidate: RwSignal::new(None),
            notice: RwSignal::new(problem.map(Notice::Problem)),
            chores: RwSignal::new(0),
            is_opening,
            is_keeping: RwSignal::new(false),
            has_kept: RwSignal::new(false),
            theme: Signal::derive(move || {
                if is_dark.get() {
                    Theme::Dark
                } else {
                    Theme::Light
                }
            }),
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

    /// A result that is not for the screen.
    pub async fn compute(self, request: Request, wanted: Wanted) -> Result<Outcome, Failure> {
        let outcome = client::run(
            request,
            wanted,
            client::Watcher {
                progress: self.progress,
                preview: None,
            },
        )
        .await;
        self.progress.set(None);
        outcome
    }

    pub fn hint(self, name: &str) -> Option<f64> {
        self.hints.read().numbers.get(name).copied()
    }

    pub fn hint_list(self, name: &str) -> Vec<String> {
        self.hints
            .read()
            .lists
            .get(name)
            .cloned()
            .unwrap_or_default()
    }
}
