//! The pictures of one grade in one period.

use notch::backtest::{Driver, Portrait, PowerPoint, Zones};

use super::cases::name;
use super::lights::Light;
use super::power::power_chart;
use super::{portrait_bins, portrait_plot};
use crate::Report;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, PURPLE, Plot};
use crate::format::percent;

/// The green zone starts here, so that it fills the axis to its left end.
const BELOW_ALL_RATES: f64 = -1.0;
/// The red zone ends here, so that it fills the axis to its right end.
const ABOVE_ALL_RATES: f64 = 2.0;

/// What is drawn of one row of the [`Lights`](super::Lights).
pub struct Focus {
    pub(super) row: usize,
    portrait: Portrait,
    power: Vec<PowerPoint>,
    limits: Option<(Driver, Vec<(f64, Zones)>)>,
}

impl Focus {
    /// Takes the row's position, the law of its default rate, its power curve, and perhaps its
    /// [`zone_limits`](notch::backtest::zone_limits) along one setting.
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

    /// `light` is the row in focus, and `margin` the one that its portrait was made with.
    pub(super) fn add_charts(&self, report: &mut Report, light: Light<'_>, margin: f64) {
        report.chart(zones_chart(&self.portrait, light, margin));
        report.chart(power_chart(light.case, &self.power));
        if let Some((driver, limits)) = &self.limits {
            report.chart(limits_chart(*driver, limits));
        }
    }
}

/// The laws of the default rate under the forecast and under the worse PD, over the zones.
fn zones_chart(portrait: &Portrait, light: Light<'_>, margin: f64) -> Chart {
    let Light { case, zones, .. } = light;
    // The zones of a count model meet halfway between two counts.
    let is_count_model = zones.red_from_defaults.is_some();
    let half_count = if is_count_model {
        0.5 / case.obligors.unwrap_or(1) as f64
    } else {
        0.0
    };
    let yellow_from = zones.green_below - half_count;
    let red_from = zones.red_above + half_count;
    let forecast_name = format!("PD {}", percent(case.pd));
    let worse_name = format!("PD {}", percent((case.pd + margin).min(1.0)));
    let forecast = portrait_bins(portrait, &portrait.forecast);
    let worse = portrait_bins(portrait, &portrait.worse);
    let asymptotic = portrait_bins(portrait, &portrait.asymptotic);
    let plot = portrait_plot()
        .zones("Green", Ink::Green, [[BELOW_ALL_RATES, yellow_from]])
        .zones("Yellow", Ink::Yellow, [[yellow_from, red_from]])
        .zones("Red", Ink::Red, [[red_from, ABOVE_ALL_RATES]])
        .with(Mark::Bars, forecast_name, BLUE, forecast)
        .with(Mark::Line, worse_name, PURPLE, worse)
        .with(Mark::Dashed, "Asymptotic", Ink::Muted, asymptotic)
        .marker("Observed", Ink::Text, case.rate);
    Chart::plot(format!("Zones and distribution of {}", name(case)), plot).half()
}

fn limits_chart(driver: Driver, limits: &[(f64, Zones)]) -> Chart {
    let x_axis = if driver.is_probability() {
        Axis::percent(driver.label())
    } else {
        Axis::new(driver.label())
    };
    let red = limits
        .iter()
        .map(|(value, zones)| (*value, zones.red_above));
    let green = limits
        .iter()
        .map(|(value, zones)| (*value, zones.green_below));
    let plot = Plot::new(x_axis, Axis::percent("Default rate").with_zero())
        .with(Mark::Line, "Red above", Ink::Red, red)
        .with(Mark::Line, "Green below", Ink::Green, green);
    Chart::plot("Limits of the zones", plot)
}
