//! Reports of frailty models.

mod fit;
mod outlook;
mod surface;

pub use fit::{fit, loglik, table};
pub use outlook::{forecast, matrix, study};
pub use surface::surface;
