//! From the bandwidth options to the width of each jump.

use super::cross_validation::{CvScore, best_position};
use super::jumps::Jumps;
use super::neighbours::Neighbours;
use super::smoother::Widths;
use super::{Bandwidth, Smoothing};
use crate::advice::{Message, message};

/// What the automatic choices would give, as a help in picking a bandwidth by hand.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct BandwidthGuide {
    /// The bandwidth of [`Bandwidth::Rule`], in years or the unit of a plain sample.
    pub rule: f64,
    /// The bandwidth of [`Bandwidth::CrossValidated`], in the same unit.
    pub cv: f64,
    /// The candidates of cross-validation, widest first.
    pub scores: Vec<CvScore>,
}

impl BandwidthGuide {
    /// `None` with fewer than two jumps.
    pub(super) fn new(jumps: &Jumps, smoothing: &Smoothing) -> Option<Self> {
        if !jumps.can_choose_bandwidth() {
            return None;
        }
        let scores = jumps.cv_scores(smoothing.kernel, smoothing.boundary_rule());
        Some(Self {
            rule: jumps.rule_bandwidth(smoothing.kernel),
            cv: scores[best_position(&scores)].bandwidth,
            scores,
        })
    }
}

/// The bandwidths, and what a result tells of how they were found.
#[derive(Debug)]
pub(super) struct Choice {
    pub widths: Widths,
    /// The mass that nearest neighbours collect, if they gave the widths.
    pub mass: Option<f64>,
    /// The scores, if cross-validation gave the widths.
    pub cv: Option<Vec<CvScore>>,
}

impl Choice {
    /// The bandwidths that checked options ask for.
    pub fn new(jumps: &Jumps, smoothing: &Smoothing, warnings: &mut Vec<Message>) -> Self {
        if let Some(Bandwidth::Given(width)) = smoothing.bandwidth {
            return Self::fixed(width);
        }
        if !jumps.can_choose_bandwidth() {
            warnings.push(message!(
                "With fewer than two distinct event times, the bandwidth is half the range."
            ));
            return Self::fixed(jumps.half_range());
        }
        if let Some(count) = smoothing.neighbours {
            return Self::by_neighbours(jumps, smoothing, count, warnings);
        }
        if smoothing.bandwidth == Some(Bandwidth::CrossValidated) {
            return Self::cross_validated(jumps, smoothing, warnings);
        }
        Self::fixed(jumps.rule_bandwidth(smoothing.kernel))
    }

    pub fn fixed(width: f64) -> Self {
        Self {
            widths: Widths::Fixed(width),
            mass: None,
            cv: None,
        }
    }

    /// Variable widths that collect a mass, or all that there is.
    pub fn variable(neighbours: &Neighbours<'_>, wanted_mass: f64) -> Self {
        let mass = wanted_mass.min(neighbours.total_mass());
        Self {
            widths: Widths::Variable(neighbours.widths(mass)),
            mass: Some(mass),
            cv: None,
        }
    }

    /// The widest of the widths that collect a mass, or all that there is.
    fn widest(neighbours: &Neighbours<'_>, wanted_mass: f64) -> Self {
        let mass = wanted_mass.min(neighbours.total_mass());
        Self {
            widths: Widths::Fixed(neighbours.widest(mass)),
            mass: Some(mass),
            cv: None,
        }
    }

    fn by_neighbours(
        jumps: &Jumps,
        smoothing: &Smoothing,
        count: usize,
        warnings: &mut Vec<Message>,
    ) -> Self {
        let neighbours = Neighbours::new(jumps, smoothing.smoother);
        let wanted_mass = neighbours.mass_of(count);
        if !neighbours.can_collect(wanted_mass) {
            warnings.push(message!(
                "There are too few events for {count} neighbours, so all of them are used."
            ));
        }
        if smoothing.bandwidth == Some(Bandwidth::Widest) {
            Self::widest(&neighbours, wanted_mass)
        } else {
            Self::variable(&neighbours, wanted_mass)
        }
    }

    fn cross_validated(jumps: &Jumps, smoothing: &Smoothing, warnings: &mut Vec<Message>) -> Self {
        let scores = jumps.cv_scores(smoothing.kernel, smoothing.boundary_rule());
        let best = best_position(&scores);
        let is_widest = best == 0;
        let is_narrowest = best + 1 == scores.len();
        if is_widest || is_narrowest {
            let end = if is_widest { "widest" } else { "narrowest" };
            warnings.push(message!(
                "Cross-validation chose its {end} candidate, so the best bandwidth may lie beyond."
            ));
        }
        Self {
            widths: Widths::Fixed(scores[best].bandwidth),
            mass: None,
            cv: Some(scores),
        }
    }
}
