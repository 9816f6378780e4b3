//! The forms of the Frailty view.

use leptos::prelude::*;
use notch::frailty::Model;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::format::capitalised;

use super::Form;
use super::common::{hint_choices, hint_text};
use crate::app::App;
use crate::controls::{Binding, Choice, Field, Slider, choices, select};

const LOG_AR1: (&str, &str) = ("log-ar1", "Log-AR(1)");
const AR1: (&str, &str) = ("ar1", "AR(1), as in the thesis");
const BETA: (&str, &str) = ("beta", "Beta, as in the thesis");
const GAMMA: (&str, &str) = ("gamma", "Gamma");
const ALL_MODELS: &[(&str, &str)] = &[LOG_AR1, AR1, BETA, GAMMA];

/// The flags whose values suit one model only.
const FLAGS_OF_ONE_MODEL: [&str; 10] = [
    "method", "x", "y", "x-grid", "y-grid", "sigma", "sigma2", "rho", "alpha", "state",
];

pub fn surface(form: &mut Form) {
    axes(form);
    let kinds = [
        ("profile", "Maximised (profile)"),
        ("slice", "Held (slice)"),
    ];
    form.choice("kind", "Other parameters", &kinds);
    model(form, ALL_MODELS);
    periods(form);
}

pub fn fit(form: &mut Form) {
    let tables = [("", "No"), ("199", "199 tables"), ("1999", "1,999 tables")];
    form.shortcut("bootstrap", "Bootstrap the test", &tables);
    model(form, ALL_MODELS);
    periods(form);
}

pub fn matrix(form: &mut Form) {
    let app = form.app;
    let state = form.bind("state").or_else(move || hint_text(app, "state"));
    let ends = Signal::derive(move || {
        let worst = app.hint("least state").unwrap_or(-1.0);
        let best = app.hint("most state").unwrap_or(1.0);
        [worst, best]
    });
    form.add(Slider::new("State, from bad to good", ends).view(state));
    model(form, ALL_MODELS);
    periods(form);
}

pub fn forecast(form: &mut Form) {
    form.text("exposure", "Years at risk next period", "as in the last");
    model(form, &[LOG_AR1, GAMMA]);
    periods(form);
}

pub fn loglik(form: &mut Form) {
    model(form, ALL_MODELS);
    periods(form);
}

pub fn table(form: &mut Form) {
    periods(form);
}

pub fn study(form: &mut Form) {
    let likelihoods = [
        ("thesis", "Thesis"),
        ("exact", "Exact"),
        ("laplace", "Laplace"),
    ];
    form.choice("method", "Likelihood", &likelihoods);
    form.slider("alpha", Slider::new("True alpha", [1.2, 20.0]).log());
    let obligors = Slider::new("Obligors", [50.0, 3000.0]);
    form.slider("obligors", obligors.log().whole());
    let estimated = [("q", "q"), ("alpha", "alpha"), ("q,alpha", "Both")];
    form.shortcut("estimate", "Estimated", &estimated);
    form.replications();
}

/// How a history is cut into periods. A table of periods comes cut.
fn periods(form: &mut Form) {
    let app = form.app;
    let period = form.bind("period");
    let lengths = [
        ("year", "Years"),
        ("quarter", "Quarters"),
        ("month", "Months"),
        ("event", "From move to move"),
    ];

    let moves = form.bind("moves");
    let x_axis = form.field_of_any_mode("x");
    let y_axis = form.field_of_any_mode("y");
    // One stream of events has other parameters than two, so the surface needs new axes.
    let moves = moves.with_setter(move |chosen| {
        moves.set(chosen);
        x_axis.clear();
        y_axis.clear();
    });
    let kinds = [
        ("all", "All moves"),
        ("adjacent", "Moves by one grade"),
        ("default", "Defaults only"),
    ];

    let selects = move || {
        let periods = select("Periods", period, choices(&lengths));
        let events = select("Events", moves, choices(&kinds));
        vec![periods, events].into_any()
    };
    form.add_if(move || app.works_on(Kind::History), selects);
}

/// The model, and the likelihoods that it has.
fn model(form: &mut Form, offered: &[(&str, &str)]) {
    let model = form.bind("model");
    let model_field = form.field("model");
    let dependents = FLAGS_OF_ONE_MODEL.map(|name| form.field_of_any_mode(name));
    let change = move |chosen: &str| {
        for dependent in dependents {
            dependent.clear();
        }
        model_field.set(chosen);
    };
    form.add(select("Model", model.with_setter(change), choices(offered)));

    let method = form
        .bind("method")
        .empty_for(move || usual_likelihood_of(&model.get()));
    let methods = Signal::derive(move || likelihoods_of(&model.get()));
    form.add(select("Likelihood", method, methods));
}

fn usual_likelihood_of(model: &str) -> String {
    let [usual, ..] = Model::parse(model).map(Model::methods).unwrap_or_default();
    usual.show()
}

/// The first is the model's default, and so has the empty value.
fn likelihoods_of(model: &str) -> Vec<Choice> {
    let methods = Model::parse(model).map(Model::methods).unwrap_or_default();
    let mut choices = Vec::new();
    for method in methods.into_iter().flatten() {
        let value = if choices.is_empty() {
            ""
        } else {
            method.name()
        };
        choices.push(Choice::new(value, capitalised(method.name())));
    }
    choices
}

/// One axis of the likelihood surface.
#[derive(Clone, Copy)]
struct Axis {
    parameter: Field,
    grid: Field,
    /// Its place in the report's list of the axes.
    position: usize,
}

impl Axis {
    fn parameter_in_use(self, app: App) -> String {
        let chosen = self.parameter.get();
        if !chosen.is_empty() {
            return chosen;
        }
        let hinted = app.hint_list("axes");
        hinted.get(self.position).cloned().unwrap_or_default()
    }

    fn set(self, parameter: &str) {
        self.parameter.set(parameter);
        self.grid.clear();
    }
}

fn axes(form: &mut Form) {
    let across = Axis {
        parameter: form.take_over("x"),
        grid: form.field("x-grid"),
        position: 0,
    };
    let up = Axis {
        parameter: form.take_over("y"),
        grid: form.field("y-grid"),
        position: 1,
    };
    form.add(axis_select(form.app, "Across", across, up));
    form.add(axis_select(form.app, "Up", up, across));
}

/// Choosing the other axis's parameter swaps the two.
fn axis_select(app: App, label: &str, axis: Axis, other: Axis) -> AnyView {
    let change = move |chosen: &str| {
        let mut other_parameter = other.parameter_in_use(app);
        if other_parameter == chosen {
            other_parameter = axis.parameter_in_use(app);
        }
        axis.set(chosen);
        other.set(&other_parameter);
    };
    let binding =
        Binding::new(move || axis.parameter_in_use(app), change).leading_to(axis.parameter);
    select(label, binding, hint_choices(app, "parameters"))
}
