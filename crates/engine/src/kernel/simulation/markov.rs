//! A Markov process whose intensities change with time: Ponyatovskyy (2009), section 4.2.
//!
//! [`simulate_markov`] states the model and its symbols.

use serde::Serialize;

use super::MAX_OBLIGORS;
use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;
use crate::history::MAX_STATES;
use crate::options::{check_count, check_positive};
use crate::random::{Draw, Random, stream};

/// Bounds the memory that the expected number of rows takes.
const MAX_ROWS: f64 = 20_000_000.0;

/// Bounds one obligor's expected migrations, since few paths can stray far above their mean.
const MAX_MIGRATIONS: f64 = 1e5;

/// Shares that were typed with a few decimals may miss a sum of 1 by this much.
const SHARE_TOLERANCE: f64 = 1e-6;

/// The limits on `|b|` and on `a t`, which together keep `exp(a t + b)` finite.
const MAX_OFFSET: f64 = 100.0;
const MAX_RISE: f64 = 500.0;

/// Beside its migrations a path has a first row, and a default or an affirmation as its last.
const OUTER_ROWS: usize = 2;

crate::options! {
    /// The options of [`simulate_markov`]. The default process is that of the thesis.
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

impl MarkovOptions {
    fn check(&self) -> Result<()> {
        check_count("obligors", self.obligors, 1, MAX_OBLIGORS)?;
        check_positive("slope", self.slope)?;
        check_positive("years", self.years)?;
        require_flag!(
            (2..=MAX_STATES).contains(&self.initial.len()),
            "{} must list from 2 to {MAX_STATES} shares",
            flag("initial")
        );
        for &share in &self.initial {
            check_positive("initial", share)?;
        }
        let total_share: f64 = self.initial.iter().sum();
        require_flag!(
            (total_share - 1.0).abs() <= SHARE_TOLERANCE,
            "the shares in {} must sum to 1",
            flag("initial")
        );
        require_flag!(
            self.offset.abs() <= MAX_OFFSET && self.slope * self.years <= MAX_RISE,
            "{} must lie within 100 of 0, and {} times {} be at most 500",
            flag("offset"),
            flag("slope"),
            flag("years")
        );
        Ok(())
    }
}

/// The result of [`simulate_markov`], in its symbols.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MarkovSample {
    /// The number of obligors.
    pub obligors: usize,
    /// The constants `c_i` of the grades before default. They have no unit.
    pub c: Vec<f64>,
    /// The fraction expected in each state at the end, default included.
    pub expected_shares: Vec<f64>,
    /// The fraction of this sample in each state at the end.
    pub final_shares: Vec<f64>,
    /// The number of moves other than defaults.
    pub migrations: usize,
    /// The number of defaults after time 0.
    pub defaults: usize,
    /// The rating history as obligor, time in years and state. Obligors and states count from 1. A
    /// survivor's last row affirms its grade at the end. Serde skips them.
    #[serde(skip)]
    pub rows: Vec<(u32, f64, u8)>,
}

/// One row of an obligor's path.
#[derive(Debug, Clone, Copy)]
pub(in crate::kernel) struct Rating {
    pub time: f64,
    /// Counted from 0.
    pub state: usize,
}

/// The process that checked options describe.
pub(in crate::kernel) struct MarkovProcess<'a> {
    options: &'a MarkovOptions,
    /// `c_i`.
    grade_weights: Vec<f64>,
    /// `Σ_i c_i`.
    weight_of_grades: f64,
}

impl<'a> MarkovProcess<'a> {
    pub fn new(options: &'a MarkovOptions) -> Self {
        let default = options.initial.len() - 1;
        let default_share = options.initial[default];
        // c_i = exp(b) m_i / m_K solves (4.8), so that the process starts with the shares m_i.
        let grade_weights: Vec<f64> = options.initial[..default]
            .iter()
            .map(|share| libm::exp(options.offset) * share / default_share)
            .collect();
        Self {
            options,
            weight_of_grades: grade_weights.iter().sum(),
            grade_weights,
        }
    }

    /// Counted from 0, so `K - 1`.
    pub fn default_state(&self) -> usize {
        self.grade_weights.len()
    }

    /// `K - 2`, the number of grades to which an obligor can migrate.
    fn other_grades(&self) -> usize {
        self.grade_weights.len() - 1
    }

    /// `θ(t) = exp(a t + b)`.
    fn default_weight(&self, time: f64) -> f64 {
        libm::exp(self.options.slope * time + self.options.offset)
    }

    /// `H(t) = Σ_i c_i + θ(t)`.
    fn total_weight(&self, time: f64) -> f64 {
        self.weight_of_grades + self.default_weight(time)
    }

    /// `r(t) = a θ(t) / H(t)`.
    pub fn default_rate(&self, time: f64) -> f64 {
        self.options.slope * self.default_weight(time) / self.total_weight(time)
    }

    /// `c_i / H` for each grade and then `θ / H` for default, at the end.
    fn expected_final_shares(&self) -> Vec<f64> {
        let end = self.options.years;
        let mut weights = self.grade_weights.clone();
        weights.push(self.default_weight(end));
        let total = self.total_weight(end);
        weights.iter().map(|weight| weight / total).collect()
    }

    /// Of one obligor. Each of the `(K - 1) (K - 2)` pairs of grades has the flow
    /// `(c_i / H) (r / c_i) = H' / H²`, whose integral is `1 / H(0) - 1 / H(end)`.
    fn expected_migrations(&self) -> f64 {
        let pairs = self.grade_weights.len() * self.other_grades();
        let flow = 1.0 / self.total_weight(0.0) - 1.0 / self.total_weight(self.options.years);
        pairs as f64 * flow
    }

    /// One obligor's rows from time 0, with an affirmation at the end if it survives.
    pub fn draw_path(&self, random: &mut Random) -> Vec<Rating> {
        let end = self.options.years;
        let mut time = 0.0;
        let mut state = random.weighted(&self.options.initial);
        let mut path = vec![Rating { time, state }];
        while state < self.default_state() && time < end {
            time = self.draw_move_time(state, time, random).min(end);
            if time < end {
                state = self.draw_destination(state, random);
            }
            path.push(Rating { time, state });
        }
        path
    }

    /// The probability `π_i = c_i / (K - 2 + c_i)` that a move out of grade `i` is a default. In
    /// (4.22) the divisor is misprinted as `K - 2 - c_i`.
    fn default_chance(&self, grade: usize) -> f64 {
        let weight = self.grade_weights[grade];
        weight / (self.other_grades() as f64 + weight)
    }

    /// The time `t'` of the next move after `t`.
    ///
    /// Grade `i` is left at the rate `r / π_i`, and `r = (ln H)'`. So with a standard exponential
    /// `E`, `H(t') = H(t) exp(π_i E)`, or `θ(t') = θ(t) + H(t) (exp(π_i E) - 1)`.
    fn draw_move_time(&self, grade: usize, time: f64, random: &mut Random) -> f64 {
        let growth = libm::expm1(self.default_chance(grade) * random.exponential());
        let next_weight = self.default_weight(time) + self.total_weight(time) * growth;
        let next_time = (libm::log(next_weight) - self.options.offset) / self.options.slope;
        // Rounding must not put two rows at one time.
        next_time.max(time.next_up())
    }

    /// Default with the probability `π_i`, and otherwise any other grade with equal chance.
    fn draw_destination(&self, grade: usize, random: &mut Random) -> usize {
        let other = (random.uniform() * self.other_grades() as f64) as usize;
        if random.uniform() < self.default_chance(grade) {
            self.default_state()
        } else if other < grade {
            other
        } else {
            other + 1
        }
    }

    fn draw_sample(&self, random: &mut Random) -> MarkovSample {
        let obligors = self.options.obligors;
        let mut final_counts = vec![0.0; self.options.initial.len()];
        let mut migrations = 0;
        let mut defaults = 0;
        let mut rows = Vec::new();
        for id in 1..=obligors as u32 {
            let path = self.draw_path(random);
            let final_state = path[path.len() - 1].state;
            final_counts[final_state] += 1.0;
            migrations += path.len().saturating_sub(OUTER_ROWS);
            let starts_in_default = path.len() == 1;
            if final_state == self.default_state() && !starts_in_default {
                defaults += 1;
            }
            for Rating { time, state } in path {
                rows.push((id, time, state as u8 + 1));
            }
        }
        let share = |count: f64| count / obligors as f64;
        MarkovSample {
            obligors,
            c: self.grade_weights.clone(),
            expected_shares: self.expected_final_shares(),
            final_shares: final_counts.into_iter().map(share).collect(),
            migrations,
            defaults,
            rows,
        }
    }
}

/// Draws a rating history from a Markov process whose intensities rise with time.
///
/// This is the process of the thesis's section 4.2. It has the states `1, ..., K`, of which `K` is
/// default, and starts with the shares `m_i`. With the slope `a` and the offset `b`:
///
/// ```text
/// c_i  = exp(b) m_i / m_K        θ(t) = exp(a t + b)        H(t) = Σ_i c_i + θ(t)
/// r(t) = a θ(t) / H(t)
/// ```
///
/// Every grade `i` defaults at the rate `r(t)`, and moves to each other grade at `r(t) / c_i`. The
/// expected share in grade `i` is then `c_i / H(t)`, and that in default `θ(t) / H(t)`.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is out of bounds, if the shares do not sum to
/// 1, or if more than 20,000,000 rows or 100,000 moves of one obligor are to be expected.
///
/// # Examples
/// With one grade that holds half at the start, `c = 1`. After `ln 3` years `θ = 3`, so a quarter
/// is left.
///
/// ```
/// use notch::kernel::{MarkovOptions, simulate_markov};
///
/// let options = MarkovOptions::default()
///     .initial([0.5, 0.5])
///     .slope(1.0)
///     .offset(0.0)
///     .years(f64::ln(3.0));
///
/// let sample = simulate_markov(&options)?;
/// assert!((sample.expected_shares[0] - 0.25).abs() < 1e-15);
/// assert!((sample.final_shares[0] - 0.25).abs() < 0.02);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate_markov(options: &MarkovOptions) -> Result<MarkovSample> {
    options.check()?;
    let process = MarkovProcess::new(options);
    let migrations = process.expected_migrations();
    let rows = options.obligors as f64 * (OUTER_ROWS as f64 + migrations);
    require_flag!(
        rows <= MAX_ROWS && migrations <= MAX_MIGRATIONS,
        "these settings give more rows than the limit of 20,000,000"
    );
    Ok(process.draw_sample(&mut stream(options.seed, 0)))
}
