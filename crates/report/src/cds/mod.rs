//! Reports on CDS spreads, one for each analysis of [`notch::cds`].

mod bayes;
mod calendar;
mod compare;
mod correlation;
mod describe;
mod effects;
mod fit;
mod implied;
mod pricing;

pub use bayes::bayes;
pub use compare::compare;
pub use correlation::correlation;
pub use describe::describe;
pub(crate) use describe::spread_chart;
pub use fit::fit;
pub use implied::implied_pds;
use notch::advice::{flag, message};
use notch::cds::Outline;
use notch::words::grouped;
pub use pricing::price;

use crate::Report;

/// More names than this make a picture unreadable.
const MOST_NAMES: usize = 30;

/// The names that charts show.
fn shown_names(outline: &Outline) -> &[String] {
    &outline.names[..outline.n_names.min(MOST_NAMES)]
}

fn remark_on_hidden_names(report: &mut Report, outline: &Outline) {
    if outline.n_names > MOST_NAMES {
        report.advice(message!(
            "The charts show the first {MOST_NAMES} of {} names; {} picks others.",
            grouped(outline.n_names),
            flag("names")
                .called("a list of names")
                .button("List the names")
        ));
    }
}

/// The values as points over 0, 1, 2 and so on.
fn numbered<T: Copy>(values: &[T]) -> impl Iterator<Item = (f64, T)> {
    (0..).map(f64::from).zip(values.iter().copied())
}
