//! Reports of kernel estimates.

mod density;
mod hazard;
mod intensity;
mod price;
mod study;

pub use density::density;
pub use hazard::hazard;
pub use intensity::intensity;
use notch::history::{DAYS_PER_YEAR, Moment, calendar_date};
use notch::kernel::{BandwidthGuide, Boundary, Fit, Point, Smoothing};
pub use price::price;
pub use study::study;

use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot, TEAL};
use crate::format::{self, capitalised};
use crate::{Cell, Report};

/// What the times of a curve count.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Timeline {
    /// The times of a duration table.
    Plain,
    /// No times, but the values of a plain sample.
    Values,
    /// Years since each obligor's first row.
    Age,
    /// Years since this moment.
    Since(Moment),
}

impl Timeline {
    pub(crate) fn axis(self) -> Axis {
        match self {
            Self::Plain => Axis::new("Years"),
            Self::Values => Axis::new("Value"),
            Self::Age => Axis::new("Years since the first rating"),
            Self::Since(origin) => Axis::since(origin),
        }
    }

    /// Completes "it peaks ...".
    pub(crate) fn phrase(self, time: f64) -> String {
        match self {
            Self::Plain => format!("at {} years", format::number(time)),
            Self::Values => format!("at {}", format::number(time)),
            Self::Age => format!("{} years after the first rating", format::number(time)),
            Self::Since(Moment::Day(origin)) => {
                let (year, month, _) =
                    calendar_date(origin.saturating_add((time * DAYS_PER_YEAR).round() as i32));
                format!("around {} {year}", format::MONTHS[month as usize - 1])
            }
            Self::Since(_) => format!("around {}", self.axis().cell(Some(time)).text),
        }
    }

    /// The headings and cells that say when a table's row is.
    fn columns(self, time: f64) -> Vec<(String, Cell)> {
        let years = (
            if self == Self::Values {
                "Value"
            } else {
                "Years"
            }
            .to_owned(),
            Cell::number(time),
        );
        match self {
            Self::Since(_) => vec![years, (self.axis().label, self.axis().cell(Some(time)))],
            _ => vec![years],
        }
    }
}

/// What a picture of a fit needs besides the fit.
#[derive(Debug, Clone, Copy)]
struct Setting<'a> {
    range: [f64; 2],
    smoothing: &'a Smoothing,
    timeline: Timeline,
}

pub(crate) fn band(fit: &Fit) -> Vec<Datum> {
    let mut data: Vec<Datum> = fit
        .curve
        .iter()
        .map(|point| Datum(point.time, point.estimate, point.lower, point.upper))
        .collect();
    data.sort_by(|a, b| a.0.total_cmp(&b.0));
    data
}

/// The highest point of a curve that is not 0 throughout.
fn peak(fit: &Fit) -> Option<(f64, f64)> {
    let values = fit
        .curve
        .iter()
        .filter_map(|point| Some((point.time, point.estimate?)));
    values
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .filter(|peak| peak.1 > 0.0)
}

/// A long curve's table shows 21 of its points.
fn table_points(fit: &Fit) -> impl Iterator<Item = &Point> {
    let count = fit.curve.len();
    let step = if count <= 100 {
        1
    } else {
        (count - 1).div_ceil(20)
    };
    fit.curve
        .iter()
        .enumerate()
        .filter(move |(index, _)| index % step == 0 || index + 1 == count)
        .map(|(_, point)| point)
}

fn bandwidth_text(fit: &Fit) -> String {
    let [least, most] = fit.bandwidth_range.map(format::number);
    if fit.bandwidth.is_some() {
        format!("{least} years")
    } else {
        format!("{least} to {most} years")
    }
}

/// The ends and the marks of the bandwidth's slider.
fn hint_slider(report: &mut Report, [from, to]: [f64; 2], guide: Option<&BandwidthGuide>) {
    let marks = guide
        .into_iter()
        .flat_map(|guide| [("rule", guide.rule), ("cv", guide.cv)]);
    [("from", from), ("to", to)]
        .into_iter()
        .chain(marks)
        .for_each(|(name, value)| report.hints.set_number(name, value));
}

impl Setting<'_> {
    /// The time axis, over the range or over the part of it that was asked for.
    fn axis(&self, fit: &Fit) -> Axis {
        let times = fit
            .curve
            .iter()
            .map(|point| point.time.clamp(self.range[0], self.range[1]));
        let [first, last] = times.fold([f64::MAX, f64::MIN], |[first, last], time| {
            [first.min(time), last.max(time)]
        });
        self.timeline.axis().range(if first < last {
            [first, last]
        } else {
            self.range
        })
    }

    /// An empty plot with the stretches shaded in which the kernel reaches past the range.
    fn plot(&self, fit: &Fit, y: Axis) -> Plot {
        let [from, to] = self.range;
        let reach = |step: Option<&notch::kernel::Step>| {
            step.map_or(0.0, |step| step.bandwidth)
                .min((to - from) / 2.0)
        };
        let name = if self.smoothing.boundary == Some(Boundary::None) {
            "Boundary zone, uncorrected"
        } else {
            "Boundary zone"
        };
        let zones = [
            [from, from + reach(fit.steps.first())],
            [to - reach(fit.steps.last()), to],
        ];
        Plot::new(self.axis(fit), y.with_zero()).zones(name, Ink::Muted, zones)
    }

    fn with_rug_and_rate(plot: Plot, fit: &Fit) -> Plot {
        let rug = fit.steps.iter().map(|step| (step.time, None));
        plot.level("Constant rate", Ink::Muted, fit.constant_rate)
            .with(Mark::Rug, "Events", Ink::Text, rug)
    }

    fn at_risk(&self, fit: &Fit) -> Plot {
        let count = |point: &Point| point.cumulative.and_then(|own| own.at_risk).map(f64::from);
        let mut data: Vec<Datum> = fit
            .curve
            .iter()
            .map(|point| Datum(point.time, count(point), Some(0.0), count(point)))
            .collect();
        data.sort_by(|a, b| a.0.total_cmp(&b.0));
        Plot::new(self.axis(fit), Axis::count("At risk").with_zero()).with(
            Mark::Line,
            "",
            Ink::Muted,
            data,
        )
    }

    /// A step function from `start` at the range's start.
    fn steps(
        &self,
        fit: &Fit,
        start: f64,
        value: impl Fn(&notch::kernel::Step) -> f64,
    ) -> Vec<(f64, f64)> {
        let last = (self.range[1], fit.steps.last().map_or(start, &value));
        [(self.range[0], start)]
            .into_iter()
            .chain(fit.steps.iter().map(|step| (step.time, value(step))))
            .chain([last])
            .collect()
    }

    fn band_caption(&self) -> String {
        format!(
            "{} kernel. The shaded band is a pointwise {} interval.",
            capitalised(self.smoothing.kernel.name()),
            format::level(self.smoothing.level)
        )
    }

    /// The chart that explains the bandwidth, and the hints for its slider.
    fn explain_bandwidth(
        &self,
        report: &mut Report,
        fit: &Fit,
        guide: Option<&BandwidthGuide>,
        subject: &str,
    ) {
        hint_slider(report, self.range, guide);
        report.hints.set_number("events", fit.events as f64);
        report.hints.set_number(
            "bandwidth",
            fit.bandwidth
                .unwrap_or((fit.bandwidth_range[0] * fit.bandwidth_range[1]).sqrt()),
        );
        let widths_axis = Axis::new(if self.timeline == Timeline::Values {
            "Bandwidth"
        } else {
            "Bandwidth, years"
        });
        if fit.bandwidth.is_none() {
            let widths = fit.steps.iter().map(|step| (step.time, step.bandwidth));
            let plot = Plot::new(
                self.timeline.axis().range(self.range),
                widths_axis.with_zero(),
            );
            let chart = Chart::plot(
                format!("Bandwidth at each event{subject}"),
                plot.with(Mark::Line, "", BLUE, widths),
            );
            report.chart(
                chart
                    .third()
                    .caption("The kernel widens where events are scarce."),
            );
        } else if let Some(guide) = guide {
            let scores = guide
                .scores
                .iter()
                .rev()
                .map(|score| (score.bandwidth, score.score));
            let plot = Plot::new(widths_axis.log(), Axis::new("Score"))
                .with(Mark::Line, "", BLUE, scores)
                .marker("Least score", TEAL, guide.cv)
                .marker("Rule", Ink::Muted, guide.rule)
                .marker("In use", ORANGE, fit.bandwidth);
            report.chart(
                Chart::plot(format!("Cross-validation{subject}"), plot)
                    .third()
                    .caption("A lower score means a smaller estimated error."),
            );
        }
    }
}
