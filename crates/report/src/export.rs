//! Tables for other programs. Users' text stays text in each form.

use crate::format::{MISSING, inert, printable};
use crate::{Cell, Table};

impl Table {
    /// With unrounded numbers.
    pub fn to_csv(&self) -> String {
        self.delimited(b',', '.')
    }

    /// For pasting into a spreadsheet that uses this decimal mark.
    pub fn to_tsv(&self, decimal_mark: char) -> String {
        self.delimited(b'\t', decimal_mark)
    }

    fn delimited(&self, delimiter: u8, decimal_mark: char) -> String {
        let field = |cell: &Cell| match cell.value {
            Some(value) => value
                .to_string()
                .replace('.', decimal_mark.encode_utf8(&mut [0; 4])),
            None if cell.text == MISSING => String::new(),
            None => inert(&cell.text),
        };
        let mut writer = csv::WriterBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .from_writer(Vec::new());
        // Writing to memory cannot fail.
        let _ = writer.write_record(self.headings.iter().map(|heading| inert(heading)));
        let _ = self
            .rows
            .iter()
            .try_for_each(|row| writer.write_record(row.iter().map(field)));
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    /// As shown, in a `tabular` that needs no package.
    pub fn to_latex(&self) -> String {
        let line = |cells: Vec<&String>| {
            cells
                .into_iter()
                .map(|text| latex(text))
                .collect::<Vec<_>>()
                .join(" & ")
                + " \\\\\n"
        };
        let alignment: String = (0..self.headings.len())
            .map(|column| if self.is_numeric(column) { 'r' } else { 'l' })
            .collect();
        let body: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(|cell| &cell.text).collect()))
            .collect();
        format!(
            "% {}\n\\begin{{tabular}}{{{alignment}}}\n\\hline\n{}\\hline\n{body}\\hline\n\\end{{tabular}}\n",
            latex(&self.title),
            line(self.headings.iter().collect())
        )
    }
}

fn latex(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // At the start of a row these would be taken as arguments of the line break before.
        '[' | '*' => format!("{{{letter}}}"),
        '<' | '>' | '|' => format!("${letter}$"),
        '●' | '▲' | '■' => String::new(),
        _ => {
            let names = [
                ('\\', "\\textbackslash{}"),
                ('~', "\\textasciitilde{}"),
                ('^', "\\textasciicircum{}"),
                ('\u{A0}', "\\,"),
                ('−', "$-$"),
                ('–', "--"),
                ('→', "$\\to$"),
                ('≤', "$\\le$"),
                ('ρ', "$\\rho$"),
                ('χ', "$\\chi$"),
                ('²', "$^2$"),
                ('†', "\\dag{}"),
            ];
            names
                .iter()
                .find(|name| name.0 == letter)
                .map_or(letter.to_string(), |name| name.1.to_owned())
        }
    };
    printable(text).chars().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_and_commands_stay_text() {
        let table = Table::new(
            "T",
            ["=A1", "x"],
            [[Cell::from("@SUM(1),\\input{a}"), Cell::percent(-0.125)]],
        );
        assert_eq!(table.to_csv(), "'=A1,x\n\"'@SUM(1),\\input{a}\",-0.125\n");
        assert!(table.to_tsv(',').ends_with("\t-0,125\n"));
        assert!(
            table
                .to_latex()
                .contains("@SUM(1),\\textbackslash{}input\\{a\\} & $-$12.5\\,\\% \\\\")
        );
    }
}
