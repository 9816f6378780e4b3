//! Charts of one row and of one column of the grid of lights.

use notch::backtest::Zones;

use super::cases::label;
use super::lights::Light;
use super::{by_position, span};
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, Plot};

/// The axis ends at this multiple of the highest limit or rate, so that some red shows.
const HEADROOM: f64 = 1.15;
/// Keeps the axis from being empty if all limits and rates are 0.
const MIN_HIGHEST_RATE: f64 = 1e-9;
/// Just under half the distance of two periods, so that the zones change in steps.
const HALF_WIDTH: f64 = 0.499;

/// One grade's rates over its zones, period by period. `None` if it has only one.
pub(super) fn grade_chart(lights: &[Light<'_>], grade: &Option<String>) -> Option<Chart> {
    let periods: Vec<Light<'_>> = lights
        .iter()
        .copied()
        .filter(|light| light.case.grade == *grade)
        .collect();
    if periods.len() < 2 {
        return None;
    }
    let highest_rate = periods
        .iter()
        .map(|light| light.zones.red_above.max(light.case.rate.unwrap_or(0.0)))
        .fold(MIN_HIGHEST_RATE, f64::max);
    let top = HEADROOM * highest_rate;
    let green = zone_area(&periods, top, |zones| [0.0, green_end(zones)]);
    let yellow = zone_area(&periods, top, |zones| [green_end(zones), zones.red_above]);
    let red = zone_area(&periods, top, |zones| [zones.red_above, 1.0]);
    let pds = by_position(periods.iter().map(|light| light.case.pd));
    let rates = by_position(periods.iter().map(|light| light.case.rate));

    let names: Vec<&str> = periods
        .iter()
        .map(|light| label(&light.case.period))
        .collect();
    let x_axis = Axis::names("Period", &names);
    let plot = Plot::new(x_axis, Axis::percent("Default rate").range([0.0, top]))
        .with(Mark::Area, "Green", Ink::Green, green)
        .with(Mark::Area, "Yellow", Ink::Yellow, yellow)
        .with(Mark::Area, "Red", Ink::Red, red)
        .with(Mark::Dashed, "PD", Ink::Muted, pds)
        .with(Mark::Dots, "Observed", Ink::Text, rates);
    Some(Chart::plot(format!("Grade {} over time", label(grade)), plot).half())
}

/// Where a count model has no yellow, `green_below` lies one count above `red_above`.
fn green_end(zones: &Zones) -> f64 {
    zones.green_below.min(zones.red_above)
}

/// One zone as a block for each period, between its `limits` and cut off at the `top`.
fn zone_area(periods: &[Light<'_>], top: f64, limits: fn(&Zones) -> [f64; 2]) -> Vec<Datum> {
    let mut area = Vec::new();
    for (x, light) in by_position(periods) {
        let [lower, upper] = limits(light.zones);
        area.push(span(x - HALF_WIDTH, lower, upper.min(top)));
        area.push(span(x + HALF_WIDTH, lower, upper.min(top)));
    }
    area
}

/// One period's rates against the PDs, with the accepted ranges. `None` if it has only one grade.
pub(super) fn period_chart(lights: &[Light<'_>], period: &Option<String>) -> Option<Chart> {
    let mut grades: Vec<Light<'_>> = lights
        .iter()
        .copied()
        .filter(|light| light.case.period == *period)
        .collect();
    if grades.len() < 2 {
        return None;
    }
    grades.sort_by(|a, b| a.case.pd.total_cmp(&b.case.pd));
    let accepted = grades
        .iter()
        .map(|light| span(light.case.pd, light.test.accept_from, light.test.accept_to));
    let diagonal = grades.iter().map(|light| (light.case.pd, light.case.pd));
    let observed = grades.iter().map(|light| (light.case.pd, light.case.rate));
    let x_axis = Axis::percent("PD").log();
    let plot = Plot::new(x_axis, Axis::percent("Default rate").log())
        .with(Mark::Boxes, "Accepted", Ink::Muted, accepted)
        .with(Mark::Dashed, "Rate = PD", Ink::Muted, diagonal)
        .with(Mark::Dots, "Observed", BLUE, observed);
    let chart = Chart::plot(format!("All grades in {}", label(period)), plot)
        .half()
        .caption("A grade without defaults has no dot on these log axes.");
    Some(chart)
}
