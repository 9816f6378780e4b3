//! Tests across grades or periods, the loss distribution and the study of the test's size.

use notch::backtest::{
    GradeVerdict, Loss, LossOptions, MultiPeriod, PeriodVerdict, Portfolio, PortfolioOptions,
    SizeRow, SizeStudy, SizeStudyOptions,
};
use notch::words::{counted, grouped, listed};

use super::marked;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot};
use crate::format::{level, number, percent};
use crate::{Cell, Report, Table};

fn label(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or("all")
}

/// `period` picks the ROC and CAP curves; by default the last that has them.
pub fn portfolio(result: &Portfolio, options: &PortfolioOptions, period: Option<&str>) -> Report {
    let (periods, alpha) = (&result.periods, options.alpha);
    let rejected = |p: fn(&PeriodVerdict) -> Option<f64>| {
        periods
            .iter()
            .filter(|own| p(own).is_some_and(|p| p <= alpha))
            .count()
    };
    let exact = match periods
        .iter()
        .any(|own| own.max_test.exact_p_value.is_some())
    {
        true => format!(
            "the exact test of all grades together rejects the PDs in {} of {}",
            rejected(|own| own.max_test.exact_p_value),
            counted(periods.len(), "period")
        ),
        false => {
            "the exact test of all grades together does not exist without correlation".to_owned()
        }
    };
    let mut report = Report::new(format!(
        "At the {} level, {exact}. Jeffreys, which assumes independent defaults, rejects in {}.",
        level(alpha),
        rejected(|own| Some(own.jeffreys_p_value))
    ));
    let names: Vec<&str> = periods.iter().map(|own| label(&own.period)).collect();
    report.hints.set_list("periods", names.iter().copied());
    let calibration = |own: &PeriodVerdict| {
        let facts = [
            label(&own.period).into(),
            Cell::count(own.obligors as usize),
            Cell::count(own.defaults as usize),
            Cell::percent(own.rate),
            Cell::percent(own.pd),
        ];
        let tests = [
            own.max_test.exact_p_value,
            Some(own.jeffreys_p_value),
            own.max_test.p_value,
            own.mean_square_test.p_value,
            own.hosmer_lemeshow.p_value,
            own.spiegelhalter.p_value,
        ];
        facts
            .into_iter()
            .chain(tests.map(|p| marked(p, alpha)))
            .collect::<Vec<_>>()
    };
    let headings = [
        "Period",
        "Obligors",
        "Defaults",
        "Rate",
        "PD",
        "Exact max",
        "Jeffreys†",
        "Asymptotic max",
        "Mean square",
        "Hosmer-Lemeshow†",
        "Spiegelhalter†",
    ];
    report.table(
        Table::new(
            "P-values of the portfolio tests",
            headings,
            periods.iter().map(calibration),
        )
        .caption("A dagger marks the tests that assume independent defaults."),
    );

    let ranked = || {
        periods
            .iter()
            .rev()
            .filter(|own| own.auc.estimate.is_some())
    };
    if let Some(own) = ranked()
        .find(|own| Some(label(&own.period)) == period)
        .or(ranked().next())
    {
        for (title, x, along) in [
            ("ROC", "Share of survivors", 0),
            ("CAP", "Share of obligors", 2),
        ] {
            let plot = Plot::new(
                Axis::percent(format!("{x}, worst PD first")),
                Axis::percent("Share of defaulters").range([0.0, 1.0]),
            )
            .with(
                Mark::Dashed,
                "No discrimination",
                Ink::Muted,
                [(0.0, 0.0), (1.0, 1.0)],
            )
            .with(
                Mark::Line,
                "The PDs",
                BLUE,
                own.auc.curve.iter().map(|point| (point[along], point[1])),
            );
            report
                .chart(Chart::plot(format!("{title} curve, {}", label(&own.period)), plot).third());
        }
        let aucs = periods
            .iter()
            .zip(0..)
            .map(|(own, x)| Datum(f64::from(x), own.auc.estimate, own.auc.lower, own.auc.upper));
        let plot = Plot::new(Axis::names("Period", &names), Axis::new("AUC"))
            .level("Initial AUC", ORANGE, options.initial_auc)
            .with(Mark::Dots, "", BLUE, aucs);
        report.chart(Chart::plot("AUC by period", plot).third());
    }
    let ranking = |PeriodVerdict {
                       period, auc, brier, ..
                   }: &PeriodVerdict| {
        let [estimate, lower, upper, ratio, brier] = [
            auc.estimate,
            auc.lower,
            auc.upper,
            auc.accuracy_ratio,
            Some(*brier),
        ]
        .map(Cell::number);
        [
            label(period).into(),
            estimate,
            lower,
            upper,
            ratio,
            marked(auc.p_value, alpha),
            brier,
        ]
    };
    report.table(
        Table::new(
            "Discrimination",
            [
                "Period",
                "AUC",
                "Lower",
                "Upper",
                "Accuracy ratio",
                "p-value of a loss",
                "Brier score",
            ],
            periods.iter().map(ranking),
        )
        .folded(),
    );
    report
}

pub fn multi_period(result: &MultiPeriod, alpha: f64) -> Report {
    let grades = &result.grades;
    let rejected: Vec<&str> = grades
        .iter()
        .filter(|own| {
            own.exact_p_value
                .or(own.normal_test.p_value)
                .is_some_and(|p| p <= alpha)
        })
        .map(|own| label(&own.grade))
        .collect();
    let mut report = Report::new(match rejected.is_empty() {
        true => {
            format!(
                "Over all periods, no grade has more defaults than its PD allows at the {} level.",
                level(alpha)
            )
        }
        false => format!(
            "Over all periods, there are more defaults than the PD allows at the {} level in {}.",
            level(alpha),
            listed(&rejected)
        ),
    });
    let points = |count: fn(&GradeVerdict) -> f64| {
        grades
            .iter()
            .zip(0..)
            .map(move |(own, x)| (f64::from(x), count(own)))
    };
    let plot = Plot::new(
        Axis::names(
            "Grade",
            &grades
                .iter()
                .map(|own| label(&own.grade))
                .collect::<Vec<_>>(),
        ),
        Axis::new("Defaults").with_zero(),
    )
    .with(
        Mark::Bars,
        "Expected",
        BLUE,
        points(|own| own.expected_defaults),
    )
    .with(
        Mark::Dots,
        "Observed",
        ORANGE,
        points(|own| own.defaults as f64),
    );
    report.chart(Chart::plot("Defaults over all periods", plot));
    let row = |own: &GradeVerdict| {
        let [periods, obligors, defaults] =
            [own.periods, own.obligors as usize, own.defaults as usize].map(Cell::count);
        [
            label(&own.grade).into(),
            periods,
            obligors,
            defaults,
            Cell::number(own.expected_defaults),
            marked(own.exact_p_value, alpha),
            marked(own.normal_test.p_value, alpha),
        ]
    };
    let table = Table::new(
        "Multi-period tests",
        [
            "Grade",
            "Periods",
            "Obligors",
            "Defaults",
            "Expected",
            "Exact p-value",
            "Normal test",
        ],
        grades.iter().map(row),
    );
    report.table(table.caption("Both tests are one-sided, and take the periods as independent."));
    report
}

pub fn loss(result: &Loss, options: &LossOptions) -> Report {
    let quantiles = || {
        options
            .quantiles
            .iter()
            .copied()
            .zip(result.quantiles.iter().copied())
    };
    let tail = quantiles().next_back().map(|(own, loss)| {
        format!(
            " With probability {} it is at most {}.",
            level(own),
            number(loss)
        )
    });
    let mut report = Report::new(format!(
        "The expected loss is {}.{}",
        number(result.mean),
        tail.unwrap_or_default()
    ));
    report.figure("Expected defaults", number(result.expected_defaults));
    report.figure("Standard deviation", number(result.variance.sqrt()));
    let plot = Plot::new(
        Axis::new("Loss"),
        Axis::percent("Probability of each bin").with_zero(),
    )
    .with(Mark::Bars, "", BLUE, result.bins.iter().copied());
    let plot = quantiles().zip(1..).fold(plot, |plot, ((own, loss), ink)| {
        plot.marker(format!("{} quantile", level(own)), Ink::Series(ink), loss)
    });
    report.chart(Chart::plot("Loss distribution", plot));
    let rows = quantiles()
        .chain(result.cdf.iter().copied().zip(options.at.iter().copied()))
        .map(|(probability, loss)| [Cell::number(loss), Cell::shown_as(probability, level)]);
    report.table(Table::new(
        "Quantiles",
        ["Loss", "Probability of at most that"],
        rows,
    ));
    report
}

pub fn size_study(result: &SizeStudy, options: &SizeStudyOptions) -> Report {
    let first = &result.rows[0];
    let mut report = Report::new(options.alpha.first().map_or("No test size was given.".to_owned(), |&alpha| {
        format!(
            "With {} obligors, the asymptotic test at {} rejects a true PD with probability {}.",
            grouped(first.obligors),
            level(alpha),
            percent(first.exact_size[0])
        )
    }));
    report.figure("Correlation", number(result.rho));
    let mut plot = Plot::new(
        Axis::count("Obligors").log(),
        Axis::percent("True size").with_zero(),
    );
    for (position, &alpha) in options.alpha.iter().enumerate() {
        let (ink, sizes) = (Ink::Series(position), |pick: fn(&SizeRow) -> &Vec<f64>| {
            result
                .rows
                .iter()
                .map(move |row| (row.obligors as f64, pick(row)[position]))
        });
        plot = plot
            .level("", ink, alpha)
            .with(
                Mark::Line,
                format!("Exact at {}", level(alpha)),
                ink,
                sizes(|row| &row.exact_size),
            )
            .with(
                Mark::Dots,
                format!("Simulated at {}", level(alpha)),
                ink,
                sizes(|row| &row.size),
            );
    }
    report.chart(
        Chart::plot("True size of the asymptotic test", plot)
            .caption("The dashed lines are the nominal sizes."),
    );
    let sizes = options.alpha.iter().flat_map(|&alpha| {
        [
            format!("Size at {}", level(alpha)),
            "exact".to_owned(),
            "thesis".to_owned(),
        ]
    });
    let headings = ["Obligors".to_owned()]
        .into_iter()
        .chain(sizes)
        .chain(["Distance", "exact", "thesis", "Kolmogorov"].map(String::from));
    let row = |row: &SizeRow| {
        let printed = |alpha: Option<f64>| {
            crate::printed::backtest_size(result.rho, options.pd?, row.obligors, alpha)
        };
        let sizes = (0..options.alpha.len()).flat_map(|own| {
            [
                Some(row.size[own]),
                Some(row.exact_size[own]),
                printed(Some(options.alpha[own])),
            ]
        });
        let shares = sizes.chain([
            Some(row.distance),
            Some(row.exact_distance),
            printed(None),
            Some(row.exact_kolmogorov),
        ]);
        [Cell::count(row.obligors)]
            .into_iter()
            .chain(shares.map(Cell::percent))
            .collect::<Vec<_>>()
    };
    report.table(Table::new("Sizes and distances", headings, result.rows.iter().map(row)).caption("The thesis prints tables for a PD of 0.01 with correlations of 0.1, 0.2 and 0.3, and for 0.05 with 0.1 and 0.2."));
    report
}
