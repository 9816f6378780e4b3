//! Controls that override each guess of the reader.

use leptos::prelude::*;
use notch_input::Kind;
use notch_report::format::capitalised;
use notch_workbench::{Command, Reading};

use super::filters::filter_controls;
use super::labels;
use crate::controls::{
    Binding, Field, Scope, choices, controls_are_coming, find_flag, folded, nothing, plain_choices,
    select, shown_if, text_box, whenever,
};
use crate::forms::flag_control;

/// The kinds of data that have a column of PDs.
const KINDS_WITH_PDS: [Kind; 3] = [Kind::Counts, Kind::MasterScale, Kind::Loans];

/// `scope` holds the file's flags for reading, and `reading` says what has come of them.
pub fn form(scope: Scope, reading: Memo<Option<Reading>>) -> AnyView {
    let header = Memo::new(move |_| {
        let reading = reading.read();
        reading.as_ref().map(Reading::header).unwrap_or_default()
    });
    let overrides = Overrides {
        scope,
        reading,
        header,
    };
    whenever(
        move || reading.read().as_ref().map(|reading| reading.kind),
        move |kind| match kind {
            Some(kind) => {
                controls_are_coming();
                overrides.controls(kind).into_any()
            }
            None => nothing(),
        },
    )
}

#[derive(Clone, Copy)]
struct Overrides {
    scope: Scope,
    reading: Memo<Option<Reading>>,
    /// The names of the file's columns.
    header: Memo<Vec<String>>,
}

impl Overrides {
    fn controls(self, kind: Kind) -> Vec<AnyView> {
        let mut controls = self.column_selects(kind.column_flags());
        if kind == Kind::History {
            controls.extend(self.window_and_grades());
        }
        controls.push(filter_controls(self.scope, self.header));
        controls.push(self.file_format(kind));
        if kind == Kind::History {
            controls.push(self.other_layouts());
        }
        controls
    }

    fn bind(self, name: &str) -> Binding {
        Field::for_reading(self.scope, name).bind("")
    }

    /// The controls that follow from these flags' declarations.
    fn declared(self, names: &[&str]) -> Vec<AnyView> {
        let flags = Command::Inspect.flags();
        names
            .iter()
            .filter_map(|name| find_flag(&flags, name))
            .map(|flag| flag_control(self.scope, flag))
            .collect()
    }

    fn column_selects(self, flags: &[&'static str]) -> Vec<AnyView> {
        flags.iter().map(|flag| self.column_select(flag)).collect()
    }

    fn column_select(self, flag: &'static str) -> AnyView {
        let label = format!("{} column", capitalised(&flag.replace('-', " ")));
        let column = self.bind(flag);
        let offered = Signal::derive(move || {
            let empty_label = match self.column_in_use(flag) {
                Some(name) if column.is_empty() => format!("{name} (detected)"),
                _ => "Detect".to_owned(),
            };
            plain_choices(Some(&empty_label), self.header.get())
        });
        select(&label, column, offered)
    }

    fn column_in_use(self, flag: &str) -> Option<String> {
        let reading = self.reading.read();
        let columns = &reading.as_ref()?.columns;
        let (_, name) = columns.iter().find(|(named_by, _)| named_by == flag)?;
        Some(name.clone())
    }

    fn window_and_grades(self) -> Vec<AnyView> {
        let mut scale = vec![self.label_editor()];
        scale.extend(self.declared(&["scale", "withdrawn", "default-labels"]));
        let start = self.bind("start");
        let end = self.bind("end");
        let mergers = choices(&[("", "Keep every notch"), ("letters", "Into letters")]);
        vec![
            text_box("Window start", "the first date, or 2010-12-31", start),
            text_box("Window end", "the last date, or 2019-12-31", end),
            select("Merge grades", self.bind("collapse"), mergers),
            folded("Own groups of grades", self.declared(&["collapse"])),
            folded("Order and meaning of labels", scale),
        ]
    }

    fn label_editor(self) -> AnyView {
        // A file that waits shows the editor beside its question instead.
        let labels = move || match self.reading.get() {
            Some(reading) if self.scope != Scope::Candidate => reading.labels,
            _ => Vec::new(),
        };
        whenever(labels, move |labels| {
            if labels.is_empty() {
                nothing()
            } else {
                labels::editor(self.scope, labels)
            }
        })
    }

    fn file_format(self, kind: Kind) -> AnyView {
        let mut controls = vec![self.sheet_select()];
        controls.extend(self.declared(&["separator", "decimal", "date-order"]));
        let pd_unit = self.declared(&["pd-unit"]);
        if KINDS_WITH_PDS.contains(&kind) {
            controls.extend(pd_unit);
        }
        folded("File format", controls)
    }

    /// Offered for a workbook only.
    fn sheet_select(self) -> AnyView {
        let sheet = self.bind("sheet");
        let sheets = move || match self.reading.get() {
            Some(reading) => reading.glance.sheets,
            None => Vec::new(),
        };
        let offered =
            Signal::derive(move || plain_choices(Some("The first with a header"), sheets()));
        shown_if(
            move || !sheets().is_empty(),
            move || select("Sheet", sheet, offered),
        )
    }

    fn other_layouts(self) -> AnyView {
        let mut controls = self.declared(&["layout", "assume-entry"]);
        controls.extend(self.column_selects(&["from", "to", "valid-from", "valid-to"]));
        folded("Other layouts", controls)
    }
}
