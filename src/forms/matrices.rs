//! The forms of the Matrices view.

use leptos::prelude::*;
use notch_input::Kind;

use super::Form;
use super::common::clock_select;
use crate::app::App;
use crate::controls::{Slider, button, choices, folded, select};
use crate::intake;

pub fn matrix(form: &mut Form) {
    let estimators = [
        ("duration", "Duration"),
        ("cohort", "Cohort"),
        ("aalen-johansen", "Aalen-Johansen"),
    ];
    form.choice("method", "Estimator", &estimators);

    let horizons = [
        ("0.25", "3 months"),
        ("0.5", "6 months"),
        ("1", "1 year"),
        ("2", "2 years"),
        ("3", "3 years"),
        ("5", "5 years"),
        ("10", "10 years"),
    ];
    form.shortcut("horizon", "Matrix over", &horizons);

    let limits = [
        ("", "Analytic"),
        ("1000", "Bootstrap, 1,000 resamples"),
        ("10000", "Bootstrap, 10,000 resamples"),
    ];
    form.shortcut("bootstrap", "Limits", &limits);

    let method = form.field("method");
    let step = form.bind("step");
    let steps = [
        ("", "Without overlap"),
        ("1", "Every year"),
        ("0.25", "Every quarter"),
        ("0.0833", "Every month"),
    ];
    form.add_if(
        move || method.get() == "cohort",
        move || select("Cohorts start", step, choices(&steps)),
    );

    let clock = form.bind("clock");
    form.add_if(
        move || method.get() == "aalen-johansen",
        move || clock_select(clock),
    );
}

pub fn generator(form: &mut Form) {
    let repairs = [
        ("qo", "Nearest valid rows"),
        ("weighted", "Weighted adjustment"),
        ("diagonal", "Diagonal adjustment"),
        ("jlt", "Jarrow, Lando and Turnbull"),
    ];
    form.choice("method", "Negative rates", &repairs);
    form.slider("horizon", Slider::new("Horizon, years", [0.05, 30.0]).log());
    let treatments = [
        ("drop", "Leave out"),
        ("keep", "Keep their grade"),
        ("downgrade", "Count as downgraded"),
    ];
    form.choice("withdrawals", "The withdrawn", &treatments);
    form.add(paste_box(form.app));
}

fn paste_box(app: App) -> AnyView {
    let cells = RwSignal::new(String::new());
    let area = view! {
        <textarea
            rows="6"
            wrap="off"
            aria-label="Cells of the matrix"
            placeholder=Kind::Matrix.template()
            bind:value=cells
        ></textarea>
    };
    let take = move || {
        let cells = cells.get_untracked();
        intake::take_text(
            app,
            notch_workbench::Dataset::PASTED_MATRIX,
            &cells,
            Some(Kind::Matrix),
        );
    };
    let content = vec![area.into_any(), button("", "Use this matrix", take)];
    folded("Paste another matrix", content)
}

pub fn homogeneity(form: &mut Form) {
    form.slider("periods", Slider::new("Periods", [2.0, 20.0]).whole());
    form.text("breaks", "Or cut at", "2008-01-01,2011-01-01");
    let clock = form.bind("clock");
    form.add(clock_select(clock));
}

pub fn momentum(form: &mut Form) {
    let directions = [("down", "Downgrades"), ("up", "Upgrades")];
    form.choice("direction", "Direction", &directions);
    let memories = [
        ("", "Until the next one"),
        ("0.5", "For 6 months"),
        ("1", "For 1 year"),
        ("2", "For 2 years"),
    ];
    form.shortcut("memory", "A move counts", &memories);
}
