//! The forms of the Backtest view.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch::regression::Setting;
use notch_input::Kind;
use notch_workbench::Command;

use super::Form;
use crate::controls::{
    Binding, Slider, choices, nothing, rounded, select, tick_box, typed_number, whenever,
};
use crate::views::{extra_file, sample_buttons};

const MODELS: [(&str, &str); 4] = [
    ("", "Exact one-factor"),
    ("asymptotic", "Asymptotic (thesis)"),
    ("binomial", "Binomial (independent)"),
    ("creditrisk-plus", "CreditRisk+"),
];

pub fn backtest(form: &mut Form) {
    let command = form.route.command;
    if form.route.kinds.is_empty() {
        calculator(form);
    } else {
        master_scale(form);
        let classes = [
            ("", "From the file, else corporate"),
            ("corporate", "Basel corporate"),
            ("retail", "Basel retail"),
            ("mortgage", "Basel mortgage"),
            ("0.05", "0.05"),
            ("0.12", "0.12"),
            ("0.2", "0.20"),
        ];
        form.shortcut("rho", "Correlation", &classes);
    }
    if command == Command::BacktestPortfolio {
        let (period, periods) = form.hinted("period", "periods", Some("The last"));
        form.add(select("Period to draw", "", period, periods));
    } else {
        let models: Vec<_> = MODELS
            .into_iter()
            .filter(|model| command == Command::BacktestZones || model.0 != "asymptotic")
            .collect();
        form.choice("model", "Model", &models);
    }
    form.slider(
        "alpha",
        Slider::new("Size α of the test", [0.0001, 0.04]).log(),
    );
    if command == Command::BacktestZones {
        lights(form);
    }
}

fn calculator(form: &mut Form) {
    let (app, scope) = (form.app, form.scope);
    form.slider("pd", Slider::new("PD", [0.0001, 0.3]).log());
    let rho = form.field("rho");
    let in_use = move || {
        Some(rho.value.get())
            .filter(|text| text.parse::<f64>().is_ok())
            .or(app.hint("rho").map(rounded))
            .unwrap_or_default()
    };
    form.add(
        Slider::new("Correlation", [0.001, 0.6])
            .view(Binding::new(in_use, move |value| rho.set.run(value))),
    );
    let (obligors, defaults) = (form.bind("obligors"), form.bind("defaults"));
    let number = |binding: Binding| binding.value.get().parse::<f64>().unwrap_or(0.0);
    let resize = move |count: String| {
        let kept = untrack(|| number(defaults))
            .min(count.parse().unwrap_or(f64::MAX))
            .to_string();
        scope.set(app, &[("obligors", &count), ("defaults", &kept)]);
    };
    form.add(
        Slider::new("Obligors", [10.0, 1e6])
            .log()
            .whole()
            .view(Binding {
                set: Callback::new(resize),
                ..obligors
            }),
    );
    let pd = form.field("pd");
    let ends = Signal::derive(move || {
        [
            0.0,
            (15.0 * number(pd) * number(obligors))
                .ceil()
                .max(10.0)
                .min(number(obligors)),
        ]
    });
    form.add(Slider::new("Defaults", ends).whole().view(defaults));
}

fn lights(form: &mut Form) {
    let (supervisory, beta, margin) = (
        form.field("yellow-alpha"),
        form.bind("beta"),
        form.bind("margin"),
    );
    let is_on = Binding::new(
        move || {
            if supervisory.value.read().is_empty() {
                ""
            } else {
                "true"
            }
            .to_owned()
        },
        move |on| supervisory.set.run(on.replace("true", "0.05")),
    );
    form.add(tick_box("Supervisory lights", is_on));
    form.add(view! { <p class="aside">"The thesis gives green only where a higher PD is ruled out. Supervisors give it unless the PD is rejected at 5 %."</p> }.into_any());
    form.when("yellow-alpha", str::is_empty, move || {
        vec![
            Slider::new("Margin", [0.0005, 0.2]).log().view(margin),
            Slider::new("Size β for green", [0.001, 0.3])
                .log()
                .view(beta),
        ]
        .into_any()
    });
    let vary = form.bind("vary");
    form.add(select(
        "Draw the limits against",
        "",
        vary,
        choices(&[
            ("", "Nothing"),
            ("rho", "The correlation"),
            ("pd", "The PD"),
            ("margin", "The margin"),
        ])
        .into(),
    ));
}

/// A table in which each grade's PD can be typed.
fn master_scale(form: &mut Form) {
    let (app, pds) = (form.app, form.bind("pds"));
    // While PDs are missing the grades come with the question. Between two answers the last ones stay.
    let grades = Memo::new(move |previous: Option<&Vec<String>>| {
        let asked = app
            .failure
            .get()
            .and_then(|failure| failure.question)
            .map(|question| {
                question
                    .labels
                    .into_iter()
                    .map(|label| label.text)
                    .collect()
            });
        asked
            .into_iter()
            .chain([app.hint_list("grades")])
            .chain(previous.cloned())
            .find(|grades| !grades.is_empty())
            .unwrap_or_default()
    });
    let typed = move || Vec::<Setting>::parse(&pds.value.get()).unwrap_or_default();
    let row = move |(position, grade): (usize, String)| {
        let name = StoredValue::new(grade.clone());
        let value = move || {
            typed()
                .into_iter()
                .find(|own| own.name == *name.read_value())
                .map(|own| own.value)
                .or_else(|| app.hint_list("pds").get(position).cloned())
                .unwrap_or_default()
        };
        let value = Memo::new(move |_| value());
        let change = move |event| {
            let (mut settings, text) = (
                untrack(typed),
                typed_number(&event_target_value(&event), false),
            );
            settings.retain(|own| own.name != *name.read_value());
            settings.extend((!text.is_empty()).then(|| Setting::new(&name.read_value(), &text)));
            pds.set.run(settings.show());
        };
        view! { <span>{grade.clone()}</span><input type="text" inputmode="decimal" placeholder="0.01 or 1%" aria-label=format!("PD of {grade}") prop:value=value on:change=change /> }
    };
    let table = move |grades: Vec<String>| {
        view! { <fieldset class="field"><legend>"Forecast PDs"</legend><div class="pairs">{grades.into_iter().enumerate().map(row).collect_view()}</div></fieldset> }.into_any()
    };
    form.add(whenever(move || grades.get(), table));
    form.add(extra_file(Kind::MasterScale));
    let has_counts = move || app.workspace.read().data.contains_key(&Kind::Counts);
    form.add(whenever(has_counts, |has_counts| {
        if has_counts {
            nothing()
        } else {
            sample_buttons(Kind::Counts, "quiet").into_any()
        }
    }));
}

pub fn loss(form: &mut Form) {
    form.slider(
        "shape",
        Slider::new("Shape of the factor", [0.2, 50.0]).log(),
    );
    form.text("unit", "Unit of loss", "");
}

pub fn study(form: &mut Form) {
    form.slider("pd", Slider::new("PD", [0.0005, 0.2]).log());
    form.slider("rho", Slider::new("Correlation", [0.01, 0.5]));
    form.text("obligors", "Portfolio sizes", "");
    form.replications();
}
