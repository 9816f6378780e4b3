//! A CSV as a file that the user downloads.

/// Without it, Excel reads a CSV in the local code page.
const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// With the mark of UTF-8, unless it is plain ASCII.
pub fn marked(mut csv: String) -> String {
    if !csv.is_ascii() {
        csv.insert(0, BYTE_ORDER_MARK);
    }
    csv
}
