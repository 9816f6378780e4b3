//! The pictures of one grade in one period.

use notch::backtest::{Case, Driver, Portrait, PowerPoint, Zones};

use super::{Lights, name};
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, PURPLE, Plot};
use crate::format::percent;

/// What is drawn of one row.
pub struct Focus {
    pub(super) row: usize,
    portrait: Portrait,
    power: Vec<PowerPoint>,
    limits: Option<(Driver, Vec<(f64, Zones)>)>,
}

pub(super) fn power_chart(case: &Case, curve: &[PowerPoint]) -> Chart {
    Chart::plot(
        format!("Power and lights for {}", name(case)),
        power_plot(case, curve),
    )
    .half()
}

pub(crate) fn power_plot(case: &Case, curve: &[PowerPoint]) -> Plot {
    let area = |ends: fn(&PowerPoint) -> [f64; 2]| {
        curve
            .iter()
            .map(move |point| Datum(point.pd, None, Some(ends(point)[0]), Some(ends(point)[1])))
    };
    Plot::new(
        Axis::percent("True PD").log(),
        Axis::percent("Probability").range([0.0, 1.0]),
    )
    .with(
        Mark::Area,
        "Green",
        Ink::Green,
        area(|point| [1.0 - point.green, 1.0]),
    )
    .with(
        Mark::Area,
        "Yellow",
        Ink::Yellow,
        area(|point| [point.red, 1.0 - point.green]),
    )
    .with(Mark::Area, "Red", Ink::Red, area(|point| [0.0, point.red]))
    .with(
        Mark::Line,
        "Power",
        BLUE,
        curve.iter().map(|point| (point.pd, point.power)),
    )
    .marker("Forecast", Ink::Text, case.pd)
}

impl Focus {
    pub fn new(
        row: usize,
        portrait: Portrait,
        power: Vec<PowerPoint>,
        limits: Option<(Driver, Vec<(f64, Zones)>)>,
    ) -> Self {
        Self {
            row,
            portrait,
            power,
            limits,
        }
    }

    pub(super) fn add_to(&self, report: &mut Report, lights: &Lights<'_>) {
        let (
            (case, zones, _),
            Portrait {
                rates,
                forecast,
                worse,
                asymptotic,
                ..
            },
        ) = (lights.rows[self.row], &self.portrait);
        // The zones of a count model meet halfway between two counts.
        let half = if zones.red_from_defaults.is_some() {
            0.5 / case.obligors.unwrap_or(1) as f64
        } else {
            0.0
        };
        let (yellow, red) = (zones.green_below - half, zones.red_above + half);
        let bins = |masses: &[f64]| {
            rates
                .iter()
                .copied()
                .zip(masses.to_vec())
                .collect::<Vec<_>>()
        };
        let plot = Plot::new(
            Axis::percent("Default rate"),
            Axis::percent("Probability of each bin").with_zero(),
        )
        .zones("Green", Ink::Green, [[-1.0, yellow]])
        .zones("Yellow", Ink::Yellow, [[yellow, red]])
        .zones("Red", Ink::Red, [[red, 2.0]])
        .with(
            Mark::Bars,
            format!("PD {}", percent(case.pd)),
            BLUE,
            bins(forecast),
        )
        .with(
            Mark::Line,
            format!("PD {}", percent((case.pd + lights.options.margin).min(1.0))),
            PURPLE,
            bins(worse),
        )
        .with(Mark::Dashed, "Asymptotic", Ink::Muted, bins(asymptotic))
        .marker("Observed", Ink::Text, case.rate);
        report.chart(Chart::plot(format!("Zones and distribution of {}", name(case)), plot).half());
        report.chart(power_chart(case, &self.power));
        if let Some((driver, limits)) = &self.limits {
            let x = match driver {
                Driver::Rho => Axis::new("Correlation"),
                Driver::Pd => Axis::percent("PD"),
                _ => Axis::percent("Margin"),
            };
            let plot = Plot::new(x, Axis::percent("Default rate").with_zero())
                .with(
                    Mark::Line,
                    "Red above",
                    Ink::Red,
                    limits.iter().map(|(x, zones)| (*x, zones.red_above)),
                )
                .with(
                    Mark::Line,
                    "Green below",
                    Ink::Green,
                    limits.iter().map(|(x, zones)| (*x, zones.green_below)),
                );
            report.chart(Chart::plot("Limits of the zones", plot));
        }
    }
}
