//! The default rate over time, under delayed entry and right censoring.

use std::sync::Arc;

use serde::Serialize;

use super::process::{CountingProcess, Weighting, default_range};
use super::{BandwidthGuide, Fit, Points, Smoothing, Survival};
use crate::Result;
use crate::error::require;
use crate::history::{Clock, Ending, History, find_grade};
use crate::risk_set::{Intervals, in_years};
use crate::words::counted;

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

crate::options! {
    pub struct HazardOptions {
        use smoothing: Smoothing;
        use points: Points;
    }
}

/// Times at risk and their events, reduced to what every bandwidth needs.
#[derive(Debug)]
pub struct Durations {
    pub(super) process: CountingProcess,
    pub(super) rows: usize,
    pub(super) warnings: Vec<String>,
}

impl Durations {
    /// From rows of entry time, exit time and whether the exit is an event, in years.
    ///
    /// # Errors
    /// If a row exits before its entry, or none has positive length.
    pub fn new(rows: impl IntoIterator<Item = (f64, f64, bool)>) -> Result<Self> {
        Self::in_unit(rows, 1.0)
    }

    /// Each spell is a row, and default is the event.
    pub fn from_history(history: &History, options: &SpellOptions) -> Result<Self> {
        let grade = options
            .grade
            .as_ref()
            .map(|label| find_grade(history.scale(), label))
            .transpose()?;
        let mut opened = (0.0, 0);
        let spells = history.stays().filter_map(|stay| {
            let (start, end) = history.on_clock(&stay, options.clock);
            if stay.opens_spell {
                opened = (start, stay.grade);
            }
            let defaulted = stay.ending == Ending::Move(history.default_state());
            let goes_on = matches!(stay.ending, Ending::Move(_))
                && !defaulted
                && stay.end < history.window_end();
            (!goes_on && grade.is_none_or(|grade| grade == opened.1))
                .then_some((opened.0, end, defaulted))
        });
        let mut spells = spells.peekable();
        require!(
            spells.peek().is_some(),
            "no spell enters observation in grade {}",
            options.grade.as_deref().unwrap_or_default()
        );
        Self::in_unit(spells, history.unit().per_year())
    }

    fn in_unit(rows: impl IntoIterator<Item = (f64, f64, bool)>, per_year: f64) -> Result<Self> {
        let (mut intervals, mut events) = (Intervals::default(), Vec::new());
        let (mut used, mut empty) = (0, 0);
        for (position, (entry, exit, event)) in rows.into_iter().enumerate() {
            require!(
                entry.abs() <= 1e12 && exit.abs() <= 1e12,
                "duration {} has a time beyond 1e12",
                position + 1
            );
            require!(
                exit >= entry,
                "duration {} ends at {exit}, before its entry at {entry}",
                position + 1
            );
            if exit == entry {
                empty += 1;
                continue;
            }
            used += 1;
            intervals.push(entry, exit);
            events.extend(event.then_some(exit));
        }
        require!(used > 0, "nobody is at risk: no row ends after its entry");
        let warning = (empty > 0).then(|| {
            format!(
                "Dropped {} with time equal to entry, and so never at risk.",
                counted(empty, "row")
            )
        });
        let process = CountingProcess::new(
            Arc::new(intervals.into_risk_set(per_year)),
            in_years(events, per_year),
        );
        Ok(Self {
            process,
            rows: used,
            warnings: warning.into_iter().collect(),
        })
    }

    /// As [`Self::guide`], for the density.
    pub fn density_guide(&self, range: [f64; 2], smoothing: &Smoothing) -> Option<BandwidthGuide> {
        BandwidthGuide::new(
            &self.process.cut(range, Weighting::KaplanMeier).jumps,
            smoothing,
        )
    }

    /// The automatic bandwidths of the hazard in a range, if it has two event times.
    pub fn guide(&self, range: [f64; 2], smoothing: &Smoothing) -> Option<BandwidthGuide> {
        BandwidthGuide::new(
            &self.process.cut(range, Weighting::NelsonAalen).jumps,
            smoothing,
        )
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hazard {
    /// Rows used.
    pub n: usize,
    pub range: [f64; 2],
    #[serde(flatten)]
    pub fit: Fit,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// Smooths the jumps d/Y of the Nelson-Aalen estimate.
pub fn hazard(durations: &Durations, options: &HazardOptions) -> Result<Hazard> {
    smooth_durations(durations, options, Weighting::NelsonAalen)
}

pub(super) fn smooth_durations(
    durations: &Durations,
    options: &HazardOptions,
    weighting: Weighting,
) -> Result<Hazard> {
    options.smoothing.check()?;
    options.points.check()?;
    let range = options
        .points
        .range
        .map_or_else(|| default_range(durations.process.risk()), Ok)?;
    let cut = durations.process.cut(range, weighting);
    let mut warnings = durations.warnings.clone();
    let mut fit = cut.fit(
        &options.smoothing,
        &options.points.times(range),
        &mut warnings,
    );
    for point in &mut fit.curve {
        point.survival = Some(if cut.contains(point.time) {
            cut.survival(point.time)
        } else {
            Survival::default()
        });
    }
    Ok(Hazard {
        n: durations.rows,
        range,
        fit,
        warnings,
    })
}
