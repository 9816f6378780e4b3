//! One direction's segments of constant covariates.
//!
//! A *segment* is a piece that is at risk in the direction, cut further wherever a macro series
//! changes. The formulas of the likelihoods and of the score test use these symbols:
//!
//! ```text
//! x   a segment's covariates, as scaled columns
//! L   its length in years
//! d   1 if an event ends it, and 0 otherwise
//! w   its weight, exp(beta' x)
//! N   the number of events, Σ d
//! ```
//!
//! Segments are walked and never stored, since a monthly series can make a hundred of one row.

use super::algebra::{Entry, Row};
use super::column::{Column, ColumnSums, Status};
use super::design::{Design, FactorTerm, Term, Values};
use super::factor::Share;
use super::pieces::{Piece, TICK};
use super::series::Timeline;
use crate::Result;
use crate::advice::flag;
use crate::error::require;
use crate::matrices::Direction;

/// The work of a fit grows with the square of the number of columns.
const MAX_COLUMNS: usize = 300;

/// The interval `(from, to]` on the clock, in ticks. It is never empty.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub from: i64,
    pub to: i64,
    pub is_event: bool,
    pub obligor: u32,
    /// Whether it is the first of its spell that the walk visits.
    pub opens_spell: bool,
}

impl Segment {
    /// `L`.
    #[inline]
    pub fn years(&self) -> f64 {
        (self.to - self.from) as f64 * TICK
    }

    /// `d`. The hot loops multiply by it, since a branch on it is hard to predict.
    #[inline]
    pub fn event_count(&self) -> f64 {
        f64::from(self.is_event)
    }
}

/// Where the walk finds a term's plain values.
enum Source<'a> {
    Numbers {
        column: usize,
        by_piece: &'a [f64],
    },
    Levels {
        /// For each piece, the position of its cell in `cells`.
        codes: &'a [u32],
        /// The entries of each distinct cell, or `None` if its segments are left out.
        cells: Vec<Option<Vec<Entry>>>,
    },
    /// The values are in the timeline.
    Series {
        column: usize,
    },
}

/// The data of one direction's model.
pub(super) struct Sample<'a> {
    design: &'a Design<'a>,
    pub direction: Direction,
    pub columns: Vec<Column<'a>>,
    /// One for each term.
    sources: Vec<Source<'a>>,
    timeline: Timeline,
    /// `N`.
    pub events: usize,
    /// `Σ d x`.
    pub event_sum: Vec<f64>,
    /// Years at risk, with those in levels without events.
    pub exposure: f64,
}

impl<'a> Sample<'a> {
    /// With the terms that the options give this direction.
    pub fn new(design: &'a Design<'a>, direction: Direction) -> Result<Self> {
        Self::with_terms(design, &design.terms_of(direction), direction)
    }

    pub fn with_terms(
        design: &'a Design<'a>,
        terms: &[&'a Term],
        direction: Direction,
    ) -> Result<Self> {
        let series: Vec<_> = terms.iter().filter_map(|term| term.as_series()).collect();
        let mut sample = Self {
            design,
            direction,
            columns: Vec::new(),
            sources: Vec::new(),
            timeline: Timeline::new(&series)?,
            events: 0,
            event_sum: Vec::new(),
            exposure: years_at_risk(&design.pieces, direction),
        };
        for term in terms {
            sample.add_term(term);
        }
        require!(
            sample.columns.len() <= MAX_COLUMNS,
            "the model has {} columns; the limit is {MAX_COLUMNS}. Pool rare levels with {}",
            sample.columns.len(),
            flag("min-level")
        );
        sample.standardise()?;
        Ok(sample)
    }

    fn add_term(&mut self, term: &'a Term) {
        let source = match &term.values {
            Values::Numbers(by_piece) => Source::Numbers {
                column: self.add_column(Column::new(term, None, Status::Regular)),
                by_piece,
            },
            Values::Series(_) => Source::Series {
                column: self.add_column(Column::new(term, None, Status::Regular)),
            },
            Values::Factor(factor_term) => self.add_levels(term, factor_term),
        };
        self.sources.push(source);
    }

    /// Returns its position.
    fn add_column(&mut self, column: Column<'a>) -> usize {
        self.columns.push(column);
        self.columns.len() - 1
    }

    /// Adds a column for each level but the reference.
    fn add_levels(&mut self, term: &'a Term, factor_term: &'a FactorTerm) -> Source<'a> {
        let factor = &factor_term.factor;
        let direction = self.direction;
        let has_events = self.design.levels_with_events(factor, direction);
        let has_exposure =
            factor.levels_with(&self.design.pieces, |piece| piece.is_at_risk(direction));
        let mut level_columns = vec![None; factor.levels.len()];
        for (level, name) in factor.levels.iter().enumerate() {
            if level == factor_term.reference {
                continue;
            }
            let status = if has_events[level] {
                Status::Regular
            } else if has_exposure[level] {
                Status::NoEvents
            } else {
                Status::NoExposure
            };
            level_columns[level] = Some(self.add_column(Column::new(term, Some(name), status)));
        }
        let cells = factor
            .cells
            .iter()
            .map(|shares| self.cell_entries(shares, &level_columns))
            .collect();
        Source::Levels {
            codes: &factor.codes,
            cells,
        }
    }

    /// What a factor's cell adds to a row, or `None` if it has a share in a level without events.
    /// `level_columns` gives each level's column, and `None` for the reference.
    fn cell_entries(
        &self,
        shares: &[Share],
        level_columns: &[Option<usize>],
    ) -> Option<Vec<Entry>> {
        let mut entries = Vec::new();
        for share in shares {
            let Some(column) = level_columns[share.level] else {
                continue;
            };
            if self.columns[column].status != Status::Regular {
                return None;
            }
            let value = share.fraction;
            entries.push(Entry { column, value });
        }
        // A zero for the reference gives all rows one length, which the processor can predict.
        if entries.is_empty()
            && let Some(column) = level_columns.iter().find_map(|&column| column)
        {
            entries.push(Entry { column, value: 0.0 });
        }
        Some(entries)
    }

    /// Walks the plain values once, to count the events and to scale the columns for later walks.
    fn standardise(&mut self) -> Result<()> {
        let mut column_sums: Vec<ColumnSums> = self.columns.iter().map(ColumnSums::new).collect();
        let mut years = 0.0;
        let mut events = 0;
        self.walk(|segment, row| {
            years += segment.years();
            events += usize::from(segment.is_event);
            for entry in row {
                column_sums[entry.column].add(segment, entry.value);
            }
        });
        self.events = events;
        for (column, sums) in self.columns.iter_mut().zip(&column_sums) {
            column.standardise(sums, years)?;
            self.event_sum.push(column.scaled_event_sum(sums, events));
        }
        Ok(())
    }

    /// Without macro series there are at most as many segments.
    pub fn piece_count(&self) -> usize {
        self.design.pieces.len()
    }

    /// The time of each event, in ticks.
    pub fn event_times(&self) -> Vec<i64> {
        self.design
            .pieces
            .iter()
            .filter(|piece| self.is_event(piece) && piece.from < piece.to)
            .map(|piece| piece.to)
            .collect()
    }

    #[inline]
    fn is_event(&self, piece: &Piece) -> bool {
        piece.is_event(self.direction, self.design.options.jumps)
    }

    /// Visits each segment with its `x`, by obligor and then by time.
    #[inline]
    pub fn walk(&self, mut visit: impl FnMut(&Segment, &Row)) {
        let mut row = RowBuffer::default();
        // A spell's first pieces may be skipped, so this waits for the first that is visited.
        let mut opens_spell = false;
        for (position, piece) in self.design.pieces.iter().enumerate() {
            opens_spell |= piece.opens_spell;
            if !piece.is_at_risk(self.direction) || piece.from >= piece.to {
                continue;
            }
            let is_in_fit = self.fill_row(position, &mut row);
            if !is_in_fit {
                continue;
            }
            let whole = Segment {
                from: piece.from,
                to: piece.to,
                is_event: self.is_event(piece),
                obligor: piece.obligor,
                opens_spell,
            };
            if row.series_slots.is_empty() {
                visit(&whole, &row.entries);
            } else {
                self.walk_periods(position, whole, &mut row, &mut visit);
            }
            opens_spell = false;
        }
    }

    /// Writes the `x` of the piece at this position, but for the values of the series. Returns
    /// false if the piece is left out of the fit.
    // This is the body of every loop over the segments, and too long to be inlined on a mere hint.
    #[inline(always)]
    fn fill_row(&self, position: usize, row: &mut RowBuffer) -> bool {
        row.entries.clear();
        row.series_slots.clear();
        for source in &self.sources {
            match source {
                &Source::Numbers { column, by_piece } => {
                    row.entries.push(self.scaled(column, by_piece[position]));
                }
                Source::Levels { codes, cells } => {
                    let Some(entries) = &cells[codes[position] as usize] else {
                        return false;
                    };
                    for entry in entries {
                        row.entries.push(self.scaled(entry.column, entry.value));
                    }
                }
                &Source::Series { column } => {
                    row.series_slots.push(row.entries.len());
                    row.entries.push(Entry { column, value: 0.0 });
                }
            }
        }
        true
    }

    /// Visits the `whole` piece at this position in parts, one for each period of the timeline.
    #[inline]
    fn walk_periods(
        &self,
        position: usize,
        whole: Segment,
        row: &mut RowBuffer,
        visit: &mut impl FnMut(&Segment, &Row),
    ) {
        let clock = self.design.clock_of(&self.design.pieces[position]);
        let groups = self.design.groups_of(position);
        let changes = &self.timeline.changes;
        let mut period = changes.partition_point(|&change| clock.ticks(change) <= whole.from);
        let mut from = whole.from;
        while from < whole.to {
            let to = match changes.get(period) {
                Some(&change) => clock.ticks(change).min(whole.to),
                None => whole.to,
            };
            // Two changes may round to the same tick.
            if from < to {
                self.fill_series(period, groups, row);
                let part = Segment {
                    from,
                    to,
                    is_event: whole.is_event && to == whole.to,
                    obligor: whole.obligor,
                    opens_spell: whole.opens_spell && from == whole.from,
                };
                visit(&part, &row.entries);
            }
            from = to;
            period += 1;
        }
    }

    /// Writes each series' value in a period: the sum over an obligor's groups, by their shares.
    #[inline]
    fn fill_series(&self, period: usize, groups: &[Share], row: &mut RowBuffer) {
        for (series, &slot) in row.series_slots.iter().enumerate() {
            let value = groups
                .iter()
                .map(|group| group.fraction * self.timeline.value(period, group.level, series))
                .sum();
            let entry = &mut row.entries[slot];
            *entry = self.scaled(entry.column, value);
        }
    }

    #[inline]
    fn scaled(&self, column: usize, value: f64) -> Entry {
        Entry {
            column,
            value: self.columns[column].scaled(value),
        }
    }
}

/// The row that a walk writes again and again, so that it allocates nothing.
#[derive(Default)]
struct RowBuffer {
    entries: Vec<Entry>,
    /// For each series, the position of its entry.
    series_slots: Vec<usize>,
}

/// Summed in whole ticks, so that the order of the pieces does not matter.
fn years_at_risk(pieces: &[Piece], direction: Direction) -> f64 {
    let ticks: i128 = pieces
        .iter()
        .filter(|piece| piece.is_at_risk(direction))
        .map(|piece| i128::from(piece.to - piece.from))
        .sum();
    ticks as f64 * TICK
}
