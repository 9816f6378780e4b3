//! The lessons on counting defaults.

use notch::lessons::{Clustering, ClusteringOptions, Lights, LightsOptions, RareDefaults};
use notch::words::counted;

use super::{TRUTH, numbered};
use crate::backtest::{by_position, portrait_bins, portrait_plot, power_plot};
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, PURPLE, Plot};
use crate::format::{level, percent};
use crate::{Cell, Report, Table};

/// Fixed, so that only the estimates move. It reaches well below the true PD of AAA.
const PD_RANGE: [f64; 2] = [2e-8, 1.0];
/// Leaves room for a dot at 100 %.
const SHARE_RANGE: [f64; 2] = [0.0, 1.02];

/// The true PDs by grade, and those of the cohort and the duration method.
pub fn rare_defaults(result: &RareDefaults) -> Report {
    let mut report = Report::new(format!(
        "The true one-year PD of AAA is {}. The cohort method says {}, and the duration method {}.",
        percent(result.truth[0]),
        percent(result.cohort[0]),
        percent(result.duration[0]),
    ));
    let cohort_zeros = positions_of_zeros(&result.cohort).count();
    let duration_zeros = positions_of_zeros(&result.duration).count();
    report.figure("PD of 0 by cohorts", counted(cohort_zeros, "grade"));
    report.figure("PD of 0 by durations", counted(duration_zeros, "grade"));
    report.chart(pd_chart(result));
    report.table(pd_table(result));
    report
}

fn positions_of_zeros(pds: &[Option<f64>]) -> impl Iterator<Item = f64> {
    by_position(pds)
        .filter(|&(_, &pd)| pd == Some(0.0))
        .map(|(position, _)| position)
}

/// The PDs that a logarithmic axis can show, with gaps for the others.
fn positive_pds(pds: &[Option<f64>]) -> impl Iterator<Item = (f64, Option<f64>)> {
    by_position(pds.iter().map(|pd| pd.filter(|&pd| pd > 0.0)))
}

fn pd_chart(result: &RareDefaults) -> Chart {
    let zero_columns = positions_of_zeros(&result.cohort).map(|x| [x - 0.5, x + 0.5]);
    let truth = by_position(result.truth.iter().copied());
    let y_axis = Axis::percent("PD within one year").log().range(PD_RANGE);
    let plot = Plot::new(Axis::names("Grade", &result.grades), y_axis)
        .zones("The cohort estimate is 0", ORANGE, zero_columns)
        .with(Mark::Dashed, "Truth", TRUTH, truth)
        .with(Mark::Dots, "Duration", BLUE, positive_pds(&result.duration))
        .with(Mark::Dots, "Cohort", ORANGE, positive_pds(&result.cohort));
    Chart::plot("PD by grade", plot)
        .caption("The axis is logarithmic, so an estimate of 0 has no dot.")
}

fn pd_table(result: &RareDefaults) -> Table {
    let headings = ["Grade", "Truth", "Cohort", "Duration"];
    let rows = (0..result.grades.len()).map(|grade| {
        [
            Cell::from(result.grades[grade]),
            Cell::percent(result.truth[grade]),
            Cell::percent(result.cohort[grade]),
            Cell::percent(result.duration[grade]),
        ]
    });
    Table::new("The numbers", headings, rows).folded()
}

/// Simulated years against the limits of the binomial and the exact test, and the two laws.
pub fn clustering(result: &Clustering, options: &ClusteringOptions) -> Report {
    let [binomial_size, _] = result.true_size;
    let mut report = Report::new(format!(
        "The PD of {} is right in every year. \
         Yet the binomial test, meant to err in 1 % of them, rejects it with probability {}.",
        level(result.pd),
        percent(binomial_size),
    ));
    let [by_binomial, by_exact] = result.rejected;
    report.figure("Years rejected, binomial", percent(by_binomial));
    report.figure("Years rejected, exact", percent(by_exact));
    report.chart(years_chart(result, options.obligors));
    report.chart(laws_chart(result));
    report
}

fn years_chart(result: &Clustering, obligors: usize) -> Chart {
    let [binomial_limit, exact_limit] = result.limits;
    let rates = result
        .defaults
        .iter()
        .map(|&count| count as f64 / obligors as f64);
    let y_axis = Axis::percent("Default rate").with_zero();
    let plot = Plot::new(Axis::count("Simulated year"), y_axis)
        .with(Mark::Dots, "", Ink::Muted, numbered(rates))
        .level("True PD", TRUTH, result.pd)
        .level("Binomial limit", ORANGE, binomial_limit)
        .level("Exact limit", BLUE, exact_limit);
    Chart::plot("Default rates", plot)
        .half()
        .caption("A year above a limit is rejected by that test.")
}

fn laws_chart(result: &Clustering) -> Chart {
    let [binomial, exact] = &result.portraits;
    let truth = portrait_bins(exact, &exact.forecast);
    let if_independent = portrait_bins(binomial, &binomial.forecast);
    let plot = portrait_plot().with(Mark::Bars, "Truth", BLUE, truth).with(
        Mark::Line,
        "If independent",
        ORANGE,
        if_independent,
    );
    Chart::plot("Their distribution", plot)
        .half()
        .caption("Both have the same mean.")
}

/// The probabilities of the lights by true PD, and their shares among simulated years.
pub fn lights(result: &Lights, options: &LightsOptions) -> Report {
    let [green, yellow, red] = result.probabilities.map(percent);
    let mut report = Report::new(format!(
        "The forecast is {} and the truth {}. \
         A year is green with probability {green}, yellow with {yellow} and red with {red}.",
        level(result.forecast.pd),
        level(options.true_pd)
    ));
    let [false_red, false_green] = result.errors.map(percent);
    let worse_pd = level(result.forecast.pd + result.margin);
    report.figure("Red, if the forecast is right", false_red);
    report.figure(format!("Green, if the truth is {worse_pd}"), false_green);
    report.chart(probability_chart(result, options.true_pd));
    report.chart(simulated_lights_chart(result));
    report
}

fn probability_chart(result: &Lights, true_pd: f64) -> Chart {
    let plot = power_plot(&result.forecast, &result.curve).marker("Truth", PURPLE, true_pd);
    Chart::plot("The lights by true PD", plot).half()
}

fn simulated_lights_chart(result: &Lights) -> Chart {
    let x_axis = Axis::names("Light", &["Green", "Yellow", "Red"]);
    let mut plot = Plot::new(x_axis, Axis::percent("Share of years").range(SHARE_RANGE));
    for (bar, ink) in by_position(result.simulated).zip([Ink::Green, Ink::Yellow, Ink::Red]) {
        plot = plot.with(Mark::Bars, "", ink, [bar]);
    }
    let probabilities = by_position(result.probabilities);
    plot = plot.with(Mark::Dots, "True probability", TRUTH, probabilities);
    let years = counted(result.defaults.len(), "simulated year");
    Chart::plot(format!("The lights of {years}"), plot).half()
}
