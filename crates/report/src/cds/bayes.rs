use notch::cds::{Bayes, BayesOptions, Parameter, Posterior};
use notch::words::{counted, grouped};

use super::{label, show_effects};
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot, histogram};
use crate::format::{fixed, level, number};
use crate::{Cell, Report, Table};

/// The points of one chain's trace.
const TRACE_POINTS: usize = 120;

fn headline(result: &Bayes, options: &BayesOptions) -> String {
    let is_shared = result.time_effects.is_some();
    let (subject, parameter) = if is_shared {
        ("the correlation of two names", Parameter::CrossName)
    } else {
        (
            "one name's correlation with its next day",
            Parameter::SameName,
        )
    };
    let doubt = if result.converged {
        ""
    } else {
        " The chains should not be trusted yet."
    };
    match result.parameters[&parameter] {
        Some(own) => format!(
            "The posterior mean of {subject} is {} from day {}, with a {} interval from {} to {}.{doubt}",
            number(own.mean),
            options.day,
            level(options.level),
            number(own.lower),
            number(own.upper)
        ),
        None => format!(
            "The model is explosive, and has no correlation from day {}.{doubt}",
            options.day
        ),
    }
}

/// `None` for normal effects.
fn effect_density_chart(result: &Bayes) -> Option<Chart> {
    let tree = result.effect_density.as_ref()?;
    let grid = || tree.x.iter().copied();
    let tree_points = grid().zip(tree.density.iter().copied());
    let normal_points = grid().zip(result.normal_effect_density()?);
    let normal_name = "Normal with the same mean and variance";
    let y_axis = Axis::new("Density").with_zero();
    let plot = Plot::new(Axis::new("Intercept plus effect"), y_axis)
        .with(Mark::Line, "Polya tree", BLUE, tree_points)
        .with(Mark::Dashed, normal_name, ORANGE, normal_points);
    Some(Chart::plot("Distribution of the effects", plot))
}

pub fn bayes(result: &Bayes, options: &BayesOptions) -> Report {
    let mut report = Report::new(headline(result, options));
    let varying: Vec<(Parameter, Posterior)> = result
        .parameters
        .iter()
        .filter_map(|(&parameter, own)| Some((parameter, own.filter(|own| own.sd > 0.0)?)))
        .collect();
    let chains = &result.draws[&Parameter::Mu];
    report.figure(
        "Draws",
        format!(
            "{} in {}",
            grouped(chains.iter().map(Vec::len).sum()),
            counted(chains.len(), "chain")
        ),
    );
    let show = |value: Option<f64>, decimals: usize| fixed(value.unwrap_or(f64::NAN), decimals);
    report.figure(
        "Highest R-hat",
        show(
            varying.iter().filter_map(|own| own.1.rhat).reduce(f64::max),
            3,
        ),
    );
    report.figure(
        "Least effective size",
        show(
            varying.iter().filter_map(|own| own.1.ess).reduce(f64::min),
            0,
        ),
    );

    let trace = |&(parameter, _): &(Parameter, Posterior)| {
        let plot = Plot::new(
            Axis::count("Draw").range([0.0, options.draws as f64]),
            Axis::new(label(parameter)),
        );
        result.draws[&parameter]
            .iter()
            .take(8)
            .enumerate()
            .fold(plot, |plot, (chain, draws)| {
                let points = (0..)
                    .map(f64::from)
                    .zip(draws.iter().copied())
                    .step_by(options.draws.div_ceil(TRACE_POINTS));
                plot.with(
                    Mark::Thin,
                    format!("Chain {}", chain + 1),
                    Ink::Series(chain),
                    points,
                )
            })
    };
    report.chart(
        Chart::grid("Traces", varying.iter().map(trace).collect(), Some(3))
            .caption("Chains that agree overlap like noise, without trends."),
    );
    let density = |&(parameter, own): &(Parameter, Posterior)| {
        let draws = result.draws[&parameter].concat();
        let ends = [
            own.lower - 0.6 * (own.median - own.lower),
            own.upper + 0.6 * (own.upper - own.median),
        ];
        Plot::new(Axis::new("Value"), Axis::new(label(parameter)).with_zero())
            .zones("Interval", Ink::Muted, [[own.lower, own.upper]])
            .with(Mark::Bars, "", BLUE, histogram(&draws, ends))
    };
    report.chart(Chart::grid(
        "Posterior densities",
        varying.iter().map(density).collect(),
        Some(3),
    ));
    let row = |&(parameter, own): &(Parameter, Posterior)| {
        let values = [
            own.mean,
            own.sd,
            own.median,
            own.lower,
            own.upper,
            own.hpd_lower,
            own.hpd_upper,
        ]
        .map(Cell::precise);
        [
            &[label(parameter).into()][..],
            &values,
            &[
                Cell::shown_as(own.rhat, |rhat| fixed(rhat, 3)),
                Cell::shown_as(own.ess, |ess| fixed(ess, 0)),
            ],
        ]
        .concat()
    };
    let headings = [
        "Parameter",
        "Mean",
        "s.d.",
        "Median",
        "Lower",
        "Upper",
        "HPD lower",
        "HPD upper",
        "R-hat",
        "Effective size",
    ];
    report.table(Table::new("Posterior", headings, varying.iter().map(row)));
    if let Some(chart) = effect_density_chart(result) {
        report.chart(chart);
    }
    show_effects(
        &mut report,
        &result.outline,
        [result.name_effects.as_ref(), result.time_effects.as_ref()],
    );
    report
}
