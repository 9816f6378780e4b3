//! Times at risk that end in an event or are censored.

use std::sync::Arc;

use super::cut::Weighting;
use super::limits::MAX_TIME;
use super::process::CountingProcess;
use super::spells::{ends_in_default, ends_spell};
use super::{BandwidthGuide, Smoothing};
use crate::Result;
use crate::advice::{Message, flag, message};
use crate::error::require;
use crate::history::{Clock, History, find_grade};
use crate::risk_set::{Intervals, in_years};
use crate::words::counted;

/// Entry, exit, and whether the exit is an event, as [`Durations::new`] takes them.
pub(super) type DurationRow = (f64, f64, bool);

crate::options! {
    /// How a rating history becomes durations.
    pub struct SpellOptions {
        /// Count time from each obligor's first row (age) or from the window's start
        clock: Clock = Clock::Age,
        /// Keep the spells that enter observation in this grade
        #[refers_to(Data)]
        grade: Option<String> = None,
    }
}

/// Times at risk and their events, reduced to what every bandwidth needs.
///
/// This is the input of [`hazard`](super::hazard()) and
/// [`lifetime_density`](super::lifetime_density).
#[derive(Debug)]
pub struct Durations {
    pub(super) process: CountingProcess,
    /// The number of rows with positive length.
    pub(super) rows: usize,
    pub(super) warnings: Vec<Message>,
}

impl Durations {
    /// From rows of entry time, exit time and whether the exit is an event. Times are in years.
    ///
    /// A row is at risk on `(entry, exit]`. One without length is dropped, and results warn of it.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) if a time lies beyond 1e12 or is no number, if a row
    /// exits before its entry, or if none has positive length.
    pub fn new(rows: impl IntoIterator<Item = (f64, f64, bool)>) -> Result<Self> {
        let mut collector = Collector::default();
        for (entry, exit, is_event) in rows {
            collector.push(entry, exit, is_event)?;
        }
        collector.into_durations(1.0)
    }

    /// One row for each spell of a history, with default as the event.
    ///
    /// A spell is an unbroken time under observation, through any grades. Its entry is the time on
    /// the clock at which the window first sees it, which need not be 0.
    ///
    /// # Errors
    /// [`Error::Data`](crate::Error::Data) if the grade is not in the scale, or no spell enters
    /// observation in it.
    pub fn from_history(history: &History, options: &SpellOptions) -> Result<Self> {
        let wanted_grade = match &options.grade {
            Some(label) => Some(
                find_grade(history.scale(), label).map_err(|error| error.with(flag("grade")))?,
            ),
            None => None,
        };
        let mut collector = Collector::default();
        let mut entry = 0.0;
        let mut entry_grade = 0;
        for stay in history.stays() {
            let (start, end) = history.on_clock(&stay, options.clock);
            if stay.opens_spell {
                entry = start;
                entry_grade = stay.grade;
            }
            let is_wanted = wanted_grade.is_none_or(|grade| grade == entry_grade);
            if is_wanted && ends_spell(history, &stay) {
                collector.push(entry, end, ends_in_default(history, &stay))?;
            }
        }
        require!(
            collector.pushed > 0,
            "no spell enters observation in {} {}",
            flag("grade").written("grade"),
            options.grade.as_deref().unwrap_or_default()
        );
        collector.into_durations(history.unit().per_year())
    }

    /// The automatic bandwidths of the hazard in a range. `None` with fewer than two distinct
    /// event times there.
    pub fn guide(&self, range: [f64; 2], smoothing: &Smoothing) -> Option<BandwidthGuide> {
        let cut = self.process.cut(range, Weighting::NelsonAalen);
        BandwidthGuide::new(&cut.jumps, smoothing)
    }

    /// As [`Self::guide`], for the density of the time to the event.
    pub fn density_guide(&self, range: [f64; 2], smoothing: &Smoothing) -> Option<BandwidthGuide> {
        let cut = self.process.cut(range, Weighting::KaplanMeier);
        BandwidthGuide::new(&cut.jumps, smoothing)
    }
}

/// Checks and gathers rows, in any one unit of time.
#[derive(Default)]
struct Collector {
    intervals: Intervals,
    event_times: Vec<f64>,
    /// The number of all rows.
    pushed: usize,
    /// The number of those without length.
    dropped: usize,
}

impl Collector {
    #[inline]
    fn push(&mut self, entry: f64, exit: f64, is_event: bool) -> Result<()> {
        self.pushed += 1;
        let row = self.pushed;
        require!(
            entry.abs() <= MAX_TIME && exit.abs() <= MAX_TIME,
            "duration {row} has a time beyond 1e12"
        );
        require!(
            exit >= entry,
            "duration {row} ends at {exit}, before its entry at {entry}"
        );
        if exit == entry {
            self.dropped += 1;
            return Ok(());
        }
        self.intervals.push(entry, exit);
        if is_event {
            self.event_times.push(exit);
        }
        Ok(())
    }

    /// `per_year` units of the rows' times make a year.
    fn into_durations(self, per_year: f64) -> Result<Durations> {
        let rows = self.pushed - self.dropped;
        require!(rows > 0, "nobody is at risk: no row ends after its entry");
        let mut warnings = Vec::new();
        if self.dropped > 0 {
            warnings.push(message!(
                "Dropped {} with time equal to entry, and so never at risk.",
                counted(self.dropped, "row")
            ));
        }
        let risk = Arc::new(self.intervals.into_risk_set(per_year));
        let events = in_years(self.event_times, per_year);
        Ok(Durations {
            process: CountingProcess::new(risk, events),
            rows,
            warnings,
        })
    }
}
