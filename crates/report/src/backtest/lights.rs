//! The traffic lights, of one grade or of a grid.

use notch::backtest::{Backtest, BacktestOptions, Case, Test, Zone, Zones};
use notch::words::{counted, grouped};

use super::cases::{case_table, label, name, observation};
use super::grid::grid_table;
use super::slices::{grade_chart, period_chart};
use super::{Focus, marked};
use crate::format::{MISSING, capitalised, level, number, p_phrase, p_value, percent};
use crate::{Cell, Report, Table, Tone};

/// What a wrong grade or period counts against a row: more than any p-value.
const MISMATCH_PENALTY: f64 = 2.0;

/// The zones and the tests of the same rows.
pub struct Lights<'a> {
    rows: Vec<Light<'a>>,
    options: &'a BacktestOptions,
}

/// One grade in one period.
#[derive(Clone, Copy)]
pub(super) struct Light<'a> {
    pub case: &'a Case,
    pub zones: &'a Zones,
    pub test: &'a Test,
}

impl Light<'_> {
    /// The zone by name, colour and symbol, so that it does not depend on colour alone.
    pub fn cell(self) -> Cell {
        let Some(zone) = self.zones.zone else {
            return Cell::from(MISSING);
        };
        let symbol = zone.choose('●', '▲', '■');
        let tone = zone.choose(Tone::Green, Tone::Yellow, Tone::Red);
        Cell::from(format!("{symbol} {}", zone.name())).toned(tone)
    }
}

impl<'a> Lights<'a> {
    /// Both results must come from the same counts and these options.
    pub fn new(
        zones: &'a Backtest<Zones>,
        tests: &'a Backtest<Test>,
        options: &'a BacktestOptions,
    ) -> Self {
        let mut rows = Vec::new();
        for (zones_row, test_row) in zones.rows.iter().zip(&tests.rows) {
            rows.push(Light {
                case: &zones_row.case,
                zones: &zones_row.outcome,
                test: &test_row.outcome,
            });
        }
        Self { rows, options }
    }

    /// The position of the row to draw: of those that match this grade and period best, the first
    /// with the least p-value.
    pub fn focus(&self, grade: Option<&str>, period: Option<&str>) -> usize {
        let penalty = |wanted: Option<&str>, actual: &Option<String>| match wanted {
            Some(wanted) if wanted != label(actual) => MISMATCH_PENALTY,
            _ => 0.0,
        };
        let score = |position: usize| {
            let Light { case, test, .. } = self.rows[position];
            let mismatch = penalty(grade, &case.grade) + penalty(period, &case.period);
            mismatch + test.p_value.unwrap_or(1.0)
        };
        (0..self.rows.len())
            .min_by(|&a, &b| score(a).total_cmp(&score(b)))
            .unwrap_or(0)
    }

    /// The verdict and the pictures of the row in focus, among the lights of all rows.
    pub fn report(&self, focus: &Focus) -> Report {
        let chosen = self.rows[focus.row];
        let mut report = Report::new(self.headline(chosen));
        add_figures(&mut report, chosen);
        if let Some(rho) = chosen.case.rho {
            report.hints.set_number("rho", rho);
        }
        if self.rows.len() > 1 {
            report.table(grid_table(&self.rows, focus.row));
        }
        focus.add_charts(&mut report, chosen, self.options.margin);
        if let Some(chart) = grade_chart(&self.rows, &chosen.case.grade) {
            report.chart(chart);
        }
        if let Some(chart) = period_chart(&self.rows, &chosen.case.period) {
            report.chart(chart);
        }
        report.table(self.table());
        report
    }

    fn headline(&self, chosen: Light<'_>) -> String {
        let verdict = verdict(chosen, self.options);
        if self.rows.len() == 1 {
            return verdict;
        }
        let count = |zone: Zone| {
            self.rows
                .iter()
                .filter(|row| row.zones.zone == Some(zone))
                .count()
        };
        format!(
            "Of {}, red: {}, yellow: {}, green: {}. Drawn below is {}. {verdict}",
            counted(self.rows.len(), "light"),
            grouped(count(Zone::Red)),
            grouped(count(Zone::Yellow)),
            grouped(count(Zone::Green)),
            name(chosen.case)
        )
    }

    fn table(&self) -> Table {
        let headings = [
            "Rate",
            "Green below",
            "Red above",
            "Light",
            "p-value",
            "Jeffreys",
        ];
        let cells = |row: &Light<'_>| {
            vec![
                Cell::percent(row.case.rate),
                Cell::percent(row.zones.green_below),
                Cell::percent(row.zones.red_above),
                row.cell(),
                marked(row.test.p_value, self.options.alpha),
                marked(row.test.jeffreys_p_value, self.options.alpha),
            ]
        };
        let rows = self.rows.iter().map(|row| (row.case, cells(row)));
        let table = case_table("Zones and tests", &headings, rows)
            .caption("The Jeffreys test and the binomial model assume independent defaults.");
        // Several rows already have the grid as their overview.
        if self.rows.len() > 1 {
            table.folded()
        } else {
            table
        }
    }
}

/// What the light means. Without an observation, where the zones lie.
fn verdict(light: Light<'_>, options: &BacktestOptions) -> String {
    let Light { case, zones, test } = light;
    let pd = percent(case.pd);
    let Some(zone) = zones.zone else {
        return format!(
            "For a PD of {pd}, the light is green below a default rate of {} and red above {}.",
            percent(zones.green_below),
            percent(zones.red_above)
        );
    };
    let evidence = match test.p_value {
        Some(p_value) => format!(" ({})", p_phrase(p_value)),
        None => String::new(),
    };
    let red_level = level(options.alpha);
    let if_red = format!("is rejected at the {red_level} level{evidence}");
    let finding = match options.yellow_alpha {
        None => {
            let worse_pd = percent(case.pd + options.margin);
            zone.choose(
                format!("stands{evidence}, and one of {worse_pd} or more is rejected"),
                format!("stands{evidence}, but one of {worse_pd} cannot be ruled out"),
                if_red,
            )
        }
        Some(yellow_alpha) => {
            let yellow_level = level(yellow_alpha);
            zone.choose(
                format!("is not rejected at the {yellow_level} level{evidence}"),
                format!("is rejected at the {yellow_level} level but not at {red_level}{evidence}"),
                if_red,
            )
        }
    };
    let colour = capitalised(zone.name());
    format!(
        "{colour}: with {}, a PD of {pd} {finding}.",
        observation(case)
    )
}

fn add_figures(report: &mut Report, light: Light<'_>) {
    let Light { case, zones, test } = light;
    let model = capitalised(case.model.name());
    let yellow_from = zone_start(case, zones.yellow_from_defaults, zones.green_below);
    let red_from = zone_start(case, zones.red_from_defaults, zones.red_above);
    report.figure(format!("{model} p-value"), p_value(test.p_value));
    report.figure("Jeffreys, if independent", p_value(test.jeffreys_p_value));
    report.figure("Yellow from", yellow_from);
    report.figure("Red from", red_from);
    report.figure("Correlation", number(case.rho));
}

/// Where a zone begins: in defaults for a count model, and otherwise as a rate.
fn zone_start(case: &Case, defaults: Option<usize>, rate: f64) -> String {
    match defaults {
        None => percent(rate),
        Some(_) if defaults > case.obligors => "never".to_owned(),
        Some(defaults) => counted(defaults, "default"),
    }
}
