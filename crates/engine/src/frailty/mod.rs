//! Frailty: the credit cycle as a hidden factor, through which the migration intensities of all
//! obligors rise and fall together.
//!
//! The source is a German thesis on frailty in rating migrations and its Laplace approximation,
//! called "the thesis" below. The `log-ar1` model, the exact likelihoods, standard errors, the test
//! and the forecast go beyond it.
//!
//! # Data
//! Time is cut into [`Periods`] `i = 1, ..., n`. A likelihood needs five numbers of each, so its
//! cost does not depend on the number of obligors:
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `U_i`, `D_i` | The numbers of upgrades and of downgrades |
//! | `A_i`, `B_i` | The years at risk of an upgrade and of a downgrade |
//! | `w_i` | The period's width in years |
//!
//! Data with one kind of event, such as defaults, are *one stream*. Their events count as
//! downgrades, and `U_i = A_i = 0`.
//!
//! # Model
//! Each period has a hidden state `x_i`. In it, every obligor is upgraded with the intensity
//! `q_up f_up(x_i)` and downgraded with `q_down f_down(x_i)`. The `q` are the *baselines* and the
//! `f` the *factors*. A [`Model`] gives the factors and the law of the states.
//!
//! Let `a_i = q_up A_i` and `b_i = q_down B_i` be the moves that the baselines alone would bring.
//! Without the terms that hold no parameter, equation (2.2) of the thesis leads to
//!
//! ```text
//! l_i(x) = U_i ln f_up(x) + D_i ln f_down(x) - a_i f_up(x) - b_i f_down(x)
//! J      = ln E[exp Σ l_i(x_i)]
//! loglik = (Σ U_i) ln q_up + (Σ D_i) ln q_down + J
//! ```
//!
//! The expectation is over the states, and a [`Method`] is a way to compute it. Without frailty all
//! factors are 1, so that `J = -Σ (a_i + b_i)`.
//!
//! # Analyses
//! | Function | Gives |
//! |---|---|
//! | [`loglik()`] | The log-likelihood at given parameters |
//! | [`fit()`] | Estimates, the path of the state, and a test against no frailty |
//! | [`surface()`] | The log-likelihood over a grid of one or two parameters |
//! | [`point_in_time()`] | The transition matrix in one state of the cycle |
//! | [`forecast()`] | The distribution of next period's downgrades |
//! | [`simulate()`] | A portfolio drawn from a model |
//! | [`study()`] | How the estimates vary over many such portfolios |

mod autoregressive;
mod estimates;
mod fit;
mod forecast;
mod independent;
mod integrand;
mod likelihood;
mod loglik;
mod model;
mod periods;
mod point_in_time;
mod search;
mod significance;
mod simulation;
mod specification;
mod study;
mod subspace;
mod surface;

pub use estimates::Estimate;
pub use fit::{Fit, FitOptions, NoFrailty, State, fit};
pub use forecast::{EventQuantile, Forecast, ForecastOptions, forecast};
#[doc(hidden)]
pub use integrand::Integrand;
pub use loglik::{Check, Loglik, loglik};
pub use model::{Baseline, Method, Model, ModelOptions, Parameter};
pub use periods::{Length, Moves, Period, PeriodOptions, Periods};
pub use point_in_time::{PointInTime, PointInTimeOptions, point_in_time};
pub use significance::FrailtyTest;
pub use simulation::{Simulated, SimulationOptions, Stretch, simulate};
pub use study::{Study, StudyOptions, Tally, study};
pub use surface::{Contour, GridAxis, Kind, Surface, SurfaceOptions, surface};

/// One value for upgrades and one for downgrades.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
struct UpDown<T> {
    up: T,
    down: T,
}

impl<T> UpDown<T> {
    /// The value for a move between two grades, which are numbered from the best.
    fn of_move(self, from: usize, to: usize) -> T {
        if to > from { self.down } else { self.up }
    }
}
