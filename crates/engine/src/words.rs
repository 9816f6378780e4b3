//! Numbers and lists as they stand in a sentence, and the comparison of names.

/// `1234567` as `1,234,567`.
pub fn grouped(count: usize) -> String {
    let digits = count.to_string();
    let mut text = String::new();
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 row`, `1,200 rows`.
pub fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(count),
        if count == 1 { "" } else { "s" }
    )
}

/// The first dozen items, and how many more there are.
pub fn listed<T: AsRef<str>>(items: &[T]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<&str> = items.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match items.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), grouped(more)),
    }
}

/// A number to at most six decimals, without trailing zeros.
pub fn short(value: f64) -> String {
    if value.is_infinite() {
        return if value > 0.0 { "∞" } else { "-∞" }.to_owned();
    }
    if value != 0.0 && !(1e-4..1e12).contains(&value.abs()) {
        return format!("{value:.2e}");
    }
    format!("{:.6}", value + 0.0)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// The usual names of a rating column, normalised.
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

pub fn same_name(a: &str, b: &str) -> bool {
    a == b || (normalised(a) == normalised(b) && !normalised(a).is_empty())
}
