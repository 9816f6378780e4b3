//! Tables for other programs. Users' text stays text in each form.

use crate::format::{MISSING, inert, printable};
use crate::{Cell, Table};

impl Table {
    /// The headings and rows as CSV. Numbers are unrounded, percentages are fractions, and missing
    /// values are blank.
    pub fn to_csv(&self) -> String {
        self.delimited(b',', '.')
    }

    /// Like [`Self::to_csv`], but for pasting into a spreadsheet that uses this decimal mark.
    pub fn to_tsv(&self, decimal_mark: char) -> String {
        self.delimited(b'\t', decimal_mark)
    }

    fn delimited(&self, delimiter: u8, decimal_mark: char) -> String {
        let decimal_mark = decimal_mark.to_string();
        let mut writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .from_writer(Vec::new());
        // Writing text to memory cannot fail.
        let _ = writer.write_record(self.headings.iter().map(|heading| inert(heading)));
        for row in &self.rows {
            let _ = writer.write_record(row.iter().map(|cell| field(cell, &decimal_mark)));
        }
        let bytes = writer.into_inner().unwrap_or_default();
        String::from_utf8(bytes).unwrap_or_default()
    }

    /// The table as shown, in a LaTeX `tabular` that needs no package. The title is a comment.
    pub fn to_latex(&self) -> String {
        let title = latex_text(&self.title);
        let alignment: String = (0..self.headings.len())
            .map(|column| if self.is_numeric(column) { 'r' } else { 'l' })
            .collect();
        let head = latex_row(&self.headings);
        let body: String = self
            .rows
            .iter()
            .map(|row| latex_row(row.iter().map(|cell| &cell.text)))
            .collect();
        format!(
            "% {title}\n\
             \\begin{{tabular}}{{{alignment}}}\n\
             \\hline\n\
             {head}\\hline\n\
             {body}\\hline\n\
             \\end{{tabular}}\n"
        )
    }
}

/// A cell as a field of CSV or TSV.
fn field(cell: &Cell, decimal_mark: &str) -> String {
    match cell.value {
        Some(value) => value.to_string().replace('.', decimal_mark),
        None if cell.text == MISSING => String::new(),
        None => inert(&cell.text),
    }
}

fn latex_row<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    let cells: Vec<String> = texts.into_iter().map(|text| latex_text(text)).collect();
    cells.join(" & ") + " \\\\\n"
}

fn latex_text(text: &str) -> String {
    printable(text).chars().map(latex_letter).collect()
}

fn latex_letter(letter: char) -> String {
    match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!(r"\{letter}"),
        // At the start of a row these would be taken as arguments of the line break before.
        '[' | '*' => format!("{{{letter}}}"),
        '<' | '>' | '|' => format!("${letter}$"),
        // The shapes of the traffic lights would need a package.
        '●' | '▲' | '■' => String::new(),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '\u{A0}' => r"\,".to_owned(),
        '−' => "$-$".to_owned(),
        '–' => "--".to_owned(),
        '→' => r"$\to$".to_owned(),
        '≤' => r"$\le$".to_owned(),
        'ρ' => r"$\rho$".to_owned(),
        'χ' => r"$\chi$".to_owned(),
        '²' => "$^2$".to_owned(),
        '†' => r"\dag{}".to_owned(),
        _ => letter.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_and_commands_stay_text() {
        let row = [Cell::from(r"@SUM(1),\input{a}"), Cell::percent(-0.125)];
        let table = Table::new("T", ["=A1", "x"], [row]);
        assert_eq!(table.to_csv(), "'=A1,x\n\"'@SUM(1),\\input{a}\",-0.125\n");
        assert!(table.to_tsv(',').ends_with("\t-0,125\n"));
        let escaped_row = r"@SUM(1),\textbackslash{}input\{a\} & $-$12.5\,\% \\";
        assert!(table.to_latex().contains(escaped_row));
    }
}
