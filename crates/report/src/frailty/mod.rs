//! Reports of frailty models.

mod cycle;
mod fit;
mod forecast;
mod matrix;
mod periods;
mod study;
mod surface;

pub use fit::{fit, loglik};
pub use forecast::forecast;
pub use matrix::matrix;
pub use periods::table;
pub use study::study;
pub use surface::surface;
