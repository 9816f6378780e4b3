//! The views. All but Data and the lessons have the same shape: a form beside a report.

mod data;
mod learn;
mod offer;
mod parts;

pub use learn::display_mode;
use leptos::prelude::*;
use notch_input::Kind;
use notch_workbench::{Command, Route, Settings};
pub use offer::{extra_file, sample_buttons};
use parts::{bench, head, results, source_select};

use crate::app::app;
use crate::controls::{anew, whenever};
use crate::forms;

pub fn view_of(route: &'static Route) -> AnyView {
    if route.command == Command::Inspect {
        anew(move || data::data_view(route))
    } else if route.is_lesson() {
        anew(move || vec![data::refused_file(), learn::lesson_view(route)].into_any())
    } else {
        anew(move || analysis_view(route))
    }
}

/// What a form is built for. When this changes, it is built again.
#[derive(Clone, PartialEq)]
struct Footing {
    /// The kind of data that must be loaded first, if any.
    lacking: Option<Kind>,
    /// These change with the sample.
    presets: Settings,
}

fn analysis_view(route: &'static Route) -> AnyView {
    let app = app();
    let footing = move || Footing {
        lacking: app.request.get().err(),
        presets: app.workspace.read().presets(),
    };
    let body = move |footing: Footing| match footing.lacking {
        Some(kind) => offer::lacking(kind),
        None => form_and_results(route),
    };
    vec![head(route), data::refused_file(), whenever(footing, body)].into_any()
}

fn form_and_results(route: &'static Route) -> AnyView {
    let subject = if route.is_study() {
        learn::study_select(route)
    } else {
        source_select(route)
    };
    bench(vec![subject, forms::form_of(route)], results(route))
}
