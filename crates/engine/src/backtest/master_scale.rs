//! A master scale gives each grade its PD, and perhaps its correlation.

use super::{Correlation, Counts};
use crate::Result;
use crate::error::require;

/// A row of a master scale. Start from `Forecast::default()`, and set what is known.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Forecast {
    /// The row number that messages give. `None` if the forecast is not from a file.
    pub line: Option<u32>,
    /// The grade's label.
    pub grade: String,
    /// The grade's PD as a fraction. `None` leaves it to the counts.
    pub pd: Option<f64>,
    /// The grade's asset correlation. `None` leaves it to the counts.
    pub rho: Option<Correlation>,
}

impl Counts {
    /// Takes from a master scale the PDs and correlations that the rows lack, or with `overrides`
    /// all that it has. A grade's case matters only where the scale has several spellings of it.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) if a PD that is taken from a numbered row of the scale
    /// does not lie strictly between 0 and 1.
    pub fn fill(&mut self, scale: &[Forecast], overrides: bool) -> Result<()> {
        for row in &mut self.rows {
            let Some(forecast) = row.grade.as_ref().and_then(|grade| find(scale, grade)) else {
                continue;
            };
            let pd = merged(row.pd, forecast.pd, overrides);
            // A later check would blame the row of the counts for the scale's fault.
            if pd != row.pd
                && let Some(pd) = pd
                && let Some(line) = forecast.line
            {
                require!(
                    pd > 0.0 && pd < 1.0,
                    "row {line} of the master scale, grade {}: \
                     the pd must lie strictly between 0 and 1, not {pd}",
                    forecast.grade
                );
            }
            row.pd = pd;
            row.rho = merged(row.rho, forecast.rho, overrides);
        }
        Ok(())
    }
}

/// The forecast for a grade, with the exact spelling preferred.
fn find<'a>(scale: &'a [Forecast], grade: &str) -> Option<&'a Forecast> {
    let is_exact = |forecast: &&Forecast| forecast.grade == grade;
    let is_alike = |forecast: &&Forecast| forecast.grade.eq_ignore_ascii_case(grade);
    scale
        .iter()
        .find(is_exact)
        .or_else(|| scale.iter().find(is_alike))
}

/// The value that exists. Of two, the scale's if it `overrides`.
fn merged<T>(of_row: Option<T>, of_scale: Option<T>, overrides: bool) -> Option<T> {
    if overrides {
        of_scale.or(of_row)
    } else {
        of_row.or(of_scale)
    }
}
