//! The likelihood-ratio test of one generator for all periods against one for each.
//!
//! In period `p`, `N_ijp` moves go from `i` to `j` during `R_ip` years at risk in `i`. Without the
//! `p`, these are the sums over all periods. If `q_ij` is constant, the `N_ij` moves fall into the
//! periods with the probabilities `R_ip / R_i`. Against a separate `q_ijp` for each period,
//!
//! ```text
//! statistic = 2 Σ N_ijp ln(N_ijp / E_ijp),    where E_ijp = N_ij R_ip / R_i and 0 ln 0 = 0.
//! ```
//!
//! Each pair of states with a move adds one degree of freedom for each period with `R_ip > 0`,
//! less one.

use serde::Serialize;

use super::results::{Grid, cells};
use super::totals::Totals;
use crate::advice::flag;
use crate::error::require;
use crate::history::{Clock, History, Moment, TimeUnit, time_in_unit};
use crate::numerics::linspace;
use crate::numerics::sample::monte_carlo_p_value;
use crate::numerics::special::chi_square_tail;
use crate::options::check_count;
use crate::random::{Draw, stream};
use crate::runner::{collected, replicate};
use crate::words::short;
use crate::{Result, Runner};

/// Each period has a matrix of counts and a generator in the result.
const MAX_PERIODS: usize = 500;
/// Enough to resolve a p-value of 1e-6.
const MAX_REPLICATIONS: usize = 1_000_000;

crate::options! {
    /// The options of [`homogeneity`].
    pub struct HomogeneityOptions {
        /// Number of periods of equal length
        periods: usize = 2,
        /// Cut at these dates instead, or at these years on the age clock
        #[refers_to(Data)]
        breaks: Vec<Moment> = Vec::new(),
        /// Count time from the window's start, or from each obligor's first row (age)
        clock: Clock = Clock::Calendar,
        /// Number of simulated tables
        reps: usize = 9999,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// The result of [`homogeneity`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Homogeneity {
    /// The labels of the states, from the best grade to default.
    pub scale: Vec<String>,
    /// Twice the log-likelihood ratio, over all pairs of states.
    pub statistic: f64,
    /// Its degrees of freedom. With 0 there is nothing to test: no grade with a move is at risk in
    /// two periods.
    pub df: usize,
    /// From the chi-square distribution. It tends to be too small if many counts are low. `None` if
    /// `df` is 0.
    pub p_value: Option<f64>,
    /// From the simulated tables, and so the one to read. `None` if `df` is 0.
    pub p_value_simulated: Option<f64>,
    /// The statistic split by the grade from which the moves start.
    pub grades: Vec<GradeTest>,
    /// What happened in each period, in the order of time.
    pub periods: Vec<Period>,
}

/// The test of homogeneity for the moves out of one grade.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GradeTest {
    /// The grade's label.
    pub grade: String,
    /// Its part of [`Homogeneity::statistic`].
    pub statistic: f64,
    /// Its part of the degrees of freedom.
    pub df: usize,
    /// From the chi-square distribution. `None` if `df` is 0.
    pub p_value: Option<f64>,
}

/// The moves and the time at risk in one period `(start, end]`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Period {
    /// In years on the clock. A move at this time belongs to the period before.
    pub start: f64,
    /// In years on the clock.
    pub end: f64,
    /// The number of moves, by origin and destination.
    pub counts: Vec<Vec<usize>>,
    /// The years at risk in each state.
    pub exposure: Vec<f64>,
    /// The period's intensities, per year. The row of a grade with nobody at risk is `None`.
    pub generator: Grid,
}

/// Tests whether the intensities are the same in all periods.
///
/// In the [module's symbols](super), with a further index `p` for the period, the likelihood-ratio
/// statistic is `2 Σ N_ijp ln(N_ijp / E_ijp)`, where `E_ijp = N_ij R_ip / R_i`. Each of `reps`
/// simulated tables spreads every `N_ij` over the periods at random, in proportion to `R_ip`. If
/// `k` of them reach the observed statistic, the simulated p-value is `(k + 1) / (reps + 1)`.
///
/// The periods divide the window, or on the age clock the time up to the greatest age at risk.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) unless `reps` is from 1 to 1,000,000, and the number of
///   `periods`, or of `breaks` if there are any, from 1 to 500.
/// - [`Error::Data`](crate::Error::Data) if the `breaks` do not rise, lie outside the window, or
///   are in the wrong unit.
/// - Any error of the runner.
///
/// # Examples
/// ```
/// use notch::Serial;
/// use notch::history::{Actions, History, HistoryOptions, Moment, TimeUnit};
/// use notch::matrices::{HomogeneityOptions, homogeneity};
///
/// // Three obligors in A are watched for two years. Two default at the end of the first.
/// let scale = ["A", "D"].map(String::from).to_vec();
/// let mut actions = Actions::new(TimeUnit::Years);
/// for obligor in 0..3 {
///     actions.push(obligor, 0.0, Some(0));
/// }
/// actions.push(0, 1.0, Some(1));
/// actions.push(1, 1.0, Some(1));
/// let history = History::new(scale, actions, &HistoryOptions::default().end(Moment::Year(2.0)))?;
///
/// // The first year has three of the four years at risk, and so should have 1.5 of the defaults.
/// let options = HomogeneityOptions::default().periods(2).reps(99);
/// let result = homogeneity(&history, &options, &Serial)?;
/// assert!((result.statistic - 2.0 * 2.0 * f64::ln(2.0 / 1.5)).abs() < 1e-14);
/// assert_eq!(result.df, 1);
/// # Ok::<(), notch::Error>(())
/// ```
pub fn homogeneity(
    history: &History,
    options: &HomogeneityOptions,
    runner: &dyn Runner,
) -> Result<Homogeneity> {
    check_count("reps", options.reps, 1, MAX_REPLICATIONS)?;
    let cuts = cuts(history, options)?;
    let totals = Totals::by_period(history, options.clock, &cuts);
    let pairs: Vec<Pair> = cells(history.scale().len())
        .filter_map(|(from, to)| Pair::new(&totals, from, to))
        .collect();

    let test = Test::of(&pairs);
    let p_value_simulated = if test.df > 0 {
        Some(simulated_p_value(test.statistic, &pairs, options, runner)?)
    } else {
        None
    };
    Ok(Homogeneity {
        scale: history.scale().to_vec(),
        statistic: test.statistic,
        df: test.df,
        p_value: test.p_value(),
        p_value_simulated,
        grades: grade_tests(history.grades(), &pairs),
        periods: periods(totals, &cuts),
    })
}

/// The ends of the periods in years on the clock, from 0 to the last time that the clock shows.
fn cuts(history: &History, options: &HomogeneityOptions) -> Result<Vec<f64>> {
    let end = match options.clock {
        Clock::Calendar => history.window_years(),
        Clock::Age => greatest_age(history),
    };
    if options.breaks.is_empty() {
        check_count("periods", options.periods, 1, MAX_PERIODS)?;
        return Ok(linspace(0.0, end, options.periods + 1));
    }
    check_count("breaks", options.breaks.len(), 1, MAX_PERIODS)?;
    let mut cuts = vec![0.0];
    for &moment in &options.breaks {
        cuts.push(break_on_clock(history, moment, options.clock)?);
    }
    cuts.push(end);
    require!(
        cuts.is_sorted_by(|a, b| a < b),
        "{} must rise and lie inside the window, which spans {} years",
        flag("breaks").called("the cuts").button("Change the cuts"),
        short(end)
    );
    Ok(cuts)
}

/// The greatest age at which anybody is at risk, in years.
fn greatest_age(history: &History) -> f64 {
    let mut greatest = 0.0_f64;
    for stay in history.stays() {
        let (_, end) = history.on_clock(&stay, Clock::Age);
        greatest = greatest.max(end);
    }
    greatest / history.unit().per_year()
}

/// A break in years on the clock. It is written like the history's times, or as an age in years.
fn break_on_clock(history: &History, moment: Moment, clock: Clock) -> Result<f64> {
    match clock {
        Clock::Calendar => {
            let time = time_in_unit("breaks", moment, history.unit())?;
            Ok((time - history.window_start()) / history.unit().per_year())
        }
        Clock::Age => time_in_unit("breaks", moment, TimeUnit::Years),
    }
}

/// The moves from one state `i` to another `j`, in the periods with time at risk in `i`.
struct Pair {
    from: usize,
    /// `N_ij`.
    total: usize,
    /// `N_ijp`.
    counts: Vec<usize>,
    /// `R_ip / R_i`.
    shares: Vec<f64>,
}

impl Pair {
    /// `None` if there is no such move, since the pair then says nothing about homogeneity.
    fn new(periods: &[Totals], from: usize, to: usize) -> Option<Self> {
        let exposed = || periods.iter().filter(|period| period.exposure[from] > 0.0);
        let counts: Vec<usize> = exposed().map(|period| period.counts[from][to]).collect();
        let total = counts.iter().sum();
        if total == 0 {
            return None;
        }
        let years: f64 = exposed().map(|period| period.exposure[from]).sum();
        let shares = exposed()
            .map(|period| period.exposure[from] / years)
            .collect();
        Some(Self {
            from,
            total,
            counts,
            shares,
        })
    }

    /// `2 Σ_p N_ijp ln(N_ijp / E_ijp)`, for the observed counts or for simulated ones.
    fn statistic(&self, counts: &[usize]) -> f64 {
        let mut sum = 0.0;
        for (&count, share) in counts.iter().zip(&self.shares) {
            if count > 0 {
                let observed = count as f64;
                let expected = self.total as f64 * share;
                sum += observed * (observed / expected).ln();
            }
        }
        // Rounding can leave a perfect fit just below 0.
        (2.0 * sum).max(0.0)
    }
}

/// The statistic of some pairs, and its degrees of freedom.
struct Test {
    statistic: f64,
    df: usize,
}

impl Test {
    fn of<'a>(pairs: impl IntoIterator<Item = &'a Pair>) -> Self {
        let mut statistic = 0.0;
        let mut df = 0;
        for pair in pairs {
            statistic += pair.statistic(&pair.counts);
            df += pair.shares.len() - 1;
        }
        Self { statistic, df }
    }

    fn p_value(&self) -> Option<f64> {
        (self.df > 0).then(|| chi_square_tail(self.statistic, self.df as f64))
    }
}

/// Ranks the observed statistic among those of tables that are drawn under homogeneity.
fn simulated_p_value(
    observed: f64,
    pairs: &[Pair],
    options: &HomogeneityOptions,
    runner: &dyn Runner,
) -> Result<f64> {
    // A replication's only output is the statistic of its table.
    let outputs = replicate(runner, options.reps, |index| {
        let mut random = stream(options.seed, index);
        let mut statistic = 0.0;
        for pair in pairs {
            let counts = random.multinomial(pair.total, &pair.shares);
            statistic += pair.statistic(&counts);
        }
        vec![statistic]
    })?;
    Ok(monte_carlo_p_value(observed, &collected(&outputs, 0)))
}

fn grade_tests(grades: &[String], pairs: &[Pair]) -> Vec<GradeTest> {
    let mut tests = Vec::new();
    for (from, grade) in grades.iter().enumerate() {
        let test = Test::of(pairs.iter().filter(|pair| pair.from == from));
        tests.push(GradeTest {
            grade: grade.clone(),
            statistic: test.statistic,
            df: test.df,
            p_value: test.p_value(),
        });
    }
    tests
}

fn periods(totals: Vec<Totals>, cuts: &[f64]) -> Vec<Period> {
    totals
        .into_iter()
        .zip(cuts.array_windows())
        .map(|(totals, &[start, end])| Period {
            start,
            end,
            generator: totals.known_rates(),
            counts: totals.counts,
            exposure: totals.exposure,
        })
        .collect()
}
