//! The report of the test whether the intensities are the same in all periods.

use notch::matrices::{GradeTest, Homogeneity, Period};
use notch::summary::MovesByKind;

use super::TEST_LEVEL;
use crate::chart::{Axis, BLUE, Chart, Mark, ORANGE, PURPLE, Plot};
use crate::format::{number, p_phrase, p_value};
use crate::kernel::Timeline;
use crate::{Cell, Report, Table};

/// The verdict, each period's rates, and the test by grade. `timeline` says what the periods' times
/// count.
pub fn homogeneity(result: &Homogeneity, timeline: Timeline) -> Report {
    let mut report = Report::new(headline(result));
    report.figure("Simulated p-value", p_value(result.p_value_simulated));
    report.figure("Statistic", number(result.statistic));
    report.figure("Degrees of freedom", result.df.to_string());
    report.figure("Chi-square p-value", p_value(result.p_value));

    let periods: Vec<PooledPeriod> = result.periods.iter().map(PooledPeriod::new).collect();
    report.chart(rate_chart(&periods, timeline));
    report.table(period_table(&periods, timeline));
    report.table(grade_table(&result.grades));
    report
}

fn headline(result: &Homogeneity) -> String {
    let Some(simulated) = result.p_value_simulated else {
        return "No grade with a move is at risk in two periods, so there is nothing to test."
            .to_owned();
    };
    let periods = result.periods.len();
    let phrase = p_phrase(simulated);
    if simulated < TEST_LEVEL {
        format!(
            "The intensities differ between the {periods} periods (simulated {phrase}), so one \
             matrix does not describe them all."
        )
    } else {
        format!(
            "The data show no difference between the {periods} periods at the 5 % level \
             (simulated {phrase})."
        )
    }
}

/// A period with all its grades taken together. The rates are per year at risk, and `None` if
/// nobody was at risk.
struct PooledPeriod {
    start: f64,
    end: f64,
    years_at_risk: f64,
    upgrade_rate: Option<f64>,
    downgrade_rate: Option<f64>,
    default_rate: Option<f64>,
}

impl PooledPeriod {
    fn new(period: &Period) -> Self {
        let moves = MovesByKind::new(&period.counts);
        let years_at_risk: f64 = period.exposure.iter().sum();
        let rate = |count: usize| (years_at_risk > 0.0).then(|| count as f64 / years_at_risk);
        Self {
            start: period.start,
            end: period.end,
            years_at_risk,
            upgrade_rate: rate(moves.upgrades),
            downgrade_rate: rate(moves.downgrades),
            default_rate: rate(moves.defaults),
        }
    }
}

fn rate_chart(periods: &[PooledPeriod], timeline: Timeline) -> Chart {
    let upgrades = steps(periods, |period| period.upgrade_rate);
    let downgrades = steps(periods, |period| period.downgrade_rate);
    let defaults = steps(periods, |period| period.default_rate);
    let rate_axis = Axis::percent("Moves per year at risk").with_zero();
    let plot = Plot::new(timeline.axis(), rate_axis)
        .with(Mark::Steps, "Upgrades", BLUE, upgrades)
        .with(Mark::Steps, "Downgrades", ORANGE, downgrades)
        .with(Mark::Steps, "Defaults", PURPLE, defaults);
    Chart::plot("Rates in each period", plot)
        .caption("Pooled over the grades. The test itself compares each pair of grades.")
}

/// A point at each end of each period.
fn steps(
    periods: &[PooledPeriod],
    rate: impl Fn(&PooledPeriod) -> Option<f64>,
) -> Vec<(f64, Option<f64>)> {
    periods
        .iter()
        .flat_map(|period| [(period.start, rate(period)), (period.end, rate(period))])
        .collect()
}

fn period_table(periods: &[PooledPeriod], timeline: Timeline) -> Table {
    let time_axis = timeline.axis();
    let headings = [
        "From",
        "To",
        "Years at risk",
        "Upgrades",
        "Downgrades",
        "Defaults",
    ];
    let rows = periods.iter().map(|period| {
        [
            time_axis.cell(Some(period.start)),
            time_axis.cell(Some(period.end)),
            Cell::number(period.years_at_risk),
            Cell::percent(period.upgrade_rate),
            Cell::percent(period.downgrade_rate),
            Cell::percent(period.default_rate),
        ]
    });
    Table::new("Periods", headings, rows)
}

fn grade_table(tests: &[GradeTest]) -> Table {
    let headings = ["Grade", "Statistic", "df", "Chi-square p-value"];
    let rows = tests.iter().map(|test| {
        let rejects = test.p_value.is_some_and(|p_value| p_value < TEST_LEVEL);
        [
            Cell::from(&test.grade),
            Cell::number(test.statistic),
            Cell::count(test.df),
            Cell::p_value(test.p_value).strong_if(rejects),
        ]
    });
    Table::new("By grade", headings, rows)
}
