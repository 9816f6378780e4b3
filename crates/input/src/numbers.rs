//! Numbers with either decimal mark, thousands separators and percent signs.

use notch::advice::{advise, message};
use notch::options::FlagValue;

use crate::error::{Answer, Result, quoted};
use crate::table::{Rows, Table};
use crate::{DecimalMark, ReadError, Separator};

/// Empty, or one of the usual spellings of "no value".
pub(crate) fn is_blank(cell: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "#NV", "NaN", "NULL", "-", "–", "—"]
        .iter()
        .any(|blank| blank.eq_ignore_ascii_case(cell))
}

pub(crate) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    if (mark == DecimalMark::Point || !cell.contains('.'))
        && let Ok(number) = f64::parse(cell)
    {
        return Some(number);
    }
    let (decimal, thousands) = if mark == DecimalMark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let cell = cell.replace(['−', '–'], "-");
    let (whole, fraction) =
        cell.split_at(cell.find([decimal, '%', 'e', 'E']).unwrap_or(cell.len()));
    let groups: Vec<&str> = whole
        .trim_end()
        .split([thousands, ' ', '\u{A0}', '\u{202F}', '\'', '’'])
        .collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    let well_grouped = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    if (groups.len() > 1 && !well_grouped) || fraction.contains(thousands) {
        return None;
    }
    f64::parse(&(groups.concat() + &fraction.replacen(decimal, ".", 1))).ok()
}

/// What a cell tells about the decimal mark.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Evidence {
    None,
    Only(DecimalMark),
    /// As in `1.234` or `1,234`: this mark is either decimal or separates thousands.
    Ambiguous(DecimalMark),
}

fn evidence(cell: &str) -> Evidence {
    if !cell.contains(['.', ',']) {
        return Evidence::None;
    }
    match (
        parse(cell, DecimalMark::Point),
        parse(cell, DecimalMark::Comma),
    ) {
        (Some(_), None) => Evidence::Only(DecimalMark::Point),
        (None, Some(_)) => Evidence::Only(DecimalMark::Comma),
        (Some(_), Some(_)) => Evidence::Ambiguous(if cell.contains('.') {
            DecimalMark::Point
        } else {
            DecimalMark::Comma
        }),
        (None, None) => Evidence::None,
    }
}

/// The mark that most of the telling cells have. The others then fail to parse, and are reported.
fn majority<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DecimalMark> {
    let (mut points, mut commas) = (0, 0);
    for cell in cells {
        match evidence(cell) {
            Evidence::Only(DecimalMark::Point) => points += 1,
            Evidence::Only(_) => commas += 1,
            _ => {}
        }
        if points + commas == 1000 {
            break;
        }
    }
    (points + commas > 0).then_some(if points >= commas {
        DecimalMark::Point
    } else {
        DecimalMark::Comma
    })
}

impl Table<'_> {
    /// The decimal mark of a column: as given, else from its cells, else from the other columns, else from the separator.
    pub fn decimal_mark(&self, rows: &Rows, column: usize) -> Result<DecimalMark> {
        if let Some(mark) = self
            .options
            .decimal
            .or_else(|| majority(rows[column].values()))
        {
            return Ok(mark);
        }
        let ambiguous =
            (0..)
                .zip(rows[column].values())
                .find_map(|(code, cell)| match evidence(cell) {
                    Evidence::Ambiguous(mark) => Some((code, cell, mark)),
                    _ => None,
                });
        let Some((code, cell, mark)) = ambiguous else {
            return Ok(DecimalMark::Point);
        };
        let usual = if self.separator == Separator::Semicolon {
            DecimalMark::Comma
        } else {
            DecimalMark::Point
        };
        let elsewhere = || majority(self.sample(500).iter().flatten().map(String::as_str));
        // A sheet's numbers were written here, with a point.
        if let Some(mark) = (self.is_sheet() && mark == usual)
            .then_some(mark)
            .or_else(elsewhere)
            .or((mark == usual).then_some(mark))
        {
            return Ok(mark);
        }
        let place = format!(
            "{} ({}, row {})",
            quoted(cell),
            self.name(column),
            rows.first_line(column, code)
        );
        let answer = |mark: DecimalMark| {
            Answer::new(
                format!(
                    "{} (decimal {})",
                    parse(cell, mark).unwrap_or_default(),
                    mark.name()
                ),
                "decimal",
                mark.name(),
            )
        };
        Err(ReadError::ask(
            message!(
                "the number {place} can be read in two ways; say which with {} or {}",
                advise("decimal", "point"),
                advise("decimal", "comma")
            ),
            format!("The number {place} can be read in two ways. Which is meant?"),
            DecimalMark::ALL.iter().copied().map(answer).collect(),
        ))
    }

    /// A column's numbers by row, `None` where blank. Other cells are noted as problems.
    pub fn optional_numbers(&self, rows: &mut Rows, column: usize) -> Result<Vec<Option<f64>>> {
        let mark = self.decimal_mark(rows, column)?;
        let values: Vec<Option<f64>> = rows[column]
            .values()
            .map(|cell| parse(cell, mark))
            .collect();
        rows.report(column, |code, cell| {
            let fault = match values[code as usize] {
                None if !is_blank(cell) => "is not a number",
                Some(number) if number.abs() > 1e15 => "is beyond the limit of 1e15",
                _ => return None,
            };
            Some(format!(
                "{} in column {} {fault}",
                quoted(cell),
                self.name(column)
            ))
        });
        Ok(rows[column]
            .codes
            .iter()
            .map(|&code| values[code as usize])
            .collect())
    }

    /// As [`Self::optional_numbers`], but a blank is a problem too. Problems read as NaN, which no further check flags.
    pub fn numbers(&self, rows: &mut Rows, column: usize) -> Result<Vec<f64>> {
        rows.report(column, |_, cell| {
            is_blank(cell).then(|| format!("{} is missing", self.name(column)))
        });
        Ok(self
            .optional_numbers(rows, column)?
            .into_iter()
            .map(|number| number.unwrap_or(f64::NAN))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use DecimalMark::{Comma, Point};

    #[test]
    fn reads_both_conventions_and_refuses_bad_groups() {
        let good = [
            ("1,234.5", Point, 1234.5),
            ("1.234,5", Comma, 1234.5),
            ("1 234,5", Comma, 1234.5),
            ("−0,5", Comma, -0.5),
        ];
        let percent = [
            ("1,1 %", Comma, 0.011),
            ("1%", Point, 0.01),
            ("1,5E-3", Comma, 0.0015),
        ];
        for (cell, mark, value) in good.into_iter().chain(percent) {
            assert_eq!(parse(cell, mark), Some(value), "{cell}");
        }
        for (cell, mark) in [
            ("1,5", Point),
            ("0,001", Point),
            ("1.5", Comma),
            ("1,2.3", Comma),
            ("inf", Point),
            ("", Point),
        ] {
            assert_eq!(parse(cell, mark), None, "{cell}");
        }
    }
}
