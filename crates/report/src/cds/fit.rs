//! One model by maximum likelihood.

use notch::cds::{Fit, FitOptions, Parameter};
use notch::words::grouped;

use super::correlation::CorrelationFunction;
use super::effects::{show_name_effects, show_time_effects};
use crate::chart::{Axis, BLUE, Chart, Mark, ORANGE, Plot};
use crate::format::{fixed, level, number, p_phrase};
use crate::{Cell, Report, Table};

/// The report on [`notch::cds::fit()`]. It leads with the correlations that the model implies.
pub fn fit(result: &Fit, options: &FitOptions) -> Report {
    let function = CorrelationFunction::new(&result.correlation, options.horizon.day);
    let mut report = Report::new(function.headline());
    add_figures(&mut report, result, options);
    report.chart(function.chart(&result.observed_acf));
    report.table(estimate_table(result, options));
    if let Some(effects) = &result.name_effects {
        show_name_effects(&mut report, &result.outline, effects);
    }
    if let Some(effects) = &result.time_effects {
        show_time_effects(&mut report, &result.outline, effects);
    }
    if !result.phi_profile.is_empty() {
        report.chart(profile_chart(result));
    }
    report.table(function.table());
    report
}

fn add_figures(report: &mut Report, result: &Fit, options: &FitOptions) {
    let method = options.method.name().to_uppercase();
    report.figure("Observations", grouped(result.n_obs));
    report.figure(format!("Log-likelihood, {method}"), fixed(result.loglik, 2));
    report.figure("AIC", fixed(result.aic, 1));
    if let Some(test) = result.ar1_test {
        report.figure("Test of AR(1)", p_phrase(test.p_value));
    }
    if let Some(r2) = result.r2_adj {
        report.figure("Adjusted R²", number(r2));
    }
    if let Some(bias) = result.nickell_bias {
        report.figure("Nickell bias of eta", number(bias));
    }
}

fn estimate_table(result: &Fit, options: &FitOptions) -> Table {
    let headings = ["Parameter", "Estimate", "s.e.", "Lower", "Upper"];
    let mut rows = Vec::new();
    for (parameter, estimate) in &result.parameters {
        let Some(estimate) = estimate else { continue };
        rows.push([
            Cell::from(parameter.label()),
            Cell::precise(estimate.estimate),
            Cell::precise(estimate.se),
            Cell::precise(estimate.lower),
            Cell::precise(estimate.upper),
        ]);
    }
    Table::new("Estimates", headings, rows).caption(format!(
        "{} intervals; Satterthwaite's for the variances.",
        level(options.level)
    ))
}

/// Over `atanh(phi)`, which spreads out the values near 1.
fn profile_chart(result: &Fit) -> Chart {
    let estimate = result.parameters[&Parameter::Phi].map(|phi| phi.estimate.atanh());
    let profile = result
        .phi_profile
        .iter()
        .map(|&(phi, loglik)| (phi.atanh(), loglik - result.loglik));
    let y_axis = Axis::new("Log-likelihood, less its maximum");
    let plot = Plot::new(Axis::new("atanh(phi)"), y_axis)
        .with(Mark::Line, "", BLUE, profile)
        .marker("Estimate", ORANGE, estimate);
    Chart::plot("Likelihood profile in phi", plot).caption(
        "On this scale 1 is phi = 0.76, 2 is 0.96 and 3 is 0.995. Two humps mean that eta and phi \
         can swap roles.",
    )
}
