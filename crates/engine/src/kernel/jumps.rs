//! The jumps of a cumulative estimate within a range.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::cross_validation::{CvScore, cross_validate};
use super::tree::MomentTree;
use super::{Boundary, Kernel};

/// Distinct rising times with counts and weights, and what has been derived from them so far.
#[derive(Debug, Default)]
pub(super) struct Jumps {
    pub range: [f64; 2],
    pub times: Vec<f64>,
    pub counts: Vec<f64>,
    pub weights: Vec<f64>,
    pub variances: Vec<f64>,
    pub events: usize,
    tree: OnceLock<MomentTree>,
    spread: OnceLock<f64>,
    scores: Mutex<Vec<(Kernel, Boundary, Vec<CvScore>)>>,
}

impl Jumps {
    /// From (time, count, weight).
    pub fn new(range: [f64; 2], rising: impl Iterator<Item = (f64, u32, f64)>) -> Self {
        let mut jumps = Self {
            range,
            ..Self::default()
        };
        for (time, count, weight) in rising {
            jumps.times.push(time);
            jumps.counts.push(count.into());
            jumps.weights.push(weight);
            jumps.variances.push(weight * weight / f64::from(count));
            jumps.events += count as usize;
        }
        jumps
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// Up to 500 of the jumps, evenly picked and the last among them.
    pub fn for_pictures(&self) -> impl Iterator<Item = usize> {
        let (count, picks) = (self.len() as u64, self.len().min(500) as u64);
        (1..=picks).map(move |pick| (pick * count / picks) as usize - 1)
    }

    pub fn tree(&self) -> &MomentTree {
        self.tree.get_or_init(|| MomentTree::new(self))
    }

    /// The normal reference bandwidth. Needs two jumps.
    pub fn rule(&self, kernel: Kernel) -> f64 {
        let events = self.events as f64;
        let spread = self.spread.get_or_init(|| {
            let pairs = || self.times.iter().zip(&self.counts);
            let mean = pairs().map(|(time, count)| time * count).sum::<f64>() / events;
            (pairs()
                .map(|(time, count)| (time - mean).powi(2) * count)
                .sum::<f64>()
                / events)
                .sqrt()
        });
        (kernel.rule_factor() * spread * events.powf(-0.2)).max(1e-12)
    }

    /// The cross-validation scores, widest bandwidth first. Needs two jumps.
    pub fn scores(&self, kernel: Kernel, boundary: Boundary) -> Vec<CvScore> {
        let mut known = self.scores.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., scores)) = known
            .iter()
            .find(|entry| (entry.0, entry.1) == (kernel, boundary))
        {
            return scores.clone();
        }
        let scores = cross_validate(self, kernel, boundary);
        known.push((kernel, boundary, scores.clone()));
        scores
    }
}
