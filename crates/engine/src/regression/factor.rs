//! Categories, of which a cell may hold shares.

use std::collections::BTreeSet;

use super::Covariate;
use super::design::Piece;
use crate::error::require;
use crate::{Error, Result};

pub(super) const POOL: &str = "other";
const MAX_LEVELS: usize = 10_000;

#[derive(Debug, Clone)]
pub(super) struct Factor {
    pub levels: Vec<String>,
    /// For each distinct cell, its levels with their shares.
    pub shares: Vec<Vec<(usize, f64)>>,
    /// The levels that went into the pool.
    pub pooled: Vec<String>,
}

/// `DE:0.6|US:0.4`, or one level. `None` if the shares are not positive or do not add to 1.
pub(super) fn parse_shares(cell: &str) -> Option<Vec<(&str, f64)>> {
    if !cell.contains('|') {
        return Some(vec![(cell, 1.0)]);
    }
    let parts = cell.split('|').map(|part| {
        let (level, share) = part
            .rsplit_once(':')
            .filter(|(level, _)| !level.trim().is_empty())?;
        Some((
            level.trim(),
            share
                .trim()
                .replace(',', ".")
                .parse()
                .ok()
                .filter(|&share: &f64| share > 0.0)?,
        ))
    });
    parts
        .collect::<Option<Vec<_>>>()
        .filter(|parts| (parts.iter().map(|part| part.1).sum::<f64>() - 1.0).abs() <= 1e-6 + 1e-12)
}

impl Factor {
    pub fn of_grades(grades: &[String], pieces: &[Piece]) -> Self {
        let held: BTreeSet<usize> = pieces
            .iter()
            .map(|piece| usize::from(piece.grade))
            .collect();
        let shares = (0..grades.len())
            .map(|grade| vec![(held.range(..grade).count(), 1.0)])
            .collect();
        Self {
            levels: held.iter().map(|&grade| grades[grade].clone()).collect(),
            shares,
            pooled: Vec::new(),
        }
    }

    /// `first_lines` has, for each distinct cell that is in use, the first row with it.
    pub fn of_cells(covariate: &Covariate, first_lines: &[Option<u32>]) -> Result<Self> {
        let name = &covariate.name;
        let used = first_lines.iter().flatten().count();
        require!(
            used <= 100 * MAX_LEVELS,
            "{name} has {used} different values, too many for a factor"
        );
        let parse = |(code, line): (usize, &Option<u32>)| {
            let (Some(line), cell) = (line, covariate.value(code)) else {
                return Ok(Vec::new());
            };
            parse_shares(cell).ok_or_else(|| {
                Error::Data(format!(
                    "row {line}: the shares \"{cell}\" in {name} must be positive and add to 1"
                ))
            })
        };
        let cells = first_lines
            .iter()
            .enumerate()
            .map(parse)
            .collect::<Result<Vec<_>>>()?;
        let levels: Vec<&str> = cells
            .iter()
            .flatten()
            .map(|part| part.0)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        require!(
            levels.len() <= MAX_LEVELS,
            "{name} has {} levels; the limit is 10,000",
            levels.len()
        );
        let numbered = |cell: &Vec<(&str, f64)>| {
            merged(
                cell.iter()
                    .map(|&(level, share)| (levels.partition_point(|own| *own < level), share)),
            )
        };
        Ok(Self {
            shares: cells.iter().map(numbered).collect(),
            levels: levels.into_iter().map(String::from).collect(),
            pooled: Vec::new(),
        })
    }

    /// How many obligors ever have a share in each level. `codes` belong to the pieces.
    pub fn holders(&self, pieces: &[Piece], codes: &[u32]) -> Vec<usize> {
        let mut holders = vec![(0, u32::MAX); self.levels.len()];
        for (piece, &code) in pieces.iter().zip(codes) {
            for &(level, _) in &self.shares[code as usize] {
                holders[level] = (
                    holders[level].0 + usize::from(holders[level].1 != piece.obligor),
                    piece.obligor,
                );
            }
        }
        holders.into_iter().map(|(count, _)| count).collect()
    }

    /// Whether each level has a piece for which the condition holds.
    pub fn levels_with(
        &self,
        pieces: &[Piece],
        codes: &[u32],
        holds: impl Fn(&Piece) -> bool,
    ) -> Vec<bool> {
        let (mut cells, mut levels) = (
            vec![false; self.shares.len()],
            vec![false; self.levels.len()],
        );
        pieces
            .iter()
            .zip(codes)
            .for_each(|(piece, &code)| cells[code as usize] |= holds(piece));
        self.shares
            .iter()
            .zip(cells)
            .filter(|cell| cell.1)
            .flat_map(|cell| cell.0)
            .for_each(|&(level, _)| levels[level] = true);
        levels
    }

    /// Puts the levels with fewer than `least` holders together.
    pub fn pool(self, holders: &[usize], least: usize) -> Self {
        let name = |level: usize| {
            if holders[level] < least {
                POOL
            } else {
                &self.levels[level]
            }
        };
        let levels: Vec<&str> = (0..holders.len())
            .map(name)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let renumbered =
            |cell: &Vec<(usize, f64)>| {
                merged(cell.iter().map(|&(level, share)| {
                    (levels.partition_point(|own| *own < name(level)), share)
                }))
            };
        Self {
            shares: self.shares.iter().map(renumbered).collect(),
            pooled: (0..holders.len())
                .filter(|&level| holders[level] < least)
                .map(|level| self.levels[level].clone())
                .collect(),
            levels: levels.into_iter().map(String::from).collect(),
        }
    }
}

/// Rising by level, each once.
fn merged(shares: impl Iterator<Item = (usize, f64)>) -> Vec<(usize, f64)> {
    let mut shares: Vec<(usize, f64)> = shares.collect();
    shares.sort_by_key(|share| share.0);
    shares
        .chunk_by(|a, b| a.0 == b.0)
        .map(|run| (run[0].0, run.iter().map(|share| share.1).sum()))
        .collect()
}
