//! The posterior of one model, and the chains behind it.

use notch::cds::{Bayes, BayesOptions, Parameter, Posterior};
use notch::words::{counted, grouped};

use super::effects::{show_name_effects, show_time_effects};
use super::numbered;
use crate::chart::{Axis, BLUE, Chart, Ink, Mark, ORANGE, Plot, histogram};
use crate::format::{fixed, level, number};
use crate::{Cell, Report, Table};

/// The points of one chain's trace, which is drawn small.
const TRACE_POINTS: usize = 120;
/// More traces in one plot could not be told apart.
const MOST_TRACES: usize = 8;
/// The plots side by side in a grid of parameters.
const GRID_COLUMNS: usize = 3;
/// A histogram reaches beyond each end of the interval by this share of the way from the median.
const HISTOGRAM_MARGIN: f64 = 0.6;
const RHAT_DECIMALS: usize = 3;

/// A parameter that the model has, and whose draws are not all the same.
struct Sampled {
    parameter: Parameter,
    posterior: Posterior,
}

/// The report on [`notch::cds::bayes()`].
pub fn bayes(result: &Bayes, options: &BayesOptions) -> Report {
    let sampled = sampled_parameters(result);
    let mut report = Report::new(headline(result, options));
    add_figures(&mut report, result, &sampled);
    report.chart(trace_chart(result, &sampled, options));
    report.chart(histogram_chart(result, &sampled));
    report.table(posterior_table(&sampled));
    if let Some(chart) = effect_density_chart(result) {
        report.chart(chart);
    }
    if let Some(effects) = &result.name_effects {
        show_name_effects(&mut report, &result.outline, effects);
    }
    if let Some(effects) = &result.time_effects {
        show_time_effects(&mut report, &result.outline, effects);
    }
    report
}

fn sampled_parameters(result: &Bayes) -> Vec<Sampled> {
    let mut sampled = Vec::new();
    for (&parameter, &posterior) in &result.parameters {
        if let Some(posterior) = posterior
            && posterior.sd > 0.0
        {
            sampled.push(Sampled {
                parameter,
                posterior,
            });
        }
    }
    sampled
}

fn headline(result: &Bayes, options: &BayesOptions) -> String {
    // Without time effects two names do not correlate, so there the next day is of more interest.
    let (parameter, subject) = match result.time_effects {
        Some(_) => (Parameter::CrossName, "the correlation of two names"),
        None => (
            Parameter::SameName,
            "one name's correlation with its next day",
        ),
    };
    let day = options.day;
    let mut headline = match result.parameters[&parameter] {
        Some(posterior) => format!(
            "The posterior mean of {subject} is {} from day {day}, with a {} interval from {} to \
             {}.",
            number(posterior.mean),
            level(options.level),
            number(posterior.lower),
            number(posterior.upper)
        ),
        None => format!("The model is explosive, and has no correlation from day {day}."),
    };
    if !result.converged {
        headline += " The chains should not be trusted yet.";
    }
    headline
}

fn add_figures(report: &mut Report, result: &Bayes, sampled: &[Sampled]) {
    let chains = &result.draws[&Parameter::Mu];
    let n_draws = grouped(chains.iter().map(Vec::len).sum());
    let n_chains = counted(chains.len(), "chain");
    report.figure("Draws", format!("{n_draws} in {n_chains}"));

    let posteriors = || sampled.iter().map(|entry| entry.posterior);
    let rhats = posteriors().filter_map(|posterior| posterior.rhat);
    let sizes = posteriors().filter_map(|posterior| posterior.ess);
    let highest_rhat = rhats.reduce(f64::max).unwrap_or(f64::NAN);
    let least_size = sizes.reduce(f64::min).unwrap_or(f64::NAN);
    report.figure("Highest R-hat", fixed(highest_rhat, RHAT_DECIMALS));
    report.figure("Least effective size", fixed(least_size, 0));
}

fn trace_chart(result: &Bayes, sampled: &[Sampled], options: &BayesOptions) -> Chart {
    let plots = sampled
        .iter()
        .map(|entry| trace_plot(entry.parameter, &result.draws[&entry.parameter], options))
        .collect();
    Chart::grid("Traces", plots, Some(GRID_COLUMNS))
        .caption("Chains that agree overlap like noise, without trends.")
        .omitting(trace_omission(result, options))
}

/// A trace has one draw in so many.
fn trace_stride(options: &BayesOptions) -> usize {
    options.draws.div_ceil(TRACE_POINTS)
}

fn trace_omission(result: &Bayes, options: &BayesOptions) -> String {
    let mut sentences = Vec::new();
    let chains = result.draws[&Parameter::Mu].len();
    if chains > MOST_TRACES {
        sentences.push(format!(
            "These are the first {MOST_TRACES} of {chains} chains."
        ));
    }
    let stride = trace_stride(options);
    if stride > 1 {
        sentences.push(format!("One draw in {} is shown.", grouped(stride)));
    }
    sentences.join(" ")
}

fn trace_plot(parameter: Parameter, chains: &[Vec<f64>], options: &BayesOptions) -> Plot {
    let x_axis = Axis::count("Draw").range([0.0, options.draws as f64]);
    let mut plot = Plot::new(x_axis, Axis::new(parameter.label()));
    let stride = trace_stride(options);
    for (position, draws) in chains.iter().take(MOST_TRACES).enumerate() {
        let name = format!("Chain {}", position + 1);
        let points = numbered(draws).step_by(stride);
        plot = plot.with(Mark::Thin, name, Ink::Series(position), points);
    }
    plot
}

fn histogram_chart(result: &Bayes, sampled: &[Sampled]) -> Chart {
    let plots = sampled
        .iter()
        .map(|entry| histogram_plot(entry, &result.draws[&entry.parameter]))
        .collect();
    Chart::grid("Posterior densities", plots, Some(GRID_COLUMNS))
}

fn histogram_plot(entry: &Sampled, chains: &[Vec<f64>]) -> Plot {
    let Posterior {
        lower,
        median,
        upper,
        ..
    } = entry.posterior;
    let least = lower - HISTOGRAM_MARGIN * (median - lower);
    let most = upper + HISTOGRAM_MARGIN * (upper - median);
    let bars = histogram(&chains.concat(), [least, most]);
    let y_axis = Axis::new(entry.parameter.label()).with_zero();
    Plot::new(Axis::new("Value"), y_axis)
        .zones("Interval", Ink::Muted, [[lower, upper]])
        .with(Mark::Bars, "", BLUE, bars)
}

fn posterior_table(sampled: &[Sampled]) -> Table {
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
    let row = |entry: &Sampled| {
        let posterior = &entry.posterior;
        [
            Cell::from(entry.parameter.label()),
            Cell::precise(posterior.mean),
            Cell::precise(posterior.sd),
            Cell::precise(posterior.median),
            Cell::precise(posterior.lower),
            Cell::precise(posterior.upper),
            Cell::precise(posterior.hpd_lower),
            Cell::precise(posterior.hpd_upper),
            Cell::shown_as(posterior.rhat, |rhat| fixed(rhat, RHAT_DECIMALS)),
            Cell::shown_as(posterior.ess, |ess| fixed(ess, 0)),
        ]
    };
    Table::new("Posterior", headings, sampled.iter().map(row))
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
