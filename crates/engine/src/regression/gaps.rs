//! The gaps between a direction's events, and the score that they give.
//!
//! A *gap* runs from the start of a spell, or from an event, to the next event or to the spell's
//! end. Moves of the other direction do not end it. It is measured in expected events, which makes
//! it standard exponential under the model, but for censoring. With the symbols of
//! [`sample`](super::sample), and after Voß (2012), equations (4.3) and (4.24):
//!
//! ```text
//! mu    = baseline * w * L      the expected events of a segment
//! z     = Σ mu                  over the segments of a gap
//! delta = 1 if an event ends the gap, and 0 otherwise
//! U     = Σ (z² - 2 delta z)    over the gaps: the score for the variance of a hidden factor
//! ```
//!
//! # The efficient variance
//!
//! This goes beyond the thesis. `U` integrates `-2 z(t)`, the length of the open gap, against the
//! events less their expectation. So its predictable variance is `Σ ∫ 4 z² dz = (4/3) Σ z³`.
//! Fitting the baseline and `beta` takes a part of that away:
//!
//! ```text
//! variance = (4/3) Σ z³ - c' J⁻¹ c
//! J        = Σ mu v v'              the information of the full likelihood
//! c        = Σ mu (2 z0 + mu) v     minus the covariance of its gradient with U
//! ```
//!
//! The last two sums run over the segments. `v` is `x` over the estimated columns, followed by a 1
//! for the baseline, and `z0` is the length that the gap had when the segment began. The factor
//! `mu (2 z0 + mu) = (z0 + mu)² - z0²` is how much the segment adds to `Σ z²`.

use super::algebra::{Row, UpperTriangle, add_row, pick};
use super::estimation::Fitted;
use super::sample::Sample;

/// The Nelson-Aalen estimate keeps at most so many steps, which is enough for a picture.
const HAZARD_STEPS: f64 = 200.0;
/// With fewer gaps at risk, the Nelson-Aalen estimate is mostly noise.
const LEAST_AT_RISK: usize = 5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Gap {
    /// `z`.
    pub length: f64,
    /// `delta`.
    pub is_event: bool,
    pub obligor: u32,
}

impl Gap {
    /// The events less their expectation: `delta - z`.
    pub fn surprise(&self) -> f64 {
        f64::from(self.is_event) - self.length
    }

    /// Its part of `U`: `z² - 2 delta z = -z (z + 2 (delta - z))`.
    pub fn score(&self) -> f64 {
        -self.length * (self.length + 2.0 * self.surprise())
    }
}

/// The events at which the gaps are cut.
#[derive(Debug, Clone, Copy)]
pub(super) enum Events<'a> {
    /// Those of the data, each at the end of its segment.
    Observed,
    /// Others in their place, by segment and then by time.
    Drawn(&'a [DrawnEvent]),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct DrawnEvent {
    /// The position of its segment in the walk.
    pub segment: usize,
    /// The share of that segment that lies before it.
    pub share: f64,
}

/// All gaps of one direction.
#[derive(Debug)]
pub(super) struct Gaps {
    /// By obligor, and then by time.
    gaps: Vec<Gap>,
    /// NaN if `J` is singular.
    pub efficient_variance: f64,
}

impl Gaps {
    pub fn new(sample: &Sample<'_>, fitted: &Fitted, mut events: Events<'_>) -> Self {
        let mut cutter = Cutter::default();
        let mut correction = Correction::new(sample.columns.len());
        let mut position = 0;
        sample.walk(|segment, row| {
            if segment.opens_spell {
                cutter.open_spell(segment.obligor);
            }
            let expected = fitted.expected_events(segment, row);
            let added_squares = match &mut events {
                Events::Observed if segment.is_event => cutter.pass_segment(expected, [1.0]),
                Events::Observed => cutter.pass_segment(expected, []),
                Events::Drawn(upcoming) => {
                    let within = take_events(upcoming, position);
                    cutter.pass_segment(expected, within.iter().map(|event| event.share))
                }
            };
            correction.add_segment(row, expected, added_squares);
            position += 1;
        });
        let gaps = cutter.finish();
        let cubes: f64 = gaps.iter().map(|gap| gap.length.powi(3)).sum();
        Self {
            gaps,
            efficient_variance: 4.0 / 3.0 * cubes - correction.value(&fitted.estimated),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Gap> {
        self.gaps.iter()
    }

    /// `U`.
    pub fn score(&self) -> f64 {
        self.iter().map(Gap::score).sum()
    }

    /// Points `[z, H(z)]` of the gaps' Nelson-Aalen estimate, thinned out for a picture.
    ///
    /// `H(z)` sums `1 / (gaps at risk)` over the gaps up to the length `z` that end in an event.
    pub fn cumulative_hazard(&self) -> Vec<[f64; 2]> {
        let mut gaps = self.gaps.clone();
        // At equal lengths events come first, so that a censored gap is still at risk for them.
        gaps.sort_unstable_by(|a, b| {
            let by_length = a.length.total_cmp(&b.length);
            by_length.then(b.is_event.cmp(&a.is_event))
        });
        // A small sample keeps two thirds of its gaps.
        let least_at_risk = (gaps.len() / 3).clamp(1, LEAST_AT_RISK);
        let shown = &gaps[..gaps.len() + 1 - least_at_risk];
        let resolution = shown.last().map_or(0.0, |gap| gap.length) / HAZARD_STEPS;

        let mut points = vec![[0.0, 0.0]];
        let mut hazard = 0.0;
        let mut last_length = 0.0;
        for (shorter_gaps, gap) in shown.iter().enumerate() {
            if !gap.is_event {
                continue;
            }
            hazard += 1.0 / (gaps.len() - shorter_gaps) as f64;
            if gap.length >= last_length + resolution {
                points.push([gap.length, hazard]);
                last_length = gap.length;
            }
        }
        points
    }
}

/// Takes the events of one segment off the front of those that are still to come.
#[inline]
fn take_events<'a>(upcoming: &mut &'a [DrawnEvent], segment: usize) -> &'a [DrawnEvent] {
    let count = upcoming
        .iter()
        .take_while(|event| event.segment == segment)
        .count();
    let (within, later) = upcoming.split_at(count);
    *upcoming = later;
    within
}

/// Joins segments to gaps, and cuts them at the events.
#[derive(Default)]
struct Cutter {
    closed: Vec<Gap>,
    /// Whose gap is open.
    obligor: u32,
    /// The open gap's `z` so far.
    open_length: f64,
}

impl Cutter {
    #[inline]
    fn open_spell(&mut self, obligor: u32) {
        self.close_spell();
        self.obligor = obligor;
    }

    /// Passes a segment with `mu = expected`, and with an event after each of some rising shares of
    /// its length. Returns what the segment adds to `Σ z²`.
    #[inline]
    fn pass_segment(&mut self, expected: f64, events: impl IntoIterator<Item = f64>) -> f64 {
        let mut added_squares = 0.0;
        let mut passed_share = 0.0;
        for share in events {
            added_squares += self.lengthen(expected * (share - passed_share));
            self.close_gap(true);
            passed_share = share;
        }
        added_squares + self.lengthen(expected * (1.0 - passed_share))
    }

    /// Lengthens the open gap from `z0` by `mu`, and returns `mu (2 z0 + mu)`.
    #[inline]
    fn lengthen(&mut self, expected: f64) -> f64 {
        let added_square = expected * (2.0 * self.open_length + expected);
        self.open_length += expected;
        added_square
    }

    #[inline]
    fn close_gap(&mut self, is_event: bool) {
        self.closed.push(Gap {
            length: self.open_length,
            is_event,
            obligor: self.obligor,
        });
        self.open_length = 0.0;
    }

    /// A spell that ends with an event leaves no censored gap.
    #[inline]
    fn close_spell(&mut self) {
        if self.open_length > 0.0 {
            self.close_gap(false);
        }
        self.open_length = 0.0;
    }

    fn finish(mut self) -> Vec<Gap> {
        self.close_spell();
        self.closed
    }
}

/// The sums for `c' J⁻¹ c`, over all columns and then the baseline.
struct Correction {
    /// `J`.
    information: UpperTriangle,
    /// `c`.
    coupling: Vec<f64>,
    /// The position of the baseline's 1 in `v`.
    baseline: usize,
}

impl Correction {
    fn new(columns: usize) -> Self {
        Self {
            information: UpperTriangle::zeros(columns + 1),
            coupling: vec![0.0; columns + 1],
            baseline: columns,
        }
    }

    #[inline]
    fn add_segment(&mut self, row: &Row, expected: f64, added_squares: f64) {
        let baseline = self.baseline;
        self.information.add_outer(row, expected);
        for entry in row {
            self.information[(entry.column, baseline)] += expected * entry.value;
        }
        self.information[(baseline, baseline)] += expected;
        add_row(&mut self.coupling, row, added_squares);
        self.coupling[baseline] += added_squares;
    }

    /// `c' J⁻¹ c` for the estimated columns and the baseline. NaN if `J` is singular.
    fn value(&self, estimated: &[usize]) -> f64 {
        let parameters = [estimated, &[self.baseline]].concat();
        let coupling = pick(&self.coupling, &parameters);
        match self.information.block(&parameters).cholesky() {
            Some(cholesky) => cholesky.solve(&coupling).dot(&coupling),
            None => f64::NAN,
        }
    }
}
