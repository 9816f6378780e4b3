//! Numbers with sensible digits, and users' text made harmless.

use notch::words::{grouped, short};

/// Stands where a value does not exist.
pub const MISSING: &str = "–";
/// The minus of print, which is as wide as a plus.
pub(crate) const MINUS: &str = "−";
/// A space at which no line breaks.
pub(crate) const NO_BREAK_SPACE: &str = "\u{A0}";
/// With the space that keeps it beside its number.
pub(crate) const PERCENT_SIGN: &str = "\u{A0}%";

/// The names of the months, from January on.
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

/// A number that needs more decimals is shown in scientific notation.
const MOST_DECIMALS: usize = 7;
/// So is a number from this size on, whose whole part might not fit the page's 32-bit `usize`.
const LEAST_SCIENTIFIC_SIZE: f64 = 4e9;
/// Before decimals, a whole part of up to so many digits is not grouped, as in `2016.50`.
const MOST_UNGROUPED_DIGITS: usize = 4;
/// Lifts a power of ten that rounding has left just below its value.
const ROUNDING_LIFT: f64 = 1.0 + 1e-12;

/// A sentence gives no digits for a smaller probability.
const LEAST_STATED_CHANCE: f64 = 1e-5;
/// A smaller p-value is shown in scientific notation.
const LEAST_DECIMAL_P_VALUE: f64 = 1e-4;
/// A smaller p-value is near the end of floating point, so only the bound is shown.
const LEAST_STATED_P_VALUE: f64 = 1e-300;

/// Where a spreadsheet that expects another separator than the file's begins a new cell.
const CELL_ENDS: [char; 4] = [';', '\t', '\n', '\r'];
/// With their wide forms, which East Asian spreadsheets take for the same.
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Takes a value that is infinite or NaN for a missing one.
pub(crate) fn finite(value: impl Into<Option<f64>>) -> Option<f64> {
    value.into().filter(|value| value.is_finite())
}

/// The decimals that show `digits` significant ones.
pub(crate) fn decimals(value: f64, digits: i32) -> usize {
    if value == 0.0 {
        return 0;
    }
    let leading_power = (value.abs() * ROUNDING_LIFT).log10().floor() as i32;
    (digits - 1 - leading_power).max(0) as usize
}

/// With these decimals and grouped thousands; in scientific notation if that would be unreadable.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return MISSING.to_owned();
    }
    if value != 0.0 && (decimals > MOST_DECIMALS || value.abs() >= LEAST_SCIENTIFIC_SIZE) {
        return scientific(value);
    }
    let digits = format!("{:.*}", decimals.min(MOST_DECIMALS), value.abs());
    let is_negative = value < 0.0 && has_nonzero_digit(&digits);
    let sign = if is_negative { MINUS } else { "" };
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    if decimals == 0 || whole.len() > MOST_UNGROUPED_DIGITS {
        let whole = grouped(whole.parse().unwrap_or_default());
        format!("{sign}{whole}{fraction}")
    } else {
        format!("{sign}{digits}")
    }
}

/// Two significant digits and an exponent: `1.2e−9`.
fn scientific(value: f64) -> String {
    format!("{value:.1e}").replace('-', MINUS)
}

/// Whether the text of a number without a sign shows more than zeros.
pub(crate) fn has_nonzero_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte > b'0')
}

/// Three significant digits, or all that stand before the point. [`MISSING`] unless it is finite.
///
/// ```
/// use notch_report::format::number;
///
/// assert_eq!(number(0.012345), "0.0123");
/// assert_eq!(number(1234567.8), "1,234,568");
/// ```
pub fn number(value: impl Into<Option<f64>>) -> String {
    match finite(value) {
        Some(value) => fixed(value, decimals(value, 3)),
        None => MISSING.to_owned(),
    }
}

/// A fraction in percent, with the digits of [`number`]. [`MISSING`] unless it is finite.
///
/// ```
/// assert_eq!(notch_report::format::percent(0.125), "12.5\u{A0}%");
/// ```
pub fn percent(value: impl Into<Option<f64>>) -> String {
    match finite(value) {
        Some(value) => number(100.0 * value) + PERCENT_SIGN,
        None => MISSING.to_owned(),
    }
}

/// For a sentence, in which the digits of a tiny probability would claim too much.
pub(crate) fn chance(value: f64) -> String {
    if value > 0.0 && value < LEAST_STATED_CHANCE {
        format!("below {}", level(LEAST_STATED_CHANCE))
    } else {
        percent(value)
    }
}

/// At least three decimals and two significant digits: `0.500`, `0.0012`, `3.4e−7`.
pub(crate) fn p_value(value: impl Into<Option<f64>>) -> String {
    let Some(value) = value.into() else {
        return MISSING.to_owned();
    };
    if value < LEAST_STATED_P_VALUE {
        "< 1e−300".to_owned()
    } else if value < LEAST_DECIMAL_P_VALUE {
        scientific(value)
    } else {
        fixed(value, decimals(value, 2).max(3))
    }
}

/// `p = 0.031` or `p < 1e−300`, kept on one line.
pub(crate) fn p_phrase(value: f64) -> String {
    let phrase = if value < LEAST_STATED_P_VALUE {
        format!("p {}", p_value(value))
    } else {
        format!("p = {}", p_value(value))
    };
    phrase.replace(' ', NO_BREAK_SPACE)
}

/// `1 year`, `0.25 years`.
pub(crate) fn years(value: f64) -> String {
    let unit = if value == 1.0 { "year" } else { "years" };
    format!("{} {unit}", short(value))
}

/// A chosen level such as 0.95, in percent without needless zeros.
pub(crate) fn level(value: f64) -> String {
    short(100.0 * value) + PERCENT_SIGN
}

/// The text with its first letter in upper case.
pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) => first.to_uppercase().chain(letters).collect(),
        None => String::new(),
    }
}

/// Text that a spreadsheet would take for a formula gets an apostrophe in front. So does what
/// follows a semicolon, a tab or a line end, since a reader may begin a new cell there.
///
/// ```
/// use notch_report::format::inert;
///
/// assert_eq!(inert("=A1"), "'=A1");
/// assert_eq!(inert("x;=A1"), "x;'=A1");
/// assert_eq!(inert("-1.5"), "-1.5");
/// ```
pub fn inert(text: &str) -> String {
    if text.parse().is_ok_and(f64::is_finite) {
        return text.to_owned();
    }
    let mut guarded = String::with_capacity(text.len());
    if text.starts_with(['\t', '\r']) {
        guarded.push('\'');
    }
    for piece in text.split_inclusive(CELL_ENDS) {
        // A reader may strip spaces and quotes before it looks.
        let bare = piece.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
        if bare.starts_with(FORMULA_STARTS) {
            guarded.push('\'');
        }
        guarded += piece;
    }
    guarded
}

/// A builder of CSV writers that also quote a field with a semicolon.
#[doc(hidden)]
pub fn csv_builder() -> csv::WriterBuilder {
    let mut builder = csv::WriterBuilder::new();
    // A writer's only use for the comment character is to quote each field that holds it.
    builder.comment(Some(b';'));
    builder
}

/// The text with a space for each character that could steer a terminal or break an XML file.
pub fn printable(text: &str) -> String {
    text.replace(is_unprintable, " ")
}

/// Whether [`printable`] replaces this character.
#[doc(hidden)]
#[inline]
pub fn is_unprintable(letter: char) -> bool {
    let breaks_line = matches!(letter, '\u{2028}' | '\u{2029}');
    // These can reverse the rest of a line, digits included.
    let sets_direction = matches!(letter, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let breaks_xml = matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    letter.is_control() || breaks_line || sets_direction || breaks_xml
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

    #[test]
    fn no_piece_of_a_text_starts_a_formula() {
        for (text, guarded) in [
            ("x; \"=1+1\";-1", "x;' \"=1+1\";'-1"),
            ("x\t@A1\r\n+B1", "x\t'@A1\r\n'+B1"),
            ("\tx", "'\tx"),
            ("-inf", "'-inf"),
            ("＝1", "'＝1"),
            ("A+;B-", "A+;B-"),
        ] {
            assert_eq!(inert(text), guarded);
        }
    }
}
