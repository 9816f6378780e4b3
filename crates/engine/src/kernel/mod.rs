//! Kernel estimates of hazards, densities and migration intensities, and the prices that follow.
//!
//! | Question | Data | Function |
//! |---|---|---|
//! | How does the default rate change with time? | [`Durations`] | [`hazard()`] |
//! | When do the defaults fall? | [`Durations`] | [`lifetime_density()`] |
//! | How is a plain sample distributed? | [`Values`] | [`density()`] |
//! | How do the rates of migrations change? | [`Transitions`] | [`intensity()`] |
//! | What spread covers a bond's default risk? | [`Transitions`] | [`price()`] |
//! | How good is a hazard curve? | [`simulate_survival()`] | [`study_hazard()`] |
//! | How good is an intensity curve? | [`simulate_markov()`] | [`study_intensity()`] |
//!
//! The data types reduce the rows to event times and remember what they derive from them. Build
//! one once, and then try as many bandwidths on it as you like.
//!
//! # The estimate
//!
//! Each curve is the slope of a step function, such as the Nelson-Aalen estimate. A kernel spreads
//! every jump of that function over the times around it.
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `A`, `B` | The ends of the range. Only events in `(A, B]` count: see [`Points`]. |
//! | `Y(t)` | The number at risk: the rows with `entry < t <= exit` |
//! | `s_j`, `d_j` | The distinct event times, rising, and the number of events at each |
//! | `w_j` | The jump of the cumulative estimate at `s_j`; for a hazard `d_j / Y(s_j)` |
//! | `v_j` | The variance of that jump, `w_j² / d_j` |
//! | `b_j` | The bandwidth of that jump: see [`Smoothing`] |
//! | `K` | The [`Kernel`] |
//!
//! ```text
//! k_j(t)      = K((t - s_j) / b_j) / b_j
//! estimate(t) = max(0, Σ_j w_j k_j(t))                                        (2.8)
//! se(t)       = sqrt(Σ_j v_j k_j(t)²)
//! ```
//!
//! Near the ends of the range a [`Boundary`] rule corrects `k_j`. [`Point`] describes the bands.
//!
//! # Source
//!
//! Ponyatovskyy (2009), *Generalisierte Kernschätzung aus stochastischen Prozessen mit Anwendung
//! in der Risikoanalyse*, dissertation, TU Dortmund. Throughout this module "the thesis" and the
//! numbers of equations refer to it. The bands, the boundary corrections, the reference rule and
//! cross-validation are additions to it.

mod bandwidth;
mod cross_validation;
mod cut;
mod density;
mod durations;
mod fit;
mod hazard;
mod implied;
mod intensity;
mod jumps;
mod limits;
mod moves;
mod neighbours;
mod options;
mod price;
mod process;
mod series;
mod shape;
mod simulation;
mod smoother;
mod spells;
mod study;
mod transitions;
mod tree;
mod window;

pub use bandwidth::BandwidthGuide;
pub use cross_validation::CvScore;
pub use density::{Values, density, lifetime_density};
pub use durations::{Durations, SpellOptions};
pub use fit::{Cumulative, Fit, Point, Step, Survival};
pub use hazard::{Hazard, HazardOptions, hazard};
pub use implied::ImpliedMatrix;
pub use intensity::{Estimator, Intensities, IntensityOptions, MoveFit, intensity};
pub use moves::Move;
pub use options::{Bandwidth, Boundary, Mass, Points, Smoothing};
pub use price::{Cohort, Price, PriceOptions, SpreadPoint, price};
pub use shape::Kernel;
pub use simulation::{
    MarkovOptions, MarkovSample, SurvivalOptions, SurvivalSample, simulate_markov,
    simulate_survival,
};
pub(crate) use smoother::smoothed_truth;
pub use study::{
    IntensityStudyOptions, Study, StudyOptions, StudyPoint, StudyRow, study_hazard, study_intensity,
};
pub use transitions::Transitions;
