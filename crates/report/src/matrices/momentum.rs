//! The report of the test whether one move makes the next likelier.

use notch::matrices::{Direction, Momentum, MomentumFit};

use super::TEST_LEVEL;
use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, Plot};
use crate::format::{number, p_phrase, p_value};
use crate::{Cell, Report, Table};

/// The normal quantile for two-sided limits at 95 %.
const Z_95: f64 = 1.959_963_984_540_054;

/// The verdict, and the hazard ratio overall and by grade. `direction` is the one that was tested.
pub fn momentum(result: &Momentum, direction: Direction) -> Report {
    let mut report = Report::new(headline(&result.fit, direction));
    report.figure("Hazard ratio", number(result.fit.hazard_ratio));
    report.figure("Statistic", number(result.fit.statistic));
    report.figure("p-value", p_value(result.fit.p_value));

    let mut fits = vec![NamedFit {
        name: "All",
        fit: &result.fit,
    }];
    for grade in &result.grades {
        fits.push(NamedFit {
            name: &grade.grade,
            fit: &grade.fit,
        });
    }
    report.chart(ratio_chart(&fits));
    report.table(ratio_table(&fits));
    report
}

fn headline(fit: &MomentumFit, direction: Direction) -> String {
    let a_move = if direction == Direction::Up {
        "an upgrade"
    } else {
        "a downgrade"
    };
    let Some(p_value) = fit.p_value else {
        return format!(
            "There is no move at a time when obligors with and without {a_move} before share a \
             grade, so there is nothing to test."
        );
    };
    let phrase = p_phrase(p_value);
    if p_value >= TEST_LEVEL {
        return format!(
            "The data show no effect of {a_move} on the rate of the next at the 5 % level \
             ({phrase})."
        );
    }
    match fit.hazard_ratio {
        Some(ratio) => format!(
            "After {a_move}, the next comes at {} times the rate of others in the same grade \
             ({phrase}).",
            number(ratio)
        ),
        None => format!(
            "Only one of the two groups ever moves, so they differ ({phrase}) but their ratio has \
             no estimate."
        ),
    }
}

/// The fit of one grade, or of all.
struct NamedFit<'a> {
    name: &'a str,
    fit: &'a MomentumFit,
}

/// The lower and upper 95 % limit of the hazard ratio: `exp(β ± 1.96 se)`.
fn ratio_limits(fit: &MomentumFit) -> [Option<f64>; 2] {
    [-Z_95, Z_95].map(|quantile| Some((fit.beta? + quantile * fit.se?).exp()))
}

fn ratio_chart(fits: &[NamedFit<'_>]) -> Chart {
    let names: Vec<&str> = fits.iter().map(|named| named.name).collect();
    let points = fits.iter().enumerate().map(|(position, named)| {
        let [lower, upper] = ratio_limits(named.fit);
        Datum::new(position as f64, named.fit.hazard_ratio).with_limits(lower, upper)
    });
    let ratio_axis = Axis::new("Hazard ratio").log();
    let plot = Plot::new(Axis::names("Grade", &names), ratio_axis)
        .level("No momentum", Ink::Muted, 1.0)
        .with(Mark::Dots, "", BLUE, points);
    Chart::plot("Momentum by grade", plot)
        .caption("With 95 % limits. A grade without a dot has no finite estimate.")
}

fn ratio_table(fits: &[NamedFit<'_>]) -> Table {
    let headings = [
        "Grade",
        "Hazard ratio",
        "Lower",
        "Upper",
        "p-value",
        "Moves after one",
        "Years after one",
        "Other moves",
        "Other years",
    ];
    let rows = fits.iter().map(|NamedFit { name, fit }| {
        let [lower, upper] = ratio_limits(fit);
        let [other_moves, moves_after_one] = fit.events;
        let [other_years, years_after_one] = fit.exposure;
        [
            Cell::from(name),
            Cell::number(fit.hazard_ratio),
            Cell::number(lower),
            Cell::number(upper),
            Cell::p_value(fit.p_value),
            Cell::count(moves_after_one),
            Cell::number(years_after_one),
            Cell::count(other_moves),
            Cell::number(other_years),
        ]
    });
    Table::new("Hazard ratios", headings, rows)
}
