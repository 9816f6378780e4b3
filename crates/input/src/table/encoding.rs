//! The encodings in which tables are saved. A general decoder's tables would be a tenth of the page's size.

/// The bytes 0x80 to 0x9F of Windows-1252. All others are the code points themselves.
const WINDOWS_SIGNS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Utf8,
    Utf16 { is_little_endian: bool },
    Windows1252,
}

impl Encoding {
    /// With the length of the byte order mark. Without a sign of another, this is Windows-1252.
    pub fn of(bytes: &[u8]) -> (Self, usize) {
        // A header in UTF-16 has a zero in every other byte.
        let alternates = |letter: usize| {
            bytes.get(..12).is_some_and(|start| {
                start
                    .as_chunks::<2>()
                    .0
                    .iter()
                    .all(|pair| pair[letter] != 0 && pair[1 - letter] == 0)
            })
        };
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Utf8, 3),
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => (
                Self::Utf16 {
                    is_little_endian: bytes[0] == 0xFF,
                },
                2,
            ),
            _ if alternates(0) || alternates(1) => (
                Self::Utf16 {
                    is_little_endian: alternates(0),
                },
                0,
            ),
            _ => (Self::Windows1252, 0),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16 {
                is_little_endian: true,
            } => "UTF-16LE",
            Self::Utf16 { .. } => "UTF-16BE",
            Self::Windows1252 => "windows-1252",
        }
    }

    /// The text up to the first fault, and whether that is all of it.
    pub fn decode(self, bytes: &[u8]) -> (String, bool) {
        match self {
            Self::Utf8 => bytes
                .utf8_chunks()
                .next()
                .map_or((String::new(), true), |chunk| {
                    (chunk.valid().to_owned(), chunk.invalid().is_empty())
                }),
            Self::Utf16 { is_little_endian } => {
                let (pairs, odd) = bytes.as_chunks();
                let units = pairs.iter().map(|&pair| {
                    if is_little_endian {
                        u16::from_le_bytes(pair)
                    } else {
                        u16::from_be_bytes(pair)
                    }
                });
                let mut is_whole = odd.is_empty();
                (
                    char::decode_utf16(units)
                        .map_while(|letter| letter.map_err(|_| is_whole = false).ok())
                        .collect(),
                    is_whole,
                )
            }
            Self::Windows1252 => {
                let signs: Vec<char> = WINDOWS_SIGNS.chars().collect();
                (
                    bytes
                        .iter()
                        .map(|&byte| {
                            signs
                                .get(usize::from(byte.wrapping_sub(0x80)))
                                .copied()
                                .unwrap_or(byte.into())
                        })
                        .collect(),
                    true,
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decodes_signs_and_stops_at_a_fault() {
        assert_eq!(
            Encoding::Windows1252.decode(b"\x80 \x96 \x9F \xE4").0,
            "€ – Ÿ ä"
        );
        assert_eq!(
            Encoding::Utf16 {
                is_little_endian: false
            }
            .decode(b"\0a\xD8\x3D\xDE\x00\xD8\x3D\0b"),
            ("a😀".to_owned(), false)
        );
    }
}
