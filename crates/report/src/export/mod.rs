//! Tables for other programs. Users' text stays text in each form.

mod latex;

use crate::format::{MISSING, csv_builder, inert};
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
        let mut writer = csv_builder()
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
}

/// A cell as a field of CSV or TSV.
fn field(cell: &Cell, decimal_mark: &str) -> String {
    match cell.value {
        Some(value) => value.to_string().replace('.', decimal_mark),
        None if cell.text == MISSING => String::new(),
        None => inert(&cell.text),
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

    #[test]
    fn a_semicolon_begins_no_formula() {
        let table = Table::new("T", ["a;b"], [[Cell::from("x;=1+1")]]);
        assert_eq!(table.to_csv(), "\"a;b\"\n\"x;'=1+1\"\n");
        assert_eq!(table.to_tsv(','), table.to_csv());
    }
}
