//! The columns of one direction's model, and their scaling.
//!
//! A number or a series is one column, and a factor has one for each level but its reference. The
//! likelihoods see each column as `(x - centre) * scale`, which has the standard deviation 1 over
//! the time at risk. One set of tolerances then suits covariates in any unit.

use super::design::Term;
use super::pieces::TICK;
use super::sample::Segment;
use crate::Result;
use crate::advice::flag;
use crate::error::require;

/// A variance of at most this share of the second moment that it was taken from is only rounding,
/// and so is a standard deviation of at most this share of the mean.
const ROUNDING: f64 = 1e-14;
/// A smaller variance is too near to underflow to be divided by.
const SMALLEST_VARIANCE: f64 = 1e-290;

#[derive(Debug, Clone)]
pub(super) struct Column<'a> {
    pub term: &'a Term,
    /// The level, if the term is a factor.
    pub level: Option<&'a str>,
    pub status: Status,
    /// The mean over the time at risk. It is 0 for a level, so that rows stay sparse.
    pub centre: f64,
    /// One over the standard deviation, or 0 if the column is constant.
    pub scale: f64,
    /// Of the plain values.
    pub extremes: Extremes,
}

/// Whether a column takes part in the fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Status {
    /// A number, a series, or a level with events.
    Regular,
    /// A level with time at risk but no events. The likelihood grows as its hazard ratio falls to
    /// 0, and in that limit the segments with a share in it drop out. So they are left out.
    NoEvents,
    /// A level in which nobody is at risk, such as the best grade for upgrades.
    NoExposure,
}

/// The range of some values. Before the first, `least` is above `greatest`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Extremes {
    pub least: f64,
    pub greatest: f64,
}

impl Extremes {
    const EMPTY: Self = Self {
        least: f64::MAX,
        greatest: f64::MIN,
    };

    pub fn is_empty(self) -> bool {
        self.least > self.greatest
    }

    #[inline]
    fn include(&mut self, value: f64) {
        // New extremes are rare, so testing first is cheaper than always storing.
        if value < self.least || value > self.greatest {
            self.least = self.least.min(value);
            self.greatest = self.greatest.max(value);
        }
    }
}

impl<'a> Column<'a> {
    /// A column that passes its values on unchanged until it is standardised.
    pub fn new(term: &'a Term, level: Option<&'a str>, status: Status) -> Self {
        Self {
            term,
            level,
            status,
            centre: 0.0,
            scale: 1.0,
            extremes: Extremes::EMPTY,
        }
    }

    /// The term's name, or `term=level`.
    pub fn name(&self) -> String {
        match self.level {
            Some(level) => format!("{}={level}", self.term.name),
            None => self.term.name.clone(),
        }
    }

    #[inline]
    pub fn scaled(&self, value: f64) -> f64 {
        (value - self.centre) * self.scale
    }

    /// Sets the centre and the scale from the sums over segments of `years` in all:
    ///
    /// ```text
    /// mean     = shift + Σ L (x - shift) / Σ L
    /// variance = Σ L (x - shift)² / Σ L - (mean - shift)²
    /// ```
    pub fn standardise(&mut self, sums: &ColumnSums, years: f64) -> Result<()> {
        // Only a series has NaN for a value, and only before its first date.
        require!(
            !sums.deviations.is_nan(),
            "the series {} starts too late: it has no value when the first obligor is at risk. \
             Shorten {}, or set a later {}",
            self.term.name,
            flag("covariates")
                .written("the lag")
                .button("Change the lag"),
            flag("start").called("start of the window")
        );
        let mut mean = 0.0;
        let mut variance = 0.0;
        if years > 0.0 {
            let mean_deviation = sums.deviations / years;
            mean = sums.shift() + mean_deviation;
            variance = sums.squares / years - mean_deviation.powi(2);
        }
        let is_constant = variance <= ROUNDING * sums.squares / years.max(TICK)
            || variance.sqrt() <= ROUNDING * mean.abs()
            || variance < SMALLEST_VARIANCE;
        self.centre = if self.level.is_some() { 0.0 } else { mean };
        self.scale = if is_constant {
            0.0
        } else {
            variance.sqrt().recip()
        };
        self.extremes = sums.extremes;
        Ok(())
    }

    /// The sum of the scaled values over all `events`, once the column is standardised.
    pub fn scaled_event_sum(&self, sums: &ColumnSums, events: usize) -> f64 {
        (sums.at_events + events as f64 * (sums.shift() - self.centre)) * self.scale
    }
}

/// Sums of a column's plain values `x` over segments of length `L`.
#[derive(Debug, Clone)]
pub(super) struct ColumnSums {
    /// The first value. Summing about it keeps the variance from cancelling. For a level it is 0,
    /// so that the rows that do not list the level add nothing.
    shift: Option<f64>,
    /// `Σ L (x - shift)`.
    deviations: f64,
    /// `Σ L (x - shift)²`.
    squares: f64,
    /// `Σ (x - shift)` over the segments that end in an event.
    at_events: f64,
    extremes: Extremes,
}

impl ColumnSums {
    pub fn new(column: &Column<'_>) -> Self {
        Self {
            shift: column.level.is_some().then_some(0.0),
            deviations: 0.0,
            squares: 0.0,
            at_events: 0.0,
            extremes: Extremes::EMPTY,
        }
    }

    #[inline]
    pub fn add(&mut self, segment: &Segment, value: f64) {
        let deviation = value - *self.shift.get_or_insert(value);
        self.deviations += segment.years() * deviation;
        self.squares += segment.years() * deviation * deviation;
        self.at_events += segment.event_count() * deviation;
        self.extremes.include(value);
    }

    fn shift(&self) -> f64 {
        self.shift.unwrap_or(0.0)
    }
}
