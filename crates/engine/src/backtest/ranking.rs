//! How well the PDs rank the obligors: the area under the ROC curve, with DeLong's variance.
//!
//! [`Auc`] defines the symbols. Obligors with equal PDs are tied, so the work is by grade.

use serde::Serialize;

use super::Case;
use super::case::{Tally, sum_over};
use crate::numerics::normal;

/// A variance up to this is rounding, and nothing can be tested with it.
const MIN_VARIANCE: f64 = 1e-30;

/// The area `A` under the ROC curve: the probability that a defaulter has a higher PD than a
/// survivor, with ties counting half.
///
/// Of `M` defaulters and `S` survivors in all, let `d` and `s` have a certain PD. Let `V` be the
/// share of survivors with a lower PD and `W` that of defaulters with a higher one, again with ties
/// counting half. With sums over the distinct PDs,
///
/// ```text
/// A      = Σ d V / M
/// var(A) = Σ d (V - A)² / (M (M - 1)) + Σ s (W - A)² / (S (S - 1))
/// ```
///
/// The variance is DeLong's, and assumes independent defaults. Without a defaulter or without a
/// survivor, all values are `None`.
#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Auc {
    /// `A`, which is 0.5 for PDs that tell nothing and 1 for a perfect ranking.
    pub estimate: Option<f64>,
    /// `2A - 1`.
    pub accuracy_ratio: Option<f64>,
    /// `var(A)`. `None` with fewer than two defaulters or two survivors.
    pub variance: Option<f64>,
    /// The lower normal confidence limit of `A`, at least 0. `None` without a variance.
    pub lower: Option<f64>,
    /// The upper normal confidence limit of `A`, at most 1. `None` without a variance.
    pub upper: Option<f64>,
    /// `Φ((A - A₀) / √var(A))`, which is small if discrimination was lost since the initial AUC
    /// `A₀`. `None` without `A₀` or without a positive variance.
    pub p_value: Option<f64>,
    /// The ROC and CAP curves. From the origin and the worst PD on, each point has the shares of
    /// survivors, of defaulters and of all obligors passed. Empty without `A`. Serde skips it.
    #[serde(skip)]
    pub curve: Vec<[f64; 3]>,
}

/// A number of obligors, by their outcome.
#[derive(Debug, Clone, Copy, Default)]
struct Outcomes {
    survivors: f64,
    defaulters: f64,
}

impl Outcomes {
    fn of(grades: &[&Case]) -> Self {
        Self {
            survivors: sum_over(grades, Tally::survivors),
            defaulters: sum_over(grades, |grade| grade.defaults),
        }
    }

    fn add(&mut self, other: Self) {
        self.survivors += other.survivors;
        self.defaulters += other.defaulters;
    }

    fn obligors(self) -> f64 {
        self.survivors + self.defaulters
    }
}

/// The obligors that share a PD.
struct Rank {
    members: Outcomes,
    /// `V`.
    survivors_better: f64,
    /// `W`.
    defaulters_worse: f64,
}

/// The AUC of a period's grades, with limits at the confidence `level`.
pub(super) fn auc(grades: &[&Case], level: f64, initial_auc: Option<f64>) -> Auc {
    let all = Outcomes::of(grades);
    if all.survivors == 0.0 || all.defaulters == 0.0 {
        return Auc::default();
    }
    let ranks = ranks(grades, all);
    let weighted_shares: f64 = ranks
        .iter()
        .map(|rank| rank.members.defaulters * rank.survivors_better)
        .sum();
    let estimate = weighted_shares / all.defaulters;
    let mut auc = Auc {
        estimate: Some(estimate),
        accuracy_ratio: Some(2.0 * estimate - 1.0),
        curve: curve(&ranks, all),
        ..Auc::default()
    };
    if all.survivors < 2.0 || all.defaulters < 2.0 {
        return auc;
    }

    let variance = delong_variance(&ranks, all, estimate);
    let half_width = normal::two_sided(level) * variance.sqrt();
    auc.variance = Some(variance);
    auc.lower = Some((estimate - half_width).clamp(0.0, 1.0));
    auc.upper = Some((estimate + half_width).clamp(0.0, 1.0));
    if let Some(initial_auc) = initial_auc
        && variance > MIN_VARIANCE
    {
        auc.p_value = Some(normal::cdf((estimate - initial_auc) / variance.sqrt()));
    }
    auc
}

/// From the worst PD to the best.
fn ranks(grades: &[&Case], all: Outcomes) -> Vec<Rank> {
    let mut worst_first = grades.to_vec();
    worst_first.sort_by(|a, b| b.pd.total_cmp(&a.pd));
    let mut ranks = Vec::new();
    let mut worse = Outcomes::default();
    for tied_grades in worst_first.chunk_by(|a, b| a.pd == b.pd) {
        let members = Outcomes::of(tied_grades);
        ranks.push(Rank {
            members,
            survivors_better: 1.0 - (worse.survivors + members.survivors / 2.0) / all.survivors,
            defaulters_worse: (worse.defaulters + members.defaulters / 2.0) / all.defaulters,
        });
        worse.add(members);
    }
    ranks
}

/// See [`Auc::curve`].
fn curve(ranks: &[Rank], all: Outcomes) -> Vec<[f64; 3]> {
    let mut curve = vec![[0.0; 3]];
    let mut passed = Outcomes::default();
    for rank in ranks {
        passed.add(rank.members);
        curve.push([
            passed.survivors / all.survivors,
            passed.defaulters / all.defaulters,
            passed.obligors() / all.obligors(),
        ]);
    }
    curve
}

/// `Σ d (V - A)² / (M (M - 1)) + Σ s (W - A)² / (S (S - 1))`.
fn delong_variance(ranks: &[Rank], all: Outcomes, estimate: f64) -> f64 {
    let defaulter_pairs = all.defaulters * (all.defaulters - 1.0);
    let survivor_pairs = all.survivors * (all.survivors - 1.0);
    let mut variance = 0.0;
    for rank in ranks {
        let of_defaulters = rank.members.defaulters * (rank.survivors_better - estimate).powi(2);
        let of_survivors = rank.members.survivors * (rank.defaulters_worse - estimate).powi(2);
        variance += of_defaulters / defaulter_pairs + of_survivors / survivor_pairs;
    }
    variance
}
