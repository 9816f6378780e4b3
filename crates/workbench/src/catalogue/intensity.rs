//! Kernel estimates of migration intensities, and the prices that follow from them.

use std::rc::Rc;

use notch::history::Clock;
use notch::kernel::{self, IntensityOptions, PriceOptions, Transitions};
use notch::options::Options;
use notch_input::{Kind, ReadOptions};
use notch_report::{kernel as reports, notes};

use super::files::HISTORY;
use super::hazard::timeline;
use super::{Entry, RouteEntry};
use crate::Result;
use crate::job::Job;

pub const INTENSITY: Entry = Entry {
    about: "Estimate migration intensities over time with a kernel",
    example: "ratings.csv --move BBB:down,all:default --matrix 5,6",
    family: None,
    options: &[
        IntensityOptions::flags,
        IntensityChoices::flags,
        ReadOptions::flags,
    ],
    files: &[HISTORY],
    routes: &[
        RouteEntry {
            path: "intensities",
            title: "Curves",
            ignores: &["matrix", "pairs", "latest-matrix"],
            ..INTENSITY_ROUTE
        },
        RouteEntry {
            path: "intensities/pairs",
            title: "Grade by grade",
            presets: &[("pairs", "true"), ("points", "61")],
            ignores: &["matrix", "move", "latest-matrix"],
            chosen_by: &["pairs"],
            ..INTENSITY_ROUTE
        },
        RouteEntry {
            path: "intensities/matrix",
            title: "Implied matrix",
            presets: &[("latest-matrix", "true")],
            ignores: &["pairs"],
            chosen_by: &["matrix", "latest-matrix"],
            ..INTENSITY_ROUTE
        },
    ],
    is_live: false,
    run: intensity,
};

const INTENSITY_ROUTE: RouteEntry = RouteEntry {
    kinds: &[Kind::History],
    note: notes::INTENSITY,
    ..RouteEntry::PLAIN
};

notch::options! {
    pub struct IntensityChoices {
        /// Count time from the window's start, or from each obligor's first row (age)
        clock: Clock = Clock::Calendar,
        /// Fit every pair of grades between which somebody moves, instead of --move
        pairs: bool = false,
        /// As --matrix, for the last year of the range, unless that is given
        latest_matrix: bool = false,
    }
}

fn intensity(job: &mut Job<'_>) -> Result<()> {
    let mut options: IntensityOptions = job.options()?;
    let choices: IntensityChoices = job.options()?;
    let transitions = transitions(job, choices.clock)?;
    if choices.pairs {
        let observed = transitions.observed_moves();
        if !observed.is_empty() {
            options.moves = observed;
        }
    }
    if choices.latest_matrix && options.matrix.is_none() {
        let [from, to] = range_or_default(options.points.range, &transitions)?;
        options.matrix = Some([from.max(to - 1.0), to]);
    }

    let result = kernel::intensity(&transitions, &options)?;
    let history = &job.history()?.data;
    job.finish(&result, &result.messages, || {
        let busiest_move = result.busiest().map(|curve| &options.moves[curve]);
        let guide = busiest_move.and_then(|of| transitions.guide(of, result.range, &options));
        let timeline = timeline(history, choices.clock);
        reports::intensity(&result, &options, history.scale(), timeline, guide.as_ref())
    })?;
    job.hint_list("grades", history.grades());
    Ok(())
}

pub const PRICE: Entry = Entry {
    about: "Give the break-even spread of a bond, and the value of a default put",
    example: "ratings.csv --grade BB --maturity 5 --rate 0.03 --market-spread 0.02",
    family: None,
    options: &[PriceOptions::flags, PriceChoices::flags, ReadOptions::flags],
    files: &[HISTORY],
    routes: &[RouteEntry {
        path: "pricing",
        title: "Pricing",
        kinds: &[Kind::History],
        presets: &[
            ("typical", "true"),
            ("nominal", "100"),
            ("rate", "0.03"),
            ("market-spread", "0.005"),
        ],
        note: notes::PRICE,
        ..RouteEntry::PLAIN
    }],
    is_live: false,
    run: price,
};

notch::options! {
    pub struct PriceChoices {
        /// Without --grade take the middle one, and without --maturity five years or as many as
        /// there are
        typical: bool = false,
    }
}

/// In years.
const TYPICAL_TERM: f64 = 5.0;

fn price(job: &mut Job<'_>) -> Result<()> {
    let mut options: PriceOptions = job.options()?;
    let transitions = transitions(job, options.clock)?;
    let history = &job.history()?.data;
    let choices: PriceChoices = job.options()?;
    if choices.typical {
        let [from, to] = range_or_default(options.range, &transitions)?;
        if !job.has_flag("now") {
            options.now = from;
        }
        if options.grade.is_none() {
            let grades = history.grades();
            options.grade = Some(grades[grades.len() / 2].clone());
        }
        if options.maturity.is_none() {
            options.maturity = Some(to.min(options.now + TYPICAL_TERM));
        }
    }

    let result = kernel::price(history, &transitions, &options)?;
    job.finish(&result, &result.messages, || {
        let guide = options.guide(&transitions, result.range);
        let timeline = timeline(history, options.clock);
        reports::price(&result, &options, timeline, guide.as_ref())
    })?;
    job.hint_list("grades", history.grades());
    Ok(())
}

pub fn transitions(job: &mut Job<'_>, clock: Clock) -> Result<Rc<Transitions>> {
    job.reduce_history("transitions", clock, |history| {
        Ok(Transitions::new(history, clock))
    })
}

fn range_or_default(given: Option<[f64; 2]>, transitions: &Transitions) -> Result<[f64; 2]> {
    match given {
        Some(range) => Ok(range),
        None => Ok(transitions.default_range()?),
    }
}
