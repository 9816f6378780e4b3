//! How the values of a heat map become colours and text.

use serde::{Deserialize, Serialize};

use crate::format::{self, MINUS, fixed, has_nonzero_digit};

/// The logarithmic scale reaches so many powers of ten below 100 %.
const DECADES: f64 = 5.0;
/// A negative rate is a flaw of any size, so all get the same clear colour.
const NEGATIVE_RATE_STRENGTH: f64 = -0.6;

/// What the values of a heat map are.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shading {
    /// Logarithmic from 0.001 % to 100 %.
    Probability,
    /// Rates per year on the same scale, negative ones in a second hue. The diagonal is not shaded.
    Rate,
    /// Linear from -1 to 1.
    Correlation,
}

impl Shading {
    /// How strongly a cell is shaded, from -1 to 1.
    pub(super) fn strength(self, value: f64, is_diagonal: bool) -> f64 {
        match self {
            Self::Correlation => value,
            Self::Rate if is_diagonal => 0.0,
            Self::Rate if value < 0.0 => NEGATIVE_RATE_STRENGTH,
            Self::Probability | Self::Rate => {
                let share_of_scale = (1.0 + value.log10() / DECADES).clamp(0.0, 1.0);
                // Squaring keeps the many small values pale.
                share_of_scale.powi(2)
            }
        }
    }

    /// Ways to write a value in its cell, from long to short.
    pub(super) fn cell_texts(self, value: f64) -> Vec<String> {
        match self {
            Self::Correlation => {
                let long = fixed(value, 2);
                let short = long.replace("0.", ".").replace("1.00", "1");
                vec![long, short]
            }
            Self::Probability | Self::Rate => {
                let texts = [2, 1, 0].map(|decimals| rounded_percent(value, decimals));
                texts.into()
            }
        }
    }

    /// A value as a readout or a table shows it.
    pub(super) fn full_text(self, value: f64) -> String {
        match self {
            Self::Correlation => fixed(value, 3),
            Self::Probability | Self::Rate => format::percent(value),
        }
    }

    /// What stands between the names of a cell's row and column.
    pub(super) fn conjunction(self) -> &'static str {
        match self {
            Self::Correlation => "and",
            Self::Probability | Self::Rate => "→",
        }
    }

    /// The line below the map that says how to read it.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::Probability => "In percent, log colours; · is exactly 0, ? unknown",
            Self::Correlation => "Negative correlations are orange; ? is a constant series",
            Self::Rate => "In percent a year; negative rates are orange",
        }
    }
}

/// A fraction in percent, without the unit. A value that rounds to 0 still shows its sign, as in
/// `<0.01` and `−0.00`.
fn rounded_percent(value: f64, decimals: usize) -> String {
    let rounded = fixed(100.0 * value, decimals);
    if value > 0.0 && !has_nonzero_digit(&rounded) {
        let least_shown = 0.1_f64.powi(decimals as i32);
        format!("<{}", fixed(least_shown, decimals))
    } else if value < 0.0 && !rounded.starts_with(MINUS) {
        format!("{MINUS}{rounded}")
    } else {
        rounded
    }
}
