//! The plots that the reports of hazards, densities and intensities share.

use notch::kernel::{Boundary, Fit, Point, Smoothing, Step};

use super::Timeline;
use super::curve::points_by_time;
use crate::chart::{Axis, Datum, Ink, Mark, Plot};
use crate::format::{capitalised, level};

/// What a picture of a fit needs besides the fit.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting<'a> {
    pub range: [f64; 2],
    pub smoothing: &'a Smoothing,
    pub timeline: Timeline,
}

impl Setting<'_> {
    /// The time axis over the whole range.
    pub fn range_axis(&self) -> Axis {
        self.timeline.axis().range(self.range)
    }

    /// The time axis over the part of the range that a curve's points span, if they span any.
    pub fn curve_axis(&self, fit: &Fit) -> Axis {
        let [from, to] = self.range;
        let mut first = f64::MAX;
        let mut last = f64::MIN;
        for point in &fit.curve {
            let time = point.time.clamp(from, to);
            first = first.min(time);
            last = last.max(time);
        }
        if first < last {
            self.timeline.axis().range([first, last])
        } else {
            self.range_axis()
        }
    }

    /// A plot without curves, shaded where the outermost kernels could reach past the range.
    pub fn plot_with_boundary_zones(&self, fit: &Fit, y_axis: Axis) -> Plot {
        let [from, to] = self.range;
        let zone_width = |outermost: Option<&Step>| {
            let bandwidth = outermost.map_or(0.0, |step| step.bandwidth);
            bandwidth.min((to - from) / 2.0)
        };
        let zones = [
            [from, from + zone_width(fit.steps.first())],
            [to - zone_width(fit.steps.last()), to],
        ];
        let name = if self.smoothing.boundary == Some(Boundary::None) {
            "Boundary zone, uncorrected"
        } else {
            "Boundary zone"
        };
        Plot::new(self.curve_axis(fit), y_axis.with_zero()).zones(name, Ink::Muted, zones)
    }

    /// The number at risk, as a strip below a curve.
    pub fn at_risk_plot(&self, fit: &Fit) -> Plot {
        let counts = points_by_time(fit).into_iter().map(at_risk_datum);
        let y_axis = Axis::count("At risk").with_zero();
        Plot::new(self.curve_axis(fit), y_axis).with(Mark::Line, "", Ink::Muted, counts)
    }

    /// The corners of the Nelson-Aalen estimate.
    pub fn cumulative_steps(&self, fit: &Fit) -> Vec<(f64, f64)> {
        self.steps(fit, 0.0, |step| step.cumulative)
    }

    /// The corners of the Kaplan-Meier estimate.
    pub fn survival_steps(&self, fit: &Fit) -> Vec<(f64, f64)> {
        self.steps(fit, 1.0, |step| step.survival)
    }

    /// The times and heights of a step function, from one end of the range to the other.
    fn steps(&self, fit: &Fit, initial: f64, height_after: fn(&Step) -> f64) -> Vec<(f64, f64)> {
        let [from, to] = self.range;
        let mut height = initial;
        let mut corners = vec![(from, height)];
        for step in &fit.steps {
            height = height_after(step);
            corners.push((step.time, height));
        }
        corners.push((to, height));
        corners
    }

    pub fn band_caption(&self) -> String {
        format!(
            "{} kernel. The shaded band is a pointwise {} interval.",
            capitalised(self.smoothing.kernel.name()),
            level(self.smoothing.level)
        )
    }
}

/// Adds a line at the constant rate, if there is one, and a tick for each event.
pub(super) fn with_rate_and_rug(plot: Plot, fit: &Fit) -> Plot {
    let ticks = fit.steps.iter().map(|step| (step.time, None));
    plot.level("Constant rate", Ink::Muted, fit.constant_rate)
        .with(Mark::Rug, "Events", Ink::Text, ticks)
}

/// A band from 0 up to the count fills the area under the line.
fn at_risk_datum(point: &Point) -> Datum {
    let count = point.cumulative.unwrap_or_default().at_risk.map(f64::from);
    Datum::new(point.time, count).with_limits(0.0, count)
}
