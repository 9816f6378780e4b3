//! The forms of the CDS view.

use leptos::prelude::*;
use notch_workbench::Command;

use super::Form;
use crate::controls::{Binding, Slider, choices, select, tick_box};

pub fn cds(form: &mut Form) {
    match form.route.command {
        Command::CdsPrice => {
            form.text("maturities", "Maturities, years", "");
            form.text("spread-bp", "Spreads, bp", "");
            loss_given_default(form);
            form.slider("rate", Slider::new("Interest rate", [0.0, 0.1]));
            form.slider("coupon-bp", Slider::new("Coupon, bp", [0.0, 500.0]).whole());
        }
        Command::CdsCorrelation => {
            form.slider("eta", Slider::new("eta, the day before", [0.0, 0.995]));
            form.slider("phi", Slider::new("phi, AR(1) of errors", [-0.95, 0.95]));
            form.slider("var-name", Slider::new("Variance of names", [0.0, 20.0]));
            form.slider("var-time", Slider::new("Variance of days", [0.0, 100.0]));
            form.slider("var-error", Slider::new("Variance of errors", [1.0, 100.0]));
            day(form);
        }
        Command::CdsPd => {
            loss_given_default(form);
            form.slider("horizon", Slider::new("Horizon, years", [0.25, 10.0]).log());
        }
        Command::CdsDescribe => form.slider(
            "window",
            Slider::new("Window, days", [10.0, 250.0]).log().whole(),
        ),
        Command::CdsFit => {
            model(
                form,
                &[
                    ("fixed", "Fixed, by name"),
                    ("name", "Names"),
                    ("time", "Days"),
                    ("both", "Names and days"),
                ],
            );
            let ar1 = form.bind("ar1");
            form.when(
                "effects",
                |effects| effects != "fixed",
                move || tick_box("AR(1) errors", ar1),
            );
            form.choice(
                "method",
                "Likelihood",
                &[("reml", "Restricted (REML)"), ("ml", "Plain (ML)")],
            );
            day(form);
        }
        Command::CdsBayes => {
            model(
                form,
                &[
                    ("name", "Names"),
                    ("time", "Days"),
                    ("both", "Names and days"),
                ],
            );
            let prior = form.bind("prior");
            let priors = choices(&[("normal", "Normal"), ("polya-tree", "Polya tree")]);
            form.when(
                "effects",
                |effects| effects != "both",
                move || {
                    select(
                        "Distribution of the effects",
                        "",
                        prior,
                        priors.clone().into(),
                    )
                },
            );
            form.shortcut(
                "draws",
                "Draws a chain",
                &[
                    ("1000", "1,000"),
                    ("5000", "5,000"),
                    ("20000", "20,000"),
                    ("100000", "100,000"),
                ],
            );
        }
        _ => day(form),
    }
    if !form.route.kinds.is_empty() {
        panel(form);
    }
}

fn loss_given_default(form: &mut Form) {
    form.slider("lgd", Slider::new("Loss given default", [0.1, 1.0]));
}

fn day(form: &mut Form) {
    form.slider(
        "day",
        Slider::new("Starting day", [1.0, 400.0]).log().whole(),
    );
}

fn model(form: &mut Form, offered: &[(&str, &str)]) {
    let (app, scope, effects, terms) = (
        form.app,
        form.scope,
        form.bind("effects"),
        form.bind("terms"),
    );
    // Fixed effects have no AR(1) errors, and a tree frees one kind of effect only.
    let change = Callback::new(move |name: String| {
        let excluded = [("fixed", "ar1"), ("both", "prior")]
            .into_iter()
            .filter(|pair| pair.0 == name)
            .map(|pair| (pair.1, ""));
        scope.set(app, &excluded.collect::<Vec<_>>());
        effects.set.run(name);
    });
    form.add(select(
        "Effects",
        "",
        Binding {
            set: change,
            ..effects
        },
        choices(offered).into(),
    ));
    let all = [
        ("lag", "The day before"),
        ("none", "None"),
        ("index", "The index"),
        ("lag,index", "The day before and the index"),
    ];
    form.add(select(
        "Regressors",
        "",
        terms,
        Signal::derive(move || {
            choices(
                &all[..if app.hint("has index") == Some(0.0) {
                    2
                } else {
                    4
                }],
            )
        }),
    ));
}

fn panel(form: &mut Form) {
    let (index, series) = form.hinted("index", "series", Some("By its name"));
    form.add(select("Market index", "", index, series));
    form.choice(
        "fill",
        "Gaps",
        &[
            ("linear", "Interpolate"),
            ("previous", "Repeat the last quote"),
            ("regress", "Regress, as the thesis does"),
            ("drop", "Drop those dates"),
        ],
    );
    if form.route.command != Command::CdsPd {
        let log = form.bind("log");
        form.add(tick_box("Take logarithms", log));
    }
}
