//! Further columns of a history's file, read only when a model asks for them.

use notch::regression::Covariate;

use super::columns::find_table;
use crate::error::Result;
use crate::{Account, ReadOptions, Source, numbers};

/// Those of `names` that are columns. `account` is that of reading the history with the same options.
pub fn read_covariates(
    source: &Source,
    options: &ReadOptions,
    account: &Account,
    names: &[&str],
) -> Result<Vec<Covariate>> {
    let (table, layout) = find_table(source, options)?;
    let is_rating = |column: usize| layout.ratings().iter().any(|rating| rating.1 == column);
    // Comparing by letters and digits would take the lagged series gdp@3 for a column gdp3.
    let column = |name: &str| {
        table
            .header
            .named(name)
            .filter(|&column| !name.contains('@') || table.name(column) == name)
    };
    let found = names.iter().filter_map(|&name| Some((name, column(name)?)));
    let (ratings, others): (Vec<_>, Vec<_>) = found.partition(|&(_, column)| is_rating(column));
    let mut covariates: Vec<Covariate> = ratings
        .iter()
        .map(|(name, _)| Covariate::grade(name))
        .collect();
    if others.is_empty() {
        return Ok(covariates);
    }
    let mut rows = table.read(others.iter().map(|&(_, column)| column))?;
    let mut next = 0;
    let row_of = |line: &u32| {
        // Actions mostly follow the rows one by one.
        let row = if rows.lines.get(next) == Some(line) {
            next
        } else {
            rows.lines
                .partition_point(|own| own < line)
                .min(rows.len() - 1)
        };
        next = row + 1;
        row as u32
    };
    let is_row_for_row = rows.lines == *account.action_lines;
    let action_rows: Option<Vec<u32>> =
        (!is_row_for_row).then(|| account.action_lines.iter().map(row_of).collect());
    for (position, &(name, column)) in others.iter().enumerate() {
        let mark = table.decimal_mark(&rows, column)?;
        let mut cells = if others[position + 1..].iter().any(|later| later.1 == column) {
            rows[column].clone()
        } else {
            rows.take(column)
        };
        let by_row = std::mem::take(&mut cells.codes);
        let codes = match &action_rows {
            Some(action_rows) => action_rows
                .iter()
                .map(|&row| by_row[row as usize])
                .collect(),
            None => by_row,
        };
        covariates.push(Covariate::new(
            name,
            cells
                .values()
                .map(|cell| (cell, numbers::parse(cell, mark))),
            codes,
            account.action_lines.clone(),
        ));
    }
    Ok(covariates)
}
