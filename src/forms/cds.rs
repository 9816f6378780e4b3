//! The forms of the CDS view.

use leptos::prelude::*;

use super::Form;
use crate::controls::{Slider, choices, select, tick_box};

const FIXED_EFFECTS: (&str, &str) = ("fixed", "Fixed, by name");
const NAME_EFFECTS: (&str, &str) = ("name", "Names");
const TIME_EFFECTS: (&str, &str) = ("time", "Days");
const BOTH_EFFECTS: (&str, &str) = ("both", "Names and days");

pub fn describe(form: &mut Form) {
    let window = Slider::new("Window, days", [10.0, 250.0]);
    form.slider("window", window.log().whole());
    panel(form);
    logarithms(form);
}

pub fn pd(form: &mut Form) {
    loss_given_default(form);
    form.slider("horizon", Slider::new("Horizon, years", [0.25, 10.0]).log());
    let reads_a_file = !form.route.kinds.is_empty();
    if reads_a_file {
        panel(form);
    }
}

pub fn compare(form: &mut Form) {
    starting_day(form);
    panel(form);
    logarithms(form);
}

pub fn fit(form: &mut Form) {
    let offered = [FIXED_EFFECTS, NAME_EFFECTS, TIME_EFFECTS, BOTH_EFFECTS];
    effects(form, &offered);
    regressors(form);

    let effects = form.field("effects");
    let ar1 = form.bind("ar1");
    form.add_if(
        move || allows_ar1(&effects.get()),
        move || tick_box("AR(1) errors", ar1),
    );

    let likelihoods = [("reml", "Restricted (REML)"), ("ml", "Plain (ML)")];
    form.choice("method", "Likelihood", &likelihoods);
    starting_day(form);
    panel(form);
    logarithms(form);
}

pub fn bayes(form: &mut Form) {
    effects(form, &[NAME_EFFECTS, TIME_EFFECTS, BOTH_EFFECTS]);
    regressors(form);

    let effects = form.field("effects");
    let prior = form.bind("prior");
    let priors = [("normal", "Normal"), ("polya-tree", "Polya tree")];
    form.add_if(
        move || allows_tree(&effects.get()),
        move || select("Distribution of the effects", prior, choices(&priors)),
    );

    let draws = [
        ("1000", "1,000"),
        ("5000", "5,000"),
        ("20000", "20,000"),
        ("100000", "100,000"),
    ];
    form.shortcut("draws", "Draws a chain", &draws);
    panel(form);
    logarithms(form);
}

pub fn correlation(form: &mut Form) {
    form.slider("eta", Slider::new("eta, the day before", [0.0, 0.995]));
    form.slider("phi", Slider::new("phi, AR(1) of errors", [-0.95, 0.95]));
    form.slider("var-name", Slider::new("Variance of names", [0.0, 20.0]));
    form.slider("var-time", Slider::new("Variance of days", [0.0, 100.0]));
    form.slider("var-error", Slider::new("Variance of errors", [1.0, 100.0]));
    starting_day(form);
}

pub fn price(form: &mut Form) {
    form.text("maturities", "Maturities, years", "");
    form.text("spread-bp", "Spreads, bp", "");
    loss_given_default(form);
    form.slider("rate", Slider::new("Interest rate", [0.0, 0.1]));
    form.slider("coupon-bp", Slider::new("Coupon, bp", [0.0, 500.0]).whole());
}

fn loss_given_default(form: &mut Form) {
    form.slider("lgd", Slider::new("Loss given default", [0.1, 1.0]));
}

fn starting_day(form: &mut Form) {
    let day = Slider::new("Starting day", [1.0, 400.0]);
    form.slider("day", day.log().whole());
}

/// Fixed effects have no AR(1) errors.
fn allows_ar1(effects: &str) -> bool {
    effects != "fixed"
}

/// A Polya tree frees one kind of effect only.
fn allows_tree(effects: &str) -> bool {
    effects != "both"
}

/// Choosing effects takes back the settings that they do not allow.
fn effects(form: &mut Form, offered: &[(&str, &str)]) {
    let effects = form.bind("effects");
    let ar1 = form.field_of_any_mode("ar1");
    let prior = form.field_of_any_mode("prior");
    let change = move |chosen: &str| {
        if !allows_ar1(chosen) {
            ar1.clear();
        }
        if !allows_tree(chosen) {
            prior.clear();
        }
        effects.set(chosen);
    };
    let binding = effects.with_setter(change);
    form.add(select("Effects", binding, choices(offered)));
}

fn regressors(form: &mut Form) {
    let app = form.app;
    let terms = form.bind("terms");
    let offered = Signal::derive(move || {
        let mut offered = vec![("lag", "The day before"), ("none", "None")];
        let lacks_index = app.hint("has index") == Some(0.0);
        if !lacks_index {
            offered.push(("index", "The index"));
            offered.push(("lag,index", "The day before and the index"));
        }
        choices(&offered)
    });
    form.add(select("Regressors", terms, offered));
}

/// How the file's quotes become a panel.
fn panel(form: &mut Form) {
    form.hinted_choice("index", "Market index", "series", "By its name");
    let fillings = [
        ("linear", "Interpolate"),
        ("previous", "Repeat the last quote"),
        ("regress", "Regress, as the thesis does"),
        ("drop", "Drop those dates"),
    ];
    form.choice("fill", "Gaps", &fillings);
}

fn logarithms(form: &mut Form) {
    form.tick("log", "Take logarithms");
}
