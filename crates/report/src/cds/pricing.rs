use notch::cds::{CurvePoint, Price, PriceOptions};
use notch::words::short;

use crate::chart::{Axis, BLUE, Chart, Mark, Plot};
use crate::format::{percent, years};
use crate::{Cell, Report, Table};

pub fn price(result: &Price, options: &PriceOptions) -> Report {
    let (Some(lead), Some(last)) = (result.curve.last(), result.periods.last()) else {
        return Report::default();
    };
    let mut report = Report::new(format!(
        "The quotes imply a PD of {} over {}. At a coupon of {} bp, the buyer of that protection {} {} of the notional up front.",
        percent(lead.pd),
        years(lead.maturity),
        short(options.coupon_bp),
        if lead.upfront < 0.0 {
            "receives"
        } else {
            "pays"
        },
        percent(lead.upfront.abs()),
    ));
    let plot = |label: &str| Plot::new(Axis::new("Years"), Axis::percent(label).with_zero());
    let starts = [0.0]
        .into_iter()
        .chain(result.periods.iter().map(|own| own.maturity));
    let steps = starts.zip(result.periods.iter().chain([last]).map(|own| own.hazard));
    report.chart(
        Chart::plot(
            "Hazard",
            plot("Hazard per year").with(Mark::Steps, "", BLUE, steps),
        )
        .half()
        .caption("Constant between the quoted maturities."),
    );
    let pds = [(0.0, 0.0)]
        .into_iter()
        .chain(result.periods.iter().map(|own| (own.maturity, own.pd)));
    report.chart(Chart::plot("Cumulative PD", plot("PD").with(Mark::Line, "", BLUE, pds)).half());
    let row = |own: &CurvePoint| {
        [
            Cell::number(own.maturity),
            Cell::percent(own.hazard),
            Cell::percent(own.pd),
            Cell::percent(own.protection),
            Cell::number(own.annuity),
            Cell::number(own.par_spread_bp),
            Cell::percent(own.upfront),
        ]
    };
    let table = Table::new(
        "Contracts",
        [
            "Years",
            "Hazard",
            "PD",
            "Protection",
            "Annuity",
            "Par spread, bp",
            "Upfront",
        ],
        result.curve.iter().map(row),
    );
    report.table(table.caption("Per unit of notional, with equal periods and no calendar."));
    report
}
