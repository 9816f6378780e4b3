//! A refusal: its cause and remedies, its bad rows, or its question with the answers to choose from.

use leptos::prelude::*;
use notch::advice::{Change, Message};
use notch::words::counted;
use notch_input::{Answer, Question};
use notch_report::data::problems;
use notch_report::format::capitalised;
use notch_workbench::Failure;

use super::remedies::{Remedies, Subject};
use super::table_view;
use crate::app::app;
use crate::browser::{download_as, download_csv};
use crate::client;
use crate::controls::button;

/// `lead` goes before the message, and `actions` follow the buttons of its remedies.
pub fn failure_view(
    lead: Option<&str>,
    failure: Failure,
    subject: Subject,
    actions: Vec<AnyView>,
) -> AnyView {
    let message = failure.to_message();
    if let Some(question) = failure.question {
        return question_view(*question, &message, subject, actions);
    }
    let text = match lead {
        Some(lead) => format!("{lead} {}", message.in_words()),
        None => capitalised(message.in_words()),
    };
    let remedies = Remedies::new(subject);
    let table = bad_rows_table(&failure);
    let download = bad_rows_download(&failure);
    view! {
        <section class="message error stack">
            <p role="alert">{text}</p>
            <div class="row">
                {remedies.buttons(&message, "primary")}
                {download}
                {actions}
            </div>
            {remedies.place_for_control()}
            {table}
        </section>
    }
    .into_any()
}

/// A question without ready answers offers the remedies of its `message`.
fn question_view(
    question: Question,
    message: &Message,
    subject: Subject,
    actions: Vec<AnyView>,
) -> AnyView {
    let app = app();
    let remedies = Remedies::new(subject);
    let answer_button = |answer: Answer| {
        let changes = [Change::set(&answer.flag, answer.value)];
        button("primary", answer.label, move || {
            subject.apply(app, &changes)
        })
    };
    let answers = if question.answers.is_empty() {
        remedies.buttons(message, "")
    } else {
        question.answers.into_iter().map(answer_button).collect()
    };
    view! {
        <section class="message stack" aria-label="Question">
            <p class="headline" role="status">{question.prompt}</p>
            <div class="row">
                {answers}
                {actions}
            </div>
            {remedies.place_for_control()}
        </section>
    }
    .into_any()
}

/// A single bad row needs none, since the message names it.
fn bad_rows_table(failure: &Failure) -> Option<AnyView> {
    let listed = failure.problems.len();
    if listed <= 1 {
        return None;
    }
    let mut table = problems(&failure.problems);
    if failure.all_problems.is_some() {
        table.caption = format!("These are the first {listed}.");
    }
    Some(table_view(&table))
}

fn bad_rows_download(failure: &Failure) -> Option<AnyView> {
    if let Some((count, csv)) = client::all_bad_rows(failure) {
        let label = format!("Download {}", counted(count, "bad row"));
        let download = move || download_as("bad-rows.csv", "text/csv", &csv);
        return Some(button("", label, download));
    }
    let bad_rows = failure.problems.clone();
    if bad_rows.is_empty() {
        return None;
    }
    let label = format!("Download {}", counted(bad_rows.len(), "bad row"));
    let download = move || download_csv("bad-rows", &problems(&bad_rows).to_csv());
    Some(button("", label, download))
}
