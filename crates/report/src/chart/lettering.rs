//! The width of text, estimated without a font so that a chart has the same layout everywhere.

/// The font size of labels. Widths are estimated for this size.
pub(super) const TEXT_SIZE: f64 = 12.0;
/// The room that is kept for the `…` of a shortened text.
const ELLIPSIS_WIDTH: f64 = 8.0;
/// A text must fit a room that was made to its measure, in spite of rounding.
const FIT_TOLERANCE: f64 = 0.01;

/// A letter's width as a multiple of the font size.
fn letter_width(letter: char) -> f64 {
    match letter {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | 'I' => 0.33,
        '.' | ',' | ':' | ' ' | '\u{A0}' | '(' | ')' => 0.33,
        'm' | 'w' | 'M' | 'W' | '%' | '→' => 0.92,
        'A'..='Z' | '+' | '−' => 0.73,
        _ => 0.6,
    }
}

/// The width of a text at [`TEXT_SIZE`], in CSS pixels.
pub(super) fn text_width(text: &str) -> f64 {
    text.chars().map(letter_width).sum::<f64>() * TEXT_SIZE
}

/// The width of the widest text, or 0 if there is none.
pub(super) fn widest<'a>(texts: impl IntoIterator<Item = &'a String>) -> f64 {
    let widths = texts.into_iter().map(|text| text_width(text));
    widths.fold(0.0, f64::max)
}

/// The text, cut with an ellipsis if it is wider than `room`.
pub(super) fn shortened(text: &str, room: f64) -> String {
    if text_width(text) <= room + FIT_TOLERANCE {
        return text.to_owned();
    }
    let kept = text
        .char_indices()
        .map(|(end, _)| &text[..end])
        .take_while(|start| text_width(start) + ELLIPSIS_WIDTH <= room)
        .last()
        .unwrap_or_default();
    format!("{kept}…")
}
