//! Finds what a misspelt name may have meant.

use notch::words::normalised;

/// A name that shares less than this with the typed one is another word. 1 means all letters.
const LEAST_LIKENESS: f64 = 0.6;

/// The known name that is most like the typed one, if any is alike. Case and punctuation do not
/// count, and of equals the first wins.
pub(crate) fn nearest<'a>(
    typed: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed = normalised(typed);
    let mut best: Option<(&str, f64)> = None;
    for name in known {
        let likeness = strsim::normalized_damerau_levenshtein(&typed, &normalised(name));
        let is_best = best.is_none_or(|(_, best_likeness)| likeness > best_likeness);
        if likeness >= LEAST_LIKENESS && is_best {
            best = Some((name, likeness));
        }
    }
    best.map(|(name, _)| name)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn a_slip_is_found_and_another_word_is_not() {
        let flags = ["band", "bandwidth", "kernel", "date-order"];
        assert_eq!(nearest("bandwith", flags), Some("bandwidth"));
        assert_eq!(nearest("kenrel", flags), Some("kernel"));
        assert_eq!(nearest("--Date_Order", flags), Some("date-order"));
        assert_eq!(nearest("colour", flags), None);
    }
}
