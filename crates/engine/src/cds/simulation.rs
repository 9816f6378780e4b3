//! A panel drawn from the model.

use serde::Serialize;

use super::correlation::Dynamics;
use super::describe::{differences, mean_correlation, standardised_changes};
use super::{Quote, Quotes};
use crate::Result;
use crate::error::require_flag;
use crate::history::{Moment, TimeUnit};
use crate::numerics::sample::{mean, variance};
use crate::options::check_count;
use crate::random::{Draw, stream};
use crate::words::counted;

/// Monday, 2 July 2007.
const FIRST_DAY: usize = 13_696;

crate::options! {
    /// The defaults are the thesis's preferred fit.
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

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulated {
    pub n_names: usize,
    pub n_dates: usize,
    pub mean: Option<f64>,
    pub change_variance: Option<f64>,
    pub change_correlation: Option<f64>,
    #[serde(skip)]
    pub dates: Vec<Moment>,
    /// The names, and last the index.
    #[serde(skip)]
    pub series: Vec<(String, Vec<f64>)>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

fn weekday(date: usize) -> f64 {
    (FIRST_DAY + date / 5 * 7 + date % 5) as f64
}

impl Simulated {
    pub fn quotes(&self) -> Result<Quotes> {
        let quote =
            |(date, &value): (usize, &f64)| Quote::new(weekday(date), value, date as u32 + 2);
        Quotes::new(
            TimeUnit::Days,
            self.series
                .iter()
                .map(|(name, values)| {
                    (name.clone(), values.iter().enumerate().map(quote).collect())
                })
                .collect(),
        )
    }
}

pub fn simulate(options: &SimulationOptions) -> Result<Simulated> {
    let SimulationOptions {
        n_names,
        n_dates,
        mu,
        eta,
        beta,
        phi,
        ..
    } = *options;
    check_count("n-names", n_names, 1, 1000)?;
    check_count("n-dates", n_dates, 2, (5_000_000 / n_names).min(100_000))?;
    let dynamics = Dynamics {
        eta,
        phi,
        variances: [options.var_name, options.var_time, options.var_error],
    };
    dynamics.check()?;
    require_flag!(
        eta.abs() < 1.0 || options.initial.is_some(),
        "--initial is needed when |eta| is 1 or more"
    );
    let initial = options.initial.unwrap_or((mu + 100.0 * beta) / (1.0 - eta));
    let [name_sd, time_sd, error_sd] = dynamics.variances.map(f64::sqrt);

    let mut market = stream(options.seed, 0);
    let (mut index, mut common) = (vec![100.0], Vec::new());
    for date in 1..n_dates {
        index.push(1.0 + 0.99 * index[date - 1] + 5.0 * market.normal());
        common.push(mu + beta * index[date] + time_sd * market.normal());
    }
    let draw = |name: usize| {
        let mut random = stream(options.seed, name);
        let (effect, mut error, mut values) = (
            name_sd * random.normal(),
            error_sd * random.normal(),
            vec![initial],
        );
        for (before, common) in common.iter().enumerate() {
            error = phi * error + error_sd * (1.0 - phi * phi).sqrt() * random.normal();
            values.push(common + eta * values[before] + effect + error);
        }
        (format!("N{name:02}"), values)
    };
    let mut series: Vec<(String, Vec<f64>)> = (1..=n_names).map(draw).collect();
    let names = || series.iter().map(|own| &own.1[..]);
    require_flag!(
        names().flatten().all(|value| value.abs() <= 1e15),
        "the spreads explode; lower --eta or --n-dates"
    );
    let negative = names()
        .flatten()
        .chain(&index)
        .filter(|&&value| value <= 0.0)
        .count();
    let mean_of = |values: Vec<f64>| mean(&values);
    Ok(Simulated {
        n_names,
        n_dates,
        mean: mean_of(names().filter_map(mean).collect()),
        change_variance: mean_of(
            names()
                .filter_map(|values| variance(&differences(values)))
                .collect(),
        ),
        change_correlation: mean_correlation(names().map(standardised_changes)),
        dates: (0..n_dates)
            .map(|date| TimeUnit::Days.moment(weekday(date)))
            .collect(),
        warnings: (negative > 0)
            .then(|| {
                format!(
                    "The model drew {}, which no market would quote.",
                    counted(negative, "negative spread")
                )
            })
            .into_iter()
            .collect(),
        series: {
            series.push(("index".to_owned(), index));
            series
        },
    })
}
