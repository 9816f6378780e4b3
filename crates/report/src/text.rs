//! A report as text for a terminal.

use std::fmt::{Display, Formatter, Result};

use crate::format::{MINUS, NO_BREAK_SPACE, printable};
use crate::{Block, Cell, Report, Table, Tone};

/// Leaves out the charts, and the warnings, which belong on standard error.
impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        writeln!(out, "{}", plain(&self.headline))?;
        if !self.figures.is_empty() {
            writeln!(out)?;
        }
        let width = longest(self.figures.iter().map(|(name, _)| name));
        for (name, value) in &self.figures {
            writeln!(out, "  {:width$}  {}", plain(name), plain(value))?;
        }
        for block in &self.blocks {
            match block {
                Block::Table(table) => write!(out, "\n{table}")?,
                Block::Remark(text) => writeln!(out, "\n{}", plain(text))?,
                Block::Advice(message) => writeln!(out, "\n{}", plain(&message.sentence()))?,
                Block::Chart(_) => {}
            }
        }
        Ok(())
    }
}

/// The title, the headings and rows in aligned columns, and the caption.
impl Display for Table {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let headings = self.headings.iter().map(|heading| plain(heading));
        let mut lines: Vec<Vec<String>> = vec![headings.collect()];
        for row in &self.rows {
            lines.push(row.iter().map(cell_text).collect());
        }
        let column = |position: usize| Column {
            width: longest(lines.iter().filter_map(|line| line.get(position))),
            is_numeric: self.is_numeric(position),
        };
        let columns: Vec<Column> = (0..self.headings.len()).map(column).collect();

        writeln!(out, "{}", plain(&self.title))?;
        for texts in &lines {
            let mut line = String::new();
            for (text, column) in texts.iter().zip(&columns) {
                line += &column.padded(text);
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        if !self.caption.is_empty() {
            writeln!(out, "  {}", plain(&self.caption))?;
        }
        Ok(())
    }
}

struct Column {
    /// In characters.
    width: usize,
    is_numeric: bool,
}

impl Column {
    /// With the gap to the column before.
    fn padded(&self, text: &str) -> String {
        let width = self.width;
        if self.is_numeric {
            format!("  {text:>width$}")
        } else {
            format!("  {text:<width$}")
        }
    }
}

fn cell_text(cell: &Cell) -> String {
    let mut text = plain(&cell.text);
    if cell.tone == Some(Tone::Strong) {
        text.push('*');
    }
    text
}

/// Harmless in a terminal, and with the space and the minus that other programs can read.
fn plain(text: &str) -> String {
    printable(text)
        .replace(NO_BREAK_SPACE, " ")
        .replace(MINUS, "-")
}

/// The number of characters in the longest text.
fn longest<'a>(texts: impl Iterator<Item = &'a String>) -> usize {
    texts.map(|text| text.chars().count()).max().unwrap_or(0)
}
