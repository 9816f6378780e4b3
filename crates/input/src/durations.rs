//! Duration tables: an exit time, an event code and perhaps an entry time per row.

use notch::advice::message;
use notch::kernel::Durations;

use crate::error::{Result, quoted};
use crate::names::Header;
use crate::table::{Table, column_flag};
use crate::{Read, Skipped, Source, TableOptions};

notch::options! {
    pub struct DurationColumns for Reading {
        /// Column of a duration table's exit times
        time: Option<String> = None,
        /// Column of its event codes, 0 or 1
        event: Option<String> = None,
        /// Column of its entry times; without one, all enter at 0
        entry: Option<String> = None,
    }
}

impl DurationColumns {
    pub(crate) fn find(&self, header: &Header) -> Option<(usize, usize)> {
        header
            .role(&self.time, &["time"])
            .zip(header.role(&self.event, &["event"]))
    }

    /// Whether a file is to be read as a duration table rather than as a history.
    pub fn apply_to(&self, source: &Source, options: &TableOptions) -> bool {
        self.time.is_some()
            || matches!(
                Table::search(source, options, |header| self.find(header).is_some()),
                Ok(Some(_))
            )
    }
}

pub fn read_durations(
    source: &Source,
    options: &TableOptions,
    columns: &DurationColumns,
) -> Result<Read<Durations>> {
    let needs = message!(
        "the columns time and event; name them with {} and {}",
        column_flag("time"),
        column_flag("event")
    )
    .reworded("columns for the time and the event");
    let table = Table::find_or_advise(source, options, &needs, |header| {
        columns.find(header).is_some()
    })?;
    let (time, event) = columns.find(&table.header).unwrap_or_default();
    let entry = columns
        .entry
        .as_ref()
        .map(|name| table.column("entry", name))
        .transpose()?
        .or(table.header.first(&["entry"]));
    let mut rows = table.read([time, event].into_iter().chain(entry))?;

    let exits = table.numbers(&mut rows, time)?;
    let entries = entry.map_or_else(
        || Ok(vec![0.0; exits.len()]),
        |column| table.numbers(&mut rows, column),
    )?;
    let code = |cell: &str| match cell.to_lowercase().replace(',', ".").as_str() {
        "true" | "wahr" => Some(true),
        "false" | "falsch" => Some(false),
        number => number
            .parse::<f64>()
            .ok()
            .filter(|code| [0.0, 1.0].contains(code))
            .map(|code| code == 1.0),
    };
    let codes: Vec<Option<bool>> = rows[event].values().map(code).collect();
    rows.report(event, |value, cell| {
        codes[value as usize]
            .is_none()
            .then(|| format!("the event must be 0 or 1, not {}", quoted(cell)))
    });
    for ((&line, entry), exit) in rows.lines.iter().zip(&entries).zip(&exits) {
        if exit < entry {
            rows.problems.add(line, || {
                format!("the time {exit} lies before the entry {entry}")
            });
        } else if exit == entry {
            rows.account.skipped.push(Skipped {
                row: line,
                reason: "never at risk: time equals entry",
            });
        }
    }
    rows.problems.check()?;

    let events = rows[event]
        .codes
        .iter()
        .map(|&code| codes[code as usize] == Some(true));
    let data = Durations::new(
        entries
            .iter()
            .zip(&exits)
            .zip(events)
            .map(|((&entry, &exit), event)| (entry, exit, event)),
    )?;
    let roles: Vec<_> = entry
        .map(|column| ("entry", column))
        .into_iter()
        .chain([("time", time), ("event", event)])
        .collect();
    let show = |column: usize, row: usize| {
        (column != event).then(|| {
            if column == time {
                exits[row]
            } else {
                entries[row]
            }
            .to_string()
        })
    };
    Ok(Read {
        data,
        account: table.account_of(rows, &roles, show),
    })
}
