//! Frailty: a hidden common factor, the credit cycle, that scales the migration intensities of all obligors.
//!
//! Everything rests on five numbers a period, so no likelihood's cost depends on the number of obligors.

mod autoregressive;
mod estimation;
mod fit;
mod independent;
mod integrand;
mod likelihood;
mod model;
mod outlook;
mod periods;
mod simulation;
mod surface;

pub use fit::{
    Check, Estimate, Fit, FitOptions, FrailtyTest, Loglik, NoFrailty, State, fit, loglik,
};
#[doc(hidden)]
pub use integrand::Integrand;
pub use model::{Baseline, Method, Model, ModelOptions, Parameter};
pub use outlook::{
    EventQuantile, Forecast, ForecastOptions, PointInTime, PointInTimeOptions, forecast,
    point_in_time,
};
pub use periods::{Length, Moves, Period, PeriodOptions, Periods};
pub use simulation::{
    Simulated, SimulationOptions, Stretch, Study, StudyOptions, Tally, simulate, study,
};
pub use surface::{Contour, GridAxis, Kind, Surface, SurfaceOptions, surface};
