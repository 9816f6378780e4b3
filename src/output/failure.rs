//! A refusal: its cause, its bad rows, or its question with the answers to choose from.

use leptos::prelude::*;
use notch::words::counted;
use notch_input::Answer;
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
    lead: &str,
    failure: Failure,
    answer: Callback<Answer>,
    actions: Vec<AnyView>,
) -> AnyView {
    if let Some(question) = failure.question {
        let choice = |own: Answer| {
            button("primary", own.label.clone(), move || {
                answer.run(own.clone())
            })
        };
        return view! {
            <section class="message stack" aria-label="Question">
                <p class="headline" role="status">{question.prompt}</p>
                <div class="row">{question.answers.into_iter().map(choice).collect_view()}{actions}</div>
            </section>
        }
        .into_any();
    }
    let message = if lead.is_empty() {
        capitalised(&failure.message)
    } else {
        format!("{lead} {}", failure.message)
    };
    let rows = (failure.problems.len() > 1).then(|| {
        table_view(&problems(
            &failure.problems[..failure.problems.len().min(SHOWN_PROBLEMS)],
        ))
    });
    let download = (!failure.problems.is_empty()).then(|| {
        let label = format!("Download {}", counted(failure.problems.len(), "bad row"));
        button("", label, move || {
            download_csv("bad-rows", &problems(&failure.problems).to_csv())
        })
    });
    view! {
        <section class="message error stack">
            <p role="alert">{message}</p>
            {rows}
            <div class="row">{download}{actions}</div>
        </section>
    }
    .into_any()
}
