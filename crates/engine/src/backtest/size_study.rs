//! The true size of the asymptotic test in a finite portfolio. [`study_size`] states what is
//! measured, in the symbols of the [module](super).
//!
//! Cormann (2005), *Backtesting von Kreditrisikomodellen*, chapter 5.

use serde::Serialize;

use super::case::MIN_POSITIVE_RHO;
use super::correlation::rho_flag;
use super::one_factor::OneFactor;
use super::options::check_probabilities;
use super::{Case, CorrelationOptions, Model, ModelOptions};
use crate::advice::{flag, message};
use crate::error::{require, require_flag};
use crate::options::{check_count, check_probability};
use crate::random::{Draw, stream};
use crate::runner::replicate;
use crate::{Error, Result, Runner};

/// The most values of `obligors` and of `alpha`, which make a table's rows and columns.
const MAX_LISTED: usize = 20;
/// The most portfolios of all sizes together, since the count of each is kept.
const MAX_PORTFOLIOS: usize = 20_000_000;
/// The most obligors in a portfolio, since the probability of every count is kept.
const MAX_OBLIGORS: usize = 1_000_000;
/// Portfolios are so cheap that a replication draws this many.
const BATCH: usize = 5000;

crate::options! {
    /// The options of [`study_size`], which needs a `pd`.
    pub struct SizeStudyOptions {
        use correlation: CorrelationOptions;
        /// The true and forecast default probability
        pd: Option<f64> = None,
        /// Sizes of the portfolios
        obligors: Vec<usize> = vec![100, 500, 1000, 6000],
        /// Nominal sizes of the test
        alpha: Vec<f64> = vec![0.01, 0.05],
        /// Portfolios of each size
        reps: usize = 200_000,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

impl SizeStudyOptions {
    /// The case of each number of obligors, if the options are sound. There is at least one.
    fn checked_cases(&self) -> Result<Vec<Case>> {
        let Some(pd) = self.pd else {
            return Err(Error::flag(message!("{} is needed", flag("pd"))));
        };
        require_flag!(
            (1..=MAX_LISTED).contains(&self.obligors.len()) && self.alpha.len() <= MAX_LISTED,
            "{} and {} may list {MAX_LISTED} values at most",
            flag("obligors"),
            flag("alpha")
        );
        check_count("reps", self.reps, 1, MAX_PORTFOLIOS / self.obligors.len())?;
        check_probabilities("alpha", &self.alpha)?;
        // The model is fixed here, so a refusal must not advise another.
        check_probability("pd", pd)?;
        require!(
            self.correlation.resolve(pd, None)? >= MIN_POSITIVE_RHO,
            "the asymptotic model needs a positive {}",
            rho_flag().called("correlation")
        );
        let model = ModelOptions::default()
            .correlation(self.correlation.clone())
            .model(Model::Asymptotic);
        self.obligors
            .iter()
            .map(|&obligors| Case::to_simulate(pd, obligors, MAX_OBLIGORS, &model))
            .collect()
    }
}

/// The result of [`study_size`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizeStudy {
    /// The asset correlation of all portfolios.
    pub rho: f64,
    /// One row for each number of obligors, in the order of the options.
    pub rows: Vec<SizeRow>,
}

/// How well the asymptotic model suits one number of obligors.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SizeRow {
    /// The number of obligors `n`.
    pub obligors: usize,
    /// For each `alpha`, the fraction of simulated portfolios in which the test rejects.
    pub size: Vec<f64>,
    /// The greatest gap between the simulated and the asymptotic distribution function over the
    /// counts from 1 to `n`, as a probability.
    pub distance: f64,
    /// For each `alpha`, the probability that the test rejects under the exact model.
    pub exact_size: Vec<f64>,
    /// As `distance`, with the exact distribution function.
    pub exact_distance: f64,
    /// The greatest gap between the exact and the asymptotic distribution function at any rate.
    pub exact_kolmogorov: f64,
}

/// How often the one-sided asymptotic test rejects a true PD in a finite portfolio (chapter 5).
///
/// In the symbols of the [module](super), with `F` the distribution function of the rate `D/n`:
///
/// ```text
/// size     = P(D > n κ(1 - α))
/// distance = max |F(i/n) - Φ(T(i/n))|      over i = 1, ..., n      (5.7)
/// ```
///
/// Both are found by simulation, as in the thesis, and from the exact model. The Kolmogorov
/// distance also looks at `i = 0` and just before each jump of `F`, where the gap can be far wider.
///
/// # Errors
/// - [`Error::Flag`] without a `pd`, unless that and each `alpha` lie strictly between 0 and 1, or
///   with more than 20 values in a list, 1,000,000 obligors or 20,000,000 portfolios in all. Also
///   without any obligors or portfolios, and for malformed loadings.
/// - [`Error::Data`] unless the correlation is positive and below 1.
/// - [`Error::Interrupted`] if the runner gives up.
///
/// # Examples
/// The test rejects a single obligor whenever it defaults, so the true size is the PD.
///
/// ```
/// use notch::Serial;
/// use notch::backtest::{SizeStudyOptions, study_size};
///
/// let options = SizeStudyOptions::default().pd(0.1).obligors([1]).alpha([0.01]).reps(10_000);
/// let row = &study_size(&options, &Serial)?.rows[0];
///
/// assert!((row.exact_size[0] - 0.1).abs() < 1e-10);
/// assert!((row.size[0] - 0.1).abs() < 0.01);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn study_size(options: &SizeStudyOptions, runner: &dyn Runner) -> Result<SizeStudy> {
    let cases = options.checked_cases()?;
    let model = cases[0].one_factor();
    // The cases take turns, so that an unfinished study has something of each.
    let replications = cases.len() * options.reps.div_ceil(BATCH);
    let batches = replicate(runner, replications, |index| {
        draw_batch(model, options, index)
    })?;

    let mut rows = Vec::new();
    for (position, case) in cases.iter().enumerate() {
        let batches_of_case = batches.iter().skip(position).step_by(cases.len());
        let simulated = frequencies(batches_of_case, options.obligors[position]);
        rows.push(size_row(case, &simulated, &options.alpha));
    }
    Ok(SizeStudy {
        rho: model.rho,
        rows,
    })
}

/// One replication: the number of defaults in each of its portfolios.
fn draw_batch(model: OneFactor, options: &SizeStudyOptions, index: usize) -> Vec<f64> {
    let cases = options.obligors.len();
    let obligors = options.obligors[index % cases];
    let drawn_before = index / cases * BATCH;
    let portfolios = BATCH.min(options.reps - drawn_before);
    let mut random = stream(options.seed, index);
    let mut counts = Vec::with_capacity(portfolios);
    for _ in 0..portfolios {
        let chances = model.given(random.normal());
        counts.push(random.binomial(obligors, chances.default) as f64);
    }
    counts
}

/// The share of the portfolios with each number of defaults, from 0 to `obligors`.
fn frequencies<'a>(
    batches: impl Iterator<Item = &'a Vec<f64>> + Clone,
    obligors: usize,
) -> Vec<f64> {
    // An unfinished study has empty batches, and so fewer portfolios than were asked for.
    let portfolios: usize = batches.clone().map(Vec::len).sum();
    let share = 1.0 / portfolios.max(1) as f64;
    let mut frequencies = vec![0.0; obligors + 1];
    for &count in batches.flatten() {
        frequencies[count as usize] += share;
    }
    frequencies
}

/// Compares the `simulated` masses of the counts from 0 to `n`, and the exact ones, with the limit.
fn size_row(case: &Case, simulated: &[f64], alphas: &[f64]) -> SizeRow {
    let obligors = case.obligors.unwrap_or(1);
    let model = case.one_factor();
    let exact = case.count_law().masses(obligors + 1);
    let asymptotic_cdf: Vec<f64> = (0..=obligors)
        .map(|count| model.rate_cdf(count as f64 / obligors as f64))
        .collect();
    let first_rejected: Vec<usize> = alphas
        .iter()
        .map(|&alpha| (obligors as f64 * model.critical_rate(alpha)) as usize + 1)
        .collect();
    let sizes = |masses| {
        first_rejected
            .iter()
            .map(|&count| tail(masses, count))
            .collect()
    };
    let exact_gaps = Gaps::between(&exact, &asymptotic_cdf);
    SizeRow {
        obligors,
        size: sizes(simulated),
        distance: Gaps::between(simulated, &asymptotic_cdf).at_positive_counts,
        exact_size: sizes(&exact),
        exact_distance: exact_gaps.at_positive_counts,
        exact_kolmogorov: exact_gaps.anywhere,
    }
}

/// `P(D ≥ count)`. Unlike `sum`, the loop gives a positive 0 beyond the last mass.
fn tail(masses: &[f64], count: usize) -> f64 {
    let mut tail = 0.0;
    for mass in masses.iter().skip(count) {
        tail += mass;
    }
    tail
}

/// The greatest gaps between a count's distribution function and a continuous one.
#[derive(Default)]
struct Gaps {
    /// At the counts from 1 on, as in equation 5.7.
    at_positive_counts: f64,
    /// At every count, and just before it.
    anywhere: f64,
}

impl Gaps {
    /// From the count's masses, and the continuous function at the same counts.
    fn between(masses: &[f64], continuous_cdf: &[f64]) -> Self {
        let mut gaps = Self::default();
        let mut cdf = 0.0;
        for (count, (mass, continuous)) in masses.iter().zip(continuous_cdf).enumerate() {
            let gap_before_jump = f64::abs(cdf - continuous);
            cdf += mass;
            let gap = f64::abs(cdf - continuous);
            if count > 0 {
                gaps.at_positive_counts = gaps.at_positive_counts.max(gap);
            }
            gaps.anywhere = gaps.anywhere.max(gap).max(gap_before_jump);
        }
        gaps
    }
}
