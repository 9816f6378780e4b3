//! The forms of the Matrices view.

use leptos::prelude::*;
use notch_input::Kind;

use super::Form;
use super::kernel::clock_select;
use crate::controls::{Slider, button, choices, folded, select};
use crate::intake;

const HORIZONS: &[(&str, &str)] = &[
    ("0.25", "3 months"),
    ("0.5", "6 months"),
    ("1", "1 year"),
    ("2", "2 years"),
    ("3", "3 years"),
    ("5", "5 years"),
    ("10", "10 years"),
];

pub fn matrix(form: &mut Form) {
    form.choice(
        "method",
        "Estimator",
        &[
            ("duration", "Duration"),
            ("cohort", "Cohort"),
            ("aalen-johansen", "Aalen-Johansen"),
        ],
    );
    form.shortcut("horizon", "Matrix over", HORIZONS);
    form.shortcut(
        "bootstrap",
        "Limits",
        &[
            ("", "Analytic"),
            ("1000", "Bootstrap, 1,000 resamples"),
            ("10000", "Bootstrap, 10,000 resamples"),
        ],
    );
    let (step, clock) = (form.bind("step"), form.bind("clock"));
    let steps = &[
        ("", "Without overlap"),
        ("1", "Every year"),
        ("0.25", "Every quarter"),
        ("0.0833", "Every month"),
    ];
    form.when(
        "method",
        |method| method == "cohort",
        move || select("Cohorts start", "", step, choices(steps).into()),
    );
    form.when(
        "method",
        |method| method == "aalen-johansen",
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
    form.choice(
        "withdrawals",
        "The withdrawn",
        &[
            ("drop", "Leave out"),
            ("keep", "Keep their grade"),
            ("downgrade", "Count as downgraded"),
        ],
    );
    let (app, text) = (form.app, RwSignal::new(String::new()));
    let area = view! { <textarea rows="6" wrap="off" aria-label="Cells of the matrix" placeholder=Kind::Matrix.template() bind:value=text></textarea> };
    let take = button("", "Use this matrix", move || {
        intake::take_text(
            app,
            "Pasted matrix",
            &text.get_untracked(),
            Some(Kind::Matrix),
        )
    });
    form.add(folded("Paste another matrix", vec![area.into_any(), take]));
}

pub fn homogeneity(form: &mut Form) {
    form.slider("periods", Slider::new("Periods", [2.0, 20.0]).whole());
    form.text("breaks", "Or cut at", "2008-01-01,2011-01-01");
    let clock = form.bind("clock");
    form.add(clock_select(clock));
}

pub fn momentum(form: &mut Form) {
    form.choice(
        "direction",
        "Direction",
        &[("down", "Downgrades"), ("up", "Upgrades")],
    );
    form.shortcut(
        "memory",
        "A move counts",
        &[
            ("", "Until the next one"),
            ("0.5", "For 6 months"),
            ("1", "For 1 year"),
            ("2", "For 2 years"),
        ],
    );
}
