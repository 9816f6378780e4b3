//! The log-likelihood at given parameters, and the fit.

use notch::frailty::{Fit, FrailtyTest, Loglik, Periods};
use notch::words::{counted, grouped};

use super::cycle::add_cycle;
use crate::format::{MISSING, fixed, number, p_phrase, p_value};
use crate::{Cell, Report, Table};

/// The headline speaks of a common factor at a smaller p-value.
const SIGNIFICANCE: f64 = 0.05;

/// The log-likelihood at given parameters, with its check if there is one.
pub fn loglik(result: &Loglik) -> Report {
    let headline = match result.loglik {
        Some(loglik) => format!("The log-likelihood is {}.", loglik_text(Some(loglik))),
        None => "The likelihood is undefined here.".to_owned(),
    };
    let mut report = Report::new(headline);
    let constant = loglik_text(Some(result.poisson_constant));
    report.figure("Poisson constant", constant);
    if let Some(check) = result.check {
        report.figure("Exact", loglik_text(check.exact));
        report.figure("Error", loglik_text(check.error));
    }
    report
}

/// With enough decimals to compare two methods.
fn loglik_text(value: Option<f64>) -> String {
    match value {
        Some(value) => fixed(value, 4),
        None => MISSING.to_owned(),
    }
}

/// A fit of these periods: whether there is a cycle, its path, and the estimates.
pub fn fit(fit: &Fit, periods: &Periods) -> Report {
    let mut report = Report::new(headline(fit));
    add_figures(&mut report, fit);
    add_cycle(&mut report, fit, periods);
    report.table(estimate_table(fit));
    report
}

/// Says whether the periods show a common factor.
pub(super) fn headline(fit: &Fit) -> String {
    if !fit.converged {
        return "The fit did not converge, so these estimates may not be a maximum.".to_owned();
    }
    if fit.at_boundary {
        return "There is no sign of a common factor: constant intensities fit as well as any \
                frailty."
            .to_owned();
    }
    let worst = worst_period_sentence(fit);
    let Some(test) = fit.test else {
        return format!(
            "With these settings there is no test against constant intensities.{worst}"
        );
    };
    let best_p_value = test.p_bootstrap.unwrap_or(test.p_value);
    let evidence = p_phrase(best_p_value);
    if best_p_value < SIGNIFICANCE {
        format!(
            "The periods differ more than chance allows, as a common factor would make them \
             ({evidence}).{worst}"
        )
    } else {
        format!("The evidence for a common factor is weak ({evidence}).")
    }
}

/// With a space before it, or empty without a path.
fn worst_period_sentence(fit: &Fit) -> String {
    let path = fit.path.iter();
    let Some(worst) = path.max_by(|a, b| a.down_factor.total_cmp(&b.down_factor)) else {
        return String::new();
    };
    format!(
        " The worst period is {}, at {} times the baseline rate.",
        worst.period,
        number(worst.down_factor)
    )
}

pub(super) fn add_figures(report: &mut Report, fit: &Fit) {
    for (parameter, estimate) in &fit.estimates {
        report.figure(parameter.name(), number(estimate.estimate));
    }
    report.figure("Periods", grouped(fit.n_periods));
    report.figure("Log-likelihood", fixed(fit.loglik, 2));
    if let Some(check) = fit.check {
        report.figure("Approximation error", loglik_text(check.error));
    }
}

pub(super) fn estimate_table(fit: &Fit) -> Table {
    let headings = [
        "Parameter",
        "Estimate",
        "s.e.",
        "Lower",
        "Upper",
        "Without frailty",
    ];
    let rows = fit.estimates.iter().map(|(parameter, estimate)| {
        let note = if estimate.fixed { " (fixed)" } else { "" };
        [
            Cell::from(format!("{}{note}", parameter.name())),
            Cell::number(estimate.estimate),
            Cell::number(estimate.se),
            Cell::number(estimate.lower),
            Cell::number(estimate.upper),
            Cell::number(fit.no_frailty.baselines.get(parameter).copied()),
        ]
    });
    let mut caption = format!(
        "Model {}, method {}, AIC {}.",
        fit.model.name(),
        fit.method.name(),
        fixed(fit.aic, 1)
    );
    if let Some(test) = &fit.test {
        caption += &test_sentence(test);
    }
    Table::new("Estimates", headings, rows).caption(caption)
}

/// With a space before it.
fn test_sentence(test: &FrailtyTest) -> String {
    let mut bootstrap = String::new();
    if let Some(p_bootstrap) = test.p_bootstrap {
        bootstrap = format!(", by bootstrap {}", p_value(p_bootstrap));
        if let Some(failed @ 1..) = test.failed {
            bootstrap += &format!(" (without {})", counted(failed, "failed draw"));
        }
    }
    format!(
        " Against no frailty: statistic {}, p-value {} ({}){bootstrap}.",
        number(test.statistic),
        p_value(test.p_value),
        test.reference
    )
}
