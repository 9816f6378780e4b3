//! What neglected measurement error does to the estimates: Voß (2012), section 3.2.

use serde::Serialize;

use super::{Finding, Grid, Replications, Study, existing, quantiles};
use crate::matrices::Direction;
use crate::numerics::sample::{mean, standard_deviation};
use crate::regression::directions::ByDirection;
use crate::regression::estimation::{Fitted, Purpose, degeneracies};
use crate::regression::sample::Sample;
use crate::regression::simulation::{COEFFICIENTS, COVARIATES};
use crate::regression::{Likelihood, Ties};
use crate::{Result, Runner};

/// The whiskers, the box and the median of a box plot.
const BOX_PLOT: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

crate::options! {
    /// The options of [`study_bias`].
    pub struct BiasStudyOptions {
        use replications: Replications;
        /// Sizes of the portfolios
        obligors: Vec<usize> = vec![250],
        /// Variances of the hidden factors
        variance: Vec<f64> = vec![0.0, 0.5, 1.0, 1.5, 2.0],
    }
}

/// The outcome of [`study_bias`] for one variance and size.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BiasCell {
    /// The parameters of upgrades: the baseline, and the coefficients of `x1`, `x2` and `x3`.
    pub up: Vec<Bias>,
    /// The same for downgrades.
    pub down: Vec<Bias>,
}

/// How the estimates of one parameter scatter over the portfolios.
///
/// `truth`, `mean`, `sd` and `quantiles` are per year for the baseline, and changes of the log
/// intensity for the coefficients.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bias {
    /// `baseline`, `x1`, `x2` or `x3`.
    pub term: &'static str,
    /// The value with which the portfolios were simulated.
    pub truth: f64,
    /// The mean estimate. `None` if no portfolio has one.
    pub mean: Option<f64>,
    /// The standard deviation, with the divisor `n - 1`. `None` with fewer than two estimates.
    pub sd: Option<f64>,
    /// `mean / truth - 1`, a fraction that is negative for shrinkage towards 0. `None` without a
    /// mean.
    pub relative_bias: Option<f64>,
    /// At 0.05, 0.25, 0.5, 0.75 and 0.95. Each is `None` if no portfolio has an estimate.
    pub quantiles: Vec<Option<f64>>,
}

/// Shows how the estimates shrink when measurement error is neglected.
///
/// For each variance and size it draws portfolios as
/// [`simulate_measurement_error`](crate::regression::simulate_measurement_error) does. It fits
/// `x1`, `x2` and `x3` to each by the partial likelihood of
/// [`regress`](crate::regression::regress()), and compares the estimates with the truth. See Voß
/// (2012), section 3.2 and figure 3.1.
///
/// # Errors
///
/// [`Error::Flag`](crate::Error::Flag) if an option is out of range, and any error of the `runner`.
/// A portfolio whose fit fails is only counted.
///
/// # Examples
///
/// ```
/// use notch::regression::{BiasStudyOptions, Replications, study_bias};
///
/// let options = BiasStudyOptions::default()
///     .variance([2.0])
///     .replications(Replications::default().reps(10));
/// let study = study_bias(&options, &notch::Serial)?;
///
/// // The true coefficient of x1 for downgrades is 1, and so much error shrinks it clearly.
/// let x1 = &study.cells[0].outcome.down[1];
/// assert_eq!(x1.truth, 1.0);
/// assert!(x1.mean.unwrap() < 0.8);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn study_bias(options: &BiasStudyOptions, runner: &dyn Runner) -> Result<Study<BiasCell>> {
    let grid = Grid::new(&options.variance, &options.obligors, &options.replications)?;
    let true_baseline = options.replications.baseline;
    grid.run(runner, estimate_both, |portfolios| BiasCell {
        up: biases(portfolios, Direction::Up, true_baseline),
        down: biases(portfolios, Direction::Down, true_baseline),
    })
}

/// One direction's estimates from one portfolio.
struct Estimates {
    baseline: f64,
    coefficients: [f64; COVARIATES.len()],
}

impl Estimates {
    /// `None` unless every parameter has an estimate.
    fn new(sample: &Sample<'_>) -> Option<Self> {
        let purpose = Purpose::Regression;
        let Ok(Some(fitted)) = Fitted::new(sample, Likelihood::Partial, Ties::Efron, purpose)
        else {
            return None;
        };
        if !degeneracies(sample, Some(&fitted), purpose).is_empty() {
            return None;
        }
        Some(Self {
            baseline: fitted.baseline_at_origin(sample),
            coefficients: std::array::from_fn(|column| fitted.coefficient(sample, column)),
        })
    }

    fn from_numbers(numbers: &[f64]) -> Option<Self> {
        let (&baseline, coefficients) = numbers.split_first()?;
        Some(Self {
            baseline,
            coefficients: coefficients.try_into().ok()?,
        })
    }
}

impl Finding for ByDirection<Estimates> {
    fn to_output(&self) -> Vec<f64> {
        let mut output = Vec::new();
        for estimates in [&self.up, &self.down] {
            output.push(estimates.baseline);
            output.extend(estimates.coefficients);
        }
        output
    }

    fn from_output(output: &[f64]) -> Option<Self> {
        let (up, down) = output.split_at(output.len() / 2);
        Some(Self {
            up: Estimates::from_numbers(up)?,
            down: Estimates::from_numbers(down)?,
        })
    }
}

fn estimate_both(samples: &ByDirection<Sample<'_>>) -> Option<ByDirection<Estimates>> {
    Some(ByDirection {
        up: Estimates::new(&samples.up)?,
        down: Estimates::new(&samples.down)?,
    })
}

/// Of the baseline, and then of each coefficient.
fn biases(
    portfolios: &[ByDirection<Estimates>],
    direction: Direction,
    true_baseline: f64,
) -> Vec<Bias> {
    let fits = portfolios.iter().map(|portfolio| &portfolio[direction]);
    let baselines = existing(fits.clone().map(|fit| fit.baseline));
    let mut biases = vec![Bias::new("baseline", true_baseline, baselines)];
    for (column, name) in COVARIATES.into_iter().enumerate() {
        let estimates = existing(fits.clone().map(|fit| fit.coefficients[column]));
        biases.push(Bias::new(name, COEFFICIENTS[direction][column], estimates));
    }
    biases
}

impl Bias {
    fn new(term: &'static str, truth: f64, estimates: Vec<f64>) -> Self {
        let mean = mean(&estimates);
        Self {
            term,
            truth,
            mean,
            sd: standard_deviation(&estimates),
            relative_bias: mean.map(|mean| mean / truth - 1.0),
            quantiles: quantiles(estimates, BOX_PLOT),
        }
    }
}
