//! A panel drawn from [the model](super).

use serde::Serialize;

use super::correlation::Dynamics;
use super::describe::{differences, mean_change_correlation};
use super::model::Variances;
use super::quotes::{MAX_NAMES, MAX_SPREAD};
use super::{Quote, Quotes};
use crate::Result;
use crate::advice::{Message, flag, message, sentences};
use crate::error::require_flag;
use crate::history::{Moment, TimeUnit};
use crate::numerics::sample::{mean, variance};
use crate::options::check_count;
use crate::random::{Draw, stream};
use crate::words::counted;

/// Monday, 2 July 2007, in days since 1970. The thesis's data begin on that day.
const FIRST_DAY: usize = 13_696;
/// Some four centuries of weekdays.
const MAX_DATES: usize = 100_000;
/// The names times the dates. With its index, such a panel can still be analysed.
const MAX_VALUES: usize = 5_000_000;

/// The index starts at its long-run mean, `INDEX_DRIFT / (1 - INDEX_PERSISTENCE)`.
const INDEX_MEAN: f64 = 100.0;
const INDEX_DRIFT: f64 = 1.0;
const INDEX_PERSISTENCE: f64 = 0.99;
const INDEX_SHOCK_SD: f64 = 5.0;

crate::options! {
    /// The options of [`simulate`]. The defaults are the thesis's preferred fit.
    pub struct SimulationOptions {
        /// Number of names
        n_names: usize = 13,
        /// Number of weekdays
        n_dates: usize = 394,
        /// Intercept, in basis points
        mu: f64 = 1.32,
        /// Coefficient of the day before
        eta: f64 = 0.98,
        /// Coefficient of the index
        beta: f64 = 0.0,
        /// Variance of the name effects
        var_name: f64 = 0.0,
        /// Variance of the time effects
        var_time: f64 = 16.0,
        /// Stationary variance of the errors
        var_error: f64 = 28.65,
        /// Autocorrelation of the errors
        phi: f64 = 0.0,
        /// Every name's first spread; by default the long-run mean
        initial: Option<f64> = None,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

impl SimulationOptions {
    fn check(&self) -> Result<()> {
        check_count("n-names", self.n_names, 1, MAX_NAMES)?;
        let most_dates = (MAX_VALUES / self.n_names).min(MAX_DATES);
        check_count("n-dates", self.n_dates, 2, most_dates)?;
        let dynamics = Dynamics {
            eta: self.eta,
            phi: self.phi,
            variances: Variances {
                name: self.var_name,
                time: self.var_time,
                error: self.var_error,
            },
        };
        dynamics.check()?;
        require_flag!(
            self.eta.abs() < 1.0 || self.initial.is_some(),
            "{} is needed when |eta| is 1 or more",
            flag("initial")
        );
        Ok(())
    }

    fn first_spread(&self) -> f64 {
        let long_run_mean = (self.mu + INDEX_MEAN * self.beta) / (1.0 - self.eta);
        self.initial.unwrap_or(long_run_mean)
    }
}

/// The result of [`simulate`]. Serde keeps the summary and skips the panel itself.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    /// The number of names, without the index.
    pub n_names: usize,
    /// The number of dates.
    pub n_dates: usize,
    /// The mean of all the names' spreads, in basis points. It is never `None`.
    pub mean: Option<f64>,
    /// The mean over names of the variance of their daily differences, in squared basis points.
    /// `None` with only two dates.
    pub change_variance: Option<f64>,
    /// The mean over pairs of names of the correlation of those differences. `None` with only one
    /// name or two dates.
    pub change_correlation: Option<f64>,
    /// The weekdays from 2 July 2007 on.
    #[serde(skip)]
    pub dates: Vec<Moment>,
    /// Each name with its spreads in basis points, and last the index.
    #[serde(skip)]
    pub series: Vec<(String, Vec<f64>)>,
    /// A warning if any spread is 0 or less. Serde skips it.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

impl Simulated {
    /// The series as quotes, with the rows that they would have in a file with a heading.
    ///
    /// # Errors
    /// Those of [`Quotes::new`], which can only arise if `series` was changed.
    pub fn quotes(&self) -> Result<Quotes> {
        let series = self
            .series
            .iter()
            .map(|(name, spreads)| (name.clone(), as_quotes(spreads)))
            .collect();
        Quotes::new(TimeUnit::Days, series)
    }
}

fn as_quotes(spreads: &[f64]) -> Vec<Quote> {
    const FIRST_ROW: u32 = 2;
    spreads
        .iter()
        .enumerate()
        .map(|(date, &spread)| Quote::new(weekday(date), spread, FIRST_ROW + date as u32))
        .collect()
}

/// The day number of a date, with the weekends skipped.
fn weekday(date: usize) -> f64 {
    let full_weeks = date / 5;
    (FIRST_DAY + 7 * full_weeks + date % 5) as f64
}

/// Draws a panel from [the model](super), together with a market index.
///
/// The index follows `x_t = 1 + 0.99 x_(t-1) + N(0, 25)` from `x_0 = 100`. The errors start in
/// their stationary distribution, and the spreads at `initial` or else at
/// `(mu + 100 beta) / (1 - eta)`. The model is normal, so it can draw negative spreads; a warning
/// counts them.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) for an option out of range, if `|eta| >= 1` and `initial`
/// is missing, or if the spreads explode.
///
/// # Examples
/// ```
/// use notch::cds::{SimulationOptions, simulate};
///
/// let options = SimulationOptions::default().n_names(3).n_dates(20).mu(50.0).eta(0.5);
/// let drawn = simulate(&options)?;
/// let (name, spreads) = &drawn.series[0];
/// assert_eq!(name, "N01");
/// assert_eq!(spreads[0], 50.0 / (1.0 - 0.5));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn simulate(options: &SimulationOptions) -> Result<Simulated> {
    options.check()?;
    let market = Market::draw(options);
    let names: Vec<Vec<f64>> = (1..=options.n_names)
        .map(|number| draw_name(options, &market, number))
        .collect();
    let is_in_range = |spread: &f64| spread.abs() <= MAX_SPREAD;
    require_flag!(
        names.iter().flatten().all(is_in_range),
        "the spreads explode; lower {} or {}",
        flag("eta"),
        flag("n-dates")
    );

    let all_spreads = names.iter().flatten().chain(&market.index);
    let n_negative = all_spreads.filter(|&&spread| spread <= 0.0).count();
    let mut warnings = Vec::new();
    if n_negative > 0 {
        warnings.push(message!(
            "The model drew {}, which no market would quote.",
            counted(n_negative, "negative spread")
        ));
    }

    let means: Vec<f64> = names.iter().filter_map(|spreads| mean(spreads)).collect();
    let change_variances: Vec<f64> = names
        .iter()
        .filter_map(|spreads| variance(&differences(spreads)))
        .collect();
    let change_correlation = mean_change_correlation(names.iter().map(Vec::as_slice));
    let labels = (1..=options.n_names).map(|number| format!("N{number:02}"));
    let mut series: Vec<(String, Vec<f64>)> = labels.zip(names).collect();
    series.push(("index".to_owned(), market.index));
    Ok(Simulated {
        n_names: options.n_names,
        n_dates: options.n_dates,
        mean: mean(&means),
        change_variance: mean(&change_variances),
        change_correlation,
        dates: (0..options.n_dates)
            .map(|date| TimeUnit::Days.moment(weekday(date)))
            .collect(),
        series,
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

/// What all names share.
struct Market {
    /// `x_t`, from the first date.
    index: Vec<f64>,
    /// `mu + beta x_t + lambda_t`, from the second date.
    common_terms: Vec<f64>,
}

impl Market {
    fn draw(options: &SimulationOptions) -> Self {
        let mut random = stream(options.seed, 0);
        let time_sd = options.var_time.sqrt();
        let mut level = INDEX_MEAN;
        let mut index = vec![level];
        let mut common_terms = Vec::new();
        for _ in 1..options.n_dates {
            level = INDEX_DRIFT + INDEX_PERSISTENCE * level + INDEX_SHOCK_SD * random.normal();
            index.push(level);
            common_terms.push(options.mu + options.beta * level + time_sd * random.normal());
        }
        Self {
            index,
            common_terms,
        }
    }
}

/// The spreads of one name. Its `number`, from 1, is also that of its random stream, so further
/// names leave it unchanged.
fn draw_name(options: &SimulationOptions, market: &Market, number: usize) -> Vec<f64> {
    let mut random = stream(options.seed, number);
    let error_sd = options.var_error.sqrt();
    let innovation_sd = error_sd * (1.0 - options.phi * options.phi).sqrt();
    let name_effect = options.var_name.sqrt() * random.normal();
    let mut error = error_sd * random.normal();
    let mut spread = options.first_spread();
    let mut spreads = vec![spread];
    for common_term in &market.common_terms {
        error = options.phi * error + innovation_sd * random.normal();
        spread = common_term + options.eta * spread + name_effect + error;
        spreads.push(spread);
    }
    spreads
}
