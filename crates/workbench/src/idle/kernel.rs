//! The idle flags of kernel estimates.
//!
//! `--latest-matrix` and `--typical` have no rule. They fill in what other flags leave open, and
//! the page gives them always.

use notch::kernel::{Points, SpellOptions, StudyOptions};
use notch_input::Kind;

use super::Review;
use super::circumstance::with;
use crate::Result;
use crate::catalogue::intensity::{IntensityChoices, transitions};

pub fn hazard(review: &mut Review<'_, '_>) -> Result<()> {
    if review.main_kind() != Some(Kind::History) {
        review.all_idle::<SpellOptions>(review.on_these_data());
    }
    curve(review)
}

pub fn intensity(review: &mut Review<'_, '_>) -> Result<()> {
    let choices: IntensityChoices = review.options()?;
    if choices.pairs && review.is_open("move") {
        let pairs = transitions(review.job, choices.clock)?.observed_moves();
        if !pairs.is_empty() {
            review.idle(&["move"], with("pairs"));
        }
    }
    curve(review)
}

pub fn price(review: &mut Review<'_, '_>) -> Result<()> {
    review.need(&["smoother"], "neighbours");
    review.idle(&["level"], "on prices, which have no limits");
    Ok(())
}

pub fn study(review: &mut Review<'_, '_>) -> Result<()> {
    let options: StudyOptions = review.options()?;
    review.need(&["smoother", "exponent"], "neighbours");
    if options.obligors.len() == 1 {
        review.idle(&["exponent"], "on samples of one size");
    }
    Ok(())
}

fn curve(review: &mut Review<'_, '_>) -> Result<()> {
    let points: Points = review.options()?;
    review.need(&["smoother"], "neighbours");
    if !points.at.is_empty() {
        review.idle(&["points"], with("at"));
    }
    Ok(())
}
