//! The idle flags of the commands on CDS spreads.

use notch::cds::{BayesOptions, PanelOptions, Prior};

use super::Review;
use super::circumstance::without_value;
use crate::Result;

pub fn pd(review: &mut Review<'_, '_>) -> Result<()> {
    if review.main_kind().is_none() {
        review.all_idle::<PanelOptions>(review.on_these_data());
    }
    Ok(())
}

pub fn bayes(review: &mut Review<'_, '_>) -> Result<()> {
    let options: BayesOptions = review.options()?;
    if options.prior != Prior::PolyaTree {
        review.idle(&["depth"], without_value("prior", "polya-tree"));
    }
    Ok(())
}
