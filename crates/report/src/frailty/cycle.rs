//! The fitted credit cycle: the path of the state, and the rates that it implies.

use notch::frailty::{Fit, Periods, State};

use super::periods::{observed_rates, omission, period_axis, placed, shown};
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot, TEAL};
use crate::{Cell, Report, Table};

/// A band reaches this many standard deviations to each side, and so holds about 95 %.
const BAND_IN_SDS: f64 = 1.96;

/// Adds the path as a chart and as a table, and the fitted rates beside the observed ones.
pub(super) fn add_cycle(report: &mut Report, fit: &Fit, periods: &Periods) {
    report.chart(state_chart(fit));
    report.chart(fitted_rates_chart(fit, periods));
    report.table(path_table(fit));
}

/// The state in each period, with its band.
pub(super) fn state_plot(fit: &Fit) -> Plot {
    let y_label = if fit.model.is_high_state_good() {
        "State; high is good"
    } else {
        "State; high is busy"
    };
    let x_axis = period_axis(&fit.path, |period| &period.period);
    Plot::new(x_axis, Axis::new(y_label))
        .level("", Ink::Muted, fit.model.neutral_state())
        .with(Mark::Line, "", TEAL, along_path(fit, |state| state))
}

fn state_chart(fit: &Fit) -> Chart {
    let caption = format!("With a band of ±{BAND_IN_SDS} standard deviations, given all data.");
    Chart::plot("The credit cycle", state_plot(fit))
        .half()
        .caption(caption)
        .omitting(omission(&fit.path))
}

fn fitted_rates_chart(fit: &Fit, periods: &Periods) -> Chart {
    let [up_baseline, down_baseline] = fit.baselines();
    // The end of a band may be a state whose factor is negative.
    let up_rates = along_path(fit, |state| {
        let [up_factor, _] = fit.model.factors(state);
        (up_baseline * up_factor).max(0.0)
    });
    let down_rates = along_path(fit, |state| {
        let [_, down_factor] = fit.model.factors(state);
        (down_baseline * down_factor).max(0.0)
    });
    let mut plot = observed_rates(periods);
    if !periods.is_one_stream() {
        plot = plot.with(Mark::Line, "Fitted up", BLUE, up_rates);
    }
    plot = plot.with(Mark::Line, "Fitted down", ORANGE, down_rates);
    Chart::plot("Observed and fitted rates", plot)
        .half()
        .omitting(omission(&fit.path))
}

/// A rising or falling function of the state in each period, with a band where there is one.
fn along_path(fit: &Fit, function: impl Fn(f64) -> f64) -> impl Iterator<Item = Datum> {
    placed(&fit.path).map(move |(place, &State { state, sd, .. })| {
        let value = Some(function(state));
        let Some(sd) = sd else {
            return Datum::new(place, value);
        };
        let at_low = function(state - BAND_IN_SDS * sd);
        let at_high = function(state + BAND_IN_SDS * sd);
        let lower = at_low.min(at_high);
        let upper = at_low.max(at_high);
        Datum::new(place, value).with_limits(lower, upper)
    })
}

fn path_table(fit: &Fit) -> Table {
    let headings = [
        "Period",
        "State",
        "s.d.",
        "Factor on upgrades",
        "Factor on downgrades",
    ];
    let rows = shown(&fit.path).map(|period| {
        [
            Cell::from(&period.period),
            Cell::number(period.state),
            Cell::number(period.sd),
            Cell::number(period.up_factor),
            Cell::number(period.down_factor),
        ]
    });
    Table::new("The cycle by period", headings, rows)
        .caption(omission(&fit.path))
        .folded()
}
