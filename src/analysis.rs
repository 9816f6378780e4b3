//! The analysis on screen, which follows the workspace.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use leptos::prelude::*;
use notch_report::{Hints, Report};
use notch_workbench::{Failure, Request, Route};

use crate::client::{self, Cut, Screen, Watcher};
use crate::latest::Latest;

/// What the page asks of the engine.
#[derive(Debug, Clone, PartialEq)]
pub struct Question {
    pub route: &'static Route,
    pub request: Request,
    /// The command that does the same.
    pub command_line: String,
}

impl Question {
    fn subject(&self) -> Subject {
        Subject {
            path: self.route.path,
            files: self.request.files.clone(),
        }
    }

    /// The request for a quick first result, if the route has one.
    fn draft(&self) -> Option<Request> {
        if self.route.draft.is_empty() {
            return None;
        }
        let mut request = self.request.clone();
        for (flag, value) in self.route.draft {
            request = request.flag(flag, value);
        }
        Some(request)
    }
}

/// What a report is about. It may stand in for one with other settings, but not another subject.
#[derive(Debug, Clone, PartialEq)]
struct Subject {
    path: &'static str,
    /// The ids of all its files, by their roles.
    files: BTreeMap<String, String>,
}

#[derive(Debug)]
struct Answer {
    question: Question,
    screen: Screen,
    is_finished: bool,
}

/// A report for the screen, which is cheap to copy and to compare.
#[derive(Debug, Clone)]
pub struct SharedReport(Arc<Answer>);

impl SharedReport {
    /// The one that it answers. Another may be asked by now.
    pub fn question(&self) -> &Question {
        &self.0.question
    }

    /// A draft or a preview is not.
    pub fn is_finished(&self) -> bool {
        self.0.is_finished
    }

    /// `None` if the block at this position is whole.
    pub fn cut(&self, position: usize) -> Option<Cut> {
        self.0.screen.cuts.get(position)?.clone()
    }
}

impl PartialEq for SharedReport {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for SharedReport {
    type Target = Report;

    fn deref(&self) -> &Report {
        &self.0.screen.report
    }
}

#[derive(Clone, Copy)]
pub struct Analysis {
    /// The last report of this route on this data. It stays up while the next is computed or fails.
    pub report: Memo<Option<SharedReport>>,
    /// Why the settings that hold now have no report.
    pub failure: Memo<Option<Failure>>,
    /// What the report tells the form about the data.
    pub hints: Memo<Hints>,
    latest: Latest<Question, Result<(), Failure>>,
}

impl Analysis {
    /// Answers the question whenever it changes.
    pub fn follow(question: Memo<Option<Question>>, progress: RwSignal<Option<f64>>) -> Self {
        let last_report = RwSignal::new(None::<SharedReport>);
        let latest = Latest::new(
            move || question.get(),
            async move |asked| compute(asked, progress, last_report).await,
        );
        // Long work for settings that no longer hold would only delay the answer.
        Effect::new(move || {
            let is_overtaken = latest.is_overtaken();
            if progress.read().is_some() && is_overtaken {
                client::stop_pool();
            }
        });
        let subject = Memo::new(move |_| question.read().as_ref().map(Question::subject));
        let report = Memo::new(move |_| {
            let last = last_report.get()?;
            (subject.get()? == last.question().subject()).then_some(last)
        });
        let failure = Memo::new(move |_| latest.current_answer()?.err());
        let hints = Memo::new(move |_| match report.get() {
            Some(report) => report.hints.clone(),
            None => Hints::default(),
        });
        Self {
            report,
            failure,
            hints,
            latest,
        }
    }

    pub fn is_busy(self) -> bool {
        self.latest.is_busy()
    }

    /// Computes the same analysis once more, as after a crash.
    pub fn again(self) {
        self.latest.again();
    }
}

/// Puts each report into `last_report` as it comes: the draft, the previews, and the final one.
async fn compute(
    question: Question,
    progress: RwSignal<Option<f64>>,
    last_report: RwSignal<Option<SharedReport>>,
) -> Result<(), Failure> {
    let draft = question.draft();
    let request = question.request.clone();
    let show = move |screen: Screen, is_finished: bool| {
        last_report.set(Some(SharedReport(Arc::new(Answer {
            question: question.clone(),
            screen,
            is_finished,
        }))));
    };
    let show_finished = show.clone();
    let show_unfinished = move |screen| show(screen, false);
    if let Some(draft) = draft {
        show_unfinished(client::screen(draft, Watcher::new(progress)).await?);
    }
    let watcher = Watcher::new(progress).preview(show_unfinished);
    show_finished(client::screen(request, watcher).await?, true);
    Ok(())
}
