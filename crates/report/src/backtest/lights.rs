//! The traffic lights, of one grade or of a grid.

use notch::backtest::{Backtest, BacktestOptions, Case, Row, Test, Zone, Zones};
use notch::words::{counted, grouped};

use super::{Focus, case_table, marked, name, observation};
use crate::chart::{Axis, Chart, Datum, Ink, Mark, Plot};
use crate::format::{self, capitalised, level, p_phrase, p_value, percent};
use crate::{Cell, Report, Table, Tone};

/// The zones and the tests of the same rows.
pub struct Lights<'a> {
    pub(super) rows: Vec<(&'a Case, &'a Zones, &'a Test)>,
    pub(super) options: &'a BacktestOptions,
}

fn light(zone: Option<Zone>) -> Cell {
    let Some(zone) = zone else {
        return Cell::from(format::MISSING);
    };
    let (symbol, tone) = match zone {
        Zone::Green => ('●', Tone::Green),
        Zone::Yellow => ('▲', Tone::Yellow),
        _ => ('■', Tone::Red),
    };
    Cell::from(format!("{symbol} {}", zone.name())).toned(tone)
}

fn label(text: &Option<String>) -> &str {
    text.as_deref().unwrap_or("all")
}

impl<'a> Lights<'a> {
    pub fn new(
        zones: &'a Backtest<Zones>,
        tests: &'a Backtest<Test>,
        options: &'a BacktestOptions,
    ) -> Self {
        Self {
            rows: zones
                .rows
                .iter()
                .zip(&tests.rows)
                .map(|(Row { case, outcome, .. }, test)| (case, outcome, &test.outcome))
                .collect(),
            options,
        }
    }

    /// The row to draw: of those with this grade and period, the one with the least p-value.
    pub fn focus(&self, grade: Option<&str>, period: Option<&str>) -> usize {
        let key = |row: usize| {
            let (case, _, test) = self.rows[row];
            let misses = [(grade, &case.grade), (period, &case.period)]
                .into_iter()
                .filter(|(wanted, own)| wanted.is_some_and(|wanted| wanted != label(own)))
                .count();
            misses as f64 * 2.0 + test.p_value.unwrap_or(1.0)
        };
        (0..self.rows.len())
            .min_by(|&a, &b| key(a).total_cmp(&key(b)))
            .unwrap_or(0)
    }

    fn verdict(&self, row: usize) -> String {
        let ((case, zones, test), options) = (self.rows[row], self.options);
        let (seen, pd, worse) = (
            observation(case),
            percent(case.pd),
            percent(case.pd + options.margin),
        );
        let p = test
            .p_value
            .map(|p| format!(" ({})", p_phrase(p)))
            .unwrap_or_default();
        match (zones.zone, options.yellow_alpha) {
            (None, _) => format!(
                "For a PD of {pd}, the light is green below a default rate of {} and red above {}.",
                percent(zones.green_below),
                percent(zones.red_above)
            ),
            (Some(Zone::Red), _) => {
                format!(
                    "Red: with {seen}, a PD of {pd} is rejected at the {} level{p}.",
                    level(options.alpha)
                )
            }
            (Some(Zone::Green), None) => {
                format!(
                    "Green: with {seen}, a PD of {pd} stands{p}, and one of {worse} or more is rejected."
                )
            }
            (Some(_), None) => {
                format!(
                    "Yellow: with {seen}, a PD of {pd} stands{p}, but one of {worse} cannot be ruled out."
                )
            }
            (Some(Zone::Green), Some(size)) => {
                format!(
                    "Green: with {seen}, a PD of {pd} is not rejected at the {} level{p}.",
                    level(size)
                )
            }
            (Some(_), Some(size)) => format!(
                "Yellow: with {seen}, a PD of {pd} is rejected at the {} level but not at {}{p}.",
                level(size),
                level(options.alpha)
            ),
        }
    }

    pub fn report(&self, focus: &Focus) -> Report {
        let (case, zones, test) = self.rows[focus.row];
        let mut report = Report::new(self.verdict(focus.row));
        if self.rows.len() > 1 {
            let count = |zone: Zone| {
                grouped(
                    self.rows
                        .iter()
                        .filter(|row| row.1.zone == Some(zone))
                        .count(),
                )
            };
            let tally = format!(
                "Of {}, red: {}, yellow: {}, green: {}.",
                counted(self.rows.len(), "light"),
                count(Zone::Red),
                count(Zone::Yellow),
                count(Zone::Green)
            );
            report.headline = format!("{tally} Drawn below is {}. {}", name(case), report.headline);
            report.table(self.grid(focus.row));
        }
        report.figure(
            format!("{} p-value", capitalised(case.model.name())),
            p_value(test.p_value),
        );
        report.figure("Jeffreys, if independent", p_value(test.jeffreys_p_value));
        for (zone, count, rate) in [
            ("Yellow", zones.yellow_from_defaults, zones.green_below),
            ("Red", zones.red_from_defaults, zones.red_above),
        ] {
            let reached = |count: usize| {
                if Some(count) > case.obligors {
                    "never".to_owned()
                } else {
                    counted(count, "default")
                }
            };
            report.figure(
                format!("{zone} from"),
                count.map_or_else(|| percent(rate), reached),
            );
        }
        report.figure("Correlation", format::number(case.rho));
        case.rho
            .into_iter()
            .for_each(|rho| report.hints.set_number("rho", rho));
        focus.add_to(&mut report, self);
        self.add_slices(&mut report, case);
        let cells = |&(case, zones, test): &(&'a Case, &Zones, &Test)| {
            let [exact, jeffreys] =
                [test.p_value, test.jeffreys_p_value].map(|p| marked(p, self.options.alpha));
            let [rate, green, red] =
                [case.rate, Some(zones.green_below), Some(zones.red_above)].map(Cell::percent);
            (
                case,
                vec![rate, green, red, light(zones.zone), exact, jeffreys],
            )
        };
        let table = case_table(
            "Zones and tests",
            &[
                "Rate",
                "Green below",
                "Red above",
                "Light",
                "p-value",
                "Jeffreys",
            ],
            self.rows.iter().map(cells),
        );
        let table =
            table.caption("The Jeffreys test and the binomial model assume independent defaults.");
        report.table(if self.rows.len() > 1 {
            table.folded()
        } else {
            table
        });
        report
    }

    fn labels(&self, pick: fn(&Case) -> &Option<String>) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.rows
            .iter()
            .map(|row| label(pick(row.0)))
            .filter(|label| seen.insert(*label))
            .collect()
    }

    fn grid(&self, chosen: usize) -> Table {
        let (grades, periods) = (
            self.labels(|case| &case.grade),
            self.labels(|case| &case.period),
        );
        let periods = &periods[periods.len().saturating_sub(200)..];
        let mut rows: Vec<Vec<Cell>> = grades
            .iter()
            .map(|grade| {
                [Cell::from(grade)]
                    .into_iter()
                    .chain(periods.iter().map(|_| Cell::from("")))
                    .collect()
            })
            .collect();
        for (position, (case, zones, test)) in self.rows.iter().enumerate() {
            let place = |labels: &[&str], own: &Option<String>| {
                labels.iter().position(|other| *other == label(own))
            };
            if let (Some(row), Some(column)) =
                (place(&grades, &case.grade), place(periods, &case.period))
            {
                let detail = format!(
                    "{}: {}; p-value {}, Jeffreys {}",
                    name(case),
                    observation(case),
                    p_value(test.p_value),
                    p_value(test.jeffreys_p_value)
                );
                rows[row][column + 1] = light(zones.zone).choosing(
                    &[("grade", grades[row]), ("period", periods[column])],
                    detail,
                    position == chosen,
                );
            }
        }
        // Yearly cohorts all start on the same day, which the headings can do without.
        let is_yearly = periods.len() > 1
            && periods.iter().all(|period| {
                period.len() == 10
                    && period.get(4..) == periods[0].get(4..)
                    && period.get(4..5) == Some("-")
            });
        let headings = periods
            .iter()
            .map(|period| if is_yearly { &period[..4] } else { period });
        Table::new(
            "Lights by grade and period",
            ["Grade"].into_iter().chain(headings),
            rows,
        )
        .caption("Choose a cell to draw its zones and distribution.")
    }

    /// The chosen grade over time, and the chosen period across grades.
    fn add_slices(&self, report: &mut Report, chosen: &Case) {
        let own: Vec<_> = self
            .rows
            .iter()
            .filter(|row| row.0.grade == chosen.grade)
            .collect();
        if own.len() > 1 {
            let top = 1.15
                * own
                    .iter()
                    .map(|row| row.1.red_above.max(row.0.rate.unwrap_or(0.0)))
                    .fold(1e-9, f64::max);
            let band = |ends: fn(&Zones) -> [f64; 2]| {
                let edges = |(row, x): (&&(&Case, &Zones, &Test), u32)| {
                    [-0.499, 0.499].map(|side| {
                        Datum(
                            f64::from(x) + side,
                            None,
                            Some(ends(row.1)[0]),
                            Some(ends(row.1)[1].min(top)),
                        )
                    })
                };
                own.iter().zip(0..).flat_map(edges).collect::<Vec<_>>()
            };
            let points = |value: fn(&Case) -> Option<f64>| {
                own.iter()
                    .zip(0..)
                    .map(move |(row, x)| (f64::from(x), value(row.0)))
            };
            let plot = Plot::new(
                Axis::names(
                    "Period",
                    &own.iter()
                        .map(|row| label(&row.0.period))
                        .collect::<Vec<_>>(),
                ),
                Axis::percent("Default rate").range([0.0, top]),
            )
            .with(
                Mark::Area,
                "Green",
                Ink::Green,
                band(|zones| [0.0, zones.green_below.min(zones.red_above)]),
            )
            .with(
                Mark::Area,
                "Yellow",
                Ink::Yellow,
                band(|zones| [zones.green_below.min(zones.red_above), zones.red_above]),
            )
            .with(
                Mark::Area,
                "Red",
                Ink::Red,
                band(|zones| [zones.red_above, 1.0]),
            )
            .with(Mark::Dashed, "PD", Ink::Muted, points(|case| Some(case.pd)))
            .with(Mark::Dots, "Observed", Ink::Text, points(|case| case.rate));
            report.chart(
                Chart::plot(format!("Grade {} over time", label(&chosen.grade)), plot).half(),
            );
        }
        let mut own: Vec<_> = self
            .rows
            .iter()
            .filter(|row| row.0.period == chosen.period)
            .collect();
        own.sort_by(|a, b| a.0.pd.total_cmp(&b.0.pd));
        if own.len() > 1 {
            let plot = Plot::new(
                Axis::percent("PD").log(),
                Axis::percent("Default rate").log(),
            )
            .with(
                Mark::Boxes,
                "Accepted",
                Ink::Muted,
                own.iter().map(|(case, _, test)| {
                    Datum(case.pd, None, Some(test.accept_from), Some(test.accept_to))
                }),
            )
            .with(
                Mark::Dashed,
                "Rate = PD",
                Ink::Muted,
                own.iter().map(|row| (row.0.pd, row.0.pd)),
            )
            .with(
                Mark::Dots,
                "Observed",
                crate::chart::BLUE,
                own.iter().map(|row| (row.0.pd, row.0.rate)),
            );
            report.chart(
                Chart::plot(format!("All grades in {}", label(&chosen.period)), plot)
                    .half()
                    .caption("A grade without defaults has no dot on these log axes."),
            );
        }
    }
}
