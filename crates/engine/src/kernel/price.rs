//! Break-even prices of a zero bond and a digital default put. Recovery is zero and probabilities are historical.

use nalgebra::RowDVector;
use serde::Serialize;

use super::implied::{Generators, STEPS, step_matrices};
use super::transitions::{Route, Target};
use super::{BandwidthGuide, Estimator, IntensityOptions, Move, Points, Smoothing, Transitions};
use crate::error::require;
use crate::history::{Clock, Ending, History, find_grade};
use crate::numerics::linspace;
use crate::options::check_positive;
use crate::words::counted;
use crate::{Error, Result};

crate::options! {
    pub struct PriceOptions {
        use smoothing: Smoothing;
        /// The issuer's grade now; required
        #[refers_to(Data)]
        grade: Option<String> = None,
        /// When the bond is due, in years on the clock; required
        #[refers_to(Data)]
        maturity: Option<f64> = None,
        /// The present, in years on the clock
        #[refers_to(Data)]
        now: f64 = 0.0,
        /// What the bond and the put pay
        nominal: f64 = 1.0,
        /// Continuous forward rates for the first, second, ... year from now; the last continues
        rate: Vec<f64> = vec![0.0],
        /// The market's spreads, in the same form
        market_spread: Vec<f64> = Vec::new(),
        /// Count time from each obligor's first row (age) or from the window's start
        clock: Clock = Clock::Age,
        /// Smooth events over the number at risk, or divide after smoothing as the thesis does
        estimator: Estimator = Estimator::NelsonAalen,
        /// Use the events in this range, in years on the clock; by default where enough are at risk
        #[refers_to(Data)]
        range: Option<[f64; 2]> = None,
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SpreadPoint {
    pub time: f64,
    pub survival: f64,
    pub density: f64,
    /// The forward default rate.
    pub spread: Option<f64>,
    /// As the thesis prints it, which depends on the maturity.
    pub thesis_spread: Option<f64>,
    pub market_spread: Option<f64>,
}

/// Those observed in the grade just after now, followed to the maturity.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Cohort {
    pub obligors: usize,
    pub defaults: usize,
    pub censored: usize,
    /// It counts the censored as survivors.
    pub put_at_default: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Price {
    pub grade: String,
    pub range: [f64; 2],
    pub default_probability: f64,
    pub average_spread: Option<f64>,
    pub riskless_bond: f64,
    pub bond: f64,
    pub put_at_maturity: f64,
    pub put_at_default: f64,
    pub curve: Vec<SpreadPoint>,
    /// The first and the last time of each run of points at which the market's spread is too low.
    pub uncovered: Option<Vec<[f64; 2]>>,
    pub cohort: Cohort,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl PriceOptions {
    fn discount(&self, time: f64) -> f64 {
        let length = |year: usize| {
            (time - self.now - year as f64).clamp(
                0.0,
                if year + 1 == self.rate.len() {
                    f64::MAX
                } else {
                    1.0
                },
            )
        };
        (-self
            .rate
            .iter()
            .enumerate()
            .map(|(year, rate)| rate * length(year))
            .sum::<f64>())
        .exp()
    }

    fn market_spread_at(&self, time: f64) -> Option<f64> {
        self.market_spread
            .get((time - self.now + 1e-9) as usize)
            .or(self.market_spread.last())
            .copied()
    }

    fn cohort(&self, history: &History, grade: usize, maturity: f64) -> Cohort {
        let (mut cohort, mut paid, per_year) = (Cohort::default(), 0.0, history.unit().per_year());
        for obligor in 0..history.obligor_count() {
            let timed = history
                .stays_of(obligor)
                .map(|stay| (history.on_clock(&stay, self.clock), stay));
            let mut later = timed
                .skip_while(|((_, end), _)| end / per_year <= self.now)
                .peekable();
            if later.peek().is_some_and(|((start, _), stay)| {
                start / per_year <= self.now && stay.grade == grade
            }) {
                let defaults = Ending::Move(history.default_state());
                let last = later.find(|(_, stay)| {
                    stay.ending == defaults
                        || !matches!(stay.ending, Ending::Move(_))
                        || stay.end >= history.window_end()
                });
                let (end, has_defaulted) = last.map_or((maturity, false), |((_, end), stay)| {
                    (end / per_year, stay.ending == defaults)
                });
                cohort.obligors += 1;
                cohort.censored += usize::from(!has_defaulted && end < maturity);
                if has_defaulted && end <= maturity {
                    (cohort.defaults, paid) = (cohort.defaults + 1, paid + self.discount(end));
                }
            }
        }
        Cohort {
            put_at_default: (cohort.obligors > 0)
                .then(|| self.nominal * paid / cohort.obligors as f64),
            ..cohort
        }
    }

    /// The automatic bandwidths of all defaults together, as a mark for a slider.
    pub fn guide(&self, transitions: &Transitions, range: [f64; 2]) -> Option<BandwidthGuide> {
        let options = IntensityOptions {
            smoothing: self.smoothing.clone(),
            estimator: self.estimator,
            ..IntensityOptions::default()
        };
        transitions.guide(&Move::new("all", "default"), range, &options)
    }
}

/// `transitions` are those of the history on the options' clock.
pub fn price(
    history: &History,
    transitions: &Transitions,
    options: &PriceOptions,
) -> Result<Price> {
    let PriceOptions {
        now,
        nominal,
        estimator,
        ref smoothing,
        ..
    } = *options;
    let (label, maturity) = options
        .grade
        .as_ref()
        .zip(options.maturity)
        .ok_or_else(|| Error::Flag("--grade and --maturity are needed".to_owned()))?;
    smoothing.check()?;
    Points {
        range: options.range,
        ..Points::default()
    }
    .check()?;
    check_positive("nominal", nominal)?;
    let (grade, default) = (find_grade(history.scale(), label)?, history.default_state());
    require!(
        grade < default,
        "--grade {label} is default, so there is nothing to price"
    );
    let range = options
        .range
        .map_or_else(|| transitions.default_range(), Ok)?;
    let mut warnings: Vec<String> = estimator.warning(transitions, range).into_iter().collect();

    let mut states = vec![RowDVector::from_fn(default + 1, |_, state| {
        f64::from(state == grade)
    })];
    for (step, matrix) in step_matrices(
        transitions,
        range,
        [now, maturity],
        smoothing,
        estimator,
        &mut warnings,
    )?
    .enumerate()
    {
        states.push(&states[step] * matrix);
    }
    let midpoint = |step: usize| now + (step as f64 + 0.5) * (maturity - now) / STEPS as f64;
    let put: f64 = states
        .array_windows()
        .enumerate()
        .map(|(step, [before, after])| {
            options.discount(midpoint(step)) * (after[default] - before[default])
        })
        .sum();
    let riskless_bond = nominal * options.discount(maturity);
    require!(
        (riskless_bond + nominal * put).is_finite(),
        "--rate is a fraction, and these rates overflow"
    );

    // Summed, so that a small survival keeps its digits.
    let survival = |state: &RowDVector<f64>| state.columns(0, default).sum().min(1.0);
    let (probability, surviving) = (states[STEPS][default].min(1.0), survival(&states[STEPS]));
    let times = linspace(now, maturity, STEPS / 10 + 1);
    let generators = Generators::new(transitions, range, smoothing, estimator, &times);
    let point = |(node, (&time, state)): (usize, (&f64, &RowDVector<f64>))| {
        let density = state.tr_dot(&generators.at(node).column(default));
        let over = |share: f64| Some(density / share).filter(|spread| spread.is_finite());
        SpreadPoint {
            time,
            survival: survival(state),
            density,
            spread: over(survival(state)),
            thesis_spread: over(surviving + state[default]),
            market_spread: options.market_spread_at(time),
        }
    };
    let curve: Vec<SpreadPoint> = times
        .iter()
        .zip(states.iter().step_by(10))
        .enumerate()
        .map(point)
        .collect();
    let runs = curve
        .split(|point| point.spread <= point.market_spread)
        .filter_map(|run| Some([run.first()?.time, run.last()?.time]));
    let defaults = transitions
        .process(Route {
            from: None,
            to: Target::State(default),
        })
        .cut(range, estimator.weighting())
        .jumps
        .events;
    if defaults < 10 {
        warnings.push(format!(
            "The range holds {}, too few to rely on these values.",
            counted(defaults, "default")
        ));
    }
    let cohort = options.cohort(history, grade, maturity);
    if cohort.censored > 0 {
        warnings.push(format!(
            "The cohort loses {} before the maturity. Its put counts them as survivors, and so is too low.",
            counted(cohort.censored, "obligor")
        ));
    }
    Ok(Price {
        grade: history.scale()[grade].clone(),
        range,
        default_probability: probability,
        average_spread: Some(-(-probability).ln_1p() / (maturity - now))
            .filter(|spread| spread.is_finite()),
        riskless_bond,
        bond: riskless_bond * surviving,
        put_at_maturity: riskless_bond * probability,
        put_at_default: nominal * put,
        uncovered: (!options.market_spread.is_empty()).then(|| runs.collect()),
        curve,
        cohort,
        warnings,
    })
}
