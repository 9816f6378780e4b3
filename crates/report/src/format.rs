//! Numbers with sensible digits.

use notch::words::grouped;

/// Stands where a value does not exist.
pub const MISSING: &str = "–";

pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// The decimals that show `digits` significant ones.
pub(crate) fn decimals(value: f64, digits: i32) -> usize {
    if value == 0.0 {
        0
    } else {
        (digits - 1 - (value.abs() * (1.0 + 1e-12)).log10().floor() as i32).max(0) as usize
    }
}

/// With these decimals and grouped thousands; in scientific notation if that would be unreadable.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return MISSING.to_owned();
    }
    if value != 0.0 && (decimals > 7 || value.abs() >= 4e9) {
        return format!("{value:.1e}").replace('-', "−");
    }
    let digits = format!("{:.*}", decimals.min(7), value.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let is_negative = value < 0.0 && digits.bytes().any(|digit| digit > b'0');
    let whole = if whole.len() > 4 || decimals == 0 {
        grouped(whole.parse().unwrap_or_default())
    } else {
        whole.to_owned()
    };
    format!("{}{whole}{fraction}", if is_negative { "−" } else { "" })
}

/// Three significant digits.
pub fn number(value: impl Into<Option<f64>>) -> String {
    value
        .into()
        .map_or(MISSING.to_owned(), |value| fixed(value, decimals(value, 3)))
}

/// A fraction in percent, to three significant digits.
pub fn percent(value: impl Into<Option<f64>>) -> String {
    value
        .into()
        .filter(|value| value.is_finite())
        .map_or(MISSING.to_owned(), |value| {
            format!("{}\u{A0}%", number(100.0 * value))
        })
}

/// For a sentence, in which the digits of a tiny probability would claim too much.
pub(crate) fn chance(value: f64) -> String {
    if value > 0.0 && value < 1e-5 {
        "below 0.001\u{A0}%".to_owned()
    } else {
        percent(value)
    }
}

pub(crate) fn p_value(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        None => MISSING.to_owned(),
        Some(tiny) if tiny < 1e-300 => "< 1e−300".to_owned(),
        Some(small) if small < 1e-4 => fixed(small, 99),
        Some(value) => fixed(value, decimals(value, 2).max(3)),
    }
}

/// `p = 0.031`.
pub(crate) fn p_phrase(value: f64) -> String {
    format!("p = {}", p_value(value))
        .replace("= <", "<")
        .replace(' ', "\u{A0}")
}

/// `1 year`, `0.25 years`.
pub(crate) fn years(value: f64) -> String {
    format!(
        "{} year{}",
        notch::words::short(value),
        if value == 1.0 { "" } else { "s" }
    )
}

/// A chosen level such as 0.95, in percent without needless zeros.
pub(crate) fn level(value: f64) -> String {
    format!("{}\u{A0}%", notch::words::short(100.0 * value))
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters
        .next()
        .map(|first| first.to_uppercase().chain(letters).collect())
        .unwrap_or_default()
}

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
pub fn inert(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    format!(
        "{}{text}",
        if is_formula && text.parse::<f64>().is_err() {
            "'"
        } else {
            ""
        }
    )
}

/// Control characters in users' text could steer a terminal or break an XML file.
pub fn printable(text: &str) -> String {
    text.replace(
        |letter: char| letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}'),
        " ",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_three_digits_and_never_nan() {
        let shown = [0.012345, 1234567.8, -0.5, 0.0, 1e-9, f64::NAN].map(number);
        assert_eq!(shown, ["0.0123", "1,234,568", "−0.500", "0", "1.0e−9", "–"]);
        assert_eq!(fixed(-0.0001, 2), "0.00");
    }
}
