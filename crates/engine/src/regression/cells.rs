//! The cells of a covariate that hold while somebody is at risk. No other cell is ever read.

use super::Covariate;
use crate::advice::{flag, message};
use crate::error::require;
use crate::{Error, Result};

/// A covariate's cell for each piece. None of them is empty.
pub(super) struct Cells<'a> {
    pub covariate: &'a Covariate,
    /// The action that starts each piece.
    actions: &'a [u32],
    /// For each piece, the position of its cell among the covariate's distinct ones.
    pub codes: Vec<u32>,
}

impl<'a> Cells<'a> {
    pub fn read(covariate: &'a Covariate, actions: &'a [u32]) -> Result<Self> {
        let name = &covariate.name;
        let mut codes = Vec::with_capacity(actions.len());
        for &action in actions {
            match covariate.codes.get(action as usize) {
                Some(&code) if (code as usize) < covariate.distinct_cells() => codes.push(code),
                _ => return Err(Error::data(message!("{name} lacks a cell for some action"))),
            }
        }
        let first_empty_line = actions
            .iter()
            .zip(&codes)
            .filter(|&(_, &code)| covariate.is_empty(code as usize))
            .map(|(&action, _)| covariate.line(action))
            .min();
        if let Some(line) = first_empty_line {
            return Err(Error::data(message!(
                "row {line}: the covariate {name} is empty"
            )));
        }
        Ok(Self {
            covariate,
            actions,
            codes,
        })
    }

    /// Each piece's number, or `None` if at least half of the cells are text, as in a factor.
    ///
    /// Fewer texts than that are taken for typing errors, and refused in the name of `term`.
    pub fn numbers(&self, term: &str) -> Result<Option<Vec<f64>>> {
        let covariate = self.covariate;
        let numbers: Vec<f64> = self
            .codes
            .iter()
            .map(|&code| covariate.numbers[code as usize])
            .collect();
        let actions_with_text = self
            .actions
            .iter()
            .zip(&numbers)
            .filter(|(_, number)| number.is_nan())
            .map(|(&action, _)| action);
        let Some(first_action) = actions_with_text.clone().min() else {
            return Ok(Some(numbers));
        };
        let line = covariate.line(first_action);
        let text = covariate.text(covariate.codes[first_action as usize] as usize);
        require!(
            2 * actions_with_text.count() >= numbers.len(),
            "row {line}: \"{text}\" in {term} is no number, unlike most cells there; mend it, or \
             list {term} in {}",
            flag("factors")
        );
        Ok(None)
    }

    /// For each distinct cell, the row of the first piece that has it, or `None` if no piece does.
    pub fn first_lines(&self) -> Vec<Option<u32>> {
        let mut first_lines = vec![None; self.covariate.distinct_cells()];
        for (&code, &action) in self.codes.iter().zip(self.actions) {
            let first_line = &mut first_lines[code as usize];
            if first_line.is_none() {
                *first_line = Some(self.covariate.line(action));
            }
        }
        first_lines
    }
}
