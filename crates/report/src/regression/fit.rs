use notch::regression::{Coefficient, DirectionFit, LagFit, RegressOptions, Regression, Scan};
use notch::words::grouped;

use super::{DIRECTIONS, Outlook};
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot};
use crate::format::{level, number, p_phrase, p_value, percent};
use crate::{Cell, Report, Table};

fn headline(fits: [&DirectionFit; 2], options: &RegressOptions) -> String {
    let clarity = |own: &Coefficient| {
        Some(
            (own.estimate?
                / if options.robust {
                    own.robust_se?
                } else {
                    own.se?
                })
            .abs(),
        )
    };
    let all = fits.iter().zip(DIRECTIONS).flat_map(|(fit, (name, _))| {
        fit.coefficients
            .iter()
            .filter_map(move |own| Some((name, own, clarity(own)?)))
    });
    let Some((moves, clearest, _)) = all.max_by(|a, b| a.2.total_cmp(&b.2)) else {
        let [up, down] = fits.map(|fit| percent(fit.baseline));
        return format!(
            "With no covariate estimated, upgrades come at a rate of {up} a year and downgrades at {down}."
        );
    };
    let p = clearest.p_value.unwrap_or(1.0);
    if p >= 1.0 - options.level {
        return format!(
            "No covariate has a clear effect: each {} interval of a hazard ratio includes 1.",
            level(options.level)
        );
    }
    let subject = if clearest.term.contains('=') {
        clearest.term.clone()
    } else {
        format!("one more unit of {}", clearest.term)
    };
    format!(
        "The clearest effect: {subject} goes with {} times the rate of {} ({}).",
        number(clearest.hazard_ratio),
        moves.to_lowercase(),
        p_phrase(p)
    )
}

pub fn regression(
    result: &Regression,
    options: &RegressOptions,
    outlook: Option<&Outlook>,
) -> Report {
    let fits = [&result.up, &result.down];
    let mut report = Report::new(headline(fits, options));
    report.figure("Obligors", grouped(result.obligors));
    fits.iter()
        .zip(DIRECTIONS)
        .for_each(|(fit, (name, _))| report.figure(name, grouped(fit.events)));

    let mut terms: Vec<&String> = Vec::new();
    for own in fits.iter().flat_map(|fit| &fit.coefficients) {
        terms.extend((!terms.contains(&&own.term)).then_some(&own.term));
    }
    let mut forest = Plot::new(Axis::names("", &terms), Axis::new("Hazard ratio").log())
        .flipped()
        .level("", Ink::Muted, 1.0);
    let mut baselines = Plot::new(
        Axis::new("Years on the clock"),
        Axis::new("Cumulative intensity at x = 0").with_zero(),
    );
    for (fit, (name, ink)) in fits.into_iter().zip(DIRECTIONS) {
        let datum = |own: &Coefficient| {
            Some(Datum(
                terms.iter().position(|term| **term == own.term)? as f64,
                own.hazard_ratio,
                own.lower,
                own.upper,
            ))
        };
        forest = forest.with(
            Mark::Dots,
            name,
            ink,
            fit.coefficients.iter().filter_map(datum),
        );
        let straight = fit
            .baseline_curve
            .iter()
            .map(|point| (point.time, fit.baseline.map(|rate| rate * point.time)));
        baselines = baselines
            .with(
                Mark::Line,
                name,
                ink,
                fit.baseline_curve
                    .iter()
                    .map(|point| (point.time, point.estimate)),
            )
            .with(Mark::Dashed, "", ink, straight);
    }
    if !terms.is_empty() {
        let references: String = result
            .references
            .iter()
            .map(|(factor, level)| format!(" Levels of {factor} are set against {level}."))
            .collect();
        report.chart(
            Chart::plot("Hazard ratios", forest)
                .half()
                .caption(format!("With {} limits.{references}", level(options.level))),
        );
    }
    report.chart(
        Chart::plot("Cumulative baseline", baselines)
            .half()
            .caption("A bend away from its dashed line says that a baseline is not constant."),
    );
    if let Some(outlook) = outlook {
        outlook.add_to(&mut report);
    }
    for (fit, (name, _)) in fits.into_iter().zip(DIRECTIONS) {
        fit.scan
            .iter()
            .for_each(|scan| report.chart(scan_chart(scan, name)));
    }
    for (fit, (name, _)) in fits.into_iter().zip(DIRECTIONS) {
        report.table(coefficient_table(fit, name, options));
        if !fit.cumulative_baseline.is_empty() {
            let rows = fit
                .cumulative_baseline
                .iter()
                .map(|point| [Cell::number(point.time), Cell::number(point.estimate)]);
            report.table(Table::new(
                format!("{name}: cumulative baseline"),
                ["Years", "Estimate"],
                rows,
            ));
        }
    }
    let scan_rows = fits
        .into_iter()
        .zip(DIRECTIONS)
        .flat_map(|(fit, (name, _))| {
            fit.scan.iter().map(move |scan| {
                [
                    name.into(),
                    Cell::from(&scan.series),
                    Cell::count(scan.best_lag),
                    Cell::count(scan.sign_changes),
                ]
            })
        });
    if !options.scan.is_empty() {
        report.table(Table::new(
            "Lag scan",
            ["Moves", "Series", "Best lag, months", "Sign changes"],
            scan_rows,
        ));
    }
    report
}

fn coefficient_table(fit: &DirectionFit, name: &str, options: &RegressOptions) -> Table {
    let row = |own: &Coefficient| {
        let numbers = [
            own.estimate,
            own.se,
            own.robust_se,
            own.hazard_ratio,
            own.lower,
            own.upper,
        ]
        .map(Cell::number);
        let p = Cell::p_value(own.p_value)
            .strong_if(own.p_value.is_some_and(|p| p < 1.0 - options.level));
        [Cell::from(&own.term)]
            .into_iter()
            .chain(numbers)
            .chain([p])
            .collect::<Vec<_>>()
    };
    let test = fit.lr_test.map(|test| {
        format!(
            " Likelihood ratio {} on {} df, p-value {}.",
            number(test.statistic),
            test.df,
            p_value(test.p_value)
        )
    });
    let caption = format!(
        "Baseline {} a year (s.e. {}) from {} years at risk. AIC {}.{}",
        number(fit.baseline),
        number(fit.baseline_se),
        number(fit.exposure),
        number(fit.aic),
        test.unwrap_or_default(),
    );
    let headings = [
        "Term",
        "Estimate",
        "s.e.",
        "Robust s.e.",
        "Hazard ratio",
        "Lower",
        "Upper",
        "p-value",
    ];
    Table::new(
        format!("{name}: coefficients"),
        headings,
        fit.coefficients.iter().map(row),
    )
    .caption(caption)
}

fn scan_chart(scan: &Scan, moves: &str) -> Chart {
    let best = scan
        .lags
        .iter()
        .filter_map(|fit| fit.loglik)
        .fold(f64::MIN, f64::max);
    let curve = |value: fn(&LagFit) -> Option<f64>| {
        scan.lags
            .iter()
            .map(move |fit| (fit.lag as f64, value(fit).map(|loglik| loglik - best)))
    };
    let plot = Plot::new(
        Axis::count("Lag, months"),
        Axis::new("Log-likelihood, less its best"),
    )
    .with(Mark::Line, "Fit", Ink::Muted, curve(|fit| fit.loglik))
    .with(Mark::Line, "Smoothed", Ink::Text, curve(|fit| fit.smoothed))
    .with(
        Mark::Dots,
        "Positive effect",
        ORANGE,
        curve(|fit| fit.loglik.filter(|_| fit.estimate > Some(0.0)))
            .filter(|point| point.1.is_some()),
    )
    .with(
        Mark::Dots,
        "Negative effect",
        BLUE,
        curve(|fit| fit.loglik.filter(|_| fit.estimate <= Some(0.0)))
            .filter(|point| point.1.is_some()),
    );
    Chart::plot(format!("{moves} by the lag of {}", scan.series), plot).half()
}
