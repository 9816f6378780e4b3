//! The lessons on counting defaults.

use notch::lessons::{Clustering, ClusteringOptions, Lights, LightsOptions, RareDefaults};
use notch::words::counted;

use super::{TRUTH, by_position};
use crate::backtest::power_plot;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::{level, percent};
use crate::{Cell, Report, Table};

pub fn rare_defaults(result: &RareDefaults) -> Report {
    let zeros = |pds: &[Option<f64>]| {
        by_position(pds)
            .filter(|own| *own.1 == Some(0.0))
            .map(|own| own.0)
            .collect::<Vec<_>>()
    };
    let (cohort_zeros, duration_zeros) = (zeros(&result.cohort), zeros(&result.duration));
    let mut report = Report::new(format!(
        "The true one-year PD of AAA is {}. The cohort method says {}, and the duration method {}.",
        percent(result.truth[0]),
        percent(result.cohort[0]),
        percent(result.duration[0]),
    ));
    report.figure("PD of 0 by cohorts", counted(cohort_zeros.len(), "grade"));
    report.figure(
        "PD of 0 by durations",
        counted(duration_zeros.len(), "grade"),
    );
    let positive = |pds: &[Option<f64>]| {
        by_position(pds.iter().map(|pd| pd.filter(|&pd| pd > 0.0))).collect::<Vec<_>>()
    };
    let plot = Plot::new(
        Axis::names("Grade", &result.grades),
        Axis::percent("PD within one year").log().range([2e-8, 1.0]),
    )
    .zones(
        "The cohort estimate is 0",
        ORANGE,
        cohort_zeros.iter().map(|grade| [grade - 0.5, grade + 0.5]),
    )
    .with(
        Mark::Dashed,
        "Truth",
        TRUTH,
        by_position(result.truth.iter().copied()),
    )
    .with(Mark::Dots, "Duration", BLUE, positive(&result.duration))
    .with(Mark::Dots, "Cohort", ORANGE, positive(&result.cohort));
    report.chart(
        Chart::plot("PD by grade", plot)
            .caption("The axis is logarithmic, so an estimate of 0 has no dot."),
    );
    let row = |grade: usize| {
        [
            result.grades[grade].into(),
            Cell::percent(result.truth[grade]),
            Cell::percent(result.cohort[grade]),
            Cell::percent(result.duration[grade]),
        ]
    };
    report.table(
        Table::new(
            "The numbers",
            ["Grade", "Truth", "Cohort", "Duration"],
            (0..result.grades.len()).map(row),
        )
        .folded(),
    );
    report
}

pub fn clustering(result: &Clustering, options: &ClusteringOptions) -> Report {
    let mut report = Report::new(format!(
        "The PD of {} is right in every year. Yet the binomial test, meant to err in 1 % of them, rejects it with probability {}.",
        level(result.pd),
        percent(result.true_size[0]),
    ));
    report.figure("Years rejected, binomial", percent(result.rejected[0]));
    report.figure("Years rejected, exact", percent(result.rejected[1]));
    let rates = (1..).map(f64::from).zip(
        result
            .defaults
            .iter()
            .map(|&count| count as f64 / options.obligors as f64),
    );
    let years = Plot::new(
        Axis::count("Simulated year"),
        Axis::percent("Default rate").with_zero(),
    )
    .with(Mark::Dots, "", Ink::Muted, rates)
    .level("True PD", TRUTH, result.pd)
    .level("Binomial limit", ORANGE, result.limits[0])
    .level("Exact limit", BLUE, result.limits[1]);
    report.chart(
        Chart::plot("Default rates", years)
            .half()
            .caption("A year above a limit is rejected by that test."),
    );
    let [binomial, truth] = result
        .portraits
        .each_ref()
        .map(|own| own.rates.iter().copied().zip(own.forecast.iter().copied()));
    let laws = Plot::new(
        Axis::percent("Default rate"),
        Axis::percent("Probability of each bin").with_zero(),
    )
    .with(Mark::Bars, "Truth", BLUE, truth)
    .with(Mark::Line, "If independent", ORANGE, binomial);
    report.chart(
        Chart::plot("Their distribution", laws)
            .half()
            .caption("Both have the same mean."),
    );
    report
}

pub fn lights(result: &Lights, options: &LightsOptions) -> Report {
    let [green, yellow, red] = result.probabilities.map(percent);
    let mut report = Report::new(format!(
        "The forecast is {} and the truth {}. A year is green with probability {green}, yellow with {yellow} and red with {red}.",
        level(result.forecast.pd),
        level(options.true_pd)
    ));
    report.figure("Red, if the forecast is right", percent(result.errors[0]));
    report.figure(
        format!(
            "Green, if the truth is {}",
            level(result.forecast.pd + result.margin)
        ),
        percent(result.errors[1]),
    );
    report.chart(
        Chart::plot(
            "The lights by true PD",
            power_plot(&result.forecast, &result.curve).marker(
                "Truth",
                crate::chart::PURPLE,
                options.true_pd,
            ),
        )
        .half(),
    );
    let names = ["Green", "Yellow", "Red"];
    let bars = by_position(result.simulated).zip([Ink::Green, Ink::Yellow, Ink::Red]);
    let plot = bars.fold(
        Plot::new(
            Axis::names("Light", &names),
            Axis::percent("Share of years").range([0.0, 1.02]),
        ),
        |plot, (bar, ink)| plot.with(Mark::Bars, "", ink, [bar]),
    );
    let title = format!(
        "The lights of {}",
        counted(result.defaults.len(), "simulated year")
    );
    report.chart(
        Chart::plot(
            title,
            plot.with(
                Mark::Dots,
                "True probability",
                TRUTH,
                by_position(result.probabilities),
            ),
        )
        .half(),
    );
    report
}
