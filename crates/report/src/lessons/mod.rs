//! The lessons' pictures. In all of them the truth has the colour of text.

mod defaults;
mod hidden;
mod lifetimes;

pub use defaults::{clustering, lights, rare_defaults};
pub use hidden::{banks, cycle, hidden_error};
pub use lifetimes::{at_risk, edges, tradeoff};

use crate::chart::Ink;

const TRUTH: Ink = Ink::Text;

/// Values at the positions of an axis of names.
fn by_position<T>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = (f64, T)> {
    (0..).map(f64::from).zip(values)
}
