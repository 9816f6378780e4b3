//! The jumps of a cumulative estimate within a range: the input of the smoother.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::cross_validation::{CvScore, cross_validate};
use super::limits::MIN_BANDWIDTH;
use super::tree::MomentTree;
use super::{Boundary, Kernel};

/// A picture cannot tell more jumps apart.
const MAX_PICTURED: usize = 500;

/// The jumps in columns, by rising time.
///
/// What takes a pass over all jumps is computed on first use and kept, so that a further bandwidth
/// is cheap. All jumps must be pushed before that.
#[derive(Debug, Default)]
pub(super) struct Jumps {
    /// `[A, B]`.
    pub range: [f64; 2],
    /// `s_j`.
    pub times: Vec<f64>,
    /// `d_j`.
    pub counts: Vec<f64>,
    /// `w_j`.
    pub weights: Vec<f64>,
    /// `v_j = w_j² / d_j`, as for a Poisson count `d_j` times a known factor.
    pub variances: Vec<f64>,
    /// `E = Σ d_j`.
    pub events: usize,
    tree: OnceLock<MomentTree>,
    standard_deviation: OnceLock<f64>,
    known_scores: Mutex<Vec<KnownScores>>,
}

/// One cross-validation that has been run.
#[derive(Debug)]
struct KnownScores {
    kernel: Kernel,
    boundary: Boundary,
    scores: Vec<CvScore>,
}

impl Jumps {
    pub fn empty(range: [f64; 2]) -> Self {
        Self {
            range,
            ..Self::default()
        }
    }

    /// Adds a jump of `count` events, later than all before.
    pub fn push(&mut self, time: f64, count: u32, weight: f64) {
        self.times.push(time);
        self.counts.push(count.into());
        self.weights.push(weight);
        self.variances.push(weight * weight / f64::from(count));
        self.events += count as usize;
    }

    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// Whether a time lies in the closed range.
    pub fn covers(&self, time: f64) -> bool {
        let [from, to] = self.range;
        (from..=to).contains(&time)
    }

    /// `(B - A) / 2`.
    pub fn half_range(&self) -> f64 {
        let [from, to] = self.range;
        (to - from) / 2.0
    }

    /// Whether there are two jumps, which every automatic bandwidth needs.
    pub fn can_choose_bandwidth(&self) -> bool {
        self.len() >= 2
    }

    /// The positions of up to [`MAX_PICTURED`] jumps, evenly picked and the last among them.
    pub fn for_pictures(&self) -> impl Iterator<Item = usize> {
        // The product below would overflow the 32 bits of WebAssembly's `usize`.
        let count = self.len() as u64;
        let picks = self.len().min(MAX_PICTURED) as u64;
        (1..=picks).map(move |pick| (pick * count / picks) as usize - 1)
    }

    pub fn tree(&self) -> &MomentTree {
        self.tree.get_or_init(|| MomentTree::new(self))
    }

    /// The normal reference bandwidth, `rule_factor sd E^(-1/5)`. Needs two jumps.
    pub fn rule_bandwidth(&self, kernel: Kernel) -> f64 {
        let events = self.events as f64;
        let width = kernel.rule_factor() * self.standard_deviation() * events.powf(-0.2);
        width.max(MIN_BANDWIDTH)
    }

    /// Of the event times: `sd² = Σ d_j (s_j - mean)² / E`.
    fn standard_deviation(&self) -> f64 {
        *self.standard_deviation.get_or_init(|| {
            let events = self.events as f64;
            let counted_times = || self.times.iter().zip(&self.counts);
            let total: f64 = counted_times().map(|(time, count)| time * count).sum();
            let mean = total / events;
            let squares: f64 = counted_times()
                .map(|(time, count)| (time - mean).powi(2) * count)
                .sum();
            (squares / events).sqrt()
        })
    }

    /// The cross-validation scores, widest bandwidth first. Needs two jumps.
    pub fn cv_scores(&self, kernel: Kernel, boundary: Boundary) -> Vec<CvScore> {
        let mut known_scores = self
            .known_scores
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        for known in known_scores.iter() {
            if known.kernel == kernel && known.boundary == boundary {
                return known.scores.clone();
            }
        }
        let scores = cross_validate(self, kernel, boundary);
        known_scores.push(KnownScores {
            kernel,
            boundary,
            scores: scores.clone(),
        });
        scores
    }
}
