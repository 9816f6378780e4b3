//! Numbers and lists as they stand in a sentence, and the comparison of names.

use std::ops::Range;

/// A longer list would drown the sentence around it.
const MAX_LISTED: usize = 12;

/// The sizes that six decimals show well: with three digits at least, and not too many to read.
const PLAIN_SIZES: Range<f64> = 1e-4..1e12;

/// `1234567` as `1,234,567`.
pub fn grouped(count: usize) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (position, digit) in digits.chars().enumerate() {
        let digits_left = digits.len() - position;
        if position > 0 && digits_left.is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 row`, `1,200 rows`. The noun's plural must end in a plain s.
pub fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(count))
}

/// The first dozen items with commas between them, and how many more there are.
pub fn listed<T: AsRef<str>>(items: &[T]) -> String {
    let shown: Vec<&str> = items.iter().take(MAX_LISTED).map(AsRef::as_ref).collect();
    let text = shown.join(", ");
    match items.len() - shown.len() {
        0 => text,
        more => format!("{text} and {} more", grouped(more)),
    }
}

/// A number to at most six decimals, without trailing zeros. A tiny or huge one is like `1.23e-7`.
pub fn short(value: f64) -> String {
    if value.is_infinite() {
        let sign = if value > 0.0 { "" } else { "-" };
        return format!("{sign}∞");
    }
    if value != 0.0 && !PLAIN_SIZES.contains(&value.abs()) {
        return format!("{value:.2e}");
    }
    // Adding 0 turns -0 into 0.
    let digits = format!("{:.6}", value + 0.0);
    digits
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// The usual names of a rating column, in their [`normalised`] form.
pub const RATING_NAMES: &[&str] = &[
    "rating",
    "grade",
    "state",
    "splticrm",
    "ratingklasse",
    "ratingnote",
    "note",
    "bonitaet",
];

/// The form in which names are compared: lower case, umlauts spelt out, letters and digits only.
pub fn normalised(name: &str) -> String {
    let mut plain = String::new();
    for letter in name.chars().flat_map(char::to_lowercase) {
        match letter {
            'ä' => plain.push_str("ae"),
            'ö' => plain.push_str("oe"),
            'ü' => plain.push_str("ue"),
            'ß' => plain.push_str("ss"),
            // The two dots of a decomposed umlaut, as macOS writes it.
            '\u{308}' => plain.push('e'),
            _ if letter.is_alphanumeric() => plain.push(letter),
            _ => {}
        }
    }
    plain
}

/// Whether two names agree once they are [`normalised`]. Names without any letter or digit, such
/// as `%` and `#`, must agree exactly.
pub fn same_name(a: &str, b: &str) -> bool {
    if a == b {
        return true;
    }
    let plain = normalised(a);
    !plain.is_empty() && plain == normalised(b)
}
