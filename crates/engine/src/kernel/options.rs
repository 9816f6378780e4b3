//! The options that all kernel estimates share.

use serde::{Deserialize, Serialize};

use super::Kernel;
use crate::Result;
use crate::error::require_flag;
use crate::numerics::linspace;
use crate::options::{FlagValue, check_count, check_positive, check_probability};

const MAX_POINTS: usize = 100_000;

/// A fixed bandwidth, or the way to choose it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bandwidth {
    Given(f64),
    /// The normal reference rule.
    Rule,
    /// Least-squares cross-validation.
    CrossValidated,
    /// The widest nearest-neighbour width in the range.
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
    /// The correction at both ends of the range.
    pub enum Boundary {
        Reflect = "reflect",
        Linear = "linear",
        None = "none",
    }
}

crate::choice! {
    /// What nearest neighbours collect.
    pub enum Mass {
        Count = "count",
        Cumulative = "cumulative",
    }
}

crate::options! {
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
    pub(super) fn boundary_rule(&self) -> Boundary {
        self.boundary.unwrap_or(Boundary::Reflect)
    }

    pub(super) fn check(&self) -> Result<()> {
        check_probability("level", self.level)?;
        if let Some(neighbours) = self.neighbours {
            check_count("neighbours", neighbours, 1, 1_000_000_000)?;
        }
        match (self.bandwidth, self.neighbours) {
            (Some(Bandwidth::Widest), neighbours) => {
                require_flag!(
                    neighbours.is_some(),
                    "--bandwidth widest needs --neighbours"
                );
            }
            (Some(bandwidth), neighbours) => {
                require_flag!(
                    neighbours.is_none(),
                    "--neighbours goes with no --bandwidth other than widest"
                );
                if let Bandwidth::Given(width) = bandwidth {
                    check_positive("bandwidth", width)?;
                }
            }
            (None, neighbours) => {
                let fixed = neighbours.is_none();
                require_flag!(
                    fixed || self.boundary_rule() != Boundary::Linear,
                    "--boundary linear needs a fixed bandwidth, not --neighbours"
                );
            }
        }
        Ok(())
    }
}

crate::options! {
    /// Where a curve is estimated.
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
        if let Some([from, to]) = self.range {
            require_flag!(
                to - from >= 1e-9,
                "--range must rise, but runs from {from} to {to}"
            );
            require_flag!(
                from >= -1e12 && to <= 1e12,
                "--range must lie between -1e12 and 1e12"
            );
        }
        check_count("at", self.at.len(), 0, MAX_POINTS)?;
        check_count("points", self.points, 2, MAX_POINTS)
    }

    pub(super) fn times(&self, [from, to]: [f64; 2]) -> Vec<f64> {
        if self.at.is_empty() {
            linspace(from, to, self.points)
        } else {
            self.at.clone()
        }
    }
}
