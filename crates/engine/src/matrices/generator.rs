//! From a published matrix to a generator, and so to any horizon.
//!
//! A matrix `P` that spans `T` years is *embeddable* if `P = exp(TQ)` for some generator `Q`. The
//! natural candidate is `L = log(P) / T`, with the principal logarithm. Rounding and empty cells
//! mostly leave it a few negative rates, which a [`Repair`] removes. A [`Reason`] proves that no
//! other candidate would do either.

use std::f64::consts::PI;

use serde::Serialize;

use super::horizons::Horizons;
use super::published::Observed;
use super::repair::{jlt_generator, repaired_generator};
use super::results::{Mobility, Term, cells, table, term_structure};
use super::{Published, Repair, Withdrawals};
use crate::Result;
use crate::advice::{Message, sentences};
use crate::numerics::logarithm::logarithm;
use crate::numerics::markov::{Matrix, rows, transition_matrix};
use crate::options::check_positive;

/// A rate per year that is negative by less than this is 0 but for rounding.
const RATE_TOLERANCE: f64 = 1e-10;
/// The determinant of a triangular matrix equals the product of its diagonal, and may exceed it by
/// this relative rounding error.
const DETERMINANT_TOLERANCE: f64 = 1e-10;

crate::choice! {
    /// A proof that no generator gives a matrix `P` exactly.
    pub enum Reason {
        /// `det P` is not positive, or exceeds the product of the diagonal. Any generator gives
        /// `det P = Π exp(T q_ii)`, and `0 < exp(T q_ii) <= P_ii`.
        Determinant = "determinant",
        /// A chain of possible steps leads from `i` to `j`, yet `P_ij` is 0. In continuous time,
        /// those steps can all happen within any period.
        ZeroReachable = "zero_reachable",
        /// If `det P > exp(-π)`, the principal logarithm is the only candidate. Here it does not
        /// exist, or it has a negative rate.
        Logarithm = "logarithm",
    }
}

impl Reason {
    /// Completes "No generator gives this matrix exactly, ...".
    #[doc(hidden)]
    pub fn clause(self) -> &'static str {
        match self {
            Self::Determinant => "as its determinant shows",
            Self::ZeroReachable => "since it has a 0 for a move that is possible in several steps",
            Self::Logarithm => "since its logarithm is none",
        }
    }
}

crate::options! {
    /// The options of [`generator`].
    pub struct GeneratorOptions {
        /// How negative rates are removed
        method: Repair = Repair::QuasiOptimisation,
        /// Years that the published matrix spans
        #[refers_to(Data)]
        period: f64 = 1.0,
        /// Years that the new matrix spans
        horizon: f64 = 1.0,
        /// Rising horizons of the PD term structure
        #[refers_to(Data)]
        at: Vec<f64> = vec![1.0, 2.0, 3.0, 4.0, 5.0],
        /// Leave the withdrawn out, keep them in their grade, or spread them over the worse states
        withdrawals: Withdrawals = Withdrawals::Drop,
        /// Labels of the column of the withdrawn
        withdrawn: Vec<String> = ["NR", "WR", "WD", "WO", "withdrawn"].map(String::from).to_vec(),
    }
}

/// The result of [`generator`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Embedding {
    /// The labels of the rows and columns, from the best grade to default.
    pub scale: Vec<String>,
    /// How `generator` was found.
    pub method: Repair,
    /// `P`: the published matrix without withdrawals, as fractions in rows that sum to 1.
    pub observed: Vec<Vec<f64>>,
    /// `L`: its principal logarithm, per year. `None` if `P` is singular or has a negative
    /// eigenvalue, which only [`Repair::Jlt`] accepts.
    pub log: Option<Vec<Vec<f64>>>,
    /// `det P`.
    pub determinant: f64,
    /// The number of rates off the diagonal of `log` that are below -1e-10. `None` without a `log`.
    pub negative_rates: Option<usize>,
    /// Whether some generator gives `observed` exactly: false if there is one of the `reasons`,
    /// else true if `log` is a generator. `None` if it is neither proved nor disproved.
    pub embeddable: Option<bool>,
    /// The proofs that no generator gives `observed` exactly, in the order of [`Reason::ALL`].
    pub reasons: Vec<Reason>,
    /// `Q`: a valid generator, per year.
    pub generator: Vec<Vec<f64>>,
    /// `Σ |exp(TQ) - P|` over all cells, as a fraction: by how much `generator` misses `observed`.
    pub distance: f64,
    /// The years that `matrix` spans.
    pub horizon: f64,
    /// `exp(horizon Q)`, as fractions.
    pub matrix: Vec<Vec<f64>>,
    /// How far `matrix` is from one in which nobody moves.
    pub mobility: Mobility,
    /// The PDs at each horizon of the option `at`, without limits.
    pub term_structure: Vec<Term>,
    /// What to know before trusting the result. Serde skips this field.
    #[serde(skip)]
    pub warnings: Vec<String>,
    /// The same warnings, with the settings that they advise. Serde skips them.
    #[serde(skip)]
    pub messages: Vec<Message>,
}

/// Finds a generator `Q` for a published matrix `P`, and from it the matrix for any horizon.
///
/// `P` spans `T` years, the option `period`. Its column of the withdrawn is removed as
/// [`Withdrawals`] says, and its rows are scaled to the sum 1. `Q` is `log(P) / T` if that has no
/// negative rate and the method is not [`Repair::Jlt`]; see [`Repair`] for the other cases. The
/// matrix for `t` years is `exp(tQ)`.
///
/// # Errors
/// - [`Error::Flag`](crate::Error::Flag) if an option is out of its range, or `at` does not rise.
/// - [`Error::Data`](crate::Error::Data) if the matrix breaks a rule of [`Published`]; with
///   [`Repair::Jlt`], if nobody stays in some grade; and with the other methods, if the matrix has
///   no logarithm.
///
/// # Examples
/// ```
/// use notch::matrices::{GeneratorOptions, Published, generator};
///
/// let mut published = Published::new(["A", "D"].map(String::from).to_vec());
/// published.push(1, "A", vec![81.0, 19.0]);
///
/// // If 81 % survive a year, 90 % survive half a year.
/// let result = generator(&published, &GeneratorOptions::default().horizon(0.5))?;
/// assert!((result.matrix[0][0] - 0.9).abs() < 1e-14);
/// assert!((result.generator[0][1] + f64::ln(0.81)).abs() < 1e-14);
/// assert_eq!(result.embeddable, Some(true));
/// # Ok::<(), notch::Error>(())
/// ```
pub fn generator(published: &Published, options: &GeneratorOptions) -> Result<Embedding> {
    let horizons = Horizons::new(options.horizon, &options.at)?;
    check_positive("period", options.period)?;
    let Observed {
        scale,
        matrix: observed,
        warnings,
    } = published.observed(&options.withdrawn, options.withdrawals)?;

    let log = logarithm(&observed).map(|log| log / options.period);
    let generator = if options.method == Repair::Jlt {
        jlt_generator(&observed, options.period, &scale)?
    } else {
        repaired_generator(log.as_ref(), options.method)?
    };
    let misses = transition_matrix(&generator, options.period) - &observed;

    let determinant = observed.determinant();
    let negative_rates = log.as_ref().map(count_negative_rates);
    let log_is_generator = negative_rates == Some(0);
    let reasons = reasons(&observed, determinant, log_is_generator);
    let embeddable = if !reasons.is_empty() {
        Some(false)
    } else if log_is_generator {
        Some(true)
    } else {
        None
    };

    let grades = scale.len() - 1;
    let default = scale.len() - 1;
    let matrices = horizons.map(|&horizon| transition_matrix(&generator, horizon));
    let pd = |term: usize, grade: usize| Some(matrices.terms[term][(grade, default)]);
    Ok(Embedding {
        scale,
        method: options.method,
        observed: rows(&observed),
        log: log.as_ref().map(rows),
        determinant,
        negative_rates,
        embeddable,
        reasons,
        generator: rows(&generator),
        distance: misses.abs().sum(),
        horizon: options.horizon,
        matrix: rows(&matrices.main),
        mobility: Mobility::new(&matrices.main),
        term_structure: term_structure(&options.at, grades, pd),
        warnings: sentences(&warnings),
        messages: warnings,
    })
}

fn count_negative_rates(log: &Matrix) -> usize {
    cells(log.nrows())
        .filter(|&(from, to)| from != to && log[(from, to)] < -RATE_TOLERANCE)
        .count()
}

/// Each [`Reason`] that holds.
fn reasons(observed: &Matrix, determinant: f64, log_is_generator: bool) -> Vec<Reason> {
    let mut reasons = Vec::new();
    let largest_determinant = observed.diagonal().product() * (1.0 + DETERMINANT_TOLERANCE);
    if determinant <= 0.0 || determinant > largest_determinant {
        reasons.push(Reason::Determinant);
    }
    if has_reachable_zero(observed) {
        reasons.push(Reason::ZeroReachable);
    }
    if !log_is_generator && determinant > (-PI).exp() {
        reasons.push(Reason::Logarithm);
    }
    reasons
}

/// Whether a move has the probability 0, although other moves lead to the same destination.
fn has_reachable_zero(matrix: &Matrix) -> bool {
    let states = matrix.nrows();
    // Warshall's transitive closure: each round admits one more state as a stop on the way.
    let mut reaches = table(states, states, |from, to| matrix[(from, to)] > 0.0);
    for via in 0..states {
        for (from, to) in cells(states) {
            if reaches[from][via] && reaches[via][to] {
                reaches[from][to] = true;
            }
        }
    }
    cells(states).any(|(from, to)| from != to && matrix[(from, to)] == 0.0 && reaches[from][to])
}
