//! Kernel estimates of hazards and migration intensities.
//!
//! One smoother serves all: it turns the jumps of a cumulative estimate into a curve. [`Durations`] and
//! [`Transitions`] reduce the rows to event times once, so a new bandwidth never touches the rows again.
//!
//! Ponyatovskyy (2009), *Generalisierte Kernschätzung aus stochastischen Prozessen mit Anwendung in der
//! Risikoanalyse*, TU Dortmund.

mod bandwidth;
mod cross_validation;
mod density;
mod fit;
mod hazard;
mod implied;
mod intensity;
mod jumps;
mod options;
mod price;
mod process;
mod shape;
mod simulation;
mod smoother;
mod study;
mod transitions;
mod tree;

pub use cross_validation::CvScore;
pub use density::{Values, density, lifetime_density};
pub use fit::{BandwidthGuide, Cumulative, Fit, Point, Step, Survival};
pub use hazard::{Durations, Hazard, HazardOptions, SpellOptions, hazard};
pub use implied::ImpliedMatrix;
pub use intensity::{Estimator, Intensities, IntensityOptions, MoveFit, intensity};
pub use options::{Bandwidth, Boundary, Mass, Points, Smoothing};
pub use price::{Cohort, Price, PriceOptions, SpreadPoint, price};
pub use shape::Kernel;
pub use simulation::{
    MarkovOptions, MarkovSample, SurvivalOptions, SurvivalSample, simulate_markov,
    simulate_survival,
};
pub(crate) use study::smoothed_truth;
pub use study::{
    IntensityStudyOptions, Study, StudyOptions, StudyPoint, StudyRow, study_hazard, study_intensity,
};
pub use transitions::{Move, Transitions};
