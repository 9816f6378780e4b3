//! Simulated portfolios with a frailty, after chapter 4 of the thesis.
//!
//! A [`Simulator`] draws the states, and a [`Portfolio`] the moves while a state lasts. Which
//! obligor makes a move matters only to [`simulate`], whose [`Roster`] draws that.

mod portfolio;
mod roster;

use serde::Serialize;

use self::portfolio::{Move, PeriodPlan, Portfolio};
use self::roster::Roster;
use super::specification::{Point, Specification};
use super::{Length, Model, ModelOptions, Period, Periods, UpDown};
use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::require_flag;
use crate::options::{check_count, check_positive};
use crate::random::{Draw, Random, stream};

// These limits keep a simulation within seconds, and within the memory of a browser.
const MAX_OBLIGORS: usize = 1_000_000;
const MAX_GRADES: usize = 100;
const MAX_YEARS: f64 = 10_000.0;
/// Keeps the intensities finite in an extreme state.
const MAX_FACTOR: f64 = 1e12;

crate::options! {
    /// The options of [`simulate`]. The model needs all its parameters.
    pub struct SimulationOptions {
        use model: ModelOptions;
        /// Number of obligors
        obligors: usize = 100,
        /// Number of grades, default included
        grades: usize = 3,
        /// Length of the observation
        years: f64 = 7.0,
        /// How long a state lasts
        period: Length = Length::Event,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The result of [`simulate`].
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    /// The number of obligors at the start.
    pub obligors: usize,
    /// The number of upgrades.
    pub up: usize,
    /// The number of downgrades, defaults included.
    pub down: usize,
    /// The number of defaults.
    pub defaults: usize,
    /// The years at risk of an upgrade.
    pub up_exposure: f64,
    /// The years at risk of a downgrade.
    pub down_exposure: f64,
    /// The true state of each period.
    pub path: Vec<Stretch>,
    /// Reasons for caution, as sentences. Serde skips them.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
    /// The history as rows of an id, a time in years and a rating, by id and then by time. The
    /// ratings are `R1`, `R2`, ... and `D`, and a survivor has a closing row. Serde skips them.
    #[serde(skip)]
    pub rows: Vec<(u32, f64, String)>,
    /// One period for each state, ready to be fitted. Serde skips them.
    #[serde(skip)]
    pub periods: Periods,
}

/// A time during which the state is constant. It lasts until the next begins.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// In years since the simulation's start.
    pub start: f64,
    /// The state `x`.
    pub state: f64,
}

/// Draws the rating history of a portfolio from [the module's model](super#model).
///
/// The obligors start evenly spread over the grades before default, with any remainder in the worst
/// of them. Every move is by one grade. A new state is drawn at the start of each period, which by
/// default means after every move. A negative factor, which `ar1` can give, counts as 0.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if one of the model's parameters is not given, if an option
/// is out of range or foreign to the model, or if the moves reach 5,000,000.
///
/// # Examples
/// ```
/// use notch::frailty::{Length, Model, ModelOptions, SimulationOptions, simulate};
///
/// let model = ModelOptions::default().model(Model::Beta).q(0.4).alpha(2.0);
/// let options = SimulationOptions::default().model(model).years(5.0).period(Length::Year);
///
/// let portfolio = simulate(&options)?;
/// assert_eq!(portfolio.path.len(), 5);
/// // Each obligor has a first row and one for each move, and a survivor has a closing row.
/// let survivors = portfolio.obligors - portfolio.defaults;
/// let moves = portfolio.up + portfolio.down;
/// assert_eq!(portfolio.rows.len(), portfolio.obligors + moves + survivors);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate(options: &SimulationOptions) -> Result<Simulated> {
    let simulator = Simulator::new(options)?;
    let mut roster = Roster::new(&simulator.starting_sizes());
    roster.write_everyone(0.0);
    let mut random = stream(options.seed, 0);
    let mut result = simulator.run(&mut random, |moved, random| roster.move_one(moved, random))?;
    roster.write_everyone(options.years);
    result.rows = roster.rows;
    result.rows.sort_by_key(|&(id, ..)| id);
    Ok(result)
}

/// [`SimulationOptions`] that have been checked.
pub(super) struct Simulator<'a> {
    options: &'a SimulationOptions,
    /// With every parameter fixed.
    pub specification: Specification,
    pub truth: Point,
}

impl<'a> Simulator<'a> {
    pub fn new(options: &'a SimulationOptions) -> Result<Self> {
        check_count("obligors", options.obligors, 1, MAX_OBLIGORS)?;
        check_count("grades", options.grades, 2, MAX_GRADES)?;
        check_positive("years", options.years)?;
        require_flag!(
            options.years <= MAX_YEARS,
            "{} must be at most 10,000",
            flag("years")
        );
        let is_one_stream = false;
        let specification = Specification::new(&options.model, is_one_stream)?;
        let truth = specification.given_point()?;
        Ok(Self {
            options,
            specification,
            truth,
        })
    }

    /// One portfolio, without its `rows`. `on_move` hears of each move, and may draw from the
    /// stream.
    pub fn run(
        &self,
        random: &mut Random,
        mut on_move: impl FnMut(Move, &mut Random),
    ) -> Result<Simulated> {
        let mut portfolio = Portfolio::new(self.starting_sizes());
        let mut periods: Vec<Period> = Vec::new();
        let mut path: Vec<Stretch> = Vec::new();
        let mut had_negative_factor = false;
        while portfolio.time < self.options.years {
            let state = match (path.last(), periods.last()) {
                (Some(stretch), Some(period)) => {
                    self.next_state(stretch.state, period.width, random)
                }
                _ => self.first_state(random),
            };
            path.push(Stretch {
                start: portfolio.time,
                state,
            });
            let [up_factor, down_factor] = self.specification.model.factors(state);
            had_negative_factor |= up_factor < 0.0 || down_factor < 0.0;
            let plan = PeriodPlan {
                number: path.len(),
                intensities: UpDown {
                    up: self.truth.baselines.up * up_factor.clamp(0.0, MAX_FACTOR),
                    down: self.truth.baselines.down * down_factor.clamp(0.0, MAX_FACTOR),
                },
                latest_end: self.latest_end(path.len()),
                ends_at_move: self.options.period == Length::Event,
            };
            periods.push(portfolio.run_period(&plan, random, &mut on_move)?);
        }
        let mut result = self.summary(periods, path, portfolio.survivors);
        if had_negative_factor {
            result.messages.push(message!(
                "A state made a factor negative, which was set to 0."
            ));
            result.warnings = sentences(&result.messages);
        }
        Ok(result)
    }

    /// The number of obligors in each grade but default.
    fn starting_sizes(&self) -> Vec<usize> {
        let grade_count = self.options.grades - 1;
        let mut sizes = vec![self.options.obligors / grade_count; grade_count];
        sizes[grade_count - 1] += self.options.obligors % grade_count;
        sizes
    }

    /// `x_1`, by the law that [`Model`] states.
    fn first_state(&self, random: &mut Random) -> f64 {
        let dispersion = self.truth.dispersion;
        match self.specification.model {
            Model::LogAr1 => dispersion * random.normal(),
            Model::Ar1 => 0.0,
            Model::Beta => 2.0 * random.beta(dispersion, dispersion) - 1.0,
            Model::Gamma => random.gamma(dispersion) / dispersion,
        }
    }

    /// The state that follows one which has lasted `width` years.
    fn next_state(&self, state: f64, width: f64, random: &mut Random) -> f64 {
        let dispersion = self.truth.dispersion;
        let rho = self.truth.rho;
        let innovation_sd = match self.specification.model {
            Model::LogAr1 => dispersion * (1.0 - rho * rho).sqrt(),
            Model::Ar1 => (dispersion * width).sqrt(),
            // These states are independent, so each is drawn like the first.
            Model::Beta | Model::Gamma => return self.first_state(random),
        };
        rho * state + innovation_sd * random.normal()
    }

    /// The year at which the period with this number, counted from 1, is over at the latest.
    fn latest_end(&self, number: usize) -> f64 {
        match self.options.period.per_year() {
            Some(per_year) => self.options.years.min(number as f64 / f64::from(per_year)),
            None => self.options.years,
        }
    }

    /// The result of a finished run.
    fn summary(&self, periods: Vec<Period>, path: Vec<Stretch>, survivors: usize) -> Simulated {
        let periods = Periods {
            periods,
            is_cut_at_events: self.options.period == Length::Event,
            ..Periods::default()
        };
        let UpDown { up, down } = periods.totals();
        Simulated {
            obligors: self.options.obligors,
            up: up.events as usize,
            down: down.events as usize,
            defaults: self.options.obligors - survivors,
            up_exposure: up.exposure,
            down_exposure: down.exposure,
            path,
            periods,
            ..Simulated::default()
        }
    }
}
