//! Several reports as one self-contained HTML file that prints well.

use crate::format::printable;
use crate::{Block, Cell, Chart, Report, Table, Tone, Width, note};

/// Wider tables are printed in parts.
const MOST_COLUMNS: usize = 23;

#[derive(Debug, Clone)]
pub struct Section {
    title: String,
    command_line: String,
    note: &'static str,
    outcome: Result<Report, String>,
}

impl Section {
    /// `note` names the method's explanation, and an error is the message of a refusal.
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
}

/// An element around text, which stays text.
fn element(tag: &str, class: &str, text: &str) -> String {
    let escaped = printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    if class.trim().is_empty() {
        format!("<{tag}>{escaped}</{tag}>")
    } else {
        format!("<{tag} class=\"{}\">{escaped}</{tag}>", class.trim())
    }
}

fn table(table: &Table) -> String {
    let classes: Vec<&str> = (0..table.headings.len())
        .map(|column| {
            if table.is_numeric(column) {
                "number"
            } else {
                ""
            }
        })
        .collect();
    let rest: Vec<usize> = (1..table.headings.len()).collect();
    let part = |columns: &[usize]| {
        let columns = || [0].iter().chain(columns).copied();
        let cell = |column: usize, cell: &Cell| {
            element(
                "td",
                &format!("{} {}", classes[column], cell.tone.map_or("", Tone::name)),
                &cell.text,
            )
        };
        let head: String = columns()
            .map(|column| element("th", classes[column], &table.headings[column]))
            .collect();
        let row = |row: &Vec<Cell>| {
            format!(
                "<tr>{}</tr>\n",
                columns()
                    .filter_map(|column| Some(cell(column, row.get(column)?)))
                    .collect::<String>()
            )
        };
        let class = [
            (table.rows.len() <= 24, "short "),
            (columns().count() > 8, "dense "),
            (columns().count() > 12, "wide"),
        ]
        .map(|(applies, class)| if applies { class } else { "" })
        .concat();
        format!(
            "<table class=\"{class}\">{}<thead><tr>{head}</tr></thead><tbody>\n{}</tbody></table>\n",
            element("caption", "", &table.title),
            table.rows.iter().map(row).collect::<String>()
        )
    };
    let is_interactive = table
        .rows
        .iter()
        .flatten()
        .any(|cell| cell.choice.is_some());
    rest.chunks(MOST_COLUMNS - 1).map(part).collect::<String>()
        + &element(
            "p",
            "aside",
            if is_interactive { "" } else { &table.caption },
        )
}

fn block(block: &Block) -> String {
    match block {
        Block::Chart(chart) => {
            let (class, width) = if chart.width == Width::Full {
                ("", 820.0)
            } else {
                ("half", 410.0)
            };
            format!(
                "<figure class=\"{class}\">{}{}</figure>",
                Chart::svg([chart], width),
                element(
                    "figcaption",
                    "",
                    if chart.can_turn() { "" } else { &chart.caption }
                )
            )
        }
        Block::Table(own) if own.rows.is_empty() => {
            element("p", "aside", &format!("{}: {}", own.title, own.caption))
        }
        Block::Table(own) => table(own),
        Block::Remark(text) => element("p", "aside", text),
    }
}

fn section(number: usize, section: &Section) -> String {
    let mut html = format!(
        "<section id=\"part-{number}\">{}",
        element("h2", "", &format!("{number}. {}", section.title))
    );
    let settings = format!(
        "<p class=\"aside\">Settings; all others are at their defaults: {}</p>",
        element("code", "", &section.command_line)
    );
    match &section.outcome {
        Err(message) => {
            html += &(element(
                "p",
                "headline",
                &format!("This analysis was refused: {message}"),
            ) + &settings)
        }
        Ok(report) => {
            let figures: Vec<String> = report
                .figures
                .iter()
                .map(|(name, value)| format!("{name}: {value}"))
                .collect();
            html += &(element("p", "headline", &report.headline)
                + &element("p", "", &figures.join(" · "))
                + &settings);
            if !report.warnings.is_empty() {
                html += &format!(
                    "<h3>Warnings</h3><ul class=\"warnings\">{}</ul>",
                    report
                        .warnings
                        .iter()
                        .map(|own| element("li", "", own))
                        .collect::<String>()
                );
            }
            html.extend(report.blocks.iter().map(block));
        }
    }
    html + "</section>\n"
}

/// It begins with the verdicts and ends with the methods. It has no date, so the same inputs give the same file.
pub fn document(sections: &[Section]) -> String {
    let verdict = |(number, own): (usize, &Section)| {
        let headline = own
            .outcome
            .as_ref()
            .map_or("Refused.", |report| &report.headline);
        format!(
            "<li><a href=\"#part-{number}\">{}</a>. {}</li>",
            element("b", "", &own.title),
            element("span", "", headline)
        )
    };
    let is_first_use = |&(position, own): &(usize, &Section)| {
        !own.note.is_empty()
            && sections[..position]
                .iter()
                .all(|earlier| earlier.note != own.note)
    };
    let methods: String = sections
        .iter()
        .enumerate()
        .filter(is_first_use)
        .map(|(_, own)| {
            element("h3", "", own.title.split(':').next().unwrap_or_default()) + note(own.note)
        })
        .collect();
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"><title>Credit-rating analysis</title><style>{}</style></head>\n\
         <body><h1>Credit-rating analysis</h1><p class=\"aside\">Computed by Notch {}. Time is in years of 365.25 days.</p><ol>{}</ol>\n\
         {}<h2>Methods and sources</h2>{methods}</body></html>\n",
        include_str!("document.css"),
        env!("CARGO_PKG_VERSION"),
        (1..).zip(sections).map(verdict).collect::<String>(),
        (1..)
            .zip(sections)
            .map(|(number, own)| section(number, own))
            .collect::<String>(),
    )
}
