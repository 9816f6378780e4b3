//! The forms of kernel estimates.

use leptos::prelude::*;
use notch::options::FlagValue;
use notch_input::Kind;

use super::Form;
use super::common::{clock_select, hint_choices};
use super::smoothing::smoothing;
use crate::app::App;
use crate::controls::{Binding, Choice, Field, Slider, choices, plain_choices, rounded, select};

/// The least maturity on the slider is the time that the data still cover, divided by this.
const SPAN_PER_LEAST_MATURITY: f64 = 50.0;
/// The shortest period of an implied matrix that its slider offers, in years.
const LEAST_HORIZON: f64 = 0.05;

/// The origin that stands for all grades.
const ALL_GRADES: &str = "all";
/// The destination that stands for three moves from one origin. `--move` has no word for it.
const THREE_MOVES: &str = "up, down and default";

pub fn hazard(form: &mut Form) {
    smoothing(form);
    let app = form.app;
    let grade = form.bind("grade");
    let grades = Signal::derive(move || plain_choices(Some("Any grade"), app.hint_list("grades")));
    let clock = form.bind("clock");
    form.add_if(
        move || app.works_on(Kind::History),
        move || vec![select("Starting grade", grade, grades), clock_select(clock)].into_any(),
    );
}

pub fn intensity(form: &mut Form) {
    let shows_matrix = form.takes("matrix");
    if shows_matrix {
        matrix_period(form);
    }
    smoothing(form);
    if !shows_matrix && form.takes("move") {
        origin_and_destination(form);
    }
    let clock = form.bind("clock");
    form.add(clock_select(clock));
}

pub fn price(form: &mut Form) {
    let app = form.app;
    let grade = form.bind("grade");
    let grade = grade.or_else(move || app.hint_list("grade").concat());
    form.add(select("Grade", grade, hint_choices(app, "grades")));

    let hint = move |name: &str| app.hint(name).unwrap_or_default();
    let ends = Signal::derive(move || {
        let now = hint("now");
        let end = hint("to");
        [now + (end - now) / SPAN_PER_LEAST_MATURITY, end]
    });
    let maturity = form.bind("maturity");
    let maturity = maturity.or_else(move || rounded(hint("maturity")));
    form.add(Slider::new("Maturity, years", ends).view(maturity));

    let market_spread = form.bind_shortcut("market-spread");
    let slider = Slider::new("Market spread", [0.0001, 0.3]).log();
    form.add(slider.view(market_spread));

    form.text("rate", "Forward rates, by year", "");
    smoothing(form);
}

pub fn hazard_study(form: &mut Form) {
    samples(form);
    smoothing(form);
}

pub fn intensity_study(form: &mut Form) {
    samples(form);
    let estimators = [
        ("nelson-aalen", "Nelson-Aalen"),
        ("ratio", "Ratio, as in the thesis"),
    ];
    form.choice("estimator", "Estimator", &estimators);
    smoothing(form);
}

fn samples(form: &mut Form) {
    form.text("obligors", "Sample sizes", "");
    form.replications();
}

/// `--move` as two drop-down lists show it.
struct Move {
    origin: String,
    /// All after the first colon, so that a typed list of moves shows too.
    destination: String,
}

impl Move {
    fn read(field: Field) -> Self {
        let text = field.get();
        let (origin, mut destination) = text.split_once(':').unwrap_or((ALL_GRADES, THREE_MOVES));
        if text == three_moves(origin) {
            destination = THREE_MOVES;
        }
        Self {
            origin: origin.to_owned(),
            destination: destination.to_owned(),
        }
    }

    fn write(field: Field, origin: &str, destination: &str) {
        let is_one_move =
            destination != THREE_MOVES && destination != origin && !destination.contains(':');
        if is_one_move {
            field.set(&format!("{origin}:{destination}"));
        } else if origin == ALL_GRADES {
            field.clear();
        } else {
            field.set(&three_moves(origin));
        }
    }
}

fn three_moves(origin: &str) -> String {
    format!("{origin}:up,{origin}:down,{origin}:default")
}

/// Any other list of moves can be typed under "More settings".
fn origin_and_destination(form: &mut Form) {
    let app = form.app;
    let field = form.field("move");

    let origin = Binding::new(
        move || Move::read(field).origin,
        move |origin| Move::write(field, origin, &Move::read(field).destination),
    );
    let origins = Signal::derive(move || {
        let mut origins = choices(&[(ALL_GRADES, "All grades")]);
        origins.extend(app.hint_list("grades").into_iter().map(Choice::plain));
        origins
    });
    form.add(select("From", origin.leading_to(field), origins));

    let destination = Binding::new(
        move || Move::read(field).destination,
        move |destination| Move::write(field, &origin.get(), destination),
    );
    let destinations = Signal::derive(move || {
        let mut destinations = choices(&[
            (THREE_MOVES, "Up, down and default"),
            ("up", "A better grade"),
            ("down", "A worse grade"),
            ("default", "Default"),
            ("any", "Any other state"),
        ]);
        let mut grades = app.hint_list("grades");
        grades.retain(|grade| *grade != origin.get());
        destinations.extend(grades.into_iter().map(Choice::plain));
        destinations
    });
    form.add(select("To", destination, destinations));
}

/// A stretch of time, in years.
#[derive(Clone, Copy)]
struct Period {
    start: f64,
    end: f64,
}

impl Period {
    /// What the data cover.
    fn observed(app: App) -> Self {
        Self {
            start: app.hint("from").unwrap_or(0.0),
            end: app.hint("to").unwrap_or(1.0),
        }
    }

    fn length(self) -> f64 {
        self.end - self.start
    }

    /// The last start from which a part of this length fits in.
    fn latest_start(self, length: f64) -> f64 {
        (self.end - length).max(self.start)
    }

    /// The part of this length at `start`, moved or cut as needed to fit in.
    fn part(self, start: f64, length: f64) -> Self {
        let start = start.min(self.end - length).max(self.start);
        Self {
            start,
            end: (start + length).min(self.end),
        }
    }
}

/// The start and the length of the implied matrix's period, which is the last year unless set.
fn matrix_period(form: &mut Form) {
    let app = form.app;
    let matrix = form.bind("matrix");
    let observed = move || Period::observed(app);
    let chosen = move || match <[f64; 2]>::parse(&matrix.get()) {
        Ok([start, end]) => Period { start, end },
        Err(_) => Period {
            start: observed().latest_start(1.0),
            end: observed().end,
        },
    };
    let choose = move |start: f64, length: f64| {
        let period = observed().part(start, length);
        matrix.set(&[period.start, period.end].show());
    };

    let start = matrix.derived(
        move || format!("{:.2}", chosen().start),
        move |text| choose(text.parse().unwrap_or(chosen().start), chosen().length()),
    );
    let starts =
        Signal::derive(move || [observed().start, observed().latest_start(chosen().length())]);
    form.add(Slider::new("Start, years in", starts).view(start));

    let horizon = Binding::new(
        move || rounded(chosen().length()),
        move |text| choose(chosen().start, text.parse().unwrap_or(chosen().length())),
    );
    let horizons = Signal::derive(move || {
        let longest = observed().length();
        [LEAST_HORIZON.min(longest / 2.0), longest]
    });
    form.add(Slider::new("Horizon, years", horizons).log().view(horizon));
}
