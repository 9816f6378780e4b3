//! The size and the power of the score test: Voß (2012), section 4.3.

use serde::Serialize;

use super::{Finding, Grid, Replications, Study, existing, quantiles};
use crate::numerics::special::chi_square_tail;
use crate::options::check_probability;
use crate::regression::directions::ByDirection;
use crate::regression::sample::Sample;
use crate::regression::statistic::Tested;
use crate::regression::{Likelihood, Ties, Variance};
use crate::{Result, Runner};

/// A portfolio that does not fail has events in both directions.
const DEGREES_OF_FREEDOM: f64 = 2.0;

crate::options! {
    /// The options of [`study_score_test`].
    pub struct ScoreStudyOptions {
        use replications: Replications;
        /// Sizes of the portfolios
        obligors: Vec<usize> = vec![25, 50, 100, 250],
        /// Variances of the hidden factors
        variance: Vec<f64> = vec![0.0, 0.5, 1.0],
        /// Size of the test
        alpha: f64 = 0.05,
    }
}

/// The outcome of [`study_score_test`] for one variance and size.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ScoreCell {
    /// The test with [`Variance::Efficient`].
    pub efficient: Rejections,
    /// The test with [`Variance::OuterProduct`].
    pub outer_product: Rejections,
    /// The test with [`Variance::Hessian`].
    pub hessian: Rejections,
}

/// How one method of the score test did on the `n` portfolios for which it has a statistic.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rejections {
    /// The fraction of them in which it rejects. `None` if `n` is 0.
    pub rate: Option<f64>,
    /// The standard error of that fraction, `sqrt(rate (1 - rate) / n)`. `None` if `n` is 0.
    pub se: Option<f64>,
    /// The number of portfolios that were fitted but have no statistic. They are not among the `n`.
    pub undefined: usize,
    /// Of the statistic, at 0.01, 0.02, ... 0.99. Each is `None` if `n` is 0.
    pub quantiles: Vec<Option<f64>>,
}

/// Finds how often each of the score test's three methods rejects.
///
/// For each variance and size it draws portfolios as
/// [`simulate_measurement_error`](crate::regression::simulate_measurement_error) does, and applies
/// [`score_test`](crate::regression::score_test) to each with the terms `x1`, `x2` and `x3`. The
/// rate of rejection is the test's size at variance 0, and its power otherwise. See Voß (2012),
/// section 4.3 and table 4.1.
///
/// # Errors
///
/// [`Error::Flag`](crate::Error::Flag) if an option is out of range, and any error of the `runner`.
/// A portfolio whose fit fails is only counted.
///
/// # Examples
///
/// ```
/// use notch::regression::{Replications, ScoreStudyOptions, study_score_test};
///
/// let options = ScoreStudyOptions::default()
///     .obligors([250])
///     .variance([1.0])
///     .replications(Replications::default().reps(5));
/// let study = study_score_test(&options, &notch::Serial)?;
///
/// // So much error in so many obligors is hardly ever missed.
/// assert_eq!(study.cells[0].outcome.efficient.rate, Some(1.0));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn study_score_test(
    options: &ScoreStudyOptions,
    runner: &dyn Runner,
) -> Result<Study<ScoreCell>> {
    let alpha = options.alpha;
    check_probability("alpha", alpha)?;
    let grid = Grid::new(&options.variance, &options.obligors, &options.replications)?;
    grid.run(
        runner,
        |samples| Statistics::new(samples, alpha),
        |portfolios| ScoreCell {
            efficient: Rejections::new(portfolios, |found| found.efficient, alpha),
            outer_product: Rejections::new(portfolios, |found| found.outer_product, alpha),
            hessian: Rejections::new(portfolios, |found| found.hessian, alpha),
        },
    )
}

/// One portfolio's statistic by each method, or NaN where a method has none.
struct Statistics {
    efficient: f64,
    outer_product: f64,
    hessian: f64,
}

impl Statistics {
    /// `None` unless both likelihoods estimate every parameter.
    fn new(samples: &ByDirection<Sample<'_>>, alpha: f64) -> Option<Self> {
        let full = Tested::new(samples, Likelihood::Full, Ties::Efron).ok()?;
        let partial = Tested::new(samples, Likelihood::Partial, Ties::Efron).ok()?;
        if !full.warnings.is_empty() || !partial.warnings.is_empty() {
            return None;
        }
        let statistic = |tested: &Tested<'_>, method: Variance| {
            tested.verdict(method, alpha).statistic.unwrap_or(f64::NAN)
        };
        Some(Self {
            efficient: statistic(&full, Variance::Efficient),
            outer_product: statistic(&partial, Variance::OuterProduct),
            hessian: statistic(&partial, Variance::Hessian),
        })
    }
}

impl Finding for Statistics {
    fn to_output(&self) -> Vec<f64> {
        vec![self.efficient, self.outer_product, self.hessian]
    }

    fn from_output(output: &[f64]) -> Option<Self> {
        let &[efficient, outer_product, hessian] = output else {
            return None;
        };
        Some(Self {
            efficient,
            outer_product,
            hessian,
        })
    }
}

impl Rejections {
    /// For the method whose statistic `statistic_of` picks.
    fn new(portfolios: &[Statistics], statistic_of: fn(&Statistics) -> f64, alpha: f64) -> Self {
        let statistics = existing(portfolios.iter().map(statistic_of));
        let rejected = statistics
            .iter()
            .filter(|&&statistic| chi_square_tail(statistic, DEGREES_OF_FREEDOM) < alpha)
            .count();
        let count = statistics.len() as f64;
        let rate = (count > 0.0).then(|| rejected as f64 / count);
        let percentiles = (1..100).map(|percent| f64::from(percent) / 100.0);
        Self {
            rate,
            se: rate.map(|rate| (rate * (1.0 - rate) / count).sqrt()),
            undefined: portfolios.len() - statistics.len(),
            quantiles: quantiles(statistics, percentiles),
        }
    }
}
