//! Reports of intensity regressions, the score test and their studies.

mod bias_study;
mod fit;
mod outlook;
mod scan;
mod score;
mod score_study;

pub use bias_study::bias_study;
pub use fit::regression;
pub use outlook::{Outlook, given};
pub(crate) use score::residual_chart;
pub use score::score_test;
pub use score_study::score_study;

use crate::chart::{BLUE, Ink, ORANGE};

/// What a result holds for one direction, with the name and the colour under which it is shown.
struct Side<'a, T> {
    name: &'static str,
    ink: Ink,
    result: &'a T,
}

/// Upgrades, and then downgrades.
fn sides<'a, T>(up: &'a T, down: &'a T) -> [Side<'a, T>; 2] {
    [
        Side {
            name: "Upgrades",
            ink: BLUE,
            result: up,
        },
        Side {
            name: "Downgrades",
            ink: ORANGE,
            result: down,
        },
    ]
}
