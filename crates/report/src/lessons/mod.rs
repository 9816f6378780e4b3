//! The lessons' pictures. In all of them the truth has the colour of text.

mod defaults;
mod hidden;
mod lifetimes;

pub use defaults::{clustering, lights, rare_defaults};
pub use hidden::{banks, cycle, hidden_error};
pub use lifetimes::{at_risk, edges, tradeoff};

use crate::chart::Ink;

const TRUTH: Ink = Ink::Text;

/// Values by year or period, counted from 1.
fn numbered(values: impl IntoIterator<Item = f64>) -> impl Iterator<Item = (f64, f64)> {
    (1..).map(f64::from).zip(values)
}
