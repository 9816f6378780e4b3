//! A refusal: its cause, its bad rows, or its question with the answers to choose from.

use leptos::prelude::*;
use notch::words::counted;
use notch_input::{Answer, Problem, Question};
use notch_report::data::problems;
use notch_report::format::capitalised;
use notch_workbench::Failure;

use super::table_view;
use crate::browser::download_csv;
use crate::controls::button;

/// The most bad rows on screen; the download has all.
const SHOWN_PROBLEMS: usize = 200;

/// `lead` goes before the message, and `actions` below it.
pub fn failure_view(
    lead: Option<&str>,
    failure: Failure,
    on_answer: Callback<Answer>,
    actions: Vec<AnyView>,
) -> AnyView {
    if let Some(question) = failure.question {
        return question_view(*question, on_answer, actions);
    }
    let message = match lead {
        Some(lead) => format!("{lead} {}", failure.message),
        None => capitalised(&failure.message),
    };
    let table = bad_rows_table(&failure.problems);
    let download = bad_rows_download(failure.problems);
    view! {
        <section class="message error stack">
            <p role="alert">{message}</p>
            {table}
            <div class="row">
                {download}
                {actions}
            </div>
        </section>
    }
    .into_any()
}

fn question_view(
    question: Question,
    on_answer: Callback<Answer>,
    actions: Vec<AnyView>,
) -> AnyView {
    let answer_button = |answer: Answer| {
        let label = answer.label.clone();
        button("primary", label, move || on_answer.run(answer.clone()))
    };
    let answers: Vec<AnyView> = question.answers.into_iter().map(answer_button).collect();
    view! {
        <section class="message stack" aria-label="Question">
            <p class="headline" role="status">{question.prompt}</p>
            <div class="row">
                {answers}
                {actions}
            </div>
        </section>
    }
    .into_any()
}

/// A single bad row needs none, since the message names it.
fn bad_rows_table(bad_rows: &[Problem]) -> Option<AnyView> {
    if bad_rows.len() <= 1 {
        return None;
    }
    let shown = &bad_rows[..bad_rows.len().min(SHOWN_PROBLEMS)];
    Some(table_view(&problems(shown)))
}

fn bad_rows_download(bad_rows: Vec<Problem>) -> Option<AnyView> {
    if bad_rows.is_empty() {
        return None;
    }
    let label = format!("Download {}", counted(bad_rows.len(), "bad row"));
    let download = move || download_csv("bad-rows", &problems(&bad_rows).to_csv());
    Some(button("", label, download))
}
