//! A plain sample in one column.

use notch::advice::message;
use notch::kernel::Values;

use crate::error::Result;
use crate::names::Header;
use crate::table::{Table, column_flag};
use crate::{Read, Source, TableOptions};

notch::options! {
    pub struct ValueColumn for Reading {
        /// Column of a plain sample, whose density is wanted instead of that of the time to default
        value: Option<String> = None,
    }
}

impl ValueColumn {
    pub(crate) fn find(&self, header: &Header) -> Option<usize> {
        header.role(&self.value, &["value", "recovery", "recoveryrate", "lgd"])
    }
}

pub fn read_values(
    source: &Source,
    options: &TableOptions,
    column: &ValueColumn,
) -> Result<Read<Values>> {
    let needs = match &column.value {
        Some(name) => message!("the column {}", column_flag("value").written(name)),
        None => message!(
            "the column value, or another named with {}",
            column_flag("value")
        )
        .reworded("a column of values"),
    };
    let table = Table::find_or_advise(source, options, &needs, |header| {
        column.find(header).is_some()
    })?;
    let position = column.find(&table.header).unwrap_or_default();
    let mut rows = table.read([position])?;
    let values = table.numbers(&mut rows, position)?;
    rows.problems.check()?;
    let account = table.account_of(rows, &[("value", position)], |_, row| {
        Some(values[row].to_string())
    });
    Ok(Read {
        data: Values::new(values)?,
        account,
    })
}
