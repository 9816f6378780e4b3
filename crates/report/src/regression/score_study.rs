use notch::regression::{
    self, Bias, BiasCell, ErrorTiming, Rejections, ScoreCell, ScoreStudyOptions, Study,
};
use notch::words::{grouped, short};

use super::DIRECTIONS;
use crate::chart::{Axis, Chart, Datum, Ink, Mark, Plot};
use crate::format::{level, percent};
use crate::{Cell, Report, Table};

const METHODS: [&str; 3] = ["efficient", "outer-product", "hessian"];
/// The rejection rates of the thesis's table 4.1: variance, obligors, rate.
const PRINTED: [(f64, usize, f64); 8] = [
    (0.0, 25, 0.128),
    (0.0, 50, 0.123),
    (0.0, 100, 0.100),
    (0.0, 250, 0.079),
    (0.0, 1000, 0.055),
    (0.5, 25, 0.096),
    (0.5, 50, 0.324),
    (0.5, 100, 0.715),
];

fn methods(cell: &regression::Cell<ScoreCell>) -> [&Rejections; 3] {
    [
        &cell.outcome.efficient,
        &cell.outcome.outer_product,
        &cell.outcome.hessian,
    ]
}

pub fn score_study(study: &Study<ScoreCell>, options: &ScoreStudyOptions) -> Report {
    let Some(lead) = study.cells.iter().min_by(|a, b| {
        a.variance
            .total_cmp(&b.variance)
            .then(b.obligors.cmp(&a.obligors))
    }) else {
        return Report::default();
    };
    let [efficient, outer, hessian] = methods(lead).map(|own| percent(own.rate));
    let error = if lead.variance == 0.0 {
        "no error".to_owned()
    } else {
        format!("an error variance of {}", short(lead.variance))
    };
    let mut report = Report::new(format!(
        "With {} obligors and {error}, the efficient test at {} rejects in {efficient} of the simulated portfolios, outer-product in {outer} and hessian in {hessian}.",
        grouped(lead.obligors),
        level(options.alpha),
    ));
    for cells in study.cells.chunk_by(|a, b| a.variance == b.variance) {
        let mut plot = Plot::new(
            Axis::count("Obligors").log(),
            Axis::percent("Rejected").with_zero(),
        )
        .level("", Ink::Muted, options.alpha);
        for (method, name) in METHODS.into_iter().enumerate() {
            let datum = |cell: &regression::Cell<ScoreCell>| {
                let own = methods(cell)[method];
                let limit = |side: f64| Some((own.rate? + 2.0 * side * own.se?).clamp(0.0, 1.0));
                Datum(cell.obligors as f64, own.rate, limit(-1.0), limit(1.0))
            };
            plot = plot.with(
                Mark::Line,
                name,
                Ink::Series(method),
                cells.iter().map(datum),
            );
        }
        let title = if cells[0].variance == 0.0 {
            "Size".to_owned()
        } else {
            format!("Power at variance {}", short(cells[0].variance))
        };
        report.chart(Chart::plot(title, plot).third());
    }
    let mut quantiles = Plot::new(
        Axis::new("Quantile of χ² with 2 df"),
        Axis::new("Quantile of the statistic").range([0.0, 20.0]),
    );
    let theory = || (1..100).map(|percent| -2.0 * (1.0 - f64::from(percent) / 100.0).ln());
    quantiles = quantiles.with(Mark::Dashed, "", Ink::Muted, theory().zip(theory()));
    for (method, (own, name)) in methods(lead).into_iter().zip(METHODS).enumerate() {
        quantiles = quantiles.with(
            Mark::Line,
            name,
            Ink::Series(method),
            theory().zip(own.quantiles.iter().copied()),
        );
    }
    report.chart(Chart::plot(
        format!(
            "Against χ², with {} obligors and {error}",
            grouped(lead.obligors)
        ),
        quantiles,
    ));

    let shared = &options.replications;
    let is_comparable =
        options.alpha == 0.05 && shared.baseline == 0.3 && shared.error == ErrorTiming::Move;
    let row = |cell: &regression::Cell<ScoreCell>| {
        let printed = PRINTED
            .iter()
            .find(|own| is_comparable && (own.0, own.1) == (cell.variance, cell.obligors))
            .map(|own| own.2);
        let [efficient, outer, hessian] = methods(cell).map(|own| Cell::percent(own.rate));
        [
            Cell::number(cell.variance),
            Cell::count(cell.obligors),
            efficient,
            outer,
            Cell::percent(printed),
            hessian,
            Cell::count(cell.outcome.hessian.undefined),
            Cell::count(cell.failed),
        ]
    };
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
    report.table(
        Table::new("Rejection rates", headings, study.cells.iter().map(row))
            .caption("The charts' bands are two standard errors of the simulation."),
    );
    report
}

pub fn bias_study(study: &Study<BiasCell>) -> Report {
    let Some(worst) = study
        .cells
        .iter()
        .max_by(|a, b| a.variance.total_cmp(&b.variance))
    else {
        return Report::default();
    };
    let shares: Vec<String> = worst
        .outcome
        .down
        .iter()
        .map(|own| format!("{} for {}", percent(own.relative_bias), own.term))
        .collect();
    let mut report = Report::new(format!(
        "At an error variance of {}, the mean estimates for downgrades are off by {}.",
        short(worst.variance),
        shares.join(", ")
    ));
    let one_size = study
        .cells
        .iter()
        .all(|cell| cell.obligors == worst.obligors);
    let label = |cell: &regression::Cell<BiasCell>| {
        if one_size {
            short(cell.variance)
        } else {
            format!("{} / {}", short(cell.variance), cell.obligors)
        }
    };
    let labels: Vec<String> = study.cells.iter().map(label).collect();
    let side = |cell: &'_ regression::Cell<BiasCell>, direction: usize| {
        [&cell.outcome.up, &cell.outcome.down][direction].clone()
    };
    for (term, own) in worst.outcome.down.iter().enumerate() {
        let mut plot = Plot::new(
            Axis::names(
                if one_size {
                    "Error variance"
                } else {
                    "Error variance / obligors"
                },
                &labels,
            ),
            Axis::new("Estimate"),
        );
        for (direction, (name, ink)) in DIRECTIONS.into_iter().enumerate() {
            let terms: Vec<Bias> = study
                .cells
                .iter()
                .map(|cell| side(cell, direction)[term].clone())
                .collect();
            let spread = |low: usize, high: usize| {
                terms.iter().zip(0..).map(move |(own, x)| {
                    Datum(
                        f64::from(x),
                        own.quantiles[2],
                        own.quantiles[low],
                        own.quantiles[high],
                    )
                })
            };
            plot = plot
                .level("", ink, terms[0].truth)
                .with(Mark::Boxes, name, ink, spread(1, 3))
                .with(Mark::Dots, name, ink, spread(0, 4));
        }
        report.chart(
            Chart::plot(format!("Estimates of {}", own.term), plot)
                .half()
                .caption("Median, quartiles, and 5 % to 95 %. The dashed lines are the truth."),
        );
    }
    let rows = study.cells.iter().flat_map(|cell| {
        let row = move |name: &str, own: Bias| {
            let [truth, mean, sd] = [Some(own.truth), own.mean, own.sd].map(Cell::number);
            [
                Cell::number(cell.variance),
                Cell::count(cell.obligors),
                name.into(),
                own.term.into(),
                truth,
                mean,
                sd,
                Cell::percent(own.relative_bias),
            ]
        };
        (0..2).flat_map(move |direction| {
            side(cell, direction)
                .into_iter()
                .map(move |own| row(DIRECTIONS[direction].0, own))
        })
    });
    let table = Table::new(
        "Estimates",
        [
            "Variance",
            "Obligors",
            "Moves",
            "Term",
            "Truth",
            "Mean",
            "s.d.",
            "Relative bias",
        ],
        rows,
    );
    report.table(
        table.caption("At variance 2 the thesis reports that baseline, x1, x2 and x3 shrink by 37, 44, 30 and 23 %."),
    );
    report
}
