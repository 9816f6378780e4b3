use notch::cds::{
    Candidate, CompareOptions, Comparison, Correlation, Effects, Estimate, Fit, FitOptions,
    Parameter, Terms,
};
use notch::words::grouped;

use super::{label, show_effects};
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot};
use crate::format::{capitalised, fixed, level, number, p_phrase};
use crate::{Cell, Report, Table};

fn effects_name(effects: Effects) -> &'static str {
    match effects {
        Effects::Fixed => "fixed effects",
        Effects::Name => "name effects",
        Effects::Time => "time effects",
        _ => "both effects",
    }
}

fn model_name(own: &Candidate) -> String {
    let terms = match own.terms {
        Terms::None => "no regressor",
        Terms::LagAndIndex => "lag and index",
        terms => terms.name(),
    };
    format!(
        "{}, {terms}{}",
        effects_name(own.effects),
        if own.ar1 { ", AR(1)" } else { "" }
    )
}

/// The sentence, the chart and the table of a correlation function.
fn correlation_report(own: &Correlation, day: usize, observed: &[Option<f64>]) -> (Report, Table) {
    let stationary = [&own.stationary_same_name, &own.stationary_cross_name]
        .map(|values| values.as_deref().unwrap_or_default());
    let at = |values: &[Option<f64>], lag: usize| values.get(lag).copied().flatten();
    let both = |start: &[Option<f64>], limit: &[Option<f64>], lag: usize| match at(limit, lag) {
        Some(limit) => format!(
            "{} from day {day} and {} in the long run",
            number(at(start, lag)),
            number(limit)
        ),
        None => format!("{} from day {day}", number(at(start, lag))),
    };
    let over_time = if own.same_name.len() > 1 {
        format!(
            " One name's correlation with its next day is {}.",
            both(&own.same_name, stationary[0], 1)
        )
    } else {
        String::new()
    };
    let mut report = Report::new(format!(
        "In this model the correlation of two names is {}.{over_time}",
        both(&own.cross_name, stationary[1], 0)
    ));
    let by_lag = |values: &[Option<f64>]| {
        (0..)
            .map(f64::from)
            .zip(values.iter().copied())
            .collect::<Vec<_>>()
    };
    let plot = Plot::new(
        Axis::count("Lag, days"),
        Axis::new("Correlation").with_zero(),
    )
    .with(
        Mark::Line,
        "Same name, stationary",
        BLUE,
        by_lag(stationary[0]),
    )
    .with(
        Mark::Dashed,
        format!("Same name, from day {day}"),
        BLUE,
        by_lag(&own.same_name),
    )
    .with(
        Mark::Line,
        "Two names, stationary",
        ORANGE,
        by_lag(stationary[1]),
    )
    .with(
        Mark::Dashed,
        format!("Two names, from day {day}"),
        ORANGE,
        by_lag(&own.cross_name),
    )
    .with(
        Mark::Dots,
        "Observed autocorrelation",
        Ink::Muted,
        by_lag(observed),
    );
    report.chart(Chart::plot("Correlation by lag", plot).caption("Given the first date's spreads and the index. The thesis counts from day 1, when little has built up. The observed values leave out any name effect."));
    let row = |lag: usize| {
        [
            vec![Cell::count(lag)],
            [
                &own.same_name[..],
                stationary[0],
                &own.cross_name,
                stationary[1],
            ]
            .map(|values| Cell::number(at(values, lag)))
            .to_vec(),
        ]
        .concat()
    };
    let headings = [
        "Lag".to_owned(),
        format!("Same name, day {day}"),
        "Same name, stationary".to_owned(),
        format!("Two names, day {day}"),
        "Two names, stationary".to_owned(),
    ];
    (
        report,
        Table::new(
            "Correlation function",
            headings,
            (0..own.same_name.len()).map(row),
        ),
    )
}

pub fn correlation(result: &Correlation, day: usize) -> Report {
    let (mut report, table) = correlation_report(result, day, &[]);
    report.table(table);
    report
}

pub fn fit(result: &Fit, options: &FitOptions) -> Report {
    let (mut report, function) = correlation_report(
        &result.correlation,
        options.horizon.day,
        &result.observed_acf,
    );
    report.figure("Observations", grouped(result.n_obs));
    report.figure(
        format!("Log-likelihood, {}", options.method.name().to_uppercase()),
        fixed(result.loglik, 2),
    );
    report.figure("AIC", fixed(result.aic, 1));
    let optional = [
        (
            "Test of AR(1)",
            result.ar1_test.map(|test| p_phrase(test.p_value)),
        ),
        ("Adjusted R²", result.r2_adj.map(number)),
        ("Nickell bias of eta", result.nickell_bias.map(number)),
    ];
    report.figures.extend(
        optional
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?))),
    );
    let row = |(&parameter, own): (&Parameter, &Option<Estimate>)| {
        let own = own.as_ref()?;
        Some(
            [
                vec![label(parameter).into()],
                [Some(own.estimate), own.se, own.lower, own.upper]
                    .map(Cell::precise)
                    .to_vec(),
            ]
            .concat(),
        )
    };
    let table = Table::new(
        "Estimates",
        ["Parameter", "Estimate", "s.e.", "Lower", "Upper"],
        result.parameters.iter().filter_map(row),
    );
    report.table(table.caption(format!(
        "{} intervals; Satterthwaite's for the variances.",
        level(options.level)
    )));
    show_effects(
        &mut report,
        &result.outline,
        [result.name_effects.as_ref(), result.time_effects.as_ref()],
    );
    if !result.phi_profile.is_empty() {
        let estimate = result.parameters[&Parameter::Phi].map(|own| own.estimate.atanh());
        let profile = result
            .phi_profile
            .iter()
            .map(|&(phi, loglik)| (phi.atanh(), loglik - result.loglik));
        let plot = Plot::new(
            Axis::new("atanh(phi)"),
            Axis::new("Log-likelihood, less its maximum"),
        )
        .with(Mark::Line, "", BLUE, profile)
        .marker("Estimate", ORANGE, estimate);
        report.chart(Chart::plot("Likelihood profile in phi", plot).caption(
            "On this scale 1 is phi = 0.76, 2 is 0.96 and 3 is 0.995. Two humps mean that eta and phi can swap roles.",
        ));
    }
    report.table(function);
    report
}

pub fn compare(result: &Comparison, options: &CompareOptions) -> Report {
    let Some(best) = result.best.map(|best| &result.models[best]) else {
        return Report::new("None of the models can be fitted.");
    };
    let crosses = || result.models.iter().filter_map(|own| own.cross_name);
    let mut report = Report::new(format!(
        "The best model by AIC has {}, and implies a correlation of {} between two names. The {} models imply anything from {} to {}.",
        model_name(best),
        number(best.cross_name),
        result.models.len(),
        number(crosses().reduce(f64::min)),
        number(crosses().reduce(f64::max)),
    ));
    let excess = |own: &Candidate| Some(own.aic? - best.aic?);
    let mut ranked: Vec<&Candidate> = result.models.iter().collect();
    ranked.sort_by(|a, b| {
        a.aic
            .unwrap_or(f64::MAX)
            .total_cmp(&b.aic.unwrap_or(f64::MAX))
    });

    let mut plot = Plot::new(
        Axis::new("Correlation of two names"),
        Axis::new("AIC above the best, plus 1").log(),
    );
    for (position, &effects) in Effects::ALL.iter().enumerate() {
        let dots = ranked
            .iter()
            .filter(|own| own.effects == effects)
            .filter_map(|own| Some((own.cross_name?, 1.0 + excess(own)?)));
        plot = plot.with(
            Mark::Dots,
            capitalised(effects_name(effects)),
            Ink::Series(position),
            dots,
        );
    }
    report.chart(Chart::plot("Fit against implied correlation", plot).caption(
        "Lower is better. A model without time effects has no correlation across names, however well it fits.",
    ));

    let row = |own: &&Candidate| {
        let flags = [
            ("effects", own.effects.name()),
            ("terms", own.terms.name()),
            ("ar1", if own.ar1 { "true" } else { "" }),
            ("method", "ml"),
        ];
        let name = Cell::from(capitalised(&model_name(own))).leading_to(
            "cds/fit",
            &flags,
            "Open this model's estimates",
        );
        let fit =
            [own.aic, excess(own)].map(|value| Cell::shown_as(value, |value| fixed(value, 1)));
        let implied = [
            own.cross_name,
            own.stationary_cross_name,
            own.same_name,
            own.stationary_same_name,
        ]
        .map(|value| Cell::shown_as(value, |value| fixed(value, 3)));
        [&[name][..], &fit, &implied].concat()
    };
    let from_day = |what: &str| format!("{what}, day {}", options.day);
    let headings = [
        "Model",
        "AIC",
        "Above the best",
        &from_day("Two names"),
        "Two names, stationary",
        &from_day("Next day"),
        "Next day, stationary",
    ];
    report.table(
        Table::new("Models", headings, ranked.iter().map(row))
            .caption("All by maximum likelihood, on the same observations."),
    );
    report
}
