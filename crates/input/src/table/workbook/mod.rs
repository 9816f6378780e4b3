//! Writes the sheets of an xlsx workbook as CSV, one line a row, so that one table reader serves both.
//!
//! A spreadsheet library would inflate without a limit, and be a sixth of the page's size.

mod package;

use notch::history::Moment;
use package::{Node, Package, attribute, damaged, too_large};

use crate::error::Result;

const MAX_SHEETS: usize = 1000;
/// One shared string can stand in many cells.
const MAX_CSV_BYTES: usize = 500_000_000;

#[derive(Debug)]
pub(super) struct Sheet {
    pub name: String,
    pub csv: String,
}

/// Collects the text of a value. A formula's text and phonetic hints are not part of it.
#[derive(Default)]
struct Collector {
    text: String,
    is_inside: bool,
    is_phonetic: bool,
}

impl Collector {
    fn see(&mut self, node: &Node<'_>) {
        match *node {
            Node::Open("t" | "v", _) | Node::Close("t" | "v") => {
                self.is_inside = matches!(node, Node::Open(..))
            }
            Node::Open("rPh", _) | Node::Close("rPh") => {
                self.is_phonetic = matches!(node, Node::Open(..))
            }
            Node::Text(text) if self.is_inside && !self.is_phonetic => self.text.push_str(text),
            _ => {}
        }
    }
}

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Context {
    /// Already in quotes.
    strings: Vec<String>,
    /// By style.
    shows_date: Vec<bool>,
    starts_in_1904: bool,
}

fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('"', "\"\"")
            .replace("_x000D_", " ")
            .replace(['\r', '\n'], " ")
    )
}

/// Whether a number format has a day, a month or a year outside its quotes and brackets.
fn is_date_format(code: &str) -> bool {
    let (mut letters, mut bare) = (
        code.chars().map(|letter| letter.to_ascii_lowercase()),
        String::new(),
    );
    while let Some(letter) = letters.next() {
        match letter {
            '"' => _ = letters.find(|&later| later == '"'),
            '[' => _ = letters.find(|&later| later == ']'),
            '\\' | '_' | '*' => _ = letters.next(),
            _ => bare.push(letter),
        }
    }
    bare.contains(['d', 'y']) || (bare.contains('m') && !bare.contains(['h', 's', '0', '#']))
}

/// `AB12` as a row and a column, counting from 0.
fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) = reference.split_at(
        reference
            .find(|letter: char| !letter.is_ascii_alphabetic())
            .filter(|length| (1..=3).contains(length))?,
    );
    let column = letters.bytes().fold(0, |column, letter| {
        26 * column + usize::from(letter.to_ascii_uppercase() - b'A') + 1
    });
    Some((digits.parse::<usize>().ok()?.checked_sub(1)?, column - 1))
}

impl Context {
    fn read_strings(&mut self, package: &mut Package<'_>, path: &str) -> Result<()> {
        let mut collector = Collector::default();
        package.walk(path, &mut |node| {
            collector.see(&node);
            self.strings.extend(
                matches!(node, Node::Close("si"))
                    .then(|| quoted(&std::mem::take(&mut collector.text))),
            );
            Ok(())
        })
    }

    fn read_styles(&mut self, package: &mut Package<'_>, path: &str) -> Result<()> {
        let (mut own_formats, mut is_for_cells) = (std::collections::BTreeMap::new(), false);
        package.walk(path, &mut |node| {
            let format = |element| {
                attribute(element, "numFmtId")
                    .and_then(|id| id.parse::<usize>().ok())
                    .unwrap_or(0)
            };
            match node {
                Node::Open("numFmt", element) => {
                    _ = own_formats.insert(
                        format(element),
                        is_date_format(&attribute(element, "formatCode").unwrap_or_default()),
                    )
                }
                Node::Open("cellXfs", _) | Node::Close("cellXfs") => {
                    is_for_cells = matches!(node, Node::Open(..))
                }
                Node::Open("xf", element) if is_for_cells => {
                    let is_built_in =
                        matches!(format(element), 14..=17 | 22 | 27..=31 | 34..=36 | 50..=58);
                    self.shows_date.push(
                        own_formats
                            .get(&format(element))
                            .copied()
                            .unwrap_or(is_built_in),
                    );
                }
                _ => {}
            }
            Ok(())
        })
    }

    fn cell(&self, kind: Option<&str>, style: usize, value: &str) -> Result<String> {
        Ok(match (kind, value.trim().parse::<f64>()) {
            (Some("s"), _) => value
                .trim()
                .parse()
                .ok()
                .and_then(|index: usize| self.strings.get(index))
                .ok_or_else(|| damaged("a cell's text is missing"))?
                .clone(),
            (Some("b"), _) => (value.trim() != "0").to_string(),
            (None | Some("n"), Ok(serial @ 1.0..3e6))
                if self.shows_date.get(style) == Some(&true) =>
            {
                // The 1900 system counts a 29 February 1900. Half a millisecond keeps midnight on its day.
                let epoch = if self.starts_in_1904 {
                    24_107
                } else {
                    25_568 + i32::from(serial >= 60.0)
                };
                Moment::Day((serial + 5e-9) as i32 - epoch).to_string()
            }
            // An id of twenty digits has no exact double.
            (None | Some("n"), Ok(number)) if value.contains(['.', 'e', 'E']) => number.to_string(),
            _ => quoted(value),
        })
    }

    fn sheet(&self, package: &mut Package<'_>, path: &str, room: usize) -> Result<String> {
        let (mut csv, mut collector, mut kind, mut style) =
            (String::new(), Collector::default(), None, 0);
        // Where the next cell is unless it says otherwise, and how far the text has come.
        let (mut next, mut written) = ((0_usize, 0), (0, 0));
        package.walk(path, &mut |node| {
            collector.see(&node);
            match node {
                Node::Open("row", element) => {
                    next = (
                        attribute(element, "r")
                            .and_then(|row| row.parse::<usize>().ok()?.checked_sub(1))
                            .unwrap_or(next.0),
                        0,
                    )
                }
                Node::Close("row") => next.0 = next.0.saturating_add(1),
                Node::Open("c", element) => {
                    next = attribute(element, "r")
                        .map_or(Some(next), |reference| position(&reference))
                        .ok_or_else(|| damaged("a cell has no valid place"))?;
                    (kind, style) = (
                        attribute(element, "t"),
                        attribute(element, "s")
                            .and_then(|style| style.parse().ok())
                            .unwrap_or(0),
                    );
                    collector.text.clear();
                }
                Node::Close("c") if collector.text.is_empty() => next.1 += 1,
                Node::Close("c") => {
                    if next < written || next.0 >= 1 << 20 || next.1 >= 1 << 14 {
                        return Err(damaged("its cells are out of order"));
                    }
                    csv.extend(std::iter::repeat_n('\n', next.0 - written.0));
                    csv.extend(std::iter::repeat_n(
                        ',',
                        next.1 - if next.0 == written.0 { written.1 } else { 0 },
                    ));
                    csv.extend([&self.cell(kind.as_deref(), style, &collector.text)?, ","]);
                    next.1 += 1;
                    written = next;
                }
                _ => {}
            }
            if csv.len() > room {
                Err(too_large())
            } else {
                Ok(())
            }
        })?;
        Ok(csv)
    }
}

pub(super) fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let (mut package, mut context) = (Package::new(bytes)?, Context::default());
    let main = package
        .relations("")
        .unwrap_or_default()
        .into_iter()
        .find(|[_, kind, _]| kind == "officeDocument")
        .map_or("xl/workbook.xml".to_owned(), |[.., path]| path);
    let (parts, mut listed) = (package.relations(&main)?, Vec::new());
    package.walk(&main, &mut |node| {
        match node {
            Node::Open("workbookPr", element) => {
                context.starts_in_1904 |= matches!(
                    attribute(element, "date1904").as_deref(),
                    Some("1" | "true")
                )
            }
            Node::Open("sheet", element) => {
                listed.extend(attribute(element, "name").zip(attribute(element, "id")))
            }
            _ => {}
        }
        if listed.len() > MAX_SHEETS {
            Err(damaged("it has more sheets than the limit of 1,000"))
        } else {
            Ok(())
        }
    })?;
    let part = |wanted: &str, id: Option<&String>| {
        parts
            .iter()
            .find(|[own, kind, _]| kind == wanted && id.is_none_or(|id| id == own))
            .map(|[.., path]| path)
    };
    part("sharedStrings", None)
        .map(|path| context.read_strings(&mut package, path))
        .transpose()?;
    part("styles", None)
        .map(|path| context.read_styles(&mut package, path))
        .transpose()?;

    let (mut sheets, mut room) = (Vec::new(), MAX_CSV_BYTES);
    for (name, path) in listed
        .iter()
        .filter_map(|(name, id)| Some((name, part("worksheet", Some(id))?)))
    {
        let csv = context.sheet(&mut package, path, room)?;
        room -= csv.len();
        sheets.push(Sheet {
            name: name.clone(),
            csv,
        });
    }
    if sheets.is_empty() {
        Err(damaged("it has no sheet"))
    } else {
        Ok(sheets)
    }
}
