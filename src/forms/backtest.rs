//! The forms of the Backtest view.

use leptos::prelude::*;
use notch_input::Kind;

use super::Form;
use super::common::{entry, hint_text};
use crate::app::App;
use crate::controls::{Binding, Slider, choices, for_names, group, select, tick_box, typed_number};
use crate::views::{extra_file, sample_buttons};

const EXACT: (&str, &str) = ("", "Exact one-factor");
const ASYMPTOTIC: (&str, &str) = ("asymptotic", "Asymptotic (thesis)");
const BINOMIAL: (&str, &str) = ("binomial", "Binomial (independent)");
const CREDITRISK_PLUS: (&str, &str) = ("creditrisk-plus", "CreditRisk+");

/// The size of the test that ends green, as supervisors choose it.
const SUPERVISORY_ALPHA: &str = "0.05";

/// The slider of the defaults ends at this multiple of their expected number, well into red.
const MOST_DEFAULTS_PER_EXPECTED: f64 = 15.0;
/// But it reaches at least so many, if there are so many obligors.
const LEAST_END_OF_DEFAULTS: f64 = 10.0;

/// Of more grades, the table of PDs has those that the user has searched for.
const MOST_GRADES: usize = 100;

pub fn zones(form: &mut Form) {
    let reads_a_file = !form.route.kinds.is_empty();
    if reads_a_file {
        forecasts(form);
    } else {
        calculator(form);
    }
    let models = [EXACT, ASYMPTOTIC, BINOMIAL, CREDITRISK_PLUS];
    model(form, &models);
    test_size(form);
    lights(form);
    let abscissas = [
        ("", "Nothing"),
        ("rho", "The correlation"),
        ("pd", "The PD"),
        ("margin", "The margin"),
    ];
    form.choice("vary", "Draw the limits against", &abscissas);
}

pub fn portfolio(form: &mut Form) {
    forecasts(form);
    form.hinted_choice("period", "Period to draw", "periods", "The last");
    test_size(form);
}

pub fn multi_period(form: &mut Form) {
    forecasts(form);
    model(form, &[EXACT, BINOMIAL, CREDITRISK_PLUS]);
    test_size(form);
}

pub fn loss(form: &mut Form) {
    let shape = Slider::new("Shape of the factor", [0.2, 50.0]);
    form.slider("shape", shape.log());
    form.text("unit", "Unit of loss", "");
}

pub fn study(form: &mut Form) {
    form.slider("pd", Slider::new("PD", [0.0005, 0.2]).log());
    form.slider("rho", Slider::new("Correlation", [0.01, 0.5]));
    form.text("obligors", "Portfolio sizes", "");
    form.replications();
}

fn model(form: &mut Form, offered: &[(&str, &str)]) {
    let model = form.bind("model").empty_for(|| "exact".to_owned());
    form.add(select("Model", model, choices(offered)));
}

fn test_size(form: &mut Form) {
    let alpha = Slider::new("Size α of the test", [0.0001, 0.04]);
    form.slider("alpha", alpha.log());
}

/// One grade in one period, given by sliders.
fn calculator(form: &mut Form) {
    let app = form.app;
    let pd = form.bind("pd");
    form.add(Slider::new("PD", [0.0001, 0.3]).log().view(pd));

    let rho = form.bind_shortcut("rho");
    let rho = rho.number_or_else(move || hint_text(app, "rho"));
    form.add(Slider::new("Correlation", [0.001, 0.6]).view(rho));

    let obligors = form.bind("obligors");
    let defaults = form.bind("defaults");
    let obligors_field = form.field("obligors");
    let defaults_field = form.field("defaults");
    // There cannot be more defaults than obligors.
    let resize = move |count: &str| {
        let most = count.parse().unwrap_or(f64::MAX);
        let kept = defaults.number().unwrap_or(0.0).min(most);
        obligors_field.set(count);
        defaults_field.set(&kept.to_string());
    };
    let slider = Slider::new("Obligors", [10.0, 1e6]).log().whole();
    form.add(slider.view(obligors.with_setter(resize)));

    let ends = Signal::derive(move || {
        let pd = pd.number().unwrap_or(0.0);
        let obligors = obligors.number().unwrap_or(0.0);
        let most = (MOST_DEFAULTS_PER_EXPECTED * pd * obligors).ceil();
        [0.0, most.max(LEAST_END_OF_DEFAULTS).min(obligors)]
    });
    form.add(Slider::new("Defaults", ends).whole().view(defaults));
}

/// The rule for green: the supervisors', or the thesis's with its two settings.
fn lights(form: &mut Form) {
    let yellow_alpha = form.bind_shortcut("yellow-alpha");
    let is_supervisory = Binding::switch(
        move || !yellow_alpha.is_empty(),
        move |is_on| yellow_alpha.set(if is_on { SUPERVISORY_ALPHA } else { "" }),
    );
    form.add(tick_box("Supervisory lights", is_supervisory));
    form.add(view! {
        <p class="aside">
            "The thesis gives green only where a higher PD is ruled out. Supervisors give it \
             unless the PD is rejected at 5 %."
        </p>
    });

    let margin = form.bind("margin");
    let beta = form.bind("beta");
    let thesis_sliders = move || {
        let margin = Slider::new("Margin", [0.0005, 0.2]).log().view(margin);
        let beta = Slider::new("Size β for green", [0.001, 0.3])
            .log()
            .view(beta);
        vec![margin, beta].into_any()
    };
    let yellow_alpha = form.field("yellow-alpha");
    form.add_if(move || yellow_alpha.get().is_empty(), thesis_sliders);
}

/// What a file's defaults are tested against: a PD for each grade, and the correlation.
fn forecasts(form: &mut Form) {
    let app = form.app;
    let pds = form.bind("pds");
    let grades = grades_to_forecast(app);
    let build = move |grades: Vec<String>| pd_table(app, pds, &grades);
    let table = for_names("Forecast PDs", move || grades.get(), MOST_GRADES, build);
    form.add(group("Forecast PDs", table));
    form.add(extra_file(Kind::MasterScale));
    form.add_if(
        move || !app.workspace.read().data.contains_key(&Kind::Counts),
        || sample_buttons(Kind::Counts, "quiet").into_any(),
    );
    let correlations = [
        ("", "From the file, else corporate"),
        ("corporate", "Basel corporate"),
        ("retail", "Basel retail"),
        ("mortgage", "Basel mortgage"),
        ("0.05", "0.05"),
        ("0.12", "0.12"),
        ("0.2", "0.20"),
    ];
    form.shortcut("rho", "Correlation", &correlations);
}

fn grades_to_forecast(app: App) -> Memo<Vec<String>> {
    Memo::new(move |previous: Option<&Vec<String>>| {
        // While PDs are missing there is no report, and the grades come with the question.
        let failure = app.analysis.failure.get();
        if let Some(question) = failure.and_then(|failure| failure.question)
            && !question.labels.is_empty()
        {
            let labels = question.labels.into_iter();
            return labels.map(|label| label.text).collect();
        }
        let hinted = app.hint_list("grades");
        if hinted.is_empty() {
            // Between two answers the last grades stay.
            return previous.cloned().unwrap_or_default();
        }
        hinted
    })
}

/// A table in which each grade's PD can be typed.
fn pd_table(app: App, pds: Binding, grades: &[String]) -> AnyView {
    let mut rows = Vec::new();
    for grade in grades {
        let hinted_grade = grade.clone();
        let in_use = move || hinted_pd(app, &hinted_grade).unwrap_or_default();
        rows.push(pd_row(grade, entry(pds, grade, in_use)));
    }
    view! {
        <div class="pairs">{rows}</div>
    }
    .into_any()
}

fn hinted_pd(app: App, grade: &str) -> Option<String> {
    let hints = app.analysis.hints.read();
    let grades = hints.lists.get("grades")?;
    let position = grades.iter().position(|hinted| hinted == grade)?;
    hints.lists.get("pds")?.get(position).cloned()
}

fn pd_row(grade: &str, pd: Binding) -> AnyView {
    let label = format!("PD of {grade}");
    let text = move || pd.get();
    let change = move |event| pd.set(&typed_number(&event_target_value(&event)));
    view! {
        <span>{grade.to_owned()}</span>
        <input
            type="text"
            inputmode="decimal"
            placeholder="0.01 or 1%"
            aria-label=label
            data-flag=pd.flag()
            prop:value=text
            on:change=change
        />
    }
    .into_any()
}
