//! The report of a bond's break-even price.

use notch::kernel::{BandwidthGuide, Price, PriceOptions, SpreadPoint};
use notch::words::{counted, grouped, short};

use super::Timeline;
use super::bandwidth::hint_slider;
use super::timeline::TimedRow;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::{level, number, percent};
use crate::{Cell, Report, Table};

/// The table shows every tenth of the curve's 101 points.
const POINTS_PER_ROW: usize = 10;

/// The values of the bond and the put, and the spreads over the bond's life. `guide` gives the
/// marks of the bandwidth's slider.
pub fn price(
    result: &Price,
    options: &PriceOptions,
    timeline: Timeline,
    guide: Option<&BandwidthGuide>,
) -> Report {
    let maturity = result.curve[result.curve.len() - 1].time;
    let term = maturity - options.now;
    let time_axis = timeline.axis().range([options.now, maturity]);

    let mut report = Report::new(headline(result, options, term));
    report.figure("Default probability", percent(result.default_probability));
    report.figure("Bond", number(result.bond));
    report.figure("Riskless bond", number(result.riskless_bond));
    report.figure("Put, paid at default", number(result.put_at_default));
    report.chart(spread_chart(result, time_axis.clone(), term));
    report.chart(survival_chart(result, time_axis.clone()));
    report.chart(density_chart(result, time_axis));
    report.table(values_table(result, options));
    report.table(spread_table(result, timeline));

    hint_slider(&mut report, result.range, guide);
    if let Some(guide) = guide {
        report.hints.set_number("bandwidth", guide.rule);
    }
    report.hints.set_number("maturity", maturity);
    report.hints.set_number("now", options.now);
    report.hints.set_list("grade", [&result.grade]);
    report
}

/// `term` is the bond's remaining life in years.
fn headline(result: &Price, options: &PriceOptions, term: f64) -> String {
    let term_to_three_decimals = (1000.0 * term).round() / 1000.0;
    let mut sentences = vec![format!(
        "A zero bond in {} over {} years breaks even at an average spread of {}.",
        result.grade,
        short(term_to_three_decimals),
        percent(result.average_spread),
    )];
    if result.default_probability == 0.0 {
        let caution = "No observed moves lead from there to default, which does not make it safe.";
        sentences.push(caution.to_owned());
    } else if let Some(uncovered) = &result.uncovered {
        sentences.push(market_verdict(&options.market_spread, uncovered.len()));
    }
    sentences.push(
        "These are break-even values from history, without recovery, and not market prices."
            .to_owned(),
    );
    sentences.join(" ")
}

fn market_verdict(market_spreads: &[f64], uncovered_periods: usize) -> String {
    let subject = match market_spreads {
        &[flat] => format!("A market spread of {}", level(flat)),
        _ => "The market's spread".to_owned(),
    };
    if uncovered_periods == 0 {
        format!("{subject} covers the risk throughout.")
    } else {
        let periods = counted(uncovered_periods, "period");
        format!("{subject} falls short in {periods}.")
    }
}

/// One quantity of the curve against time.
fn over_time(
    result: &Price,
    quantity: fn(&SpreadPoint) -> Option<f64>,
) -> impl Iterator<Item = (f64, Option<f64>)> {
    let points = result.curve.iter();
    points.map(move |point| (point.time, quantity(point)))
}

fn spread_chart(result: &Price, time_axis: Axis, term: f64) -> Chart {
    // A period is shaded halfway to the next points, so that one of a single point shows too.
    let margin = term / (2 * (result.curve.len() - 1)) as f64;
    let periods = result.uncovered.as_deref().unwrap_or_default();
    let zones = periods
        .iter()
        .map(|[from, to]| [from - margin, to + margin]);
    let break_even = over_time(result, |point| point.spread);
    let market = over_time(result, |point| point.market_spread);
    let thesis = over_time(result, |point| point.thesis_spread);
    let plot = Plot::new(time_axis, Axis::percent("Spread per year").with_zero())
        .zones("Uncovered", Ink::Red, zones)
        .with(Mark::Line, "Break-even spread", BLUE, break_even)
        .with(Mark::Steps, "Market spread", ORANGE, market)
        .with(Mark::Dashed, "The thesis's formula", Ink::Muted, thesis);
    Chart::plot("Break-even spread", plot).caption(
        "The break-even spread is the forward default rate. \
         The thesis's formula has the same integral, but changes with the maturity.",
    )
}

fn survival_chart(result: &Price, time_axis: Axis) -> Chart {
    let survival = over_time(result, |point| Some(point.survival));
    let y_axis = Axis::percent("Survival");
    let plot = Plot::new(time_axis, y_axis).with(Mark::Line, "", BLUE, survival);
    Chart::plot("Survival", plot).half()
}

fn density_chart(result: &Price, time_axis: Axis) -> Chart {
    let density = over_time(result, |point| Some(point.density));
    let y_axis = Axis::percent("Per year").with_zero();
    let plot = Plot::new(time_axis, y_axis).with(Mark::Line, "", BLUE, density);
    Chart::plot("Density of the default time", plot).half()
}

fn values_table(result: &Price, options: &PriceOptions) -> Table {
    let cohort = &result.cohort;
    let rows = [
        value_row("Riskless bond", result.riskless_bond),
        value_row("Risky bond", result.bond),
        value_row("Digital put, paid at maturity", result.put_at_maturity),
        value_row("Digital put, paid at default", result.put_at_default),
        value_row("The same from the cohort alone", cohort.put_at_default),
    ];
    Table::new("Values", ["Claim", "Value"], rows).caption(format!(
        "For a nominal of {}. The cohort has {}, of whom {} default.",
        short(options.nominal),
        counted(cohort.obligors, "obligor"),
        grouped(cohort.defaults)
    ))
}

fn value_row(claim: &str, value: impl Into<Option<f64>>) -> [Cell; 2] {
    [Cell::from(claim), Cell::precise(value)]
}

fn spread_table(result: &Price, timeline: Timeline) -> Table {
    let headings = ["Survival", "Break-even", "Market", "Thesis"];
    let points = result.curve.iter().step_by(POINTS_PER_ROW);
    let rows = points.map(|point| TimedRow {
        time: point.time,
        cells: [
            Cell::percent(point.survival),
            Cell::percent(point.spread),
            Cell::percent(point.market_spread),
            Cell::percent(point.thesis_spread),
        ],
    });
    timeline.table("Spreads", headings, rows)
}
