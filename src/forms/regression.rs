//! The forms of the regression and the score test.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::Kind;

use super::Form;
use super::common::{clock_select, entry, hint_choices, hint_text};
use crate::app::App;
use crate::controls::{
    Binding, Choice, Field, Slider, choices, folded, for_names, group, select, tick_box,
};
use crate::views::{extra_file, sample_buttons};

/// The longest lag of a macro series that the list offers. Any other can be typed.
const MAX_LAG_MONTHS: u32 = 24;
/// Of more columns, series or variables, those that the user has searched for have a control.
const MOST_TICKS: usize = 200;
const MOST_CONTROLS: usize = 20;

pub fn regression(form: &mut Form) {
    let is_model_given = form.route.kinds.contains(&Kind::Coefficients);
    if is_model_given {
        form.omit_remaining_flags();
        form.text("scale", "Scale, from best to default", "A,B,C,D");
    } else {
        covariates(form, Some(form.field("profile")));
        lag_scan(form);
        jumps(form);
        form.add(view! {
            <h2 class="more">"This obligor, in this economy"</h2>
        });
    }
    profile(form);
}

pub fn score_test(form: &mut Form) {
    covariates(form, None);
    jumps(form);
    variance_and_bootstrap(form);
    let clock = form.bind("clock");
    form.add(clock_select(clock));
    let samples = sample_buttons(Kind::History, "");
    form.add(folded("Samples to compare", samples));
}

pub fn study(form: &mut Form) {
    form.text("obligors", "Portfolio sizes", "");
    form.text("variance", "Error variances", "");
    form.replications();
}

/// The model's terms. Each is the name of a variable, perhaps with a lag in months: `gdp@3`.
#[derive(Clone, Copy)]
struct Terms {
    in_use: Binding,
    covariates: Field,
    /// The values to predict for, if the command predicts.
    profile: Option<Field>,
}

impl Terms {
    /// `None` if the variable is not in the model.
    fn lag_of(self, variable: &str) -> Option<String> {
        let terms = items(&self.in_use.get());
        let lag = terms.iter().find_map(|term| lag_in(term, variable))?;
        Some(lag.to_owned())
    }

    /// Puts a new term in the place of a variable's terms. `None` takes them out.
    fn replace(self, variable: &str, new_term: Option<String>) {
        let is_replaced = |term: &String| lag_in(term, variable).is_some();
        let mut terms = items(&self.in_use.get());
        let position = terms.iter().position(is_replaced).unwrap_or(terms.len());
        terms.retain(|term| !is_replaced(term));
        if let Some(term) = new_term {
            terms.insert(position, term);
        }
        if terms.is_empty() {
            // An empty value would bring a sample's terms back.
            self.covariates.set(",");
        } else {
            self.covariates.set(&terms.join(","));
        }

        // A profile may not name what the model lacks.
        if let Some(profile) = self.profile {
            let mut settings = items(&profile.get());
            settings.retain(|setting| setting.split('=').next() != Some(variable));
            profile.set(&settings.join(","));
        }
    }
}

fn items(list: &str) -> Vec<String> {
    Vec::parse(list).unwrap_or_default()
}

/// `None` if the term is another variable's.
fn lag_in<'a>(term: &'a str, variable: &str) -> Option<&'a str> {
    if term == variable {
        return Some("0");
    }
    term.strip_prefix(variable)?.strip_prefix('@')
}

/// A tick for each column, and a lag for each macro series.
fn covariates(form: &mut Form, profile: Option<Field>) {
    let app = form.app;
    let terms = Terms {
        in_use: form.bind_shortcut("covariates"),
        covariates: form.field("covariates"),
        profile,
    };
    let ticks = move |columns: Vec<String>| {
        let tick = |column| column_tick(terms, column);
        let ticks = columns.into_iter().map(tick).collect_view();
        view! {
            <div class="ticks">{ticks}</div>
        }
        .into_any()
    };
    let ticks = for_names(
        "Covariates",
        move || app.hint_list("columns"),
        MOST_TICKS,
        ticks,
    );
    form.add(group("Covariates", ticks));

    let lags = move |all_series: Vec<String>| {
        let lag = |series| lag_select(terms, series);
        all_series.into_iter().map(lag).collect_view().into_any()
    };
    let all_series = move || app.hint_list("series");
    form.add(for_names("Series", all_series, MOST_CONTROLS, lags));
    form.add(extra_file(Kind::Macro));
}

fn column_tick(terms: Terms, column: String) -> AnyView {
    let column = StoredValue::new(column);
    let is_in_model = Binding::switch(
        move || terms.lag_of(&column.get_value()).is_some(),
        move |is_on| terms.replace(&column.get_value(), is_on.then(|| column.get_value())),
    );
    tick_box(
        &column.get_value(),
        is_in_model.leading_to(terms.covariates),
    )
}

fn lag_select(terms: Terms, series: String) -> AnyView {
    let label = format!("Series {series}");
    let series = StoredValue::new(series);
    let get = move || terms.lag_of(&series.get_value()).unwrap_or_default();
    let set = move |lag: &str| {
        let series = series.get_value();
        let term = (!lag.is_empty()).then(|| format!("{series}@{lag}"));
        terms.replace(&series, term);
    };
    let mut lags = choices(&[("", "Not in the model"), ("0", "Without lag")]);
    for months in 1..=MAX_LAG_MONTHS {
        let label = format!("Lag {months} (months)");
        lags.push(Choice::new(months.to_string(), label));
    }
    select(&label, Binding::new(get, set), lags)
}

/// One tick for all series. A list of some can be typed under "More settings".
fn lag_scan(form: &mut Form) {
    let app = form.app;
    let scan = form.bind_shortcut("scan");
    let turn = move |is_on: bool| {
        if is_on {
            scan.set(&app.hint_list("series").join(","));
        } else {
            scan.clear();
        }
    };
    let is_scanning = Binding::switch(move || !scan.is_empty(), turn);
    form.add_if(
        move || !app.hint_list("series").is_empty(),
        move || tick_box("Scan the series for their lags", is_scanning),
    );
}

fn jumps(form: &mut Form) {
    let treatments = [
        ("ignore", "Are ignored, as in the thesis"),
        ("count", "Count as one event"),
    ];
    form.choice("jumps", "Moves of several notches", &treatments);
}

/// The obligor and the economy to predict for, with a control for each of the model's variables.
fn profile(form: &mut Form) {
    let app = form.app;
    let profile = form.bind("profile");
    let controls = move |variables: Vec<String>| {
        let control = |variable: &String| variable_control(app, profile, variable);
        variables.iter().map(control).collect_view().into_any()
    };
    let variables = move || app.hint_list("variables");
    form.add(for_names("Variables", variables, MOST_CONTROLS, controls));
    form.hinted_choice("grade", "Grade to draw", "grades", "The middle one");
    form.slider("horizon", Slider::new("Horizon, years", [0.25, 10.0]).log());
    form.add(extra_file(Kind::Path));
}

/// A list for a variable with levels, and a slider for a number.
fn variable_control(app: App, profile: Binding, variable: &str) -> AnyView {
    let label = format!("Set {variable}");
    let levels = hint_choices(app, &format!("levels {variable}"));
    let average_hint = format!("average {variable}");
    let in_use = move || match levels.get().first() {
        Some(level) => level.value.clone(),
        None => hint_text(app, &average_hint),
    };
    let value = entry(profile, variable, in_use);
    if !levels.get().is_empty() {
        return select(&label, value, levels);
    }
    let end_hints = [format!("least {variable}"), format!("most {variable}")];
    let end = move |hint: &String| app.hint(hint).unwrap_or(0.0);
    let ends = Signal::derive(move || end_hints.each_ref().map(end));
    Slider::new(&label, ends).view(value)
}

/// Only the efficient variance, which is the default, has a bootstrap.
fn variance_and_bootstrap(form: &mut Form) {
    let method = form.bind("method");
    let bootstrap = form.bind_shortcut("bootstrap");
    let change = move |chosen: &str| {
        method.set(chosen);
        bootstrap.clear();
    };
    let variances = choices(&[
        ("efficient", "Efficient"),
        ("outer-product", "Outer product (thesis's tables)"),
        ("hessian", "Hessian (thesis's text)"),
    ]);
    form.add(select("Variance", method.with_setter(change), variances));

    let draws = [
        ("", "None"),
        ("199", "199 draws"),
        ("999", "999 draws"),
        ("9999", "9,999 draws"),
    ];
    let method_field = form.field("method");
    form.add_if(
        move || method_field.get().is_empty(),
        move || select("Bootstrap", bootstrap, choices(&draws)),
    );
}
