//! Checks that many options share. Each names the flag.

use crate::Result;
use crate::error::require_flag;
use crate::words::grouped;

/// Refuses 0, 1 and all beyond them.
pub fn check_probability(flag: &str, value: f64) -> Result<()> {
    require_flag!(
        value > 0.0 && value < 1.0,
        "--{flag} must lie strictly between 0 and 1, not {value}"
    );
    Ok(())
}

/// The outer limits keep squares and reciprocals finite.
pub(crate) fn check_positive(flag: &str, value: f64) -> Result<()> {
    require_flag!(value > 0.0, "--{flag} must be positive, not {value}");
    require_flag!(
        (1e-12..=1e12).contains(&value),
        "--{flag} must lie between 1e-12 and 1e12, not {value:e}"
    );
    Ok(())
}

pub(crate) fn check_count(flag: &str, value: usize, least: usize, most: usize) -> Result<()> {
    require_flag!(
        (least..=most).contains(&value),
        "--{flag} must be from {least} to {}, not {value}",
        grouped(most)
    );
    Ok(())
}
