//! The options that all kernel estimates share.

use serde::{Deserialize, Serialize};

use super::Kernel;
use super::limits::{MAX_TIME, MIN_RANGE};
use crate::Result;
use crate::advice::{flag, message};
use crate::error::require_flag;
use crate::numerics::linspace;
use crate::options::{FlagValue, check_count, check_positive, check_probability};

/// Bounds the time and the memory that one curve takes.
const MAX_POINTS: usize = 100_000;

/// More events than fit into memory.
const MAX_NEIGHBOURS: usize = 1_000_000_000;

/// A fixed bandwidth, or the way to choose it.
///
/// With fewer than two distinct event times nothing can be chosen. Half the range is then used,
/// with a warning.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bandwidth {
    /// This many years, or units of a plain sample.
    Given(f64),
    /// The normal reference rule, for `E` events whose times have the standard deviation `sd`:
    ///
    /// ```text
    /// b = (8 √π R / (3 μ²))^(1/5) sd E^(-1/5),    R = ∫ K(u)² du,    μ = ∫ u² K(u) du
    /// ```
    Rule,
    /// The candidate with the least [`CvScore`](super::CvScore).
    CrossValidated,
    /// The widest nearest-neighbour width in the range, which is the constant bandwidth of the
    /// thesis's section 2.1.3. It needs a number of `neighbours` in the [`Smoothing`].
    Widest,
}

impl FlagValue for Bandwidth {
    const PLACEHOLDER: &'static str = "H";

    fn parse(text: &str) -> std::result::Result<Self, String> {
        match text {
            "rule" => Ok(Self::Rule),
            "cv" => Ok(Self::CrossValidated),
            "widest" => Ok(Self::Widest),
            _ => f64::parse(text)
                .map(Self::Given)
                .map_err(|_| "a number of years, rule, cv or widest".to_owned()),
        }
    }

    fn show(&self) -> String {
        match self {
            Self::Given(width) => width.to_string(),
            Self::Rule => "rule".to_owned(),
            Self::CrossValidated => "cv".to_owned(),
            Self::Widest => "widest".to_owned(),
        }
    }
}

crate::choice! {
    /// The correction at both ends of the range `[A, B]`, beyond which a kernel loses its mass.
    pub enum Boundary {
        /// Folds the lost mass back: `k_j(t) + k_j(2A - t) + k_j(2B - t)` replaces `k_j(t)`.
        Reflect = "reflect",
        /// Tilts the kernel, so that its part within the range has mass 1 and mean 0. This has
        /// less bias on a slope than reflection, and more noise. It needs a fixed bandwidth.
        Linear = "linear",
        /// No correction, as in the thesis. At `A` and at `B` half of a flat rate is lost.
        None = "none",
    }
}

crate::choice! {
    /// What nearest neighbours collect.
    pub enum Mass {
        /// The events `d_j`.
        Count = "count",
        /// The jumps `w_j` of the cumulative estimate, as in the thesis.
        Cumulative = "cumulative",
    }
}

crate::options! {
    /// How jumps are smoothed into a curve.
    ///
    /// | `bandwidth` | `neighbours` | The bandwidth of a jump |
    /// |---|---|---|
    /// | `None` | `None` | [`Bandwidth::Rule`] |
    /// | `Given`, `Rule` or `CrossValidated` | `None` | That one, for all jumps |
    /// | `None` | `k` | Twice the distance within which its `k` nearest events lie (2.6) |
    /// | `Widest` | `k` | The widest such width in the range, for all jumps |
    ///
    /// Other pairs are refused. An event counts among its neighbours, and a variable bandwidth is
    /// at least twice the distance to the nearest other event time. With [`Mass::Cumulative`] the
    /// neighbours' jumps must add up to `k` times the largest jump of a single event.
    pub struct Smoothing {
        /// Shape of the weights
        kernel: Kernel = Kernel::Epanechnikov,
        /// Half-width in years, or rule (the default), cv, or widest together with --neighbours
        bandwidth: Option<Bandwidth> = None,
        /// Let the bandwidth vary, so that it reaches this many nearest events
        neighbours: Option<usize> = None,
        /// Whether neighbours are counted, or weighted by their jumps
        smoother: Mass = Mass::Count,
        /// Correction at the ends of the range; by default reflect
        boundary: Option<Boundary> = None,
        /// Confidence level of the bands
        level: f64 = 0.95,
    }
}

impl Smoothing {
    /// The boundary correction that applies.
    pub(super) fn boundary_rule(&self) -> Boundary {
        self.boundary.unwrap_or(Boundary::Reflect)
    }

    pub(super) fn check(&self) -> Result<()> {
        check_probability("level", self.level)?;
        if let Some(neighbours) = self.neighbours {
            check_count("neighbours", neighbours, 1, MAX_NEIGHBOURS)?;
        }
        let has_neighbours = self.neighbours.is_some();
        match self.bandwidth {
            Some(Bandwidth::Widest) => {
                require_flag!(
                    has_neighbours,
                    "{} needs {}",
                    flag("bandwidth")
                        .showing("widest")
                        .called("the widest neighbourhood")
                        .take_back(),
                    flag("neighbours").called("a number of neighbours")
                );
            }
            Some(Bandwidth::Given(_) | Bandwidth::Rule | Bandwidth::CrossValidated) => {
                require_flag!(
                    !has_neighbours,
                    message!(
                        "{} goes with no {} other than widest",
                        flag("neighbours").take_back(),
                        flag("bandwidth").take_back()
                    )
                    .reworded(
                        "the width comes either from a bandwidth or from neighbours, not from both"
                    )
                );
            }
            None => {
                require_flag!(
                    !has_neighbours || self.boundary_rule() != Boundary::Linear,
                    "{} needs a fixed bandwidth, not {}",
                    flag("boundary")
                        .showing("linear")
                        .called("the linear correction")
                        .take_back(),
                    flag("neighbours").called("nearest neighbours").take_back()
                );
            }
        }
        if let Some(Bandwidth::Given(width)) = self.bandwidth {
            check_positive("bandwidth", width)?;
        }
        Ok(())
    }
}

crate::options! {
    /// Where a curve is estimated.
    ///
    /// `range` selects the events and places the boundaries, so it changes the estimate. By default
    /// it runs from the first to the last time at which 10 or more are at risk. If there are never
    /// 50 at once, one is enough. A plain sample has its own default: see
    /// [`density`](super::density()). `points` and `at` only choose where to look.
    pub struct Points {
        /// Use the events in this range, in years on the clock; by default where enough are at risk
        #[refers_to(Data)]
        range: Option<[f64; 2]> = None,
        /// Number of equally spaced times
        points: usize = 201,
        /// Evaluate at these times instead
        #[refers_to(Data)]
        at: Vec<f64> = Vec::new(),
    }
}

impl Points {
    pub(super) fn check(&self) -> Result<()> {
        if let Some(range) = self.range {
            check_range(range)?;
        }
        check_count("at", self.at.len(), 0, MAX_POINTS)?;
        check_count("points", self.points, 2, MAX_POINTS)
    }

    /// The times of the curve in the range that applies.
    pub(super) fn times(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        if self.at.is_empty() {
            linspace(from, to, self.points)
        } else {
            self.at.clone()
        }
    }
}

pub(super) fn check_range([from, to]: [f64; 2]) -> Result<()> {
    require_flag!(
        to - from >= MIN_RANGE,
        "{} must rise, but runs from {from} to {to}",
        flag("range")
    );
    require_flag!(
        from >= -MAX_TIME && to <= MAX_TIME,
        "{} must lie between -1e12 and 1e12",
        flag("range")
    );
    Ok(())
}
