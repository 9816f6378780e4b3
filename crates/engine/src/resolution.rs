//! Warnings about levels that lie beyond what a computation can tell apart. All such levels get
//! about the same quantile, which would pass for a finding.

use crate::advice::{Mention, Message, flag, message};
use crate::options::FlagValue;
use crate::words::grouped;

/// A distribution function that is a sum of many masses is no more exact than this near 1.
pub const HIGHEST_LEVEL: f64 = 1.0 - 1e-13;

/// Keeps `2 / (1 - 0.95)` from being rounded up to 41.
const ROUNDING_SLACK: f64 = 1e-6;

/// For the option `quantiles`. `None` if no level lies above [`HIGHEST_LEVEL`].
pub fn levels_lost_in_rounding(levels: &[f64]) -> Option<Message> {
    if levels.iter().all(|&level| level <= HIGHEST_LEVEL) {
        return None;
    }
    let mut resolved = levels.to_vec();
    resolved.retain(|&level| level < HIGHEST_LEVEL);
    resolved.push(HIGHEST_LEVEL);
    Some(message!(
        "Levels above 1 - 1e-13 are lost in rounding, so their quantiles are not to be trusted. \
         Lower {}.",
        flag("quantiles")
            .called("those levels")
            .set_to(resolved.show())
            .button("Stop at 1 - 1e-13")
    ))
}

/// For limits that are percentiles of `count` draws, which `count_flag` can raise. `None`
/// if at least one draw is to be expected beyond each limit.
pub fn too_few_for_level(count: usize, level: f64, count_flag: Mention) -> Option<Message> {
    let needed = (2.0 / (1.0 - level) - ROUNDING_SLACK).ceil();
    (needed > count as f64).then(|| {
        message!(
            "Limits at the level {level} lie beyond the extremes of {} draws, so those given are \
             too narrow. Raise {}, or lower {}.",
            grouped(count),
            count_flag,
            flag("level").called("the level")
        )
    })
}
