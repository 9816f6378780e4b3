//! A published matrix, and how it becomes a stochastic one.

use crate::Result;
use crate::advice::{Message, message};
use crate::error::require;
use crate::history::check_scale;
use crate::numerics::markov::{Matrix, normalise_rows};
use crate::words::short;

/// Published entries are rounded, so a row may miss its total by 2 %. The small addition lets a sum
/// of exactly 0.98 pass.
const SUM_TOLERANCE: f64 = 0.02 + 1e-12;

crate::choice! {
    /// Where a row's share of the withdrawn goes.
    pub enum Withdrawals {
        /// It is left out, so the other entries grow in proportion.
        Drop = "drop",
        /// It is added to the diagonal: the withdrawn count as unchanged.
        Keep = "keep",
        /// The worse grades and default share it, each in proportion to its entry. If those are all
        /// 0, it is added to the diagonal.
        Downgrade = "downgrade",
    }
}

/// A migration matrix as an agency or a bank prints it, in fractions, percentages or counts.
///
/// [`generator`](super::generator()), which has an example, asks this of it:
///
/// - There is a row for each grade, in the order of the destinations. Default's row may be absent,
///   but must not lead anywhere else. Rows after it are ignored.
/// - No entry is negative.
/// - Each grade's row sums to within 2 % of 1 or of 100. If all entries are whole numbers, they are
///   taken for counts, and any positive sum will do.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Published {
    /// The labels of the columns, from the best grade on. The last that is no withdrawal is
    /// default.
    pub destinations: Vec<String>,
    /// One for each origin.
    pub rows: Vec<PublishedRow>,
}

/// One origin of a [`Published`] matrix.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PublishedRow {
    /// The number by which messages name the row, such as its line in a file.
    pub line: u32,
    /// The origin's label. It must be that of a destination, though case does not matter.
    pub origin: String,
    /// One for each destination.
    pub entries: Vec<f64>,
}

/// A published matrix without its withdrawals.
pub(super) struct Observed {
    pub scale: Vec<String>,
    /// Its rows sum to 1, and default is absorbing.
    pub matrix: Matrix,
    pub warnings: Vec<Message>,
}

/// The positions of a published matrix's columns, by their meaning.
struct Columns {
    /// The grades, and then default.
    states: Vec<usize>,
    withdrawn: Vec<usize>,
}

impl Published {
    /// A matrix with these columns, and no row yet.
    pub fn new(destinations: Vec<String>) -> Self {
        Self {
            destinations,
            rows: Vec::new(),
        }
    }

    /// Adds a row, which messages will call `line`. Missing entries are 0, and surplus ones are
    /// dropped.
    pub fn push(&mut self, line: u32, origin: &str, mut entries: Vec<f64>) {
        entries.resize(self.destinations.len(), 0.0);
        self.rows.push(PublishedRow {
            line,
            origin: origin.to_owned(),
            entries,
        });
    }

    /// Checks the matrix, and removes the row and the columns with one of the `withdrawn_labels`.
    pub(super) fn observed(
        &self,
        withdrawn_labels: &[String],
        rule: Withdrawals,
    ) -> Result<Observed> {
        let columns = self.columns(withdrawn_labels);
        let scale: Vec<String> = columns
            .states
            .iter()
            .map(|&column| self.destinations[column].clone())
            .collect();
        check_scale(&scale)?;

        let rows: Vec<&PublishedRow> = self
            .rows
            .iter()
            .filter(|row| !is_among(&row.origin, withdrawn_labels))
            .collect();
        let mut warnings = Vec::new();
        if rows.len() < self.rows.len() {
            warnings.push(message!("The row of the withdrawn is left out."));
        }
        let are_counts = rows.iter().all(|row| row.has_whole_numbers());

        let default = scale.len() - 1;
        let mut matrix = Matrix::identity(scale.len(), scale.len());
        for (from, (row, label)) in rows.iter().zip(&scale).enumerate() {
            row.check_origin(label)?;
            row.check_entries()?;
            if from == default {
                row.check_absorbing(columns.states[default])?;
            } else {
                row.check_sum(are_counts)?;
                let entries = row.without_withdrawn(from, &columns, rule)?;
                matrix.row_mut(from).copy_from_slice(&entries);
            }
        }
        require!(
            rows.len() >= default,
            "the matrix has no row for {}",
            scale[rows.len()]
        );
        normalise_rows(&mut matrix);
        Ok(Observed {
            scale,
            matrix,
            warnings,
        })
    }

    fn columns(&self, withdrawn_labels: &[String]) -> Columns {
        let (withdrawn, states) = (0..self.destinations.len())
            .partition(|&column| is_among(&self.destinations[column], withdrawn_labels));
        Columns { states, withdrawn }
    }
}

fn is_among(label: &str, labels: &[String]) -> bool {
    labels.iter().any(|other| other.eq_ignore_ascii_case(label))
}

impl PublishedRow {
    /// How a message names the row.
    fn name(&self) -> String {
        format!("row {} ({})", self.line, self.origin)
    }

    fn sum(&self) -> f64 {
        self.entries.iter().sum()
    }

    fn has_whole_numbers(&self) -> bool {
        self.entries.iter().all(|entry| entry.fract() == 0.0)
    }

    fn entries_in(&self, columns: &[usize]) -> impl Iterator<Item = f64> {
        columns.iter().map(|&column| self.entries[column])
    }

    fn check_origin(&self, expected: &str) -> Result<()> {
        require!(
            self.origin.to_lowercase() == expected.to_lowercase(),
            "row {} is {}, but the header's order calls for {expected}",
            self.line,
            self.origin
        );
        Ok(())
    }

    fn check_entries(&self) -> Result<()> {
        require!(
            self.entries.iter().all(|&entry| entry >= 0.0) && self.sum().is_finite(),
            "{} has a negative entry; its sum is {}",
            self.name(),
            short(self.sum())
        );
        Ok(())
    }

    /// For default's row, which may also be all 0.
    fn check_absorbing(&self, default_column: usize) -> Result<()> {
        require!(
            self.sum() == self.entries[default_column],
            "{} is default, which must be absorbing, but part of its sum of {} leads elsewhere",
            self.name(),
            short(self.sum())
        );
        Ok(())
    }

    /// For a grade's row.
    fn check_sum(&self, are_counts: bool) -> Result<()> {
        let sum = self.sum();
        let is_near = |total: f64| (sum / total - 1.0).abs() <= SUM_TOLERANCE;
        require!(
            sum > 0.0 && (are_counts || is_near(1.0) || is_near(100.0)),
            "{} has the sum {}, which is neither 1 nor 100",
            self.name(),
            short(sum)
        );
        Ok(())
    }

    /// The entries by state, once the rule has placed the withdrawn. `from` is the row's grade.
    fn without_withdrawn(
        &self,
        from: usize,
        columns: &Columns,
        rule: Withdrawals,
    ) -> Result<Vec<f64>> {
        let mut entries: Vec<f64> = self.entries_in(&columns.states).collect();
        let withdrawn: f64 = self.entries_in(&columns.withdrawn).sum();
        let downgraded: f64 = entries[from + 1..].iter().sum();
        match rule {
            Withdrawals::Drop => require!(
                entries.iter().any(|&entry| entry > 0.0),
                "{} has the sum 0 without the withdrawn",
                self.name()
            ),
            Withdrawals::Downgrade if downgraded > 0.0 => {
                for entry in &mut entries[from + 1..] {
                    *entry += withdrawn * (*entry / downgraded);
                }
            }
            Withdrawals::Keep | Withdrawals::Downgrade => entries[from] += withdrawn,
        }
        Ok(entries)
    }
}
