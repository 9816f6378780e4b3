//! Categories, of which a cell may hold shares, as in Voß (2012), section 5.1.

use std::collections::BTreeSet;

use super::cells::Cells;
use super::pieces::Piece;
use crate::advice::message;
use crate::error::require;
use crate::{Error, Result};

/// The level into which rare ones are pooled.
pub(super) const POOL: &str = "other";
/// More levels than this point to a column of ids or of numbers.
const MAX_LEVELS: usize = 10_000;
/// Shares can make many distinct cells of few levels, so the cells have a wider limit.
const MAX_DISTINCT_CELLS: usize = 100 * MAX_LEVELS;
/// How far shares may miss 1. The second part lets three times 0.333333 pass despite rounding.
const SHARE_TOLERANCE: f64 = 1e-6 + 1e-12;

/// The part of a cell that lies in one level. The level is a position or, as `&str`, a name.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share<Level = usize> {
    pub level: Level,
    pub fraction: f64,
}

impl<Level> Share<Level> {
    pub const fn whole(level: Level) -> Self {
        Self {
            level,
            fraction: 1.0,
        }
    }
}

/// Reads `DE:0.6|US:0.4`, or one level. `None` if the shares are not positive or do not add to 1.
pub(super) fn parse_shares(cell: &str) -> Option<Vec<Share<&str>>> {
    if !cell.contains('|') {
        return Some(vec![Share::whole(cell)]);
    }
    let shares: Vec<Share<&str>> = cell.split('|').map(parse_share).collect::<Option<_>>()?;
    let total: f64 = shares.iter().map(|share| share.fraction).sum();
    ((total - 1.0).abs() <= SHARE_TOLERANCE).then_some(shares)
}

/// Reads `DE:0.6`, also with a decimal comma.
fn parse_share(text: &str) -> Option<Share<&str>> {
    let (level, fraction) = text.rsplit_once(':')?;
    let level = level.trim();
    let fraction: f64 = fraction.trim().replace(',', ".").parse().ok()?;
    (!level.is_empty() && fraction > 0.0).then_some(Share { level, fraction })
}

/// A categorical column over the pieces.
#[derive(Debug, Clone)]
pub(super) struct Factor {
    /// In byte order; grades from the best to the worst.
    pub levels: Vec<String>,
    /// The shares of each distinct cell, rising by level.
    pub cells: Vec<Vec<Share>>,
    /// For each piece, the position of its cell in `cells`.
    pub codes: Vec<u32>,
    /// The levels that went into [`POOL`].
    pub pooled: Vec<String>,
}

impl Factor {
    /// The current grade. Only the grades that somebody holds are levels.
    pub fn of_grades(grades: &[String], pieces: &[Piece]) -> Self {
        let held: BTreeSet<usize> = pieces.iter().map(|piece| piece.grade.into()).collect();
        let mut cells = vec![Vec::new(); grades.len()];
        for (level, &grade) in held.iter().enumerate() {
            cells[grade].push(Share::whole(level));
        }
        Self {
            levels: held.iter().map(|&grade| grades[grade].clone()).collect(),
            cells,
            codes: pieces.iter().map(|piece| piece.grade.into()).collect(),
            pooled: Vec::new(),
        }
    }

    /// A column of the history's file.
    pub fn of_cells(cells: Cells<'_>) -> Result<Self> {
        let name = &cells.covariate.name;
        let named_cells = parse_cells(&cells)?;
        let levels = distinct_names(named_cells.iter().flatten().map(|share| share.level));
        require!(
            levels.len() <= MAX_LEVELS,
            "{name} has {} levels; the limit is 10,000",
            levels.len()
        );
        Ok(Self {
            cells: named_cells
                .iter()
                .map(|cell| number_levels(cell.iter().copied(), &levels))
                .collect(),
            levels: levels.into_iter().map(String::from).collect(),
            codes: cells.codes,
            pooled: Vec::new(),
        })
    }

    /// The shares of the piece at this position.
    #[inline]
    pub fn shares_of(&self, position: usize) -> &[Share] {
        &self.cells[self.codes[position] as usize]
    }

    /// For each level, how many obligors ever have a share in it.
    pub fn holders(&self, pieces: &[Piece]) -> Vec<usize> {
        let mut holders = vec![0; self.levels.len()];
        // An obligor's pieces are adjacent, so remembering the last holder counts each one once.
        let mut last_holder = vec![None; self.levels.len()];
        for (position, piece) in pieces.iter().enumerate() {
            for &Share { level, .. } in self.shares_of(position) {
                holders[level] += usize::from(last_holder[level] != Some(piece.obligor));
                last_holder[level] = Some(piece.obligor);
            }
        }
        holders
    }

    /// For each level, whether some piece with a share in it meets the condition.
    pub fn levels_with(&self, pieces: &[Piece], condition: impl Fn(&Piece) -> bool) -> Vec<bool> {
        let mut met_by_cell = vec![false; self.cells.len()];
        for (piece, &code) in pieces.iter().zip(&self.codes) {
            met_by_cell[code as usize] |= condition(piece);
        }
        let mut met_by_level = vec![false; self.levels.len()];
        for (cell, is_met) in self.cells.iter().zip(met_by_cell) {
            if !is_met {
                continue;
            }
            for share in cell {
                met_by_level[share.level] = true;
            }
        }
        met_by_level
    }

    /// Merges the levels with fewer than `least_holders` into [`POOL`].
    pub fn pool(self, pieces: &[Piece], least_holders: usize) -> Self {
        let mut new_names = Vec::new();
        let mut pooled = Vec::new();
        for (level, holders) in self.levels.iter().zip(self.holders(pieces)) {
            if holders < least_holders {
                new_names.push(POOL);
                pooled.push(level.clone());
            } else {
                new_names.push(level.as_str());
            }
        }
        let levels = distinct_names(new_names.iter().copied());
        let renamed = |share: &Share| Share {
            level: new_names[share.level],
            fraction: share.fraction,
        };
        Self {
            cells: self
                .cells
                .iter()
                .map(|cell| number_levels(cell.iter().map(renamed), &levels))
                .collect(),
            levels: levels.into_iter().map(String::from).collect(),
            codes: self.codes,
            pooled,
        }
    }
}

/// The shares of each distinct cell. A cell that no piece has gets none.
fn parse_cells<'a>(cells: &Cells<'a>) -> Result<Vec<Vec<Share<&'a str>>>> {
    let name = &cells.covariate.name;
    let first_lines = cells.first_lines();
    let used = first_lines.iter().filter(|line| line.is_some()).count();
    require!(
        used <= MAX_DISTINCT_CELLS,
        "{name} has {used} different values, too many for a factor"
    );
    let mut parsed = vec![Vec::new(); first_lines.len()];
    for (code, first_line) in first_lines.into_iter().enumerate() {
        let Some(line) = first_line else { continue };
        let text = cells.covariate.text(code);
        parsed[code] = parse_shares(text).ok_or_else(|| {
            Error::data(message!(
                "row {line}: the shares \"{text}\" in {name} must be positive and add to 1"
            ))
        })?;
    }
    Ok(parsed)
}

/// In byte order.
fn distinct_names<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    names.collect::<BTreeSet<_>>().into_iter().collect()
}

/// Replaces a cell's names by their positions in the sorted `levels`, and adds up the shares of a
/// level that occurs more than once.
fn number_levels<'a>(cell: impl Iterator<Item = Share<&'a str>>, levels: &[&str]) -> Vec<Share> {
    let mut shares: Vec<Share> = cell
        .map(|share| Share {
            level: levels.partition_point(|&name| name < share.level),
            fraction: share.fraction,
        })
        .collect();
    shares.sort_by_key(|share| share.level);
    shares
        .chunk_by(|a, b| a.level == b.level)
        .map(|same_level| Share {
            level: same_level[0].level,
            fraction: same_level.iter().map(|share| share.fraction).sum(),
        })
        .collect()
}
