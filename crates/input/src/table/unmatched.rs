//! Finds the values of `--where` that no row has.

use std::collections::BTreeSet;

use super::{Column, Rows, Table};
use crate::Unmatched;

impl Table<'_> {
    /// The columns of which `--where` names several values. Only there can a slip go unnoticed,
    /// since one in a column's only value leaves no rows.
    pub(super) fn columns_with_alternatives(&self) -> BTreeSet<usize> {
        let mut named = BTreeSet::new();
        let mut named_again = BTreeSet::new();
        for (name, _) in &self.options.filters.0 {
            if let Some(column) = self.header.named(name)
                && !self.header.is_repeated(column)
                && !named.insert(column)
            {
                named_again.insert(column);
            }
        }
        named_again
    }

    /// `kept` holds these columns of the rows that pass.
    pub(super) fn unmatched_filters(
        &self,
        columns: &BTreeSet<usize>,
        kept: &Rows,
    ) -> Vec<Unmatched> {
        let mut unmatched = Vec::new();
        for &column in columns {
            let mut wanted: Vec<&(String, String)> = self.options.filters.0.iter().collect();
            wanted.retain(|(name, _)| self.header.named(name) == Some(column));
            wanted.retain(|(_, value)| !holds(&kept[column], value));
            if wanted.is_empty() {
                continue;
            }
            // Its rows may have failed on another column.
            let Ok(all) = self.unfiltered(column) else {
                continue;
            };
            for (name, value) in wanted {
                if !holds(&all, value) {
                    unmatched.push(Unmatched::new("where", Some(name), value, all.values()));
                }
            }
        }
        unmatched
    }
}

fn holds(column: &Column, value: &str) -> bool {
    let value = value.to_lowercase();
    column.values().any(|cell| cell.to_lowercase() == value)
}
