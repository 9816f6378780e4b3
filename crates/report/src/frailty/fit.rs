use notch::frailty::{Fit, Loglik, Model, Period, Periods, State};
use notch::words::{counted, grouped};

use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, PURPLE, Plot, TEAL};
use crate::format::{MISSING, fixed, number, p_phrase, p_value};
use crate::{Cell, Report, Table};

/// The most periods that are drawn or listed one by one.
const SHOWN: usize = 600;

fn stride(count: usize) -> usize {
    count.div_ceil(SHOWN).max(1)
}

fn period_axis<'a>(labels: impl ExactSizeIterator<Item = &'a String>) -> Axis {
    let step = stride(labels.len());
    Axis::names("Period", &labels.step_by(step).collect::<Vec<_>>())
}

/// The periods that are drawn, each with its place on the axis.
fn placed<T>(items: &[T]) -> impl Iterator<Item = (f64, &T)> {
    (0..)
        .map(f64::from)
        .zip(items.iter().step_by(stride(items.len())))
}

fn rate(count: usize, exposure: f64) -> Option<f64> {
    (exposure > 0.0).then(|| count as f64 / exposure)
}

fn observed_rates(periods: &Periods) -> Plot {
    let all = periods.periods();
    let ups = placed(all)
        .filter(|_| !periods.is_one_stream())
        .map(|(x, own)| (x, rate(own.up, own.up_exposure)));
    Plot::new(
        period_axis(all.iter().map(|own| &own.period)),
        Axis::percent("Rate per year").with_zero(),
    )
    .with(Mark::Dots, "Upgrades", BLUE, ups)
    .with(
        Mark::Dots,
        if periods.is_one_stream() {
            "Events"
        } else {
            "Downgrades"
        },
        ORANGE,
        placed(all).map(|(x, own)| (x, rate(own.down, own.down_exposure))),
    )
}

pub fn table(periods: &Periods) -> Report {
    let all = periods.periods();
    let mut report = Report::new(format!(
        "{} in {}.",
        counted(all.iter().map(|own| own.up + own.down).sum(), "event"),
        counted(all.len(), "period")
    ));
    let defaults = placed(all)
        .filter(|_| !periods.is_one_stream())
        .filter_map(|(x, own)| Some((x, rate(own.defaults?, own.down_exposure))));
    report.chart(Chart::plot(
        "Moves per obligor and year",
        observed_rates(periods).with(Mark::Dots, "Defaults", PURPLE, defaults),
    ));
    let row = |own: &Period| {
        let ([up, down, defaults, obligors], [width, up_years, down_years]) = (
            [Some(own.up), Some(own.down), own.defaults, own.obligors].map(Cell::count),
            [own.width, own.up_exposure, own.down_exposure].map(Cell::number),
        );
        [
            Cell::from(&own.period),
            width,
            up,
            down,
            up_years,
            down_years,
            defaults,
            obligors,
        ]
    };
    let table = Table::new(
        "Periods",
        [
            "Period",
            "Years",
            "Up",
            "Down",
            "At risk of up",
            "At risk of down",
            "Defaults",
            "Obligors",
        ],
        all.iter().take(SHOWN).map(row),
    );
    report.table(table.caption(if all.len() > SHOWN {
        "These are the first 600."
    } else {
        ""
    }));
    report
}

fn log_likelihood(value: Option<f64>) -> String {
    value.map_or(MISSING.to_owned(), |value| fixed(value, 4))
}

pub fn loglik(result: &Loglik) -> Report {
    let mut report = Report::new(
        result
            .loglik
            .map_or("The likelihood is undefined here.".to_owned(), |value| {
                format!("The log-likelihood is {}.", fixed(value, 4))
            }),
    );
    report.figure(
        "Poisson constant",
        log_likelihood(Some(result.poisson_constant)),
    );
    if let Some(check) = result.check {
        report.figure("Exact", log_likelihood(check.exact));
        report.figure("Error", log_likelihood(check.error));
    }
    report
}

pub(super) fn headline(fit: &Fit) -> String {
    let worst = fit
        .path
        .iter()
        .max_by(|a, b| a.down_factor.total_cmp(&b.down_factor));
    let worst = worst
        .map(|own| {
            format!(
                " The worst period is {}, at {} times the baseline rate.",
                own.period,
                number(own.down_factor)
            )
        })
        .unwrap_or_default();
    match fit
        .test
        .map(|test| test.p_bootstrap.unwrap_or(test.p_value))
    {
        _ if !fit.converged => {
            "The fit did not converge, so these estimates may not be a maximum.".to_owned()
        }
        _ if fit.at_boundary => {
            "There is no sign of a common factor: constant intensities fit as well as any frailty."
                .to_owned()
        }
        Some(p) if p < 0.05 => format!(
            "The periods differ more than chance allows, as a common factor would make them ({}).{worst}",
            p_phrase(p)
        ),
        Some(p) => format!(
            "The evidence for a common factor is weak ({}).",
            p_phrase(p)
        ),
        None => {
            format!("With these settings there is no test against constant intensities.{worst}")
        }
    }
}

pub(super) fn add_figures(report: &mut Report, fit: &Fit) {
    fit.estimates
        .iter()
        .for_each(|(name, own)| report.figure(name.name(), number(own.estimate)));
    report.figure("Periods", grouped(fit.n_periods));
    report.figure("Log-likelihood", fixed(fit.loglik, 2));
    if let Some(check) = fit.check {
        report.figure("Approximation error", log_likelihood(check.error));
    }
}

pub(super) fn estimate_table(fit: &Fit) -> Table {
    let rows = fit.estimates.iter().map(|(name, own)| {
        let [estimate, se, lower, upper] =
            [own.estimate, own.se, own.lower, own.upper].map(Cell::number);
        [
            format!("{}{}", name.name(), if own.fixed { " (fixed)" } else { "" }).into(),
            estimate,
            se,
            lower,
            upper,
            Cell::number(fit.no_frailty.baselines.get(name).copied()),
        ]
    });
    let test = fit.test.map(|test| {
        let bootstrap = test
            .p_bootstrap
            .map(|p| format!(", by bootstrap {}", p_value(p)))
            .unwrap_or_default();
        format!(
            " Against no frailty: statistic {}, p-value {} ({}){bootstrap}.",
            number(test.statistic),
            p_value(test.p_value),
            test.reference
        )
    });
    let caption = format!(
        "Model {}, method {}, AIC {}.{}",
        fit.model.name(),
        fit.method.name(),
        fixed(fit.aic, 1),
        test.unwrap_or_default()
    );
    Table::new(
        "Estimates",
        [
            "Parameter",
            "Estimate",
            "s.e.",
            "Lower",
            "Upper",
            "Without frailty",
        ],
        rows,
    )
    .caption(caption)
}

pub(super) fn cycle(fit: &Fit) -> Plot {
    let datum = |(x, own): (f64, &State)| {
        Datum(
            x,
            Some(own.state),
            own.sd.map(|sd| own.state - 1.96 * sd),
            own.sd.map(|sd| own.state + 1.96 * sd),
        )
    };
    let y = Axis::new(if fit.model == Model::Gamma {
        "State; high is busy"
    } else {
        "State; high is good"
    });
    Plot::new(period_axis(fit.path.iter().map(|own| &own.period)), y)
        .level(
            "",
            Ink::Muted,
            f64::from(u8::from(fit.model == Model::Gamma)),
        )
        .with(Mark::Line, "", TEAL, placed(&fit.path).map(datum))
}

pub(super) fn add_cycle(report: &mut Report, fit: &Fit, periods: &Periods) {
    report.chart(
        Chart::plot("The credit cycle", cycle(fit))
            .half()
            .caption("With a band of ±1.96 standard deviations, given all data."),
    );
    let mut rates = observed_rates(periods);
    for (direction, ink) in [BLUE, ORANGE]
        .into_iter()
        .enumerate()
        .skip(usize::from(periods.is_one_stream()))
    {
        let fitted = |state: f64| {
            (fit.baselines()[direction] * fit.model.factors(state)[direction]).max(0.0)
        };
        let datum = |(x, own): (f64, &State)| {
            let ends = own
                .sd
                .map(|sd| [fitted(own.state - 1.96 * sd), fitted(own.state + 1.96 * sd)]);
            Datum(
                x,
                Some(fitted(own.state)),
                ends.map(|[a, b]| a.min(b)),
                ends.map(|[a, b]| a.max(b)),
            )
        };
        rates = rates.with(
            Mark::Line,
            ["Fitted up", "Fitted down"][direction],
            ink,
            placed(&fit.path).map(datum),
        );
    }
    report.chart(Chart::plot("Observed and fitted rates", rates).half());
    let row = |(_, own): (f64, &State)| {
        [
            Cell::from(&own.period),
            Cell::number(own.state),
            Cell::number(own.sd),
            Cell::number(own.up_factor),
            Cell::number(own.down_factor),
        ]
    };
    report.table(
        Table::new(
            "The cycle by period",
            [
                "Period",
                "State",
                "s.d.",
                "Factor on upgrades",
                "Factor on downgrades",
            ],
            placed(&fit.path).map(row),
        )
        .folded(),
    );
}

pub fn fit(fit: &Fit, periods: &Periods) -> Report {
    let mut report = Report::new(headline(fit));
    add_figures(&mut report, fit);
    add_cycle(&mut report, fit, periods);
    report.table(estimate_table(fit));
    report
}
