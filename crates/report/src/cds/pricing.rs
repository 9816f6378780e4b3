//! A hazard curve, and the contracts on it.

use notch::cds::{CurvePoint, Price, PriceOptions};
use notch::words::short;

use crate::chart::{Axis, BLUE, Chart, Mark, Plot};
use crate::format::{percent, years};
use crate::{Cell, Report, Table};

/// The report on [`notch::cds::price`]. Its headline is about the last contract.
pub fn price(result: &Price, options: &PriceOptions) -> Report {
    let Some(contract) = result.curve.last() else {
        return Report::default();
    };
    let Some(last_period) = result.periods.last() else {
        return Report::default();
    };
    let mut report = Report::new(headline(contract, options));
    report.chart(hazard_chart(&result.periods, last_period));
    report.chart(pd_chart(&result.periods));
    report.table(contract_table(&result.curve));
    report
}

fn headline(contract: &CurvePoint, options: &PriceOptions) -> String {
    let verb = if contract.upfront < 0.0 {
        "receives"
    } else {
        "pays"
    };
    format!(
        "The quotes imply a PD of {} over {}. At a coupon of {} bp, the buyer of that protection \
         {verb} {} of the notional up front.",
        percent(contract.pd),
        years(contract.maturity),
        short(options.coupon_bp),
        percent(contract.upfront.abs()),
    )
}

fn plot_over_years(label: &str) -> Plot {
    Plot::new(Axis::new("Years"), Axis::percent(label).with_zero())
}

fn hazard_chart(periods: &[CurvePoint], last: &CurvePoint) -> Chart {
    // A step begins at its point, while a period carries the time at which it ends.
    let mut steps = Vec::new();
    let mut start = 0.0;
    for period in periods {
        steps.push((start, period.hazard));
        start = period.maturity;
    }
    steps.push((last.maturity, last.hazard));
    let plot = plot_over_years("Hazard per year").with(Mark::Steps, "", BLUE, steps);
    Chart::plot("Hazard", plot)
        .half()
        .caption("Constant between the quoted maturities.")
}

fn pd_chart(periods: &[CurvePoint]) -> Chart {
    let mut points = vec![(0.0, 0.0)];
    points.extend(periods.iter().map(|period| (period.maturity, period.pd)));
    let plot = plot_over_years("PD").with(Mark::Line, "", BLUE, points);
    Chart::plot("Cumulative PD", plot).half()
}

fn contract_table(contracts: &[CurvePoint]) -> Table {
    let headings = [
        "Years",
        "Hazard",
        "PD",
        "Protection",
        "Annuity",
        "Par spread, bp",
        "Upfront",
    ];
    let row = |contract: &CurvePoint| {
        [
            Cell::number(contract.maturity),
            Cell::percent(contract.hazard),
            Cell::percent(contract.pd),
            Cell::percent(contract.protection),
            Cell::number(contract.annuity),
            Cell::number(contract.par_spread_bp),
            Cell::percent(contract.upfront),
        ]
    };
    Table::new("Contracts", headings, contracts.iter().map(row))
        .caption("Per unit of notional, with equal periods and no calendar.")
}
