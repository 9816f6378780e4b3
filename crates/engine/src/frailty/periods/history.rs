//! Periods from a rating history, in one pass over its stays.
//!
//! The window is cut into periods `(cut, next cut]`. A stay costs the same however many of them it
//! spans, which matters when every event ends a period.

use super::calendar::{PeriodEnd, calendar_ends};
use super::{
    ByGrade, Length, MAX_PERIODS, Moves, Period, PeriodOptions, Periods, TOO_MANY_PERIODS,
};
use crate::Result;
use crate::advice::flag;
use crate::error::{require, require_flag};
use crate::history::{Ending, History, SLACK, Stay};
use crate::numerics::sample::tally;

impl Periods {
    /// Counts the events and the years at risk of a history in each period of calendar time.
    ///
    /// The first and the last period run to the window's edges. Where times are plain numbers, a
    /// year ends at each whole one. A *newcomer*, whose first row lies after the window's start, is
    /// at risk only `seasoning` years after that row.
    ///
    /// # Errors
    /// - [`Error::Flag`](crate::Error::Flag) if `seasoning` is negative.
    /// - [`Error::Data`](crate::Error::Data) if `merge_top` is 0 or exceeds the number of grades,
    ///   or if there would be more than 1,000,000 periods.
    ///
    /// # Examples
    /// One obligor falls from A to B after half a year, and defaults after two years.
    ///
    /// ```
    /// use notch::frailty::{Length, PeriodOptions, Periods};
    /// use notch::history::{Actions, History, HistoryOptions, TimeUnit};
    ///
    /// let mut actions = Actions::new(TimeUnit::Years);
    /// actions.push(0, 0.0, Some(0));
    /// actions.push(0, 0.5, Some(1));
    /// actions.push(0, 2.0, Some(2));
    /// let scale = vec!["A".into(), "B".into(), "D".into()];
    /// let history = History::new(scale, actions, &HistoryOptions::default())?;
    ///
    /// let options = PeriodOptions::default().period(Length::Year);
    /// let table = Periods::from_history(&history, &options)?;
    /// let first_year = &table.periods()[0];
    /// assert_eq!(first_year.down, 1);
    /// assert_eq!(first_year.down_exposure, 1.0);
    /// // From the best grade there is no way up.
    /// assert_eq!(first_year.up_exposure, 0.5);
    /// # Ok::<(), notch::Error>(())
    /// ```
    pub fn from_history(history: &History, options: &PeriodOptions) -> Result<Self> {
        require_flag!(
            options.seasoning >= 0.0,
            "{} must not be negative",
            flag("seasoning")
        );
        require!(
            (1..=history.default_state()).contains(&options.merge_top),
            "{} must be from 1 to the number of grades, {}",
            flag("merge-top"),
            history.default_state()
        );
        let view = View { history, options };
        let ends = match options.period.per_year() {
            Some(per_year) => calendar_ends(history, per_year)?,
            None => view.event_ends(),
        };
        require!(ends.len() <= MAX_PERIODS, "{TOO_MANY_PERIODS}");

        let mut ledger = Ledger::new(view, ends);
        for obligor in 0..history.obligor_count() {
            ledger.add_obligor(obligor);
        }
        Ok(ledger.into_periods())
    }
}

/// A history as the options see it: with its top grades merged and its newcomers seasoned.
#[derive(Clone, Copy)]
struct View<'a> {
    history: &'a History,
    options: &'a PeriodOptions,
}

/// A stay in a [`View`]: the time `(start, end]`, in the history's unit, spent in one merged grade.
struct SeenStay {
    grade: usize,
    start: f64,
    end: f64,
    /// Where it moves at its end, if that is to another merged grade or to default.
    destination: Option<usize>,
}

impl View<'_> {
    /// The position on the merged scale of a state of the history.
    fn merged(&self, state: usize) -> usize {
        state.saturating_sub(self.options.merge_top - 1)
    }

    fn default_state(&self) -> usize {
        self.merged(self.history.default_state())
    }

    /// The merged scale, whose first label names the range that it stands for.
    fn scale(&self) -> Vec<String> {
        let unmerged = self.history.scale();
        let mut scale = unmerged[self.options.merge_top - 1..].to_vec();
        if self.options.merge_top > 1 {
            scale[0] = format!("{}..{}", unmerged[0], scale[0]);
        }
        scale
    }

    /// What is left of a stay, or `None` if it ends before its obligor is seasoned.
    #[inline]
    fn see(&self, stay: &Stay) -> Option<SeenStay> {
        let units_per_year = self.history.unit().per_year();
        let is_newcomer = stay.born > self.history.window_start();
        let entry = if is_newcomer {
            stay.born + self.options.seasoning * units_per_year
        } else {
            stay.born
        };
        if stay.start < entry && stay.end <= entry + SLACK * units_per_year {
            return None;
        }
        let grade = self.merged(stay.grade);
        let destination = match stay.ending {
            Ending::Move(to) if self.merged(to) != grade => Some(self.merged(to)),
            _ => None,
        };
        Some(SeenStay {
            grade,
            start: stay.start.max(entry),
            end: stay.end,
            destination,
        })
    }

    /// Whether a move on the merged scale counts as an event.
    fn is_event(&self, from: usize, to: usize) -> bool {
        match self.options.moves {
            Moves::All => true,
            Moves::Adjacent => from.abs_diff(to) == 1,
            Moves::Default => to == self.default_state(),
        }
    }

    /// The distinct times of the events and the window's end, labelled with running numbers.
    fn event_ends(&self) -> Vec<PeriodEnd> {
        let mut times = Vec::new();
        for stay in self.history.stays().filter_map(|stay| self.see(&stay)) {
            if let Some(to) = stay.destination
                && self.is_event(stay.grade, to)
            {
                times.push(stay.end);
            }
        }
        times.push(self.history.window_end());
        let distinct_times = tally(times).into_iter().map(|(time, _)| time);
        distinct_times
            .zip(1_u32..)
            .map(|(time, number)| PeriodEnd {
                time,
                label: number.to_string(),
            })
            .collect()
    }
}

/// The positions of the first and the last period that a stay meets.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
}

/// The sums over the stays so far.
///
/// A run of periods that a stay or an obligor covers is noted only as a change of +1 where it
/// begins, and of -1 after it ends. Running sums of the changes give the counts in the end.
struct Ledger<'a> {
    view: View<'a>,
    /// The window's start and then each period's end, in the history's unit.
    cuts: Vec<f64>,
    /// By how much a time may miss a cut and still lie on it.
    slack: f64,
    periods: Vec<Period>,
    /// Until the end, its exposures are in the history's unit and lack the periods inside a span.
    by_grade: ByGrade,
    /// By grade and period, the change in the number of stays that have the period inside their
    /// span.
    spanning_changes: Vec<Vec<i64>>,
    /// By period, the change in the number of obligors at risk.
    obligor_changes: Vec<i64>,
}

impl<'a> Ledger<'a> {
    fn new(view: View<'a>, ends: Vec<PeriodEnd>) -> Self {
        let origin = view.history.window_start();
        let units_per_year = view.history.unit().per_year();
        let mut cuts = vec![origin];
        let mut periods = Vec::with_capacity(ends.len());
        let mut start = origin;
        for end in ends {
            periods.push(Period {
                period: end.label,
                start: (start - origin) / units_per_year,
                end: (end.time - origin) / units_per_year,
                width: (end.time - start) / units_per_year,
                defaults: Some(0),
                ..Period::default()
            });
            cuts.push(end.time);
            start = end.time;
        }
        // A cut at an event is that event's very time, so no rounding comes between them.
        let is_cut_at_events = view.options.period == Length::Event;
        let grade_count = view.default_state();
        Self {
            view,
            slack: if is_cut_at_events { 0.0 } else { SLACK },
            by_grade: ByGrade {
                scale: view.scale(),
                counts: vec![vec![0; grade_count + 1]; grade_count],
                exposure: vec![vec![0.0; periods.len()]; grade_count],
            },
            spanning_changes: vec![vec![0; cuts.len()]; grade_count],
            obligor_changes: vec![0; cuts.len()],
            cuts,
            periods,
        }
    }

    fn add_obligor(&mut self, obligor: usize) {
        let view = self.view;
        // An obligor counts once in a period, however many stays it has there.
        let mut first_uncounted = 0;
        for stay in view.history.stays_of(obligor) {
            let Some(stay) = view.see(&stay) else {
                continue;
            };
            let span = self.span_of(&stay);
            self.add_exposure(&stay, span);
            self.obligor_changes[span.first.max(first_uncounted)] += 1;
            self.obligor_changes[span.last + 1] -= 1;
            first_uncounted = span.last + 1;
            if let Some(to) = stay.destination {
                self.add_move(stay.grade, to, span.last);
            }
        }
    }

    #[inline]
    fn span_of(&self, stay: &SeenStay) -> Span {
        let inner_cuts = &self.cuts[1..self.cuts.len() - 1];
        let first = inner_cuts.partition_point(|&cut| cut <= stay.start + self.slack);
        let last = inner_cuts.partition_point(|&cut| cut + self.slack < stay.end);
        Span {
            first: first.min(last),
            last,
        }
    }

    #[inline]
    fn add_exposure(&mut self, stay: &SeenStay, Span { first, last }: Span) {
        let exposure = &mut self.by_grade.exposure[stay.grade];
        if first == last {
            exposure[first] += stay.end - stay.start;
            return;
        }
        exposure[first] += self.cuts[first + 1] - stay.start;
        exposure[last] += stay.end - self.cuts[last];
        let spanning_changes = &mut self.spanning_changes[stay.grade];
        spanning_changes[first + 1] += 1;
        spanning_changes[last] -= 1;
    }

    #[inline]
    fn add_move(&mut self, from: usize, to: usize, position: usize) {
        let period = &mut self.periods[position];
        self.by_grade.counts[from][to] += 1;
        if to == self.view.default_state() {
            *period.defaults.get_or_insert(0) += 1;
        }
        if !self.view.is_event(from, to) {
            return;
        }
        if to < from {
            period.up += 1;
        } else {
            period.down += 1;
        }
    }

    /// Sums the changes, and turns the exposures into years.
    fn into_periods(mut self) -> Periods {
        let options = self.view.options;
        let units_per_year = self.view.history.unit().per_year();
        let is_one_stream = options.moves == Moves::Default;
        let mut obligors = 0;
        let mut spanning = vec![0; self.spanning_changes.len()];
        for (position, period) in self.periods.iter_mut().enumerate() {
            obligors += self.obligor_changes[position];
            period.obligors = Some(obligors as usize);
            for (grade, exposure) in self.by_grade.exposure.iter_mut().enumerate() {
                spanning[grade] += self.spanning_changes[grade][position];
                let spanning_years = spanning[grade] as f64 * period.width;
                let years = exposure[position] / units_per_year + spanning_years;
                exposure[position] = years;
                period.down_exposure += years;
                if grade > 0 && !is_one_stream {
                    period.up_exposure += years;
                }
            }
        }
        Periods {
            periods: self.periods,
            is_one_stream,
            is_cut_at_events: options.period == Length::Event,
            by_grade: Some(self.by_grade),
            warnings: Vec::new(),
            messages: Vec::new(),
        }
    }
}
