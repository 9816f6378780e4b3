//! Several reports as one self-contained HTML file that prints well.
//!
//! All text passes through [`element`], which escapes it. `document.css` styles the classes.

use crate::format::printable;
use crate::{Block, Cell, Chart, Report, Table, Tone, Width, note};

/// Wider tables are printed in parts, each of which repeats the first column.
const MOST_COLUMNS: usize = 23;
/// A table with no more rows is kept on one page.
const MOST_ROWS_OF_SHORT_TABLE: usize = 24;
/// From so many columns on, a table is set smaller, and then smaller still.
const LEAST_COLUMNS_OF_DENSE_TABLE: usize = 9;
const LEAST_COLUMNS_OF_WIDE_TABLE: usize = 13;

/// The widths at which charts are laid out, in CSS pixels.
const FULL_CHART_WIDTH: f64 = 820.0;
const HALF_CHART_WIDTH: f64 = FULL_CHART_WIDTH / 2.0;

/// One analysis in a [`document`].
#[derive(Debug, Clone)]
pub struct Section {
    title: String,
    command_line: String,
    note: &'static str,
    outcome: Result<Report, String>,
}

impl Section {
    /// A section with the report of an analysis, or else with the message of its refusal.
    ///
    /// - `title` heads the section. Its part before a colon names the method.
    /// - `command_line` is the command that repeats the analysis.
    /// - `note` names the method's [explanation](crate::note), and is empty if there is none.
    pub fn new(
        title: String,
        command_line: String,
        note: &'static str,
        outcome: Result<Report, String>,
    ) -> Self {
        Self {
            title,
            command_line,
            note,
            outcome,
        }
    }

    fn method_name(&self) -> &str {
        match self.title.split_once(':') {
            Some((method, _)) => method,
            None => &self.title,
        }
    }
}

/// A whole HTML file. It lists the verdicts, gives each section, and ends with the methods.
///
/// It has no date, so the same inputs give the same file.
pub fn document(sections: &[Section]) -> String {
    let style = include_str!("document.css");
    let version = env!("CARGO_PKG_VERSION");
    let mut verdicts = String::new();
    let mut analyses = String::new();
    for (number, section) in (1..).zip(sections) {
        verdicts += &verdict_html(number, section);
        analyses += &section_html(number, section);
    }
    let methods = methods_html(sections);
    format!(
        "<!doctype html>\n\
         <html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
         <title>Credit-rating analysis</title><style>{style}</style></head>\n\
         <body><h1>Credit-rating analysis</h1>\
         <p class=\"aside\">Computed by Notch {version}. Time is in years of 365.25 days.</p>\
         <ol>{verdicts}</ol>\n\
         {analyses}<h2>Methods and sources</h2>{methods}</body></html>\n"
    )
}

/// A section's headline, with a link to it.
fn verdict_html(number: usize, section: &Section) -> String {
    let headline = match &section.outcome {
        Ok(report) => &report.headline,
        Err(_) => "Refused.",
    };
    let title = element("b", "", &section.title);
    let headline = element("span", "", headline);
    format!("<li><a href=\"#part-{number}\">{title}</a>. {headline}</li>")
}

/// The explanation of each method once, in the order of first use.
fn methods_html(sections: &[Section]) -> String {
    let mut html = String::new();
    let mut explained = Vec::new();
    for section in sections {
        if section.note.is_empty() || explained.contains(&section.note) {
            continue;
        }
        explained.push(section.note);
        html += &element("h3", "", section.method_name());
        html += note(section.note);
    }
    html
}

fn section_html(number: usize, section: &Section) -> String {
    let mut html = format!("<section id=\"part-{number}\">");
    html += &element("h2", "", &format!("{number}. {}", section.title));
    match &section.outcome {
        Ok(report) => {
            html += &element("p", "headline", &report.headline);
            html += &figures_html(&report.figures);
            html += &settings_html(&section.command_line);
            html += &warnings_html(&report.warnings);
            for block in &report.blocks {
                html += &block_html(block);
            }
        }
        Err(message) => {
            let headline = format!("This analysis was refused: {message}");
            html += &element("p", "headline", &headline);
            html += &settings_html(&section.command_line);
        }
    }
    html + "</section>\n"
}

fn figures_html(figures: &[(String, String)]) -> String {
    let figures: Vec<String> = figures
        .iter()
        .map(|(name, value)| format!("{name}: {value}"))
        .collect();
    element("p", "", &figures.join(" · "))
}

fn settings_html(command_line: &str) -> String {
    let command = element("code", "", command_line);
    format!("<p class=\"aside\">Settings; all others are at their defaults: {command}</p>")
}

fn warnings_html(warnings: &[String]) -> String {
    if warnings.is_empty() {
        return String::new();
    }
    let items: String = warnings
        .iter()
        .map(|warning| element("li", "", warning))
        .collect();
    format!("<h3>Warnings</h3><ul class=\"warnings\">{items}</ul>")
}

fn block_html(block: &Block) -> String {
    match block {
        Block::Chart(chart) => chart_html(chart),
        Block::Table(table) => table_html(table),
        Block::Remark(text) => aside(text),
        Block::Advice(message) => aside(&message.sentence()),
    }
}

fn chart_html(chart: &Chart) -> String {
    let (class, width) = match chart.width {
        Width::Full => ("", FULL_CHART_WIDTH),
        Width::Half | Width::Third => ("half", HALF_CHART_WIDTH),
    };
    let svg = Chart::svg([chart], width);
    // The caption of a relief says how to turn it, which is no use on paper.
    let caption = if chart.can_turn() { "" } else { &chart.caption };
    let caption = element("figcaption", "", caption);
    format!("<figure class=\"{class}\">{svg}{caption}</figure>")
}

fn table_html(table: &Table) -> String {
    if table.rows.is_empty() {
        return aside(&format!("{}: {}", table.title, table.caption));
    }
    let mut html = String::new();
    let later_positions: Vec<usize> = (1..table.headings.len()).collect();
    for positions in later_positions.chunks(MOST_COLUMNS - 1) {
        let mut columns = vec![Column::of(table, 0)];
        columns.extend(
            positions
                .iter()
                .map(|&position| Column::of(table, position)),
        );
        html += &table_part_html(table, &columns);
    }
    // The caption of such a table says what choosing a cell does, which is no use on paper.
    let has_choices = table
        .rows
        .iter()
        .flatten()
        .any(|cell| cell.choice.is_some());
    html + &aside(if has_choices { "" } else { &table.caption })
}

/// A column of a table, with the class that aligns its cells.
struct Column {
    position: usize,
    class: &'static str,
}

impl Column {
    fn of(table: &Table, position: usize) -> Self {
        let is_numeric = table.is_numeric(position);
        Self {
            position,
            class: if is_numeric { "number" } else { "" },
        }
    }
}

/// Some columns of a table, with its title.
fn table_part_html(table: &Table, columns: &[Column]) -> String {
    let classes = size_classes(table.rows.len(), columns.len());
    let title = element("caption", "", &table.title);
    let head: String = columns
        .iter()
        .map(|column| element("th", column.class, &table.headings[column.position]))
        .collect();
    let body: String = table
        .rows
        .iter()
        .map(|row| row_html(row, columns))
        .collect();
    format!(
        "<table class=\"{classes}\">{title}<thead><tr>{head}</tr></thead><tbody>\n\
         {body}</tbody></table>\n"
    )
}

fn size_classes(rows: usize, columns: usize) -> String {
    let mut classes = String::new();
    if rows <= MOST_ROWS_OF_SHORT_TABLE {
        classes += "short ";
    }
    if columns >= LEAST_COLUMNS_OF_DENSE_TABLE {
        classes += "dense ";
    }
    if columns >= LEAST_COLUMNS_OF_WIDE_TABLE {
        classes += "wide";
    }
    classes
}

fn row_html(row: &[Cell], columns: &[Column]) -> String {
    let mut cells = String::new();
    for column in columns {
        if let Some(cell) = row.get(column.position) {
            let tone = cell.tone.map_or("", Tone::name);
            let classes = format!("{} {tone}", column.class);
            cells += &element("td", classes.trim(), &cell.text);
        }
    }
    format!("<tr>{cells}</tr>\n")
}

/// A paragraph that recedes.
fn aside(text: &str) -> String {
    element("p", "aside", text)
}

/// An element around text, which stays text. `class` may be empty.
fn element(tag: &str, class: &str, text: &str) -> String {
    let escaped = printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    if class.is_empty() {
        format!("<{tag}>{escaped}</{tag}>")
    } else {
        format!("<{tag} class=\"{class}\">{escaped}</{tag}>")
    }
}
