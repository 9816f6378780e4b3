use notch::frailty::{
    Fit, Forecast, Model, PointInTime, PointInTimeOptions, Study, StudyOptions, Tally,
};
use notch::words::{counted, grouped};

use super::fit::cycle;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot, histogram};
use crate::format::{chance, level, number, percent, years};
use crate::matrices::add_matrix;
use crate::{Cell, Report, Table};

pub fn matrix(result: &PointInTime, options: &PointInTimeOptions, fit: &Fit) -> Report {
    let (scale, default) = (&result.scale, result.scale.len() - 1);
    let mut report = Report::new(format!(
        "In the state {}, downgrades come at {} times their baseline rate. The PD within {} is then {} in {} and {} in {}.",
        number(result.state),
        number(fit.model.factors(result.state)[1]),
        years(options.horizon),
        chance(result.matrix[0][default]),
        scale[0],
        chance(result.matrix[default - 1][default]),
        scale[default - 1],
    ));
    add_matrix(
        &mut report,
        format!("Point-in-time matrix over {}", years(options.horizon)),
        scale,
        &result.matrix,
    );
    report.chart(Chart::plot(
        "The state within the cycle",
        cycle(fit).level("The matrix's state", ORANGE, result.state),
    ));
    let centre = f64::from(u8::from(fit.model == Model::Gamma));
    let reach = (1.3
        * fit
            .path
            .iter()
            .map(|own| (own.state - centre).abs())
            .fold(0.2, f64::max))
    .min(if fit.model == Model::LogAr1 { 5.0 } else { 1.0 });
    [
        ("state", result.state),
        ("least state", centre - reach),
        ("most state", centre + reach),
    ]
    .into_iter()
    .for_each(|(name, value)| report.hints.set_number(name, value));
    report
}

pub fn forecast(result: &Forecast, is_one_stream: bool) -> Report {
    let moves = if is_one_stream {
        "events"
    } else {
        "downgrades"
    };
    let tail = result.quantiles.last().map(|own| {
        format!(
            " With probability {} there are at most {}, against {} if the cycle is ignored.",
            level(own.level),
            grouped(own.events),
            grouped(own.no_frailty)
        )
    });
    let mut report = Report::new(format!(
        "Next period's {} years at risk should bring about {} {moves}.{}",
        number(result.exposure),
        number(result.mean),
        tail.unwrap_or_default()
    ));
    let plot = Plot::new(
        Axis::count(format!("Number of {moves}")),
        Axis::percent("Probability of each bin").with_zero(),
    )
    .with(
        Mark::Bars,
        "With the cycle",
        BLUE,
        result.bins.iter().map(|bin| (bin[0], bin[1])),
    )
    .with(
        Mark::Line,
        "Ignoring it",
        ORANGE,
        result.bins.iter().map(|bin| (bin[0], bin[2])),
    );
    report.chart(
        Chart::plot("Next period's forecast", plot)
            .caption("Both ignore the uncertainty of the parameters."),
    );
    let rows = result.quantiles.iter().map(|own| {
        [
            Cell::shown_as(own.level, level),
            Cell::count(own.events),
            Cell::count(own.no_frailty),
        ]
    });
    report.table(Table::new(
        "Quantiles",
        ["Level", "With the cycle", "Ignoring it"],
        rows,
    ));
    report
}

pub fn study(result: &Study, options: &StudyOptions) -> Report {
    let medians: Vec<String> = result
        .estimates
        .iter()
        .map(|(name, own)| {
            format!(
                "{} for {} (truth {})",
                number(own.median),
                name.name(),
                number(own.truth)
            )
        })
        .collect();
    let portfolios = counted(result.naive.values.len(), "simulated portfolio");
    let mut report = Report::new(match medians.is_empty() {
        true => format!(
            "Over {portfolios}, events over exposure average {}.",
            number(result.naive.mean)
        ),
        false => format!(
            "Over {portfolios}, the median estimate is {}.",
            medians.join(", ")
        ),
    });
    report.figure("No frailty found", percent(result.boundary_share));
    report.figure("Test rejects at 5 %", percent(result.rejection_rate));
    report.figure("Failed fits", grouped(result.failed));
    let tallies: Vec<(&str, &Tally)> = result
        .estimates
        .iter()
        .map(|(name, own)| (name.name(), own))
        .chain([("events over exposure", &result.naive)])
        .collect();
    for (name, own) in tallies.iter().filter(|(_, own)| !own.values.is_empty()) {
        // A few fits near the boundary would stretch the axis beyond all use.
        let ends = [
            own.values[own.values.len() / 100],
            own.values[(own.values.len() - 1) * 96 / 100],
        ];
        let plot = Plot::new(Axis::new(*name), Axis::new("Density").with_zero())
            .with(Mark::Bars, "", BLUE, histogram(&own.values, ends))
            .marker("Truth", Ink::Text, own.truth);
        report.chart(Chart::plot(format!("Estimates of {name}"), plot).half());
    }
    let rows = tallies
        .iter()
        .zip(result.estimates.keys().copied().map(Some).chain([None]))
        .map(|((name, own), parameter)| {
            let printed = crate::printed::frailty_mean(options, parameter, result.estimates.len());
            [
                vec![name.into()],
                [own.truth, own.mean, printed, own.sd, own.median]
                    .map(Cell::number)
                    .to_vec(),
            ]
            .concat()
        });
    let caption = "The thesis prints means for 100, 200 and 300 obligors with alpha 2, 4 or 8. Its values of alpha are no maxima, because of errors in a derivative.";
    report.table(
        Table::new(
            "Estimates",
            [
                "Estimate of",
                "Truth",
                "Mean",
                "Thesis's mean",
                "s.d.",
                "Median",
            ],
            rows,
        )
        .caption(caption),
    );
    report
}
