use notch::matrices::{Direction, Homogeneity, Momentum, MomentumFit, Period};

use crate::chart::{Axis, BLUE, Chart, Datum, Ink, Mark, ORANGE, PURPLE, Plot};
use crate::format::{number, p_phrase, p_value};
use crate::kernel::Timeline;
use crate::{Cell, Report, Table};

/// Upgrades, downgrades and defaults per year at risk.
fn rates(period: &Period) -> [Option<f64>; 3] {
    let default = period.counts.len() - 1;
    let mut moves = [0; 3];
    for (from, row) in period.counts.iter().enumerate() {
        row.iter().enumerate().for_each(|(to, count)| {
            moves[usize::from(to > from) + usize::from(to == default)] += count
        });
    }
    let exposure: f64 = period.exposure.iter().sum();
    moves.map(|count| (exposure > 0.0).then(|| count as f64 / exposure))
}

pub fn homogeneity(result: &Homogeneity, timeline: Timeline) -> Report {
    let periods = result.periods.len();
    let mut report = Report::new(match result.p_value_simulated {
        None => "No grade with a move is at risk in two periods, so there is nothing to test."
            .to_owned(),
        Some(p) if p < 0.05 => format!(
            "The intensities differ between the {periods} periods (simulated {}), so one matrix does not describe them all.",
            p_phrase(p)
        ),
        Some(p) => format!(
            "The data show no difference between the {periods} periods at the 5 % level (simulated {}).",
            p_phrase(p)
        ),
    });
    report.figure("Simulated p-value", p_value(result.p_value_simulated));
    report.figure("Statistic", number(result.statistic));
    report.figure("Degrees of freedom", result.df.to_string());
    report.figure("Chi-square p-value", p_value(result.p_value));

    let kinds = [
        ("Upgrades", BLUE),
        ("Downgrades", ORANGE),
        ("Defaults", PURPLE),
    ];
    let mut plot = Plot::new(
        timeline.axis(),
        Axis::percent("Moves per year at risk").with_zero(),
    );
    for (kind, (name, ink)) in kinds.into_iter().enumerate() {
        plot = plot.with(
            Mark::Steps,
            name,
            ink,
            result.periods.iter().flat_map(|period| {
                [period.start, period.end].map(|time| (time, rates(period)[kind]))
            }),
        );
    }
    report.chart(
        Chart::plot("Rates in each period", plot)
            .caption("Pooled over the grades. The test itself compares each pair of grades."),
    );
    let period_row = |period: &Period| {
        let [up, down, default] = rates(period).map(Cell::percent);
        let [start, end] = [period.start, period.end].map(|time| timeline.axis().cell(Some(time)));
        [
            start,
            end,
            Cell::number(period.exposure.iter().sum::<f64>()),
            up,
            down,
            default,
        ]
    };
    report.table(Table::new(
        "Periods",
        [
            "From",
            "To",
            "Years at risk",
            "Upgrades",
            "Downgrades",
            "Defaults",
        ],
        result.periods.iter().map(period_row),
    ));
    let by_grade = result.grades.iter().map(|test| {
        [
            Cell::from(&test.grade),
            Cell::number(test.statistic),
            Cell::count(test.df),
            Cell::p_value(test.p_value).strong_if(test.p_value.is_some_and(|p| p < 0.05)),
        ]
    });
    report.table(Table::new(
        "By grade",
        ["Grade", "Statistic", "df", "Chi-square p-value"],
        by_grade,
    ));
    report
}

/// The 95 % limits of the hazard ratio.
fn limits(fit: &MomentumFit) -> [Option<f64>; 2] {
    [-1.959_963_984_540_054, 1.959_963_984_540_054].map(|z| Some((fit.beta? + z * fit.se?).exp()))
}

pub fn momentum(result: &Momentum, direction: Direction) -> Report {
    let (fit, word) = (
        &result.fit,
        if direction == Direction::Up {
            "an upgrade"
        } else {
            "a downgrade"
        },
    );
    let mut report = Report::new(match (fit.p_value, fit.hazard_ratio) {
        (None, _) => format!(
            "There is no move at a time when obligors with and without {word} before share a grade, so there is nothing to test."
        ),
        (Some(p), _) if p >= 0.05 => {
            format!(
                "The data show no effect of {word} on the rate of the next at the 5 % level ({}).",
                p_phrase(p)
            )
        }
        (Some(p), Some(ratio)) => format!(
            "After {word}, the next comes at {} times the rate of others in the same grade ({}).",
            number(ratio),
            p_phrase(p)
        ),
        (Some(p), None) => format!(
            "Only one of the two groups ever moves, so they differ ({}) but their ratio has no estimate.",
            p_phrase(p)
        ),
    });
    report.figure("Hazard ratio", number(fit.hazard_ratio));
    report.figure("Statistic", number(fit.statistic));
    report.figure("p-value", p_value(fit.p_value));

    let fits: Vec<(&str, &MomentumFit)> = [("All", fit)]
        .into_iter()
        .chain(
            result
                .grades
                .iter()
                .map(|own| (own.grade.as_str(), &own.fit)),
        )
        .collect();
    let data = fits.iter().enumerate().map(|(position, (_, fit))| {
        Datum(
            position as f64,
            fit.hazard_ratio,
            limits(fit)[0],
            limits(fit)[1],
        )
    });
    let names: Vec<&str> = fits.iter().map(|fit| fit.0).collect();
    let plot = Plot::new(
        Axis::names("Grade", &names),
        Axis::new("Hazard ratio").log(),
    )
    .level("No momentum", Ink::Muted, 1.0)
    .with(Mark::Dots, "", BLUE, data);
    report.chart(
        Chart::plot("Momentum by grade", plot)
            .caption("With 95 % limits. A grade without a dot has no finite estimate."),
    );
    let row = |(name, fit): &(&str, &MomentumFit)| {
        let [ratio, lower, upper] =
            [fit.hazard_ratio, limits(fit)[0], limits(fit)[1]].map(Cell::number);
        let [[events, later_events], [time, later_time]] =
            [fit.events.map(Cell::count), fit.exposure.map(Cell::number)];
        [
            name.into(),
            ratio,
            lower,
            upper,
            Cell::p_value(fit.p_value),
            later_events,
            later_time,
            events,
            time,
        ]
    };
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
    report.table(Table::new("Hazard ratios", headings, fits.iter().map(row)));
    report
}
