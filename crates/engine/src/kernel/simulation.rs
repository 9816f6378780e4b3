//! The thesis's two processes with known rates.

use serde::Serialize;

use crate::Result;
use crate::error::require_flag;
use crate::history::MAX_STATES;
use crate::options::{check_count, check_positive};
use crate::random::{Draw, Random, stream};

pub(super) const MAX_OBLIGORS: usize = 5_000_000;
const MAX_ROWS: f64 = 20_000_000.0;

crate::options! {
    pub struct SurvivalOptions {
        /// Number of obligors
        obligors: usize = 10_000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurvivalSample {
    pub obligors: usize,
    /// Of all draws; the others end before they enter.
    pub kept_share: f64,
    pub event_share: f64,
    pub delayed_share: f64,
    /// Entry, exit, and whether that is an event.
    #[serde(skip)]
    pub rows: Vec<(f64, f64, bool)>,
}

impl SurvivalSample {
    pub(super) fn hazard(time: f64) -> f64 {
        1.0 / (1.0 + time)
    }

    pub(super) fn draw(obligors: usize, random: &mut Random) -> Self {
        let (mut rows, mut draws) = (Vec::with_capacity(obligors), 0.0);
        while rows.len() < obligors {
            let (life, entry, censoring) = (
                1.0 / (1.0 - random.uniform()) - 1.0,
                random.normal().max(0.0),
                libm::exp(6.0 * random.normal()),
            );
            // Durations end at 1e12.
            let exit = life.min(censoring).min(1e12);
            rows.extend((exit > entry).then_some((entry, exit, exit == life)));
            draws += 1.0;
        }
        let share = |holds: fn(&&(f64, f64, bool)) -> bool| {
            rows.iter().filter(holds).count() as f64 / obligors as f64
        };
        Self {
            obligors,
            kept_share: obligors as f64 / draws,
            event_share: share(|row| row.2),
            delayed_share: share(|row| row.0 > 0.0),
            rows,
        }
    }
}

/// Lifetimes with hazard 1 / (1 + t), under delayed entry and censoring.
pub fn simulate_survival(options: &SurvivalOptions) -> Result<SurvivalSample> {
    check_count("obligors", options.obligors, 1, MAX_OBLIGORS)?;
    Ok(SurvivalSample::draw(
        options.obligors,
        &mut stream(options.seed, 0),
    ))
}

crate::options! {
    pub struct MarkovOptions {
        /// Number of obligors
        obligors: usize = 10_000,
        /// The grades' shares at the start; the last grade is default
        initial: Vec<f64> = vec![0.35, 0.05, 0.2, 0.05, 0.15, 0.19, 0.01],
        /// How fast the default rate rises
        slope: f64 = 1.1,
        /// Its offset in the exponent
        offset: f64 = 0.005,
        /// Length of the observation
        years: f64 = 5.0,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MarkovSample {
    pub obligors: usize,
    /// The constants of the grades but default.
    pub c: Vec<f64>,
    pub expected_shares: Vec<f64>,
    pub final_shares: Vec<f64>,
    /// Moves other than default.
    pub migrations: usize,
    pub defaults: usize,
    /// Id, date and grade, both counted from 1.
    #[serde(skip)]
    pub rows: Vec<(u32, f64, u8)>,
}

/// Every grade defaults at the same rising rate r, and moves to each other grade at r / c.
pub(super) struct Process<'a> {
    options: &'a MarkovOptions,
    constants: Vec<f64>,
    total: f64,
}

impl<'a> Process<'a> {
    pub fn new(options: &'a MarkovOptions) -> Self {
        let default = options.initial.len() - 1;
        let constants: Vec<f64> = options.initial[..default]
            .iter()
            .map(|share| libm::exp(options.offset) * share / options.initial[default])
            .collect();
        Self {
            options,
            total: constants.iter().sum(),
            constants,
        }
    }

    fn growth(&self, time: f64) -> f64 {
        libm::exp(self.options.slope * time + self.options.offset)
    }

    pub fn default_rate(&self, time: f64) -> f64 {
        self.options.slope * self.growth(time) / (self.total + self.growth(time))
    }

    /// One obligor's times and grades, from 0, with an affirmation at the end if it survives.
    pub fn draw_path(&self, random: &mut Random) -> Vec<(f64, usize)> {
        let (
            default,
            &MarkovOptions {
                slope,
                offset,
                years,
                ..
            },
        ) = (self.constants.len(), self.options);
        let (mut time, mut grade) = (0.0, random.weighted(&self.options.initial));
        let mut path = vec![(time, grade)];
        while grade < default && time < years {
            let defaulting = self.constants[grade] / ((default - 1) as f64 + self.constants[grade]);
            let growth = self.growth(time)
                + (self.total + self.growth(time)) * libm::expm1(defaulting * random.exponential());
            time = ((libm::log(growth) - offset) / slope)
                .max(time.next_up())
                .min(years);
            if time < years {
                let other = (random.uniform() * (default - 1) as f64) as usize;
                grade = if random.uniform() < defaulting {
                    default
                } else {
                    other + usize::from(other >= grade)
                };
            }
            path.push((time, grade));
        }
        path
    }
}

pub fn simulate_markov(options: &MarkovOptions) -> Result<MarkovSample> {
    let (obligors, grades) = (options.obligors, options.initial.len());
    check_count("obligors", obligors, 1, MAX_OBLIGORS)?;
    check_positive("slope", options.slope)?;
    check_positive("years", options.years)?;
    require_flag!(
        (2..=MAX_STATES).contains(&grades),
        "--initial must list from 2 to {MAX_STATES} shares"
    );
    options
        .initial
        .iter()
        .try_for_each(|&share| check_positive("initial", share))?;
    require_flag!(
        (options.initial.iter().sum::<f64>() - 1.0).abs() <= 1e-6,
        "the shares in --initial must sum to 1"
    );
    require_flag!(
        options.offset.abs() <= 100.0 && options.slope * options.years <= 500.0,
        "--offset must lie within 100 of 0, and --slope times --years be at most 500"
    );
    let process = Process::new(options);
    let [first, last] = [0.0, options.years].map(|time| process.total + process.growth(time));
    let moves = ((grades - 1) * (grades - 2)) as f64 * (1.0 / first - 1.0 / last);
    require_flag!(
        obligors as f64 * (2.0 + moves) <= MAX_ROWS && moves <= 1e5,
        "these settings give more rows than the limit of 20,000,000"
    );

    let expected_shares = process
        .constants
        .iter()
        .chain([&process.growth(options.years)])
        .map(|part| part / last)
        .collect();
    let mut sample = MarkovSample {
        obligors,
        c: process.constants.clone(),
        expected_shares,
        final_shares: vec![0.0; grades],
        migrations: 0,
        defaults: 0,
        rows: Vec::new(),
    };
    let mut random = stream(options.seed, 0);
    for id in 1..=obligors as u32 {
        let path = process.draw_path(&mut random);
        let end = path[path.len() - 1].1;
        sample.final_shares[end] += 1.0;
        sample.migrations += path.len().saturating_sub(2);
        sample.defaults += usize::from(path.len() > 1 && end + 1 == grades);
        sample.rows.extend(
            path.into_iter()
                .map(|(time, grade)| (id, time, grade as u8 + 1)),
        );
    }
    sample
        .final_shares
        .iter_mut()
        .for_each(|count| *count /= obligors as f64);
    Ok(sample)
}
