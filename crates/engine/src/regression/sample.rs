//! One direction's segments of constant covariates.
//!
//! Segments are walked, never stored: a monthly series would multiply the rows a hundredfold. A segment's x lists only
//! the levels that it has, so a factor with many levels costs no more than one with few.

use super::design::{Design, Piece, Term, Values, ticker};
use super::series::Timeline;
use crate::Result;
use crate::error::require;
use crate::matrices::Direction;

/// Clock times are whole multiples of this many years, so that equal ages tie.
pub(super) const TICK: f64 = 1e-9;
const MAX_COLUMNS: usize = 300;

/// Columns with their values, rising by column. The others are 0.
pub(super) type Row = [(usize, f64)];

#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    /// The interval (from, to] on the clock, in ticks.
    pub from: i64,
    pub to: i64,
    pub is_event: bool,
    pub obligor: u32,
    pub opens_spell: bool,
}

impl Segment {
    #[inline]
    pub fn years(&self) -> f64 {
        (self.to - self.from) as f64 * TICK
    }
}

#[derive(Debug, Clone)]
pub(super) struct Column<'a> {
    pub term: &'a Term,
    pub level: Option<&'a str>,
    /// A level without events: the segments with a share in it are left out.
    pub is_barred: bool,
    pub has_exposure: bool,
    /// The walk gives (x - centre) * scale. A level is not centred, and a constant column has scale 0.
    pub centre: f64,
    pub scale: f64,
    pub extremes: [f64; 2],
}

impl Column<'_> {
    pub fn name(&self) -> String {
        self.level.map_or_else(
            || self.term.name.clone(),
            |level| format!("{}={level}", self.term.name),
        )
    }
}

enum Source<'a> {
    Numbers(usize, &'a [f64]),
    /// Each piece's cell, and each cell's columns, or `None` if it is barred.
    Levels(&'a [u32], Vec<Option<Vec<(usize, f64)>>>),
    Series(usize),
}

pub(super) struct Sample<'a> {
    design: &'a Design<'a>,
    pub direction: Direction,
    pub columns: Vec<Column<'a>>,
    sources: Vec<Source<'a>>,
    timeline: Timeline,
    pub events: usize,
    /// The sum of x over the events.
    pub event_sum: Vec<f64>,
    /// Barred segments included.
    pub exposure: f64,
}

#[inline]
pub(super) fn dot(row: &Row, coefficients: &[f64]) -> f64 {
    row.iter()
        .map(|&(column, value)| coefficients[column] * value)
        .sum()
}

impl<'a> Sample<'a> {
    pub fn new(design: &'a Design<'a>, terms: &[&'a Term], direction: Direction) -> Result<Self> {
        let lagged: Vec<_> = terms
            .iter()
            .filter_map(|term| {
                if let Values::Series(lagged) = &term.values {
                    Some(lagged)
                } else {
                    None
                }
            })
            .collect();
        let mut sample = Self {
            design,
            direction,
            columns: Vec::new(),
            sources: Vec::new(),
            timeline: Timeline::new(&lagged)?,
            events: 0,
            event_sum: Vec::new(),
            exposure: 0.0,
        };
        terms.iter().for_each(|term| sample.add(term));
        require!(
            sample.columns.len() <= MAX_COLUMNS,
            "the model has {} columns; the limit is {MAX_COLUMNS}. Pool rare levels with --min-level",
            sample.columns.len()
        );
        let ticks: i128 = design
            .pieces
            .iter()
            .filter(|piece| sample.is_at_risk(piece))
            .map(|piece| i128::from(piece.to - piece.from))
            .sum();
        sample.exposure = ticks as f64 * TICK;
        sample.standardise()?;
        Ok(sample)
    }

    fn add(&mut self, term: &'a Term) {
        let first = self.columns.len();
        let plain = Column {
            term,
            level: None,
            is_barred: false,
            has_exposure: true,
            centre: 0.0,
            scale: 1.0,
            extremes: [f64::MAX, f64::MIN],
        };
        let Values::Factor {
            factor,
            codes,
            reference,
            ..
        } = &term.values
        else {
            self.columns.push(plain);
            return self
                .sources
                .push(if let Values::Numbers(numbers) = &term.values {
                    Source::Numbers(first, numbers)
                } else {
                    Source::Series(first)
                });
        };
        let eventful = self.design.eventful(factor, codes, self.direction);
        let exposed =
            factor.levels_with(&self.design.pieces, codes, |piece| self.is_at_risk(piece));
        let column = |level: usize| Column {
            level: Some(&factor.levels[level]),
            is_barred: !eventful[level],
            has_exposure: exposed[level],
            ..plain.clone()
        };
        self.columns.extend(
            (0..factor.levels.len())
                .filter(|level| level != reference)
                .map(column),
        );
        let row = |shares: &Vec<(usize, f64)>| {
            let others = shares.iter().filter(|share| share.0 != *reference);
            let row = others.map(|&(level, share)| {
                eventful[level].then(|| (first + level - usize::from(level > *reference), share))
            });
            // A zero for the reference gives all rows one length, which the processor can then predict.
            row.collect::<Option<Vec<_>>>().map(|row| {
                if row.is_empty() && factor.levels.len() > 1 {
                    vec![(first, 0.0)]
                } else {
                    row
                }
            })
        };
        self.sources.push(Source::Levels(
            codes,
            factor.shares.iter().map(row).collect(),
        ));
    }

    /// Finds each column's mean and standard deviation, weighted by time.
    fn standardise(&mut self) -> Result<()> {
        let mut columns = self.columns.clone();
        // Sums about each column's first value keep the variance from cancelling.
        let mut sums: Vec<(Option<f64>, f64, f64, f64)> = columns
            .iter()
            .map(|column| (column.level.map(|_| 0.0), 0.0, 0.0, 0.0))
            .collect();
        let (mut years, mut events) = (0.0, 0);
        self.walk(|segment, row| {
            years += segment.years();
            events += usize::from(segment.is_event);
            for &(column, value) in row {
                let (sum, extremes) = (&mut sums[column], &mut columns[column].extremes);
                let deviation = value - *sum.0.get_or_insert(value);
                (sum.1, sum.2) = (
                    sum.1 + segment.years() * deviation,
                    sum.2 + segment.years() * deviation * deviation,
                );
                sum.3 += f64::from(segment.is_event) * deviation;
                if value < extremes[0] || value > extremes[1] {
                    *extremes = [extremes[0].min(value), extremes[1].max(value)];
                }
            }
        });
        for (column, (shift, first, second, at_events)) in columns.iter_mut().zip(sums) {
            require!(
                !first.is_nan(),
                "the series {} starts too late: it has no value when the first obligor is at risk. Shorten the lag, or set a later --start",
                column.term.name
            );
            let (mean, variance) = if years > 0.0 {
                (
                    shift.unwrap_or(0.0) + first / years,
                    second / years - (first / years).powi(2),
                )
            } else {
                (0.0, 0.0)
            };
            let is_constant = variance <= 1e-14 * second / years.max(TICK)
                || variance.sqrt() <= 1e-14 * mean.abs()
                || variance < 1e-290;
            column.centre = if column.level.is_some() { 0.0 } else { mean };
            column.scale = if is_constant {
                0.0
            } else {
                variance.sqrt().recip()
            };
            self.event_sum.push(
                (at_events + events as f64 * (shift.unwrap_or(0.0) - column.centre)) * column.scale,
            );
        }
        (self.columns, self.events) = (columns, events);
        Ok(())
    }

    #[inline]
    fn is_at_risk(&self, piece: &Piece) -> bool {
        piece.grade > 0 || self.direction == Direction::Down
    }

    pub fn piece_count(&self) -> usize {
        self.design.pieces.len()
    }

    /// The events' times, in ticks.
    pub fn event_times(&self) -> Vec<i64> {
        let events = self
            .design
            .pieces
            .iter()
            .filter(|piece| piece.is_event(self.direction, self.design.options.jumps));
        events
            .filter(|piece| piece.from < piece.to)
            .map(|piece| piece.to)
            .collect()
    }

    /// Visits the segments by obligor and time.
    #[inline]
    pub fn walk(&self, mut visit: impl FnMut(&Segment, &Row)) {
        let scaled = |column: usize, value: f64| {
            (
                column,
                (value - self.columns[column].centre) * self.columns[column].scale,
            )
        };
        let (mut row, mut series_slots) = (Vec::new(), Vec::new());
        let (cuts, jumps) = (&self.timeline.cuts, self.design.options.jumps);
        let mut opens_spell = false;
        'pieces: for (position, piece) in self.design.pieces.iter().enumerate() {
            opens_spell |= piece.opens_spell;
            let (mut from, end) = (piece.from, piece.to);
            if !self.is_at_risk(piece) || from >= end {
                continue;
            }
            row.clear();
            series_slots.clear();
            for source in &self.sources {
                match source {
                    Source::Numbers(column, numbers) => {
                        row.push(scaled(*column, numbers[position]))
                    }
                    Source::Levels(codes, cells) => match &cells[codes[position] as usize] {
                        Some(shares) => shares
                            .iter()
                            .for_each(|&(column, share)| row.push(scaled(column, share))),
                        None => continue 'pieces,
                    },
                    Source::Series(column) => {
                        series_slots.push(row.len());
                        row.push((*column, 0.0));
                    }
                }
            }
            if series_slots.is_empty() {
                let (is_event, opens_spell) = (
                    piece.is_event(self.direction, jumps),
                    std::mem::take(&mut opens_spell),
                );
                visit(
                    &Segment {
                        from,
                        to: end,
                        is_event,
                        obligor: piece.obligor,
                        opens_spell,
                    },
                    &row,
                );
                continue;
            }
            let ticks = ticker(
                self.design.history,
                self.design.options.clock,
                piece.obligor as usize,
            );
            let mut passed = cuts.partition_point(|&cut| ticks(cut) <= from);
            while from < end {
                let to = cuts.get(passed).map_or(end, |&cut| ticks(cut).min(end));
                for (series, &slot) in series_slots.iter().enumerate() {
                    let value = |&(group, share): &(usize, f64)| {
                        share * self.timeline.value(passed, group, series)
                    };
                    let shares = self
                        .design
                        .groups
                        .as_ref()
                        .map_or(&[(0, 1.0)][..], |(factor, codes)| {
                            &factor.shares[codes[position] as usize]
                        });
                    row[slot] = scaled(row[slot].0, shares.iter().map(value).sum());
                }
                if from < to {
                    let is_event = to == end && piece.is_event(self.direction, jumps);
                    visit(
                        &Segment {
                            from,
                            to,
                            is_event,
                            obligor: piece.obligor,
                            opens_spell: std::mem::take(&mut opens_spell),
                        },
                        &row,
                    );
                }
                (from, passed) = (to, passed + 1);
            }
        }
    }
}

/// Adds `weight` times x x' to the upper triangle of a square matrix in row-major order.
#[inline]
pub(super) fn add_outer(matrix: &mut [f64], size: usize, row: &Row, weight: f64) {
    for (position, &(first, value)) in row.iter().enumerate() {
        row[position..]
            .iter()
            .for_each(|&(second, other)| matrix[first * size + second] += weight * value * other);
    }
}
