//! The artificial portfolio of Voß (2012), section 3.2 and appendix: twenty grades, three
//! covariates, and a hidden factor on each intensity.
//!
//! [`simulate_measurement_error`] states the model. A seed must keep giving the same portfolio, so
//! the order of the random draws is fixed.

use serde::{Serialize, Serializer};

use super::Covariate;
use super::directions::ByDirection;
use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;
use crate::history::{Actions, History, HistoryOptions, TimeUnit};
use crate::matrices::Direction;
use crate::numerics::dot;
use crate::options::check_count;
use crate::random::{Draw, Random, stream};

/// The names of the covariates.
pub(crate) const COVARIATES: [&str; 3] = ["x1", "x2", "x3"];
/// Their true coefficients.
pub(crate) const COEFFICIENTS: ByDirection<[f64; 3]> = ByDirection {
    up: [-1.0, 1.5, 1.0],
    down: [1.0, 1.5, -1.0],
};

/// The probability of starting in each grade.
const START_PROBABILITIES: [f64; 20] = [
    0.03, 0.03, 0.03, 0.03, 0.03, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.07, 0.03,
    0.03, 0.03, 0.03, 0.03,
];
/// The state after the worst grade.
const DEFAULT: usize = START_PROBABILITIES.len();
/// An obligor is observed for an exponential time with this mean, cut off at [`MAX_YEARS`].
const MEAN_YEARS: f64 = 2.5;
const MAX_YEARS: f64 = 10.0;
const X1_VARIANCE: f64 = 0.75;
/// The probability that `x2` is 1.
const X2_PROBABILITY: f64 = 0.5;

/// With a smaller variance the hidden factors are 1, since the gamma shape is one over it.
const NEGLIGIBLE_VARIANCE: f64 = 1e-12;
// These three limits keep a portfolio within reach of time and memory.
const MAX_VARIANCE: f64 = 100.0;
const MAX_BASELINE: f64 = 10.0;
const MAX_OBLIGORS: usize = 200_000;
/// Huge hidden factors could otherwise keep an obligor moving almost for ever.
const MAX_ROWS: usize = 20_000_000;

crate::choice! {
    /// When the hidden factors are drawn again.
    pub enum ErrorTiming {
        /// Both after every move, as in the appendix of Voß (2012).
        Move = "move",
        /// That of the move's direction, as in its equation (3.1).
        Gap = "gap",
        /// Never, so that they act as an omitted covariate: its equation (4.52).
        Obligor = "obligor",
    }
}

crate::options! {
    /// The options of [`simulate_measurement_error`].
    pub struct MeasurementOptions {
        /// Number of obligors
        obligors: usize = 250,
        /// Variance of the hidden factors
        variance: f64 = 0.0,
        /// Whether they are drawn again after each move, after each in their direction (gap), or
        /// never (obligor)
        error: ErrorTiming = ErrorTiming::Move,
        /// Intensity per year at x = 0
        baseline: f64 = 0.3,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

impl MeasurementOptions {
    pub(super) fn check(&self) -> Result<()> {
        require_flag!(
            (0.0..=MAX_VARIANCE).contains(&self.variance),
            "{} must be from 0 to {MAX_VARIANCE}, not {}",
            flag("variance"),
            self.variance
        );
        require_flag!(
            self.baseline > 0.0 && self.baseline <= MAX_BASELINE,
            "{} must be positive and at most {MAX_BASELINE}, not {}",
            flag("baseline"),
            self.baseline
        );
        check_count("obligors", self.obligors, 1, MAX_OBLIGORS)
    }
}

/// A row of a simulated file. Serde also writes its `rating`: `1` to `20`, `D`, or `NR`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MeasurementRow {
    /// The obligor, counted from 1.
    pub id: u32,
    /// Years since the start.
    pub date: f64,
    /// A position in the scale, or `None` for the withdrawal that ends the observation.
    #[serde(serialize_with = "serialize_rating")]
    rating: Option<u8>,
    /// The obligor's normal covariate.
    pub x1: f64,
    /// Its binary covariate: 0 or 1.
    pub x2: f64,
    /// Its autoregressive covariate, from this row to the next.
    pub x3: f64,
}

fn state_label(state: usize) -> String {
    if state == DEFAULT {
        "D".to_owned()
    } else {
        (state + 1).to_string()
    }
}

fn serialize_rating<S: Serializer>(
    rating: &Option<u8>,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    match *rating {
        Some(state) => serializer.serialize_str(&state_label(state.into())),
        None => serializer.serialize_str("NR"),
    }
}

/// The result of [`simulate_measurement_error`].
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct MeasurementSample {
    /// The number of obligors.
    pub obligors: usize,
    /// The number of upgrades.
    pub up: usize,
    /// The number of downgrades, defaults included.
    pub down: usize,
    /// The number of defaults.
    pub defaults: usize,
    /// The years of observation, summed over the obligors.
    pub exposure: f64,
    /// By obligor and time: one at entry, at each move, at each step of `x3`, and at a withdrawal.
    /// Serde skips them.
    #[serde(skip)]
    pub rows: Vec<MeasurementRow>,
}

/// Simulates rating histories whose intensities carry hidden factors, after Voß (2012).
///
/// Every move is one notch, on a scale of twenty grades and default. The intensities per year are
///
/// ```text
/// up   = V_up   * baseline * exp(-x1 + 1.5 x2 + x3)
/// down = V_down * baseline * exp( x1 + 1.5 x2 - x3)
/// ```
///
/// - The hidden factors `V` are independent gamma variables with mean 1 and the chosen variance.
/// - `x1` is normal with mean 0 and variance 0.75, and `x2` is 0 or 1 with equal chances.
/// - `x3` takes a step every 0.1 years: `x3[k] = 0.6 x3[k-1] + 0.2 x3[k-2]` plus normal noise of
///   variance 0.1.
///
/// All obligors enter at time 0, 70 % of them in the middle ten grades. Each is observed until it
/// defaults, or for an exponential time with a mean of 2.5 years, but for 10 years at most.
///
/// # Errors
///
/// [`Error::Flag`](crate::Error::Flag) if an option is out of range, or the portfolio reaches
/// 20 million rows.
///
/// # Examples
///
/// ```
/// use notch::regression::{MeasurementOptions, simulate_measurement_error};
/// use notch::regression::{RegressOptions, RegressionData, regress};
///
/// let options = MeasurementOptions::default().obligors(50).variance(0.5);
/// let sample = simulate_measurement_error(&options)?;
///
/// // A regression finds the same moves and the same time at risk.
/// let (history, covariates) = sample.data()?;
/// let data = RegressionData::new(&history, &covariates, &[]);
/// let fit = regress(&data, &RegressOptions::default(), &notch::Serial)?;
/// assert_eq!(fit.down.events, sample.down);
/// assert!((fit.down.exposure - sample.exposure).abs() < 1e-6);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate_measurement_error(options: &MeasurementOptions) -> Result<MeasurementSample> {
    options.check()?;
    MeasurementSample::draw(options, &mut stream(options.seed, 0))
}

impl MeasurementSample {
    /// The history and the covariates `x1`, `x2` and `x3`, for a
    /// [`RegressionData`](super::RegressionData).
    ///
    /// # Errors
    ///
    /// Those of [`History::new`], as for a sample without rows.
    pub fn data(&self) -> Result<(History, [Covariate; 3])> {
        let mut actions = Actions::with_capacity(TimeUnit::Years, self.rows.len());
        for row in &self.rows {
            actions.push(row.id, row.date, row.rating.map(usize::from));
        }
        let scale = (0..=DEFAULT).map(state_label).collect();
        let history = History::new(scale, actions, &HistoryOptions::default())?;
        let [x1_name, x2_name, x3_name] = COVARIATES;
        let covariates = [
            Covariate::numeric(x1_name, self.rows.iter().map(|row| row.x1)),
            Covariate::numeric(x2_name, self.rows.iter().map(|row| row.x2)),
            Covariate::numeric(x3_name, self.rows.iter().map(|row| row.x3)),
        ];
        Ok((history, covariates))
    }

    /// The options must have been checked. Their seed is not used.
    pub(super) fn draw(options: &MeasurementOptions, random: &mut Random) -> Result<Self> {
        let mut sample = Self {
            obligors: options.obligors,
            ..Self::default()
        };
        for id in 1..=options.obligors as u32 {
            sample.add_obligor(id, options, random);
            require_flag!(
                sample.rows.len() < MAX_ROWS,
                "these settings give more rows than the limit of 20,000,000"
            );
        }
        Ok(sample)
    }

    /// Follows one obligor from row to row.
    ///
    /// Between rows the intensities are constant, so the wait for a move is exponential. It has no
    /// memory, and may be drawn afresh if a step of `x3` comes first.
    fn add_obligor(&mut self, id: u32, options: &MeasurementOptions, random: &mut Random) {
        let mut obligor = Obligor::draw(options, random);
        let mut time = 0.0;
        let mut steps_taken = 0_u32;
        while self.rows.len() < MAX_ROWS {
            self.rows.push(obligor.row(id, time));
            if time >= obligor.withdrawal || obligor.state == DEFAULT {
                break;
            }
            let ByDirection { up, down } = obligor.intensities(options.baseline);
            let next_move = time + random.exponential() / (up + down);
            let next_step = f64::from(steps_taken + 1) / Autoregression::STEPS_PER_YEAR;
            time = next_move.min(next_step).min(obligor.withdrawal);
            if time == next_step {
                obligor.x3.step(random);
                steps_taken += 1;
            } else if time < obligor.withdrawal {
                let is_upgrade = random.weighted(&[up, down]) == 0;
                if is_upgrade {
                    obligor.make_move(Direction::Up, options, random);
                    self.up += 1;
                } else {
                    obligor.make_move(Direction::Down, options, random);
                    self.down += 1;
                }
            }
        }
        self.defaults += usize::from(obligor.state == DEFAULT);
        self.exposure += time;
    }
}

/// An obligor at some moment of the simulation.
struct Obligor {
    /// A position in the scale.
    state: usize,
    /// When its observation ends unless it has defaulted, in years.
    withdrawal: f64,
    x1: f64,
    x2: f64,
    x3: Autoregression,
    hidden_factors: ByDirection<f64>,
}

impl Obligor {
    fn draw(options: &MeasurementOptions, random: &mut Random) -> Self {
        Self {
            state: random.weighted(&START_PROBABILITIES),
            withdrawal: (MEAN_YEARS * random.exponential()).min(MAX_YEARS),
            x1: X1_VARIANCE.sqrt() * random.normal(),
            x2: f64::from(random.uniform() < X2_PROBABILITY),
            x3: Autoregression::draw(random),
            hidden_factors: draw_hidden_factors(options.variance, random),
        }
    }

    fn row(&self, id: u32, time: f64) -> MeasurementRow {
        MeasurementRow {
            id,
            date: time,
            rating: (time < self.withdrawal).then_some(self.state as u8),
            x1: self.x1,
            x2: self.x2,
            x3: self.x3.current,
        }
    }

    /// `Y * V * baseline * exp(beta' x)` per year.
    fn intensities(&self, baseline: f64) -> ByDirection<f64> {
        let covariates = [self.x1, self.x2, self.x3.current];
        ByDirection::from_fn(|direction| {
            if direction == Direction::Up && self.state == 0 {
                return 0.0;
            }
            // Unlike the standard library's, this exponential is the same on every platform.
            let weight = libm::exp(dot(&COEFFICIENTS[direction], &covariates));
            self.hidden_factors[direction] * baseline * weight
        })
    }

    fn make_move(
        &mut self,
        direction: Direction,
        options: &MeasurementOptions,
        random: &mut Random,
    ) {
        match direction {
            Direction::Up => self.state -= 1,
            Direction::Down => self.state += 1,
        }
        let factors = &mut self.hidden_factors;
        match options.error {
            ErrorTiming::Move => *factors = draw_hidden_factors(options.variance, random),
            ErrorTiming::Gap => factors[direction] = draw_hidden_factor(options.variance, random),
            ErrorTiming::Obligor => {}
        }
    }
}

fn draw_hidden_factors(variance: f64, random: &mut Random) -> ByDirection<f64> {
    ByDirection {
        up: draw_hidden_factor(variance, random),
        down: draw_hidden_factor(variance, random),
    }
}

/// A gamma variable with the shape `1 / variance` and the scale `variance`, and so with mean 1.
fn draw_hidden_factor(variance: f64, random: &mut Random) -> f64 {
    if variance < NEGLIGIBLE_VARIANCE {
        return 1.0;
    }
    random.gamma(1.0 / variance) * variance
}

/// The process of `x3`, an autoregression of order 2.
#[derive(Default)]
struct Autoregression {
    current: f64,
    previous: f64,
}

impl Autoregression {
    const STEPS_PER_YEAR: f64 = 10.0;
    const WEIGHT_OF_CURRENT: f64 = 0.6;
    const WEIGHT_OF_PREVIOUS: f64 = 0.2;
    const NOISE_VARIANCE: f64 = 0.1;
    /// The steps before time 0, in which the process forgets that it began at 0.
    const BURN_IN: usize = 49;

    fn draw(random: &mut Random) -> Self {
        let mut process = Self::default();
        for _ in 0..Self::BURN_IN {
            process.step(random);
        }
        process
    }

    fn step(&mut self, random: &mut Random) {
        let next = Self::WEIGHT_OF_CURRENT * self.current
            + Self::WEIGHT_OF_PREVIOUS * self.previous
            + Self::NOISE_VARIANCE.sqrt() * random.normal();
        self.previous = self.current;
        self.current = next;
    }
}
