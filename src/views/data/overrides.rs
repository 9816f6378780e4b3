//! Controls that override each guess of the reader.

use leptos::prelude::*;
use notch::options::{FlagValue, Options};
use notch_input::{Filters, Kind, ReadOptions};
use notch_report::format::capitalised;
use notch_workbench::Reading;

use super::labels;
use crate::app::app;
use crate::controls::{
    Binding, Field, Scope, button, choices, folded, nothing, plain_choices, select, text_box,
    whenever,
};
use crate::forms::flag_control;

pub fn form(scope: Scope, reading: Memo<Option<Reading>>) -> AnyView {
    let header = Memo::new(move |_| {
        reading
            .read()
            .as_ref()
            .map(Reading::header)
            .unwrap_or_default()
    });
    let build = move |kind: Option<Kind>| {
        let Some(kind) = kind else { return nothing() };
        let column = |&flag: &&'static str| column_select(scope, flag, reading, header);
        let mut controls: Vec<AnyView> = kind.column_flags().iter().map(column).collect();
        if kind == Kind::History {
            controls.extend(history_controls(scope, reading));
        }
        controls.push(filters(scope, header));
        let sheets = Signal::derive(move || {
            plain_choices(
                Some("The first with a header"),
                reading
                    .get()
                    .into_iter()
                    .flat_map(|reading| reading.glance.sheets),
            )
        });
        let sheet = move |is_workbook| {
            if is_workbook {
                select("Sheet", "", Field::new(scope, "sheet", "").bind(), sheets)
            } else {
                nothing()
            }
        };
        let mut format = vec![whenever(move || sheets.read().len() > 1, sheet)];
        format.extend(declared(scope, &["separator", "decimal", "date-order"]));
        format.extend(
            declared(scope, &["pd-unit"])
                .into_iter()
                .filter(|_| [Kind::Counts, Kind::MasterScale, Kind::Loans].contains(&kind)),
        );
        controls.push(folded("File format", format));
        if kind == Kind::History {
            let mut layout = declared(scope, &["layout", "assume-entry"]);
            layout.extend(["from", "to", "valid-from", "valid-to"].iter().map(column));
            controls.push(folded("Other layouts", layout));
        }
        controls.into_any()
    };
    whenever(
        move || reading.read().as_ref().map(|reading| reading.kind),
        build,
    )
}

/// The controls that these reading flags' declarations imply.
fn declared(scope: Scope, names: &[&str]) -> Vec<AnyView> {
    let flags = ReadOptions::flags();
    names
        .iter()
        .filter_map(|name| flags.iter().find(|flag| flag.name == *name))
        .map(|flag| flag_control(scope, flag, ""))
        .collect()
}

fn column_select(
    scope: Scope,
    flag: &'static str,
    reading: Memo<Option<Reading>>,
    header: Memo<Vec<String>>,
) -> AnyView {
    let binding = Field::new(scope, flag, "").bind();
    let offered = Signal::derive(move || {
        let in_use = reading.read().as_ref().and_then(|reading| {
            reading
                .columns
                .iter()
                .find(|column| column.0 == flag)
                .cloned()
        });
        let detected = in_use
            .filter(|_| binding.value.read().is_empty())
            .map_or("Detect".to_owned(), |(_, name)| {
                format!("{name} (detected)")
            });
        plain_choices(Some(&detected), header.get())
    });
    select(
        &format!("{} column", capitalised(&flag.replace('-', " "))),
        "",
        binding,
        offered,
    )
}

fn history_controls(scope: Scope, reading: Memo<Option<Reading>>) -> Vec<AnyView> {
    let bind = |flag: &str| Field::new(scope, flag, "").bind();
    // A file that waits shows the editor beside its question instead.
    let known_labels = move || {
        reading
            .get()
            .filter(|_| scope != Scope::Candidate)
            .map(|reading| reading.labels)
            .unwrap_or_default()
    };
    let editor = whenever(known_labels, move |known| {
        if known.is_empty() {
            nothing()
        } else {
            labels::editor(scope, known)
        }
    });
    let mut scale = vec![editor];
    scale.extend(declared(scope, &["scale", "withdrawn", "default-labels"]));
    vec![
        text_box(
            "Window start",
            "",
            "the first date, or 2010-12-31",
            bind("start"),
        ),
        text_box(
            "Window end",
            "",
            "the last date, or 2019-12-31",
            bind("end"),
        ),
        select(
            "Merge grades",
            "",
            bind("collapse"),
            choices(&[("", "Keep every notch"), ("letters", "Into letters")]).into(),
        ),
        folded("Own groups of grades", declared(scope, &["collapse"])),
        folded("Order and meaning of labels", scale),
    ]
}

fn filters(scope: Scope, header: Memo<Vec<String>>) -> AnyView {
    let app = app();
    let current = move || Filters::parse(&scope.get(app, "where")).unwrap_or_default();
    let change = move |change: &dyn Fn(&mut Filters)| {
        let mut filters = untrack(current);
        change(&mut filters);
        scope.set(app, &[("where", &filters.show())]);
    };
    let list = move |filters: Filters| {
        let entry = |(position, (column, value)): (usize, (String, String))| {
            let remove = button("quiet", "Remove", move || {
                change(&|filters| drop(filters.0.remove(position)))
            });
            view! { <div class="row">{format!("Only {column} = {value}")}{remove}</div> }
        };
        filters
            .0
            .into_iter()
            .enumerate()
            .map(entry)
            .collect_view()
            .into_any()
    };
    let (column, value) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let local =
        |signal: RwSignal<String>| Binding::new(move || signal.get(), move |text| signal.set(text));
    let add = move || {
        if !column.read_untracked().is_empty() {
            change(&|filters| {
                filters
                    .0
                    .push((column.get_untracked(), value.get_untracked()))
            });
        }
    };
    let adder = vec![
        select(
            "Keep rows where",
            "",
            local(column),
            Signal::derive(move || plain_choices(Some("Choose a column"), header.get())),
        ),
        text_box("has the value", "", "", local(value)),
        button("", "Add filter", add),
    ];
    vec![whenever(current, list), folded("Filter rows", adder)].into_any()
}
