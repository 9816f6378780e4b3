//! Turns the rows of each layout into rating actions.

use notch::advice::{Message, advise, message};
use notch::history::{Actions, TimeUnit};
use notch::words::{counted, grouped};

use super::obligors::Obligors;
use super::scale::{Ratings, State};
use crate::error::{Answer, Problems, Result, quoted};
use crate::table::Rows;
use crate::{AssumeEntry, ReadError};

/// The rows with their cells interpreted.
pub(super) struct Cells<'a> {
    pub rows: &'a Rows,
    pub obligors: &'a Obligors,
    pub unit: TimeUnit,
    pub default: usize,
    /// For each date column and each rating column: the rows' codes, and what each code means.
    pub dates: Vec<(&'a [u32], &'a [f64])>,
    pub ratings: Vec<(&'a [u32], &'a [State])>,
}

/// The actions so far, and what is known about them.
pub(super) struct Output {
    pub actions: Actions,
    /// The line of each action.
    pub lines: Vec<u32>,
    pub warnings: Vec<Message>,
    /// Kept while a numbered scale may be reversed: the highest state, and how each obligor relates to it.
    starts: Option<(usize, Vec<Start>)>,
}

#[derive(Debug, Clone, Copy)]
struct Start {
    time: f64,
    in_highest: bool,
    ever_highest: bool,
}

impl Output {
    pub fn new(cells: &Cells<'_>, ratings: &Ratings) -> Self {
        let obligors = cells.obligors.column(cells.rows).value_count();
        let starts = ratings.default_is_assumed.then(|| {
            (
                ratings.scale.len() - 1,
                vec![
                    Start {
                        time: f64::MAX,
                        in_highest: false,
                        ever_highest: false
                    };
                    obligors
                ],
            )
        });
        let rows = cells.rows.len();
        Self {
            actions: Actions::with_capacity(cells.unit, rows),
            lines: Vec::with_capacity(rows),
            warnings: Vec::new(),
            starts,
        }
    }

    #[inline]
    fn push(&mut self, obligor: u32, line: u32, time: f64, state: State) {
        self.actions.push(obligor, time, state.position());
        self.lines.push(line);
        if let (Some((highest, starts)), State::At(position)) = (&mut self.starts, state) {
            let start = &mut starts[obligor as usize];
            start.ever_highest |= position == *highest;
            if time < start.time {
                (start.time, start.in_highest) = (time, position == *highest);
            }
        }
    }

    pub fn seems_reversed(&self) -> bool {
        self.starts.as_ref().is_some_and(|(_, starts)| {
            2 * starts.iter().filter(|start| start.in_highest).count()
                > starts.iter().filter(|start| start.ever_highest).count()
        })
    }
}

impl Cells<'_> {
    pub fn time(&self, column: usize, row: usize) -> f64 {
        let (codes, times) = self.dates[column];
        times[codes[row] as usize]
    }

    pub fn state(&self, column: usize, row: usize) -> State {
        self.ratings
            .get(column)
            .map_or(State::Blank, |(codes, states)| states[codes[row] as usize])
    }

    fn ids(&self) -> &[u32] {
        &self.obligors.column(self.rows).codes
    }

    /// Each row is an action, whose rating is in the given rating column.
    pub fn events(&self, column: usize, output: &mut Output) {
        let ((date_codes, times), (rating_codes, states)) = (self.dates[0], self.ratings[column]);
        for ((&obligor, &line), (&date, &rating)) in self
            .ids()
            .iter()
            .zip(&self.rows.lines)
            .zip(date_codes.iter().zip(rating_codes))
        {
            output.push(obligor, line, times[date as usize], states[rating as usize]);
        }
    }

    pub fn moves(&self, entry: Option<AssumeEntry>, output: &mut Output) -> Result<()> {
        self.events(1, output);
        let (ids, lines) = (self.ids(), &self.rows.lines);
        let mut order: Vec<usize> = (0..ids.len()).collect();
        if output.actions.judge_newest_first() {
            order.reverse();
        }
        order.sort_by(|&a, &b| {
            ids[a]
                .cmp(&ids[b])
                .then(self.time(0, a).total_cmp(&self.time(0, b)))
        });
        let contradicts = |pair: &&[usize]| {
            ids[pair[0]] == ids[pair[1]]
                && ![State::Blank, self.state(1, pair[0])].contains(&self.state(0, pair[1]))
        };
        let contradictions: Vec<u32> = order
            .windows(2)
            .filter(contradicts)
            .map(|pair| lines[pair[1]])
            .collect();
        if let Some(first) = contradictions.iter().min() {
            let rows = counted(contradictions.len(), "row");
            output.warnings.push(message!("In {rows} the from-rating contradicts the obligor's previous row, first in row {first}; only the to-rating is used."));
        }

        let leaves_a_grade = |&row: &usize| {
            matches!(self.state(0, row), State::At(grade) if grade < self.default)
                && self.state(0, row) != self.state(1, row)
        };
        let unknown: Vec<usize> = order
            .chunk_by(|&a, &b| ids[a] == ids[b])
            .map(|own| own[0])
            .filter(leaves_a_grade)
            .collect();
        let Some(first) = unknown.iter().map(|&row| lines[row]).min() else {
            return Ok(());
        };
        let obligors = counted(unknown.len(), "obligor");
        match entry {
            Some(AssumeEntry::Start) => {
                let start = self.dates[0].1.iter().copied().fold(f64::MAX, f64::min);
                for &row in unknown.iter().filter(|&&row| self.time(0, row) > start) {
                    output.push(ids[row], lines[row], start, self.state(0, row));
                }
                output.warnings.push(message!("For {obligors} whose first row is a move, the old grade is taken to hold since the file's first date."));
            }
            Some(_) => output.warnings.push(message!(
                "For {obligors} whose first row is a move, that move is lost."
            )),
            None => {
                let doubt = format!(
                    "For {obligors} the first row is already a move (as in row {first}), so the entry is unknown"
                );
                return Err(ReadError::ask(
                    message!(
                        "{doubt}. Use {} if they held the from-rating since the file's first \
                         date, or {} to lose that move",
                        advise("assume-entry", "start"),
                        advise("assume-entry", "row")
                    ),
                    format!("{doubt}. Since when were they observed?"),
                    vec![
                        Answer::new("Since the file's first date", "assume-entry", "start"),
                        Answer::new(
                            "Only from that row on (the move is lost)",
                            "assume-entry",
                            "row",
                        ),
                    ],
                ));
            }
        }
        Ok(())
    }

    pub fn spells(&self, output: &mut Output) -> Result<()> {
        let (ids, lines) = (self.ids(), &self.rows.lines);
        let mut order: Vec<usize> = (0..ids.len()).collect();
        let by_time = |column: usize, a: usize, b: usize| {
            self.time(column, a).total_cmp(&self.time(column, b))
        };
        order.sort_by(|&a, &b| {
            ids[a]
                .cmp(&ids[b])
                .then(by_time(0, a, b))
                .then(by_time(1, a, b))
        });
        let last_date = self
            .dates
            .iter()
            .flat_map(|dates| dates.1)
            .copied()
            .filter(|time| time.is_finite())
            .fold(f64::MIN, f64::max);
        let one_day = if self.unit == TimeUnit::Days {
            1.0
        } else {
            0.0
        };
        output.actions.declare_oldest_first();
        output.actions.cover(last_date);
        let mut problems = Problems::default();
        for (position, &row) in order.iter().enumerate() {
            let (start, stop, rating, to) = (
                self.time(0, row),
                self.time(1, row),
                self.state(0, row),
                self.state(1, row),
            );
            let next = order
                .get(position + 1)
                .copied()
                .filter(|&next| ids[next] == ids[row]);
            let next_start = next.map_or(f64::INFINITY, |next| self.time(0, next));
            let obligor = || quoted(&self.obligors.name(self.rows, row));
            if stop < start {
                problems.add(lines[row], || {
                    format!(
                        "the spell of {} runs backwards: it stops before it starts",
                        obligor()
                    )
                });
            } else if let Some(next) = next.filter(|_| next_start < stop) {
                problems.add(lines[next], || {
                    format!(
                        "this spell of {} and the one in row {} overlap",
                        obligor(),
                        lines[row]
                    )
                });
            }
            output.push(ids[row], lines[row], start, rating);
            let ending = if to != State::Blank && to != rating {
                let repeated =
                    next_start == stop && next.is_some_and(|next| self.state(0, next) == to);
                (!repeated).then_some(to)
            } else {
                (next_start - stop > one_day && stop != last_date).then_some(State::Withdrawal)
            };
            if let Some(state) = ending.filter(|_| stop.is_finite()) {
                output.push(ids[row], lines[row], stop, state);
            }
        }
        let unrated = (0..ids.len())
            .filter(|&row| self.state(0, row) == State::Blank)
            .count();
        if unrated > 0 {
            output.warnings.push(message!(
                "Spells without a rating ({}) count as time out of observation.",
                grouped(unrated)
            ));
        }
        problems.check()
    }

    /// `times` belong to the rating columns.
    pub fn snapshots(&self, times: &[f64], output: &mut Output) {
        output.actions.declare_oldest_first();
        for (row, (&obligor, &line)) in self.ids().iter().zip(&self.rows.lines).enumerate() {
            for (column, &time) in times.iter().enumerate() {
                output.push(obligor, line, time, self.state(column, row));
            }
        }
        output.warnings.push(message!("The file holds snapshots. Moves are dated at the next snapshot, so only cohort matrices are exact."));
    }
}
