//! Lagged macro series on one timeline.
//!
//! A *group* is a level of `--macro-by`, and has a set of series to itself. Without that flag there
//! is one group, whose name is empty. All times here are in the history's unit.

use std::collections::BTreeMap;

use super::Series;
use crate::advice::{flag, message, side_file};
use crate::error::require;
use crate::history::TimeUnit;
use crate::numerics::sample::{mean, sorted, standard_deviation};
use crate::{Error, Result};

const MONTHS_PER_YEAR: f64 = 12.0;
/// A standard deviation of at most this share of the mean is only rounding.
const CONSTANT_SPREAD: f64 = 1e-14;
/// Keeps a timeline within 400 MB.
const MAX_TIMELINE_VALUES: u64 = 50_000_000;

/// A value that is in force from `time` until the next step.
#[derive(Debug, Clone, Copy)]
struct Step {
    time: f64,
    value: f64,
    /// Its row in the file.
    line: u32,
}

/// One series at one lag.
#[derive(Debug, Clone)]
pub(super) struct Lagged {
    /// For each group, its steps by rising time. A group without the series has none.
    steps: Vec<Vec<Step>>,
}

impl Lagged {
    pub fn new(
        series: &Series,
        lag_months: f64,
        groups: &[String],
        unit: TimeUnit,
        standardize: bool,
    ) -> Result<Self> {
        let name = series.name();
        let mut by_group = steps_by_group(series, unit)?;
        let is_used = groups
            .iter()
            .any(|group| by_group.contains_key(group.as_str()));
        require!(
            is_used,
            "the series {name} has no value for anybody at risk"
        );
        let lag = lag_months / MONTHS_PER_YEAR * unit.per_year();
        let mut lagged = Self { steps: Vec::new() };
        for group in groups {
            let mut steps = by_group.remove(group.as_str()).unwrap_or_default();
            steps.sort_by(|a, b| a.time.total_cmp(&b.time));
            check_distinct_times(name, &steps)?;
            if standardize {
                standardise(name, &mut steps)?;
            }
            for step in &mut steps {
                step.time += lag;
            }
            lagged.steps.push(steps);
        }
        Ok(lagged)
    }

    /// The value in force just after a time: NaN before the first, and 0 for a group without any.
    fn value_after(&self, group: usize, time: f64) -> f64 {
        let steps = &self.steps[group];
        if steps.is_empty() {
            return 0.0;
        }
        match steps.partition_point(|step| step.time <= time) {
            0 => f64::NAN,
            passed => steps[passed - 1].value,
        }
    }
}

/// The values of each group that the series names, in the order in which they were pushed.
fn steps_by_group(series: &Series, unit: TimeUnit) -> Result<BTreeMap<&str, Vec<Step>>> {
    let mut by_group: BTreeMap<&str, Vec<Step>> = BTreeMap::new();
    for observation in &series.observations {
        let Some(time) = observation.date.in_unit(unit) else {
            return Err(Error::data(message!(
                "the dates of {} and of the history must both be calendar dates or both numbers",
                series.name()
            )));
        };
        by_group.entry(&observation.group).or_default().push(Step {
            time,
            value: observation.value,
            line: observation.line,
        });
    }
    Ok(by_group)
}

fn check_distinct_times(name: &str, sorted_steps: &[Step]) -> Result<()> {
    for [earlier, later] in sorted_steps.array_windows() {
        require!(
            earlier.time != later.time,
            "{}: rows {} and {} give {name} for the same date; if the file has several sets of \
             series, name their column with {}",
            side_file("macro", "table of macro series")
                .called("the macro series")
                .in_passing(),
            earlier.line,
            later.line,
            flag("macro-by")
        );
    }
    Ok(())
}

/// Replaces each value by `(value - mean) / sd`. The standard deviation has the divisor `n - 1`.
fn standardise(name: &str, steps: &mut [Step]) -> Result<()> {
    let values: Vec<f64> = steps.iter().map(|step| step.value).collect();
    let Some(centre) = mean(&values) else {
        return Ok(());
    };
    let spread = standard_deviation(&values).unwrap_or(0.0);
    require!(
        spread > CONSTANT_SPREAD * centre.abs(),
        "the series {name} is constant, so it cannot be standardized"
    );
    for step in steps {
        step.value = (step.value - centre) / spread;
    }
    Ok(())
}

/// The times at which any of several series changes, and all their values in between.
///
/// The changes divide time into *periods*. Period 0 lies before the first change, and period `k`
/// follows the `k`th.
#[derive(Debug, Clone)]
pub(super) struct Timeline {
    /// Rising, each once.
    pub changes: Vec<f64>,
    series_count: usize,
    group_count: usize,
    /// By period, then by group, then by series.
    values: Vec<f64>,
}

impl Timeline {
    pub fn new(series: &[&Lagged]) -> Result<Self> {
        let all_steps = series
            .iter()
            .flat_map(|lagged| lagged.steps.iter().flatten());
        let mut changes = sorted(all_steps.map(|step| step.time).collect());
        changes.dedup();
        let group_count = series.first().map_or(0, |lagged| lagged.steps.len());
        require!(
            changes.len() as u64 * (group_count * series.len()) as u64 <= MAX_TIMELINE_VALUES,
            "the macro series have too many dates for so many groups"
        );
        let mut values = Vec::new();
        for &period_start in [f64::MIN].iter().chain(&changes) {
            for group in 0..group_count {
                for lagged in series {
                    values.push(lagged.value_after(group, period_start));
                }
            }
        }
        Ok(Self {
            changes,
            series_count: series.len(),
            group_count,
            values,
        })
    }

    #[inline]
    pub fn value(&self, period: usize, group: usize, series: usize) -> f64 {
        self.values[(period * self.group_count + group) * self.series_count + series]
    }
}
