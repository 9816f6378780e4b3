//! Lagged macro series on one timeline.

use std::collections::BTreeMap;

use super::Series;
use crate::error::require;
use crate::history::TimeUnit;
use crate::numerics::sample::{mean, sorted, standard_deviation};
use crate::{Error, Result};

/// One series at one lag: for each group, its rising times and values. A group without the series has none.
#[derive(Debug, Clone)]
pub(super) struct Lagged(Vec<Vec<(f64, f64)>>);

impl Lagged {
    /// Without `--macro-by`, the only group is the empty one.
    pub fn new(
        series: &Series,
        months: f64,
        groups: &[String],
        unit: TimeUnit,
        standardize: bool,
    ) -> Result<Self> {
        let name = &series.name;
        let mut by_group: BTreeMap<&str, Vec<(f64, f64, u32)>> = BTreeMap::new();
        for (group, date, value, line) in &series.values {
            let mismatch = || {
                Error::Data(format!(
                    "the dates of {name} and of the history must both be calendar dates or both numbers"
                ))
            };
            by_group.entry(group).or_default().push((
                date.in_unit(unit).ok_or_else(mismatch)?,
                *value,
                *line,
            ));
        }
        require!(
            groups
                .iter()
                .any(|group| by_group.contains_key(group.as_str())),
            "the series {name} has no value for anybody at risk"
        );
        let of_group = |group: &String| {
            let mut values = by_group.remove(group.as_str()).unwrap_or_default();
            values.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(pair) = values.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let advice =
                    "if the file has several sets of series, name their column with --macro-by";
                return Err(Error::Data(format!(
                    "--macro: rows {} and {} give {name} for the same date; {advice}",
                    pair[0].2, pair[1].2
                )));
            }
            let (mut centre, mut spread) = (0.0, 1.0);
            if standardize && !values.is_empty() {
                let plain: Vec<f64> = values.iter().map(|value| value.1).collect();
                (centre, spread) = (
                    mean(&plain).unwrap_or(0.0),
                    standard_deviation(&plain).unwrap_or(0.0),
                );
                require!(
                    spread > 1e-14 * centre.abs(),
                    "the series {name} is constant, so it cannot be standardized"
                );
            }
            Ok(values
                .into_iter()
                .map(|(time, value, _)| {
                    (
                        time + months / 12.0 * unit.per_year(),
                        (value - centre) / spread,
                    )
                })
                .collect())
        };
        groups.iter().map(of_group).collect::<Result<_>>().map(Self)
    }

    /// NaN before the first value.
    fn at(&self, group: usize, time: f64) -> f64 {
        let own = &self.0[group];
        match own.partition_point(|value| value.0 <= time) {
            _ if own.is_empty() => 0.0,
            0 => f64::NAN,
            after => own[after - 1].1,
        }
    }
}

/// The times at which any of some series changes, and all their values in between.
#[derive(Debug, Clone, Default)]
pub(super) struct Timeline {
    pub cuts: Vec<f64>,
    series: usize,
    groups: usize,
    values: Vec<f64>,
}

impl Timeline {
    pub fn new(series: &[&Lagged]) -> Result<Self> {
        let mut cuts = sorted(
            series
                .iter()
                .flat_map(|lagged| lagged.0.iter().flatten())
                .map(|value| value.0)
                .collect(),
        );
        cuts.dedup();
        let groups = series.first().map_or(0, |lagged| lagged.0.len());
        require!(
            cuts.len() as u64 * (groups * series.len()) as u64 <= 50_000_000,
            "the macro series have too many dates for so many groups"
        );
        let mut values = Vec::new();
        for &time in [f64::MIN].iter().chain(&cuts) {
            (0..groups).for_each(|group| {
                values.extend(series.iter().map(|lagged| lagged.at(group, time)))
            });
        }
        Ok(Self {
            cuts,
            series: series.len(),
            groups,
            values,
        })
    }

    /// After `passed` of the cuts.
    #[inline]
    pub fn value(&self, passed: usize, group: usize, series: usize) -> f64 {
        self.values[(passed * self.groups + group) * self.series + series]
    }
}
