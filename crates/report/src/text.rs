//! A report as text for a terminal.

use std::fmt::{Display, Formatter, Result};

use crate::format::printable;
use crate::{Block, Report, Table, Tone};

fn plain(text: &str) -> String {
    printable(text).replace('\u{A0}', " ").replace('−', "-")
}

/// Leaves out the charts, and the warnings, which belong on standard error.
impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        writeln!(out, "{}", plain(&self.headline))?;
        let width = self
            .figures
            .iter()
            .map(|(name, _)| name.chars().count())
            .max()
            .unwrap_or(0);
        for (position, (name, value)) in self.figures.iter().enumerate() {
            writeln!(
                out,
                "{}  {:width$}  {}",
                if position == 0 { "\n" } else { "" },
                plain(name),
                plain(value)
            )?;
        }
        self.blocks.iter().try_for_each(|block| match block {
            Block::Table(table) => write!(out, "\n{table}"),
            Block::Remark(text) => writeln!(out, "\n{}", plain(text)),
            Block::Chart(_) => Ok(()),
        })
    }
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let headings = self.headings.iter().map(|heading| plain(heading)).collect();
        let rows = self.rows.iter().map(|row| {
            row.iter()
                .map(|cell| {
                    plain(&cell.text)
                        + if cell.tone == Some(Tone::Strong) {
                            "*"
                        } else {
                            ""
                        }
                })
                .collect()
        });
        let lines: Vec<Vec<String>> = [headings].into_iter().chain(rows).collect();
        let width = |column: usize| {
            lines
                .iter()
                .filter_map(|line| line.get(column))
                .map(|text| text.chars().count())
                .max()
                .unwrap_or(0)
        };
        let columns: Vec<(usize, bool)> = (0..self.headings.len())
            .map(|column| (width(column), self.is_numeric(column)))
            .collect();
        writeln!(out, "{}", plain(&self.title))?;
        for line in &lines {
            let pad = |(text, &(width, numeric)): (&String, &(usize, bool))| {
                if numeric {
                    format!("  {text:>width$}")
                } else {
                    format!("  {text:width$}")
                }
            };
            writeln!(
                out,
                "{}",
                line.iter()
                    .zip(&columns)
                    .map(pad)
                    .collect::<String>()
                    .trim_end()
            )?;
        }
        if self.caption.is_empty() {
            Ok(())
        } else {
            writeln!(out, "  {}", plain(&self.caption))
        }
    }
}
