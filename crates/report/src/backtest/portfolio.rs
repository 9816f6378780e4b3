//! The tests of all grades together, and how well the PDs rank.

use notch::backtest::{PeriodVerdict, Portfolio, PortfolioOptions};
use notch::words::counted;

use super::cases::label;
use super::{by_position, marked, rejects};
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, Plot};
use crate::format::level;
use crate::{Cell, Report, Table};

/// The p-values and the discrimination of each period.
///
/// `period` picks the ROC and CAP curves. By default they are those of the last period with any.
pub fn portfolio(result: &Portfolio, options: &PortfolioOptions, period: Option<&str>) -> Report {
    let periods = &result.periods;
    let mut report = Report::new(headline(periods, options.alpha));
    report.hints.set_list("periods", period_names(periods));
    report.table(calibration_table(periods, options.alpha));
    if let Some(drawn) = period_to_draw(periods, period) {
        report.chart(roc_chart(drawn));
        report.chart(cap_chart(drawn));
        report.chart(auc_chart(periods, options.initial_auc));
    }
    report.table(discrimination_table(periods, options.alpha));
    report
}

fn headline(periods: &[PeriodVerdict], alpha: f64) -> String {
    let rejections = |p_value: fn(&PeriodVerdict) -> Option<f64>| {
        periods
            .iter()
            .filter(|period| rejects(p_value(period), alpha))
            .count()
    };
    let has_exact_test = periods
        .iter()
        .any(|period| period.max_test.exact_p_value.is_some());
    let exact_finding = if has_exact_test {
        format!(
            "rejects the PDs in {} of {}",
            rejections(|period| period.max_test.exact_p_value),
            counted(periods.len(), "period")
        )
    } else {
        "does not exist without correlation".to_owned()
    };
    format!(
        "At the {} level, the exact test of all grades together {exact_finding}. \
         Jeffreys, which assumes independent defaults, rejects in {}.",
        level(alpha),
        rejections(|period| Some(period.jeffreys_p_value))
    )
}

fn period_names(periods: &[PeriodVerdict]) -> Vec<&str> {
    periods
        .iter()
        .map(|verdict| label(&verdict.period))
        .collect()
}

/// The wanted period if it has curves, or else the last that has.
fn period_to_draw<'a>(
    periods: &'a [PeriodVerdict],
    wanted: Option<&str>,
) -> Option<&'a PeriodVerdict> {
    let with_curves = || {
        periods
            .iter()
            .filter(|verdict| verdict.auc.estimate.is_some())
    };
    with_curves()
        .rfind(|verdict| Some(label(&verdict.period)) == wanted)
        .or_else(|| with_curves().next_back())
}

fn calibration_table(periods: &[PeriodVerdict], alpha: f64) -> Table {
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
    let rows = periods.iter().map(|verdict| {
        [
            Cell::from(label(&verdict.period)),
            Cell::count(verdict.obligors as usize),
            Cell::count(verdict.defaults as usize),
            Cell::percent(verdict.rate),
            Cell::percent(verdict.pd),
            marked(verdict.max_test.exact_p_value, alpha),
            marked(Some(verdict.jeffreys_p_value), alpha),
            marked(verdict.max_test.p_value, alpha),
            marked(verdict.mean_square_test.p_value, alpha),
            marked(verdict.hosmer_lemeshow.p_value, alpha),
            marked(verdict.spiegelhalter.p_value, alpha),
        ]
    });
    Table::new("P-values of the portfolio tests", headings, rows)
        .caption("A dagger marks the tests that assume independent defaults.")
}

fn roc_chart(verdict: &PeriodVerdict) -> Chart {
    let points = verdict
        .auc
        .curve
        .iter()
        .map(|&[survivors, defaulters, _]| (survivors, defaulters));
    let plot = ranking_plot("Share of survivors, worst PD first", points);
    Chart::plot(format!("ROC curve, {}", label(&verdict.period)), plot).third()
}

fn cap_chart(verdict: &PeriodVerdict) -> Chart {
    let points = verdict
        .auc
        .curve
        .iter()
        .map(|&[_, defaulters, obligors]| (obligors, defaulters));
    let plot = ranking_plot("Share of obligors, worst PD first", points);
    Chart::plot(format!("CAP curve, {}", label(&verdict.period)), plot).third()
}

/// The share of defaulters against another share, beside the diagonal.
fn ranking_plot(x_label: &str, points: impl Iterator<Item = (f64, f64)>) -> Plot {
    let diagonal = [(0.0, 0.0), (1.0, 1.0)];
    let y_axis = Axis::percent("Share of defaulters").range([0.0, 1.0]);
    Plot::new(Axis::percent(x_label), y_axis)
        .with(Mark::Dashed, "No discrimination", Ink::Muted, diagonal)
        .with(Mark::Line, "The PDs", BLUE, points)
}

fn auc_chart(periods: &[PeriodVerdict], initial_auc: Option<f64>) -> Chart {
    let aucs = periods.iter().map(|verdict| &verdict.auc);
    let estimates = by_position(aucs)
        .map(|(x, auc)| Datum::new(x, auc.estimate).with_limits(auc.lower, auc.upper));
    let x_axis = Axis::names("Period", &period_names(periods));
    let plot = Plot::new(x_axis, Axis::new("AUC"))
        .level("Initial AUC", ORANGE, initial_auc)
        .with(Mark::Dots, "", BLUE, estimates);
    Chart::plot("AUC by period", plot).third()
}

fn discrimination_table(periods: &[PeriodVerdict], alpha: f64) -> Table {
    let headings = [
        "Period",
        "AUC",
        "Lower",
        "Upper",
        "Accuracy ratio",
        "p-value of a loss",
        "Brier score",
    ];
    let rows = periods.iter().map(|verdict| {
        [
            Cell::from(label(&verdict.period)),
            Cell::number(verdict.auc.estimate),
            Cell::number(verdict.auc.lower),
            Cell::number(verdict.auc.upper),
            Cell::number(verdict.auc.accuracy_ratio),
            marked(verdict.auc.p_value, alpha),
            Cell::number(verdict.brier),
        ]
    });
    Table::new("Discrimination", headings, rows).folded()
}
