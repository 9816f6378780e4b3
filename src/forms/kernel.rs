//! The forms of kernel estimates.

use leptos::prelude::*;
use notch::kernel::Kernel;
use notch::options::FlagValue;
use notch_input::Kind;
use notch_report::format::capitalised;

use notch_workbench::Command;

use super::Form;
use crate::controls::{Binding, Slider, choices, nothing, rounded, select, whenever};

const USUAL_NEIGHBOURS: &str = "50";

pub fn hazard(form: &mut Form) {
    smoothing(form);
    let app = form.app;
    let (grade, grades) = form.hinted("grade", "grades", Some("Any grade"));
    let clock = form.bind("clock");
    let for_history = move |is_history: bool| match is_history {
        true => vec![
            select("Starting grade", "", grade, grades),
            clock_select(clock),
        ]
        .into_any(),
        false => nothing(),
    };
    form.add(whenever(
        move || app.workspace.read().main_kind() == Some(Kind::History),
        for_history,
    ));
}

pub fn intensity(form: &mut Form) {
    if form.route.path.ends_with("matrix") {
        matrix_span(form);
    }
    smoothing(form);
    if form.route.path == "intensities" {
        moves(form);
    }
    let clock = form.bind("clock");
    form.add(clock_select(clock));
}

pub fn price(form: &mut Form) {
    let (app, (grade, grades)) = (form.app, form.hinted("grade", "grades", None));
    form.add(select(
        "Grade",
        "",
        grade.or_else(move || app.hint_list("grade").concat()),
        grades,
    ));
    let (maturity, hint) = (form.bind("maturity"), move |name: &str| {
        app.hint(name).unwrap_or_default()
    });
    let ends =
        Signal::derive(move || [hint("now") + (hint("to") - hint("now")) / 50.0, hint("to")]);
    form.add(
        Slider::new("Maturity, years", ends)
            .view(maturity.or_else(move || rounded(hint("maturity")))),
    );
    let market = form.field("market-spread");
    form.add(
        Slider::new("Market spread", [0.0001, 0.3])
            .log()
            .view(market),
    );
    form.text("rate", "Forward rates, by year", "");
    smoothing(form);
}

pub fn study(form: &mut Form) {
    form.text("obligors", "Sample sizes", "");
    form.replications();
    if form.route.command == Command::StudyIntensity {
        form.choice(
            "estimator",
            "Estimator",
            &[
                ("nelson-aalen", "Nelson-Aalen"),
                ("ratio", "Ratio, as in the thesis"),
            ],
        );
    }
    smoothing(form);
}

pub fn kernel_select(binding: Binding) -> AnyView {
    let kernels: Vec<_> = Kernel::ALL
        .iter()
        .map(|kernel| (kernel.name().to_owned(), capitalised(kernel.name())))
        .collect();
    select("Kernel", "", binding, kernels.into())
}

pub fn clock_select(binding: Binding) -> AnyView {
    select(
        "Time",
        "",
        binding,
        choices(&[
            ("calendar", "Calendar time"),
            ("age", "Since the first rating"),
        ])
        .into(),
    )
}

/// The kernel, the bandwidth and the boundary.
pub fn smoothing(form: &mut Form) {
    let (app, scope) = (form.app, form.scope);
    let (kernel, bandwidth, neighbours) = (
        form.bind("kernel"),
        form.bind("bandwidth"),
        form.bind("neighbours"),
    );

    // A new kernel keeps the smoothness, which is the bandwidth times the kernel's spread.
    let change_kernel = move |new: String| {
        let spread = |name: &str| Kernel::parse(name).map_or(1.0, Kernel::spread);
        if let Ok(width) = bandwidth.value.get_untracked().parse::<f64>() {
            bandwidth.set.run(rounded(
                width * spread(&kernel.value.get_untracked()) / spread(&new),
            ));
        }
        kernel.set.run(new);
    };
    form.add(kernel_select(Binding {
        set: Callback::new(change_kernel),
        ..kernel
    }));

    let in_use = move || match bandwidth.value.get() {
        given if given.parse::<f64>().is_ok() => given,
        _ => app.hint("bandwidth").map(rounded).unwrap_or_default(),
    };
    let mode = move || match (
        bandwidth.value.get().as_str(),
        neighbours.value.read().is_empty(),
    ) {
        ("widest", _) => "widest",
        (_, false) => "neighbours",
        ("" | "rule", _) => "rule",
        ("cv", _) => "cv",
        _ => "given",
    };
    let change_mode = move |mode: String| {
        let count = Some(neighbours.value.get_untracked())
            .filter(|count| !count.is_empty())
            .unwrap_or(USUAL_NEIGHBOURS.to_owned());
        let boundary = untrack(|| scope.get(app, "boundary"));
        match mode.as_str() {
            "neighbours" => scope.set(
                app,
                &[
                    ("bandwidth", ""),
                    ("neighbours", &count),
                    ("boundary", &boundary.replace("linear", "")),
                ],
            ),
            "widest" => scope.set(app, &[("bandwidth", "widest"), ("neighbours", &count)]),
            "given" => scope.set(
                app,
                &[
                    (
                        "bandwidth",
                        &Some(untrack(in_use))
                            .filter(|width| !width.is_empty())
                            .unwrap_or("1".to_owned()),
                    ),
                    ("neighbours", ""),
                ],
            ),
            _ => scope.set(
                app,
                &[("bandwidth", &mode.replace("rule", "")), ("neighbours", "")],
            ),
        }
    };
    let modes = [
        ("rule", "Rule of thumb"),
        ("cv", "Cross-validation"),
        ("given", "By hand"),
        ("neighbours", "Nearest neighbours"),
        ("widest", "Widest neighbourhood"),
    ];
    form.add(select(
        "Smoothing",
        "",
        Binding::new(move || mode().to_owned(), change_mode),
        choices(&modes).into(),
    ));

    let slider = move |counts_neighbours: bool| {
        if counts_neighbours {
            let ends = Signal::derive(move || [2.0, app.hint("events").unwrap_or(1000.0).max(3.0)]);
            return Slider::new("Neighbours", ends)
                .log()
                .whole()
                .view(neighbours);
        }
        let span = move || {
            app.hint("to")
                .zip(app.hint("from"))
                .map_or(10.0, |(to, from)| to - from)
        };
        let marks = Signal::derive(move || {
            ["rule", "cv"]
                .into_iter()
                .filter_map(|name| Some((name, app.hint(name)?)))
                .collect()
        });
        let slider = Slider::new(
            "Bandwidth",
            Signal::derive(move || [span() / 256.0, span()]),
        )
        .log();
        Slider {
            marks,
            exact_label: "Width in years".to_owned(),
            ..slider
        }
        .view(Binding::new(in_use, move |width| bandwidth.set.run(width)))
    };
    form.add(whenever(
        move || ["neighbours", "widest"].contains(&mode()),
        slider,
    ));
    let boundary = form.bind("boundary");
    let usual = move || {
        if app.workspace.read().main_kind() == Some(Kind::Values) {
            "none"
        } else {
            "reflect"
        }
        .to_owned()
    };
    form.add(select(
        "Boundary",
        "",
        boundary.or_else(usual),
        choices(&[
            ("reflect", "Reflect"),
            ("linear", "Linear"),
            ("none", "No correction"),
        ])
        .into(),
    ));
}

/// An origin and a destination; any other list of moves can be typed under "More settings".
fn moves(form: &mut Form) {
    const TOGETHER: &str = "up, down and default";
    let (app, scope) = (form.app, form.scope);
    let together = |from: &str| format!("{from}:up,{from}:down,{from}:default");
    let ends = move || {
        let text = scope.get(app, "move");
        let (from, to) = text.split_once(':').unwrap_or(("all", TOGETHER));
        (
            from.to_owned(),
            if text == together(from) { TOGETHER } else { to }.to_owned(),
        )
    };
    let set = move |from: String, to: String| {
        let text = if to == TOGETHER || to == from || to.contains(':') {
            together(&from)
        } else {
            format!("{from}:{to}")
        };
        scope.set(
            app,
            &[("move", if text == together("all") { "" } else { &text })],
        );
    };
    let with_grades = move |fixed: &'static [(&str, &str)], skips_origin: bool| {
        Signal::derive(move || {
            let grades = app
                .hint_list("grades")
                .into_iter()
                .filter(|grade| !skips_origin || *grade != ends().0);
            choices(fixed)
                .into_iter()
                .chain(grades.map(|grade| (grade.clone(), grade)))
                .collect()
        })
    };
    let targets = &[
        (TOGETHER, "Up, down and default"),
        ("up", "A better grade"),
        ("down", "A worse grade"),
        ("default", "Default"),
        ("any", "Any other state"),
    ];
    form.add(select(
        "From",
        "",
        Binding::new(move || ends().0, move |from| set(from, untrack(ends).1)),
        with_grades(&[("all", "All grades")], false),
    ));
    form.add(select(
        "To",
        "",
        Binding::new(move || ends().1, move |to| set(untrack(ends).0, to)),
        with_grades(targets, true),
    ));
}

/// The start and the length of the implied matrix's period.
fn matrix_span(form: &mut Form) {
    let (app, matrix) = (form.app, form.bind("matrix"));
    let range = move || {
        [
            app.hint("from").unwrap_or(0.0),
            app.hint("to").unwrap_or(1.0),
        ]
    };
    let span = move || {
        <[f64; 2]>::parse(&matrix.value.get())
            .unwrap_or_else(|_| [range()[0].max(range()[1] - 1.0), range()[1]])
    };
    let length = move || span()[1] - span()[0];
    let set = move |start: f64, length: f64| {
        let [from, to] = range();
        let start = start.min(to - length).max(from);
        matrix.set.run([start, (start + length).min(to)].show());
    };
    let number = |text: String| text.parse::<f64>().ok();
    let start = Binding::new(
        move || format!("{:.2}", span()[0]),
        move |text| untrack(|| set(number(text).unwrap_or(span()[0]), length())),
    );
    let horizon = Binding::new(
        move || rounded(length()),
        move |text| untrack(|| set(span()[0], number(text).unwrap_or(length()))),
    );
    form.add(
        Slider::new(
            "Start, years in",
            Signal::derive(move || [range()[0], (range()[1] - length()).max(range()[0])]),
        )
        .view(start),
    );
    form.add(
        Slider::new(
            "Horizon, years",
            Signal::derive(move || {
                [
                    0.05_f64.min((range()[1] - range()[0]) / 2.0),
                    range()[1] - range()[0],
                ]
            }),
        )
        .log()
        .view(horizon),
    );
}
