use notch::kernel::{BandwidthGuide, Price, PriceOptions, SpreadPoint};
use notch::words::{counted, grouped, short};

use super::{Timeline, hint_slider};
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::{level, number, percent};
use crate::{Cell, Report, Table};

pub fn price(
    result: &Price,
    options: &PriceOptions,
    timeline: Timeline,
    guide: Option<&BandwidthGuide>,
) -> Report {
    let maturity = result.curve[result.curve.len() - 1].time;
    let market = if let [flat] = options.market_spread[..] {
        format!("A market spread of {}", level(flat))
    } else {
        "The market's spread".to_owned()
    };
    let cover = match result.uncovered.as_deref() {
        _ if result.default_probability == 0.0 => {
            " No observed moves lead from there to default, which does not make it safe.".to_owned()
        }
        None => String::new(),
        Some([]) => format!(" {market} covers the risk throughout."),
        Some(runs) => format!(
            " {market} falls short in {}.",
            counted(runs.len(), "period")
        ),
    };
    let mut report = Report::new(format!(
        "A zero bond in {} over {} years breaks even at an average spread of {}.{cover} These are break-even values from history, without recovery, and not market prices.",
        result.grade,
        short((1000.0 * (maturity - options.now)).round() / 1000.0),
        percent(result.average_spread),
    ));
    report.figure("Default probability", percent(result.default_probability));
    report.figure("Bond", number(result.bond));
    report.figure("Riskless bond", number(result.riskless_bond));
    report.figure("Put, paid at default", number(result.put_at_default));

    let curve = |value: fn(&SpreadPoint) -> Option<f64>| {
        result
            .curve
            .iter()
            .map(move |point| (point.time, value(point)))
    };
    let plot = |y: Axis| Plot::new(timeline.axis().range([options.now, maturity]), y);
    let half_step = (maturity - options.now) / 200.0;
    let spreads = plot(Axis::percent("Spread per year").with_zero())
        .zones(
            "Uncovered",
            Ink::Red,
            result
                .uncovered
                .iter()
                .flatten()
                .map(|[from, to]| [from - half_step, to + half_step]),
        )
        .with(
            Mark::Line,
            "Break-even spread",
            BLUE,
            curve(|point| point.spread),
        )
        .with(
            Mark::Steps,
            "Market spread",
            ORANGE,
            curve(|point| point.market_spread),
        )
        .with(
            Mark::Dashed,
            "The thesis's formula",
            Ink::Muted,
            curve(|point| point.thesis_spread),
        );
    report.chart(Chart::plot("Break-even spread", spreads).caption("The break-even spread is the forward default rate. The thesis's formula has the same integral, but changes with the maturity."));
    report.chart(
        Chart::plot(
            "Survival",
            plot(Axis::percent("Survival")).with(
                Mark::Line,
                "",
                BLUE,
                curve(|point| Some(point.survival)),
            ),
        )
        .half(),
    );
    report.chart(
        Chart::plot(
            "Density of the default time",
            plot(Axis::percent("Per year").with_zero()).with(
                Mark::Line,
                "",
                BLUE,
                curve(|point| Some(point.density)),
            ),
        )
        .half(),
    );

    let values = [
        ("Riskless bond", Some(result.riskless_bond)),
        ("Risky bond", Some(result.bond)),
        (
            "Digital put, paid at maturity",
            Some(result.put_at_maturity),
        ),
        ("Digital put, paid at default", Some(result.put_at_default)),
        (
            "The same from the cohort alone",
            result.cohort.put_at_default,
        ),
    ];
    let cohort = &result.cohort;
    let caption = format!(
        "For a nominal of {}. The cohort has {}, of whom {} default.",
        short(options.nominal),
        counted(cohort.obligors, "obligor"),
        grouped(cohort.defaults)
    );
    report.table(
        Table::new(
            "Values",
            ["Claim", "Value"],
            values.map(|(name, value)| [name.into(), Cell::precise(value)]),
        )
        .caption(caption),
    );
    let row = |point: &SpreadPoint| {
        let shares = [
            Some(point.survival),
            point.spread,
            point.market_spread,
            point.thesis_spread,
        ]
        .map(Cell::percent);
        timeline
            .columns(point.time)
            .into_iter()
            .map(|column| column.1)
            .chain(shares)
            .collect::<Vec<_>>()
    };
    let headings = timeline
        .columns(0.0)
        .into_iter()
        .map(|column| column.0)
        .chain(["Survival", "Break-even", "Market", "Thesis"].map(String::from));
    report.table(Table::new(
        "Spreads",
        headings,
        result.curve.iter().step_by(10).map(row),
    ));

    hint_slider(&mut report, result.range, guide);
    guide
        .into_iter()
        .for_each(|guide| report.hints.set_number("bandwidth", guide.rule));
    report.hints.set_number("maturity", maturity);
    report.hints.set_number("now", options.now);
    report.hints.set_list("grade", [&result.grade]);
    report
}
