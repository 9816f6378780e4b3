//! A published matrix, and how it becomes a stochastic one.

use crate::Result;
use crate::error::require;
use crate::history::check_scale;
use crate::numerics::markov::{Matrix, normalise_rows};
use crate::words::short;

crate::choice! {
    /// Where the share of the withdrawn goes.
    pub enum Withdrawals {
        /// It is left out.
        Drop = "drop",
        /// They count as unchanged.
        Keep = "keep",
        /// It is spread over the worse states.
        Downgrade = "downgrade",
    }
}

/// Fractions, percentages or counts.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Published {
    /// The last that is no withdrawal is default.
    pub destinations: Vec<String>,
    pub rows: Vec<PublishedRow>,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PublishedRow {
    /// Its number in messages.
    pub line: u32,
    pub origin: String,
    pub entries: Vec<f64>,
}

impl Published {
    pub fn new(destinations: Vec<String>) -> Self {
        Self {
            destinations,
            rows: Vec::new(),
        }
    }

    /// Missing entries are 0.
    pub fn push(&mut self, line: u32, origin: &str, mut entries: Vec<f64>) {
        entries.resize(self.destinations.len(), 0.0);
        self.rows.push(PublishedRow {
            line,
            origin: origin.to_owned(),
            entries,
        });
    }

    /// The scale, and the matrix with rows that sum to 1.
    pub(super) fn observed(
        &self,
        withdrawn: &[String],
        rule: Withdrawals,
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<String>, Matrix)> {
        let is_withdrawal =
            |label: &str| withdrawn.iter().any(|own| own.eq_ignore_ascii_case(label));
        let (dropped, kept): (Vec<usize>, Vec<usize>) = (0..self.destinations.len())
            .partition(|&column| is_withdrawal(&self.destinations[column]));
        let scale: Vec<String> = kept
            .iter()
            .map(|&column| self.destinations[column].clone())
            .collect();
        check_scale(&scale)?;
        let rows: Vec<&PublishedRow> = self
            .rows
            .iter()
            .filter(|row| !is_withdrawal(&row.origin))
            .collect();
        if rows.len() < self.rows.len() {
            warnings.push("The row of the withdrawn is left out.".to_owned());
        }
        let default = scale.len() - 1;
        let are_counts = rows
            .iter()
            .flat_map(|row| &row.entries)
            .all(|entry| entry.fract() == 0.0);
        let mut matrix = Matrix::identity(scale.len(), scale.len());
        for (
            from,
            PublishedRow {
                line,
                origin,
                entries,
            },
        ) in rows.iter().copied().enumerate()
        {
            let expected = scale.get(from).map_or("no further row", String::as_str);
            require!(
                from <= default && origin.to_lowercase() == expected.to_lowercase(),
                "row {line} is {origin}, but the header's order calls for {expected}"
            );
            let sum: f64 = entries.iter().sum();
            require!(
                entries.iter().all(|&entry| entry >= 0.0) && sum.is_finite(),
                "row {line} ({origin}) has a negative entry; its sum is {}",
                short(sum)
            );
            if from == default {
                require!(
                    sum == entries[kept[default]],
                    "row {line} ({origin}) is default, which must be absorbing, but part of its sum of {} leads elsewhere",
                    short(sum)
                );
                break;
            }
            let is_whole = [1.0, 100.0]
                .iter()
                .any(|whole| (sum / whole - 1.0).abs() <= 0.02 + 1e-12);
            require!(
                sum > 0.0 && (are_counts || is_whole),
                "row {line} ({origin}) has the sum {}, which is neither 1 nor 100",
                short(sum)
            );
            let mut row: Vec<f64> = kept.iter().map(|&column| entries[column]).collect();
            let (lost, worse) = (
                dropped.iter().map(|&column| entries[column]).sum::<f64>(),
                row[from + 1..].iter().sum::<f64>(),
            );
            match rule {
                Withdrawals::Drop => require!(
                    row.iter().any(|&entry| entry > 0.0),
                    "row {line} ({origin}) has the sum 0 without the withdrawn"
                ),
                Withdrawals::Downgrade if worse > 0.0 => row[from + 1..]
                    .iter_mut()
                    .for_each(|entry| *entry += lost * (*entry / worse)),
                _ => row[from] += lost,
            }
            matrix.row_mut(from).copy_from_slice(&row);
        }
        require!(
            rows.len() >= default,
            "the matrix has no row for {}",
            scale[rows.len()]
        );
        normalise_rows(&mut matrix);
        Ok((scale, matrix))
    }
}
