//! How well the PDs rank the obligors.

use serde::Serialize;

use super::Case;
use crate::numerics::normal;

#[derive(Debug, Clone, PartialEq, Default, Serialize)]
#[non_exhaustive]
pub struct Auc {
    pub estimate: Option<f64>,
    pub accuracy_ratio: Option<f64>,
    /// DeLong's.
    pub variance: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// Against a loss of discrimination since the initial AUC.
    pub p_value: Option<f64>,
    /// From the worst PD on: the shares of survivors, of defaulters and of all obligors passed.
    #[serde(skip)]
    pub curve: Vec<[f64; 3]>,
}

pub(super) fn auc(cases: &[&Case], level: f64, initial: Option<f64>) -> Auc {
    let mut cases = cases.to_vec();
    cases.sort_by(|a, b| b.pd.total_cmp(&a.pd));
    let totals = |cases: &[&Case]| {
        cases
            .iter()
            .map(|case| case.counts())
            .fold([0.0; 2], |sum, [all, bad]| {
                [sum[0] + all - bad, sum[1] + bad]
            })
    };
    let [survivors, defaulters] = totals(&cases);
    if survivors == 0.0 || defaulters == 0.0 {
        return Auc::default();
    }
    let (mut curve, mut groups, mut passed) = (vec![[0.0; 3]], Vec::new(), [0.0; 2]);
    for [good, bad] in cases.chunk_by(|a, b| a.pd == b.pd).map(totals) {
        // The share of survivors ranked better, and of defaulters ranked worse, with ties counting half.
        groups.push([
            good,
            bad,
            1.0 - (passed[0] + good / 2.0) / survivors,
            (passed[1] + bad / 2.0) / defaulters,
        ]);
        passed = [passed[0] + good, passed[1] + bad];
        curve.push([
            passed[0] / survivors,
            passed[1] / defaulters,
            (passed[0] + passed[1]) / (survivors + defaulters),
        ]);
    }
    let estimate = groups
        .iter()
        .map(|[_, bad, better, _]| bad * better)
        .sum::<f64>()
        / defaulters;
    let part = |[good, bad, better, worse]: &[f64; 4]| {
        bad * (better - estimate).powi(2) / (defaulters * (defaulters - 1.0))
            + good * (worse - estimate).powi(2) / (survivors * (survivors - 1.0))
    };
    let variance =
        (survivors >= 2.0 && defaulters >= 2.0).then(|| groups.iter().map(part).sum::<f64>());
    let [lower, upper] = [-1.0, 1.0].map(|side| {
        variance.map(|variance| {
            (estimate + side * normal::two_sided(level) * variance.sqrt()).clamp(0.0, 1.0)
        })
    });
    let p_value = initial
        .zip(variance.filter(|&variance| variance > 1e-30))
        .map(|(initial, variance)| normal::cdf((estimate - initial) / variance.sqrt()));
    Auc {
        estimate: Some(estimate),
        accuracy_ratio: Some(2.0 * estimate - 1.0),
        variance,
        lower,
        upper,
        p_value,
        curve,
    }
}
