//! Plots over the dates of a panel.

use notch::cds::Outline;

use super::MOST_NAMES;
use crate::chart::{Axis, Datum, Ink, Mark, Plot};

/// A line with more points than this is thinned, since no screen could show them.
const MOST_POINTS: usize = 3000;
/// Up to this many lines get distinct colours, and more get shades of one scale.
const MOST_COLOURS: usize = 7;

/// The dates of a panel as an axis.
pub(super) struct Calendar {
    axis: Axis,
    /// Where each date lies on the axis.
    times: Vec<f64>,
}

impl Calendar {
    pub fn new(outline: &Outline) -> Self {
        Self {
            axis: Axis::since(outline.dates[0]),
            times: outline.elapsed_years(),
        }
    }

    pub fn time(&self, date: usize) -> f64 {
        self.times[date]
    }

    /// An empty plot over the dates.
    pub fn plot(&self, y_axis: Axis) -> Plot {
        Plot::new(self.axis.clone(), y_axis)
    }

    /// The points of values that end on the last date, and may begin after the first.
    pub fn dated<T: Copy>(&self, values: &[T]) -> Vec<(f64, T)> {
        let times = &self.times[self.times.len() - values.len()..];
        let stride = values.len().div_ceil(MOST_POINTS).max(1);
        let points = times.iter().copied().zip(values.iter().copied());
        points.step_by(stride).collect()
    }

    /// A plot with a line for each of the first names, from pairs of a name and its values.
    pub fn lines<'a, T: Copy + 'a>(
        &self,
        y_axis: Axis,
        series: impl Iterator<Item = (&'a String, &'a [T])>,
    ) -> Plot
    where
        (f64, T): Into<Datum>,
    {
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
