//! Kernel estimates of hazards and migration intensities.
//!
//! One smoother serves all: it turns the jumps of a cumulative estimate into a curve. [`Durations`] and
//! [`Transitions`] reduce the rows to event times once, so a new bandwidth never touches the rows again.
//!
//! Ponyatovskyy (2009), *Generalisierte Kernschätzung aus stochastischen Prozessen mit Anwendung in der
//! Risikoanalyse*, TU Dortmund.

mod bandwidth;
mod cross_validation;
mod fit;
mod hazard;
mod implied;
mod intensity;
mod jumps;
mod options;
mod process;
mod shape;
mod smoother;
mod transitions;
mod tree;

pub use cross_validation::CvScore;
pub use fit::{BandwidthGuide, Cumulative, Fit, Point, Step, Survival};
pub use hazard::{Durations, Hazard, HazardOptions, SpellOptions, hazard};
pub use implied::ImpliedMatrix;
pub use intensity::{Estimator, Intensities, IntensityOptions, MoveFit, intensity};
pub use options::{Bandwidth, Boundary, Mass, Points, Smoothing};
pub use shape::Kernel;
pub use transitions::{Move, Transitions};
