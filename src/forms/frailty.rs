//! The forms of the Frailty view.

use leptos::prelude::*;
use notch::frailty::Model;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::format::capitalised;
use notch_workbench::Command;

use super::Form;
use crate::controls::{
    Binding, Slider, choices, nothing, plain_choices, rounded, select, whenever,
};

const MODELS: [(&str, &str); 4] = [
    ("log-ar1", "Log-AR(1)"),
    ("ar1", "AR(1), as in the thesis"),
    ("beta", "Beta, as in the thesis"),
    ("gamma", "Gamma"),
];

pub fn frailty(form: &mut Form) {
    let app = form.app;
    match form.route.command {
        Command::FrailtySurface => axes(form),
        Command::FrailtyMatrix => {
            let state = form.bind("state");
            let ends = Signal::derive(move || {
                [
                    app.hint("least state").unwrap_or(-1.0),
                    app.hint("most state").unwrap_or(1.0),
                ]
            });
            form.add(
                Slider::new("State, from bad to good", ends).view(
                    state.or_else(move || app.hint("state").map(rounded).unwrap_or_default()),
                ),
            );
        }
        Command::FrailtyForecast => {
            form.text("exposure", "Years at risk next period", "as in the last")
        }
        Command::FrailtyFit => form.shortcut(
            "bootstrap",
            "Bootstrap the test",
            &[("", "No"), ("199", "199 tables"), ("1999", "1,999 tables")],
        ),
        _ => {}
    }
    if form.route.command != Command::FrailtyTable {
        model(form);
    }
    let (period, moves) = (form.bind("period"), form.bind("moves"));
    let periods = [
        ("year", "Years"),
        ("quarter", "Quarters"),
        ("month", "Months"),
        ("event", "From move to move"),
    ];
    let kinds = [
        ("all", "All moves"),
        ("adjacent", "Moves by one grade"),
        ("default", "Defaults only"),
    ];
    let scope = form.scope;
    // One stream has other parameters than two.
    let change_moves = Callback::new(move |kind: String| {
        scope.set(
            app,
            &[("moves", &kind.replace("all", "")), ("x", ""), ("y", "")],
        )
    });
    let of_history = move |is_history: bool| match is_history {
        true => vec![
            select("Periods", "", period, choices(&periods).into()),
            select(
                "Events",
                "",
                Binding {
                    set: change_moves,
                    ..moves
                },
                choices(&kinds).into(),
            ),
        ]
        .into_any(),
        false => nothing(),
    };
    form.add(whenever(
        move || app.workspace.read().main_kind() == Some(Kind::History),
        of_history,
    ));
}

fn model(form: &mut Form) {
    let (app, scope, model, method) = (
        form.app,
        form.scope,
        form.bind("model"),
        form.bind("method"),
    );
    let bound = [
        "method", "x", "y", "x-grid", "y-grid", "sigma", "sigma2", "rho", "alpha", "state",
    ]
    .map(|flag| (flag, ""));
    let change = Callback::new(move |name: String| {
        scope.set(app, &[&bound[..], &[("model", &name)]].concat())
    });
    let can_forecast = |own: &(&str, &str)| {
        form.route.command != Command::FrailtyForecast || ["log-ar1", "gamma"].contains(&own.0)
    };
    let offered = choices(&MODELS.into_iter().filter(can_forecast).collect::<Vec<_>>());
    form.add(select(
        "Model",
        "",
        Binding {
            set: change,
            ..model
        },
        offered.into(),
    ));
    let methods = Signal::derive(move || {
        let methods = Model::parse(&model.value.get())
            .map(Model::methods)
            .unwrap_or_default();
        methods
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(rank, own)| {
                (
                    if rank == 0 { "" } else { own.name() }.to_owned(),
                    capitalised(own.name()),
                )
            })
            .collect()
    });
    form.add(select("Likelihood", "", method, methods));
}

fn axes(form: &mut Form) {
    let (app, scope) = (form.app, form.scope);
    let axis = move |which: usize| {
        Some(scope.get(app, ["x", "y"][which]))
            .filter(|name| !name.is_empty())
            .or(app.hint_list("axes").get(which).cloned())
            .unwrap_or_default()
    };
    for (which, (flag, label)) in [("x", "Across"), ("y", "Up")].into_iter().enumerate() {
        form.bind(flag);
        // Choosing the other axis's parameter swaps the two.
        let change = move |name: String| {
            let mut names = untrack(|| [axis(0), axis(1)]);
            if names[1 - which] == name {
                names.swap(0, 1);
            }
            names[which] = name;
            scope.set(
                app,
                &[
                    ("x", &names[0]),
                    ("y", &names[1]),
                    ("x-grid", ""),
                    ("y-grid", ""),
                ],
            );
        };
        form.add(select(
            label,
            "",
            Binding::new(move || axis(which), change),
            Signal::derive(move || plain_choices(None, app.hint_list("parameters"))),
        ));
    }
    form.choice(
        "kind",
        "Other parameters",
        &[
            ("profile", "Maximised (profile)"),
            ("slice", "Held (slice)"),
        ],
    );
}

pub fn study(form: &mut Form) {
    form.choice(
        "method",
        "Likelihood",
        &[
            ("thesis", "Thesis"),
            ("exact", "Exact"),
            ("laplace", "Laplace"),
        ],
    );
    form.slider("alpha", Slider::new("True alpha", [1.2, 20.0]).log());
    form.slider(
        "obligors",
        Slider::new("Obligors", [50.0, 3000.0]).log().whole(),
    );
    form.shortcut(
        "estimate",
        "Estimated",
        &[("q", "q"), ("alpha", "alpha"), ("q,alpha", "Both")],
    );
    form.replications();
}
