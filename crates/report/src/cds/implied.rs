//! The PDs that spreads imply.

use notch::cds::{ImpliedPds, ImpliedSeries, Outline, PdOptions};
use notch::words::short;

use super::calendar::Calendar;
use super::remark_on_hidden_names;
use crate::chart::{Axis, Chart};
use crate::format::{level, percent, years};
use crate::{Cell, Report, Table};

const MARKET_CAPTION: &str =
    "These are the market's PDs. They include a premium for risk, and so exceed historical ones.";

/// The report on [`notch::cds::implied_pds`].
pub fn implied_pds(result: &ImpliedPds, options: &PdOptions) -> Report {
    match &result.outline {
        Some(outline) => panel_report(&result.series, outline, options),
        None => given_spreads_report(&result.series[0], options),
    }
}

fn given_spreads_report(implied: &ImpliedSeries, options: &PdOptions) -> Report {
    let mut report = Report::new(format!(
        "A spread of {} bp implies a PD of {} {}.",
        short(options.spread_bp[0]),
        percent(implied.pd[0]),
        terms_phrase(options)
    ));
    report.table(given_spreads_table(implied, options));
    report
}

fn panel_report(names: &[ImpliedSeries], outline: &Outline, options: &PdOptions) -> Report {
    let last = outline.n_dates - 1;
    let highest = names
        .iter()
        .max_by(|a, b| a.pd[last].total_cmp(&b.pd[last]))
        .unwrap_or(&names[0]);
    let mut report = Report::new(format!(
        "On {} the highest implied PD is that of {}: {} {}.",
        outline.dates[last],
        highest.name,
        percent(highest.pd[last]),
        terms_phrase(options)
    ));
    report.chart(pd_chart(names, outline));
    remark_on_hidden_names(&mut report, outline);
    report.table(last_date_table(names, last));
    report
}

fn terms_phrase(options: &PdOptions) -> String {
    format!(
        "over {} at a loss given default of {}",
        years(options.horizon),
        level(options.lgd)
    )
}

fn given_spreads_table(implied: &ImpliedSeries, options: &PdOptions) -> Table {
    let headings = ["Spread, bp", "Hazard", "PD", "Linear PD"];
    let row = |position: usize| {
        [
            Cell::number(options.spread_bp[position]),
            Cell::percent(implied.hazard[position]),
            Cell::percent(implied.pd[position]),
            Cell::percent(implied.pd_linear[position]),
        ]
    };
    let rows = (0..options.spread_bp.len()).map(row);
    Table::new("Implied PDs", headings, rows).caption(MARKET_CAPTION)
}

fn pd_chart(names: &[ImpliedSeries], outline: &Outline) -> Chart {
    let pds = names.iter().map(|series| (&series.name, &series.pd[..]));
    let calendar = Calendar::new(outline);
    let plot = calendar.lines(Axis::percent("PD").with_zero(), pds);
    calendar
        .chart_of_names("Implied PDs", plot)
        .caption(MARKET_CAPTION)
}

fn last_date_table(names: &[ImpliedSeries], last: usize) -> Table {
    let headings = ["Name", "Hazard", "PD", "Linear PD", "Highest PD so far"];
    let row = |series: &ImpliedSeries| {
        [
            Cell::from(&series.name),
            Cell::percent(series.hazard[last]),
            Cell::percent(series.pd[last]),
            Cell::percent(series.pd_linear[last]),
            Cell::percent(series.pd.iter().copied().reduce(f64::max)),
        ]
    };
    Table::new("On the last date", headings, names.iter().map(row))
}
