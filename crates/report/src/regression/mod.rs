//! Reports of intensity regressions, the score test and their studies.

mod fit;
mod outlook;
mod score;
mod study;

pub use fit::regression;
pub use outlook::{Outlook, given};
pub(crate) use score::residual_chart;
pub use score::score_test;
pub use study::{bias_study, score_study};

use crate::chart::{BLUE, Ink, ORANGE};

const DIRECTIONS: [(&str, Ink); 2] = [("Upgrades", BLUE), ("Downgrades", ORANGE)];
