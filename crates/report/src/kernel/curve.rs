//! What the reports read off a fitted curve.

use notch::kernel::{Fit, Point};
use notch::words::grouped;

use crate::Cell;
use crate::chart::Datum;

/// A table shows a curve in full up to this many points.
const MOST_ROWS: usize = 100;

/// A longer curve is shown in at most this many steps.
const TABLE_STEPS: usize = 20;

/// The highest point of a curve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub time: f64,
    pub height: f64,
}

/// The last of the highest points. `None` if the curve is nowhere above 0.
pub(super) fn peak(fit: &Fit) -> Option<Peak> {
    let mut highest: Option<Peak> = None;
    for point in &fit.curve {
        let Some(height) = point.estimate else {
            continue;
        };
        if height > 0.0 && highest.is_none_or(|peak| height >= peak.height) {
            let time = point.time;
            highest = Some(Peak { time, height });
        }
    }
    highest
}

/// A line needs the points by rising time, but they may have been asked for in any order.
pub(super) fn points_by_time(fit: &Fit) -> Vec<&Point> {
    let mut points: Vec<&Point> = fit.curve.iter().collect();
    points.sort_by(|a, b| a.time.total_cmp(&b.time));
    points
}

/// The curve with its confidence band, for a plot.
pub(crate) fn band(fit: &Fit) -> Vec<Datum> {
    points_by_time(fit)
        .into_iter()
        .map(|point| Datum::new(point.time, point.estimate).with_limits(point.lower, point.upper))
        .collect()
}

/// The points that a table shows: all, or evenly picked ones with the first and the last.
pub(super) fn table_points(fit: &Fit) -> Vec<&Point> {
    if fit.curve.len() <= MOST_ROWS {
        return fit.curve.iter().collect();
    }
    let last = fit.curve.len() - 1;
    let stride = last.div_ceil(TABLE_STEPS);
    let mut points: Vec<&Point> = fit.curve[..last].iter().step_by(stride).collect();
    points.push(&fit.curve[last]);
    points
}

/// Says that a table has only the [`table_points`]. Empty if those are all.
pub(super) fn table_caption(fit: &Fit) -> String {
    if fit.curve.len() <= MOST_ROWS {
        return String::new();
    }
    let [shown, all] = [table_points(fit).len(), fit.curve.len()].map(grouped);
    format!("These are {shown} of the curve's {all} points.")
}

pub(super) fn at_risk_cell(point: &Point) -> Cell {
    let at_risk = point.cumulative.unwrap_or_default().at_risk;
    Cell::count(at_risk.map(|count| count as usize))
}

pub(super) fn cumulative_cell(point: &Point) -> Cell {
    Cell::number(point.cumulative.unwrap_or_default().cumulative)
}
