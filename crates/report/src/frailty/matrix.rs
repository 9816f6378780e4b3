//! The point-in-time matrix.

use notch::frailty::{Fit, PointInTime, PointInTimeOptions};

use super::cycle::state_plot;
use super::periods::omission;
use crate::Report;
use crate::chart::{Chart, ORANGE};
use crate::format::{chance, number, years};
use crate::matrices::add_matrix;

/// The slider of the state reaches this multiple of the fitted path's widest swing.
const SLIDER_MARGIN: f64 = 1.3;
/// A flat path counts as swinging this far, so that the slider can still move.
const LEAST_SWING: f64 = 0.2;
/// The slider's longest reach. In `log-ar1` this is a factor of about 150.
const MAX_REACH: f64 = 5.0;

/// The matrix in one state, and where that state lies in the fitted cycle.
pub fn matrix(result: &PointInTime, options: &PointInTimeOptions, fit: &Fit) -> Report {
    let horizon = years(options.horizon);
    let mut report = Report::new(headline(result, &horizon, fit));
    let title = format!("Point-in-time matrix over {horizon}");
    add_matrix(&mut report, title, &result.scale, &result.matrix);
    report.chart(state_chart(fit, result.state));
    add_slider_hints(&mut report, fit, result.state);
    report
}

fn headline(result: &PointInTime, horizon: &str, fit: &Fit) -> String {
    let [_, down_factor] = fit.model.factors(result.state);
    let default = result.scale.len() - 1;
    let pd_in = |grade: usize| {
        let pd = chance(result.matrix[grade][default]);
        format!("{pd} in {}", result.scale[grade])
    };
    format!(
        "In the state {}, downgrades come at {} times their baseline rate. The PD within \
         {horizon} is then {} and {}.",
        number(result.state),
        number(down_factor),
        pd_in(0),
        pd_in(default - 1),
    )
}

fn state_chart(fit: &Fit, state: f64) -> Chart {
    let plot = state_plot(fit).level("The matrix's state", ORANGE, state);
    Chart::plot("The state within the cycle", plot).omitting(omission(&fit.path))
}

/// The position and the ends of the page's slider for the state.
fn add_slider_hints(report: &mut Report, fit: &Fit, state: f64) {
    let neutral = fit.model.neutral_state();
    let swings = fit.path.iter().map(|period| (period.state - neutral).abs());
    let widest_swing = swings.fold(LEAST_SWING, f64::max);
    let reach = (SLIDER_MARGIN * widest_swing)
        .min(fit.model.max_swing())
        .min(MAX_REACH);
    report.hints.set_number("state", state);
    report.hints.set_number("least state", neutral - reach);
    report.hints.set_number("most state", neutral + reach);
}
