//! Plots over the dates of a panel.

use notch::cds::Outline;
use notch::words::grouped;

use super::MOST_NAMES;
use crate::chart::{Axis, Chart, Ink, Mark, Plot};

/// A chart holds about so many points of a line: 75 years of trading days. All points of the
/// largest panel would take gigabytes.
const MOST_POINTS: usize = 20_000;
/// Up to this many lines get distinct colours, and more get shades of one scale.
const MOST_COLOURS: usize = 7;

/// The dates of a panel as an axis.
pub(super) struct Calendar {
    axis: Axis,
    /// Where each date lies on the axis.
    times: Vec<f64>,
    names: usize,
}

impl Calendar {
    pub fn new(outline: &Outline) -> Self {
        Self {
            axis: Axis::since(outline.dates[0]),
            times: outline.elapsed_years(),
            names: outline.n_names,
        }
    }

    pub fn time(&self, date: usize) -> f64 {
        self.times[date]
    }

    /// An empty plot over the dates.
    pub fn plot(&self, y_axis: Axis) -> Plot {
        Plot::new(self.axis.clone(), y_axis)
    }

    /// The chart of a plot whose lines are [dated](Self::dated).
    pub fn chart(&self, title: &str, plot: Plot) -> Chart {
        let chart = Chart::plot(title, plot);
        if self.times.len() <= MOST_POINTS {
            return chart;
        }
        chart.omitting(format!(
            "Of {} dates the chart has the highs and lows, and the JSON all.",
            grouped(self.times.len())
        ))
    }

    /// The chart of a plot of [lines](Self::lines).
    pub fn chart_of_names(&self, title: &str, plot: Plot) -> Chart {
        let chart = self.chart(title, plot);
        if self.names <= MOST_NAMES {
            return chart;
        }
        let omission = format!(
            "The chart has the first {MOST_NAMES} of {} names. {}",
            grouped(self.names),
            chart.omission()
        );
        chart.omitting(omission.trim_end())
    }

    /// The points of values that end on the last date, and may begin after the first.
    pub fn dated<T: Copy + Into<Option<f64>>>(&self, values: &[T]) -> Vec<(f64, T)> {
        let times = &self.times[self.times.len() - values.len()..];
        let point = |position: usize| (times[position], values[position]);
        if values.len() <= MOST_POINTS {
            (0..values.len()).map(point).collect()
        } else {
            highs_and_lows(values).into_iter().map(point).collect()
        }
    }

    /// A plot with a line for each of the first names, from pairs of a name and its values.
    pub fn lines<'a, T: Copy + Into<Option<f64>> + 'a>(
        &self,
        y_axis: Axis,
        series: impl Iterator<Item = (&'a String, &'a [T])>,
    ) -> Plot {
        let shown: Vec<_> = series.take(MOST_NAMES).collect();
        let mut plot = self.plot(y_axis);
        for (position, &(name, values)) in shown.iter().enumerate() {
            let ink = if shown.len() <= MOST_COLOURS {
                Ink::Series(position)
            } else {
                Ink::grade(position, shown.len())
            };
            plot = plot.with(Mark::Thin, name, ink, self.dated(values));
        }
        plot
    }
}

/// The positions of the ends, and of the lowest and the highest value in each stretch.
fn highs_and_lows<T: Copy + Into<Option<f64>>>(values: &[T]) -> Vec<usize> {
    let length = (2 * values.len()).div_ceil(MOST_POINTS);
    let mut positions = vec![0, values.len() - 1];
    for start in (0..values.len()).step_by(length) {
        let stretch = start..values.len().min(start + length);
        let known = stretch.filter_map(|position| Some((position, values[position].into()?)));
        let lowest = known.clone().min_by(|(_, a), (_, b)| a.total_cmp(b));
        let highest = known.max_by(|(_, a), (_, b)| a.total_cmp(b));
        for extreme in [lowest, highest] {
            // A stretch without values stays a gap.
            positions.push(extreme.map_or(start, |(position, _)| position));
        }
    }
    positions.sort_unstable();
    positions.dedup();
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_on_one_day_of_a_million_stays_in_the_chart() {
        let mut changes = vec![0.0; 1_000_000];
        changes[123_457] = 0.5;
        changes[123_458] = -0.3;
        let positions = highs_and_lows(&changes);
        assert!(positions.len() <= MOST_POINTS + 2);
        for position in [0, 123_457, 123_458, 999_999] {
            assert!(positions.contains(&position));
        }
    }
}
