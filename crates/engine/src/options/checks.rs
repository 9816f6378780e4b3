//! Checks that many options share. Each names the flag.

use crate::Result;
use crate::advice::flag;
use crate::error::require_flag;
use crate::words::grouped;

/// Refuses 0, 1 and all beyond them.
pub fn check_probability(flag_name: &str, value: f64) -> Result<()> {
    require_flag!(
        value > 0.0 && value < 1.0,
        "{} must lie strictly between 0 and 1, not {value}",
        flag(flag_name)
    );
    Ok(())
}

/// The outer limits keep squares and reciprocals finite.
pub(crate) fn check_positive(flag_name: &str, value: f64) -> Result<()> {
    require_flag!(
        value > 0.0,
        "{} must be positive, not {value}",
        flag(flag_name)
    );
    require_flag!(
        (1e-12..=1e12).contains(&value),
        "{} must lie between 1e-12 and 1e12, not {value:e}",
        flag(flag_name)
    );
    Ok(())
}

pub(crate) fn check_count(flag_name: &str, value: usize, least: usize, most: usize) -> Result<()> {
    require_flag!(
        (least..=most).contains(&value),
        "{} must be from {least} to {}, not {value}",
        flag(flag_name),
        grouped(most)
    );
    Ok(())
}
