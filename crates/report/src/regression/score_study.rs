//! The report of the study of the score test's size and power.

use notch::regression::{
    self, ErrorTiming, Rejections, ScoreCell, ScoreStudyOptions, Study, Variance,
};
use notch::words::{grouped, short};

use crate::chart::{Axis, Chart, Datum, Ink, Mark, Plot};
use crate::format::{level, percent};
use crate::{Cell, Report, Table};

/// The study's outcome for one variance and size.
type StudyCell = regression::Cell<ScoreCell>;

/// The half-width of the bands around the rates, in standard errors.
const BAND_ERRORS: f64 = 2.0;
/// The axis of the quantiles ends here, so that one method's wild tail cannot flatten the others.
const LARGEST_QUANTILE: f64 = 20.0;
/// More variances than this get a small plot each.
const MOST_CHARTS: usize = 12;

/// One way to estimate the score's variance, as the charts show it.
struct Method {
    variance: Variance,
    ink: Ink,
    rejections: fn(&ScoreCell) -> &Rejections,
}

const METHODS: [Method; 3] = [
    Method {
        variance: Variance::Efficient,
        ink: Ink::Series(0),
        rejections: |outcome| &outcome.efficient,
    },
    Method {
        variance: Variance::OuterProduct,
        ink: Ink::Series(1),
        rejections: |outcome| &outcome.outer_product,
    },
    Method {
        variance: Variance::Hessian,
        ink: Ink::Series(2),
        rejections: |outcome| &outcome.hessian,
    },
];

/// The report of a study that was run with these options.
pub fn score_study(study: &Study<ScoreCell>, options: &ScoreStudyOptions) -> Report {
    // The largest portfolio with the least error should come closest to the chi-square law.
    let lead = study.cells.iter().min_by(|a, b| {
        let by_variance = a.variance.total_cmp(&b.variance);
        by_variance.then(b.obligors.cmp(&a.obligors))
    });
    let Some(lead) = lead else {
        return Report::default();
    };
    let mut report = Report::new(headline(lead, options.alpha));
    for chart in rate_charts(study, options.alpha) {
        report.chart(chart);
    }
    report.chart(quantile_chart(lead));
    report.table(rate_table(study, options));
    report
}

fn headline(cell: &StudyCell, alpha: f64) -> String {
    format!(
        "With {}, the efficient test at {} rejects in {} of the simulated portfolios, \
         outer-product in {} and hessian in {}.",
        setting_phrase(cell),
        level(alpha),
        percent(cell.outcome.efficient.rate),
        percent(cell.outcome.outer_product.rate),
        percent(cell.outcome.hessian.rate),
    )
}

/// Such as "250 obligors and no error".
fn setting_phrase(cell: &StudyCell) -> String {
    let obligors = grouped(cell.obligors);
    if cell.variance == 0.0 {
        format!("{obligors} obligors and no error")
    } else {
        let variance = short(cell.variance);
        format!("{obligors} obligors and an error variance of {variance}")
    }
}

/// One for each variance, or one grid of them all.
fn rate_charts(study: &Study<ScoreCell>, alpha: f64) -> Vec<Chart> {
    let by_variance = study.cells.chunk_by(|a, b| a.variance == b.variance);
    if by_variance.clone().count() <= MOST_CHARTS {
        let own_chart = |cells| Chart::plot(rate_title(cells), rate_plot(cells, alpha)).third();
        return by_variance.map(own_chart).collect();
    }
    let mut plots = Vec::new();
    for cells in by_variance {
        let mut plot = rate_plot(cells, alpha);
        plot.y.label = rate_title(cells);
        plots.push(plot);
    }
    vec![Chart::grid(
        "Rejected, by the number of obligors",
        plots,
        None,
    )]
}

/// The rates of rejection by size, for one or more cells of the same variance.
fn rate_plot(cells: &[StudyCell], alpha: f64) -> Plot {
    let mut plot = Plot::new(
        Axis::count("Obligors").log(),
        Axis::percent("Rejected").with_zero(),
    )
    .level("", Ink::Muted, alpha);
    for method in METHODS {
        let rates = cells
            .iter()
            .map(|cell| rate_with_band(cell.obligors, (method.rejections)(&cell.outcome)));
        plot = plot.with(Mark::Line, method.variance.name(), method.ink, rates);
    }
    plot
}

fn rate_title(cells: &[StudyCell]) -> String {
    let variance = cells[0].variance;
    if variance == 0.0 {
        "Size".to_owned()
    } else {
        format!("Power at variance {}", short(variance))
    }
}

fn rate_with_band(obligors: usize, rejections: &Rejections) -> Datum {
    let limit = |errors: f64| Some((rejections.rate? + errors * rejections.se?).clamp(0.0, 1.0));
    Datum::new(obligors as f64, rejections.rate)
        .with_limits(limit(-BAND_ERRORS), limit(BAND_ERRORS))
}

/// The percentiles of each method's statistic against those of its asymptotic distribution.
fn quantile_chart(cell: &StudyCell) -> Chart {
    // With two degrees of freedom, the chi-square quantile at p is -2 ln(1 - p).
    let expected = (1..100).map(|percent| -2.0 * (1.0 - f64::from(percent) / 100.0).ln());
    let diagonal = expected.clone().map(|quantile| (quantile, quantile));
    let mut plot = Plot::new(
        Axis::new("Quantile of χ² with 2 df"),
        Axis::new("Quantile of the statistic").range([0.0, LARGEST_QUANTILE]),
    )
    .with(Mark::Dashed, "", Ink::Muted, diagonal);
    for method in METHODS {
        let found = &(method.rejections)(&cell.outcome).quantiles;
        let points = expected.clone().zip(found.iter().copied());
        plot = plot.with(Mark::Line, method.variance.name(), method.ink, points);
    }
    Chart::plot(format!("Against χ², with {}", setting_phrase(cell)), plot)
}

fn rate_table(study: &Study<ScoreCell>, options: &ScoreStudyOptions) -> Table {
    let headings = [
        "Variance",
        "Obligors",
        "efficient",
        "outer-product",
        "Thesis, table 4.1",
        "hessian",
        "hessian undefined",
        "Failed fits",
    ];
    let rows = study.cells.iter().map(|cell| {
        [
            Cell::number(cell.variance),
            Cell::count(cell.obligors),
            Cell::percent(cell.outcome.efficient.rate),
            Cell::percent(cell.outcome.outer_product.rate),
            Cell::percent(published_rate(cell, options)),
            Cell::percent(cell.outcome.hessian.rate),
            Cell::count(cell.outcome.hessian.undefined),
            Cell::count(cell.failed),
        ]
    });
    Table::new("Rejection rates", headings, rows)
        .caption("The charts' bands are two standard errors of the simulation.")
}

/// The rate of rejection in table 4.1 of Voß (2012), for the settings that are quoted here.
fn published_rate(cell: &StudyCell, options: &ScoreStudyOptions) -> Option<f64> {
    const PUBLISHED_ALPHA: f64 = 0.05;
    const PUBLISHED_BASELINE: f64 = 0.3;
    let is_comparable = options.alpha == PUBLISHED_ALPHA
        && options.replications.baseline == PUBLISHED_BASELINE
        && options.replications.error == ErrorTiming::Move;
    if !is_comparable {
        return None;
    }
    match (cell.variance, cell.obligors) {
        (0.0, 25) => Some(0.128),
        (0.0, 50) => Some(0.123),
        (0.0, 100) => Some(0.100),
        (0.0, 250) => Some(0.079),
        (0.0, 1000) => Some(0.055),
        (0.5, 25) => Some(0.096),
        (0.5, 50) => Some(0.324),
        (0.5, 100) => Some(0.715),
        _ => None,
    }
}
