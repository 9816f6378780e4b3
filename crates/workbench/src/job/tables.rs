//! The CSV that a command writes in place of its report's main table: simulated data and draws.

use notch::backtest::GradeSample;
use notch::cds::{Bayes, Simulated};
use notch::frailty::Periods;
use notch::options::FlagValue;
use notch_report::format::{csv_builder, inert};
use serde::Serialize;

use super::Job;
use crate::{Failure, Result, Wanted};

impl Job<'_> {
    /// For structs, whose fields name the columns.
    pub fn write_csv<R: Serialize>(&mut self, rows: impl IntoIterator<Item = R>) -> Result<()> {
        self.write_table(&[], rows)
    }

    /// Does nothing unless the CSV is the main output or everything is wanted.
    fn write_table<R: Serialize>(
        &mut self,
        headings: &[&str],
        rows: impl IntoIterator<Item = R>,
    ) -> Result<()> {
        if self.wanted != Wanted::Both && !self.request.command.simulates() {
            return Ok(());
        }
        let failed = |error: csv::Error| Failure::new(error.to_string());
        let mut writer = csv_builder().from_writer(Vec::new());
        if !headings.is_empty() {
            writer.write_record(headings).map_err(failed)?;
        }
        for row in rows {
            writer.serialize(row).map_err(failed)?;
        }
        let bytes = writer.into_inner().ok();
        self.outcome.csv = bytes.and_then(|bytes| String::from_utf8(bytes).ok());
        Ok(())
    }

    pub fn write_history(&mut self, rows: &[(u32, f64, impl Serialize)]) -> Result<()> {
        self.write_table(&["id", "date", "rating"], rows)
    }

    pub fn write_durations(&mut self, rows: &[(f64, f64, bool)]) -> Result<()> {
        let rows = rows
            .iter()
            .map(|&(entry, time, event)| (entry, time, u8::from(event)));
        self.write_table(&["entry", "time", "event"], rows)
    }

    /// A table of counts with one row for each year's `defaults`.
    pub fn write_one_grade(&mut self, obligors: usize, pd: f64, defaults: &[usize]) -> Result<()> {
        let years = (1_u32..).zip(defaults);
        let rows = years.map(|(year, defaults)| ("G", year, obligors, defaults, pd));
        self.write_table(&["grade", "period", "obligors", "defaults", "pd"], rows)
    }

    /// A table of counts, period by period.
    pub fn write_defaults(&mut self, grades: &[GradeSample]) -> Result<()> {
        let has_rho = grades[0].case.rho.is_some();
        let mut headings = vec!["grade", "period", "obligors", "defaults", "pd"];
        if has_rho {
            headings.push("rho");
        }
        let row = |grade: &GradeSample, period: usize| {
            let mut cells = vec![
                grade.grade.clone(),
                (period + 1).show(),
                grade.case.obligors.show(),
                grade.defaults[period].show(),
                grade.case.pd.show(),
            ];
            if has_rho {
                cells.push(grade.case.rho.show());
            }
            cells
        };
        let periods = 0..grades[0].defaults.len();
        let rows = periods.flat_map(|period| grades.iter().map(move |grade| row(grade, period)));
        self.write_table(&headings, rows)
    }

    pub fn write_periods(&mut self, table: &Periods) -> Result<()> {
        let periods = table.periods().iter();
        if table.is_one_stream() {
            let rows = periods.map(|period| {
                [
                    inert(&period.period),
                    period.down.show(),
                    period.down_exposure.show(),
                    period.width.show(),
                ]
            });
            return self.write_table(&["period", "events", "exposure", "width"], rows);
        }
        let rows = periods.map(|period| {
            [
                inert(&period.period),
                period.up.show(),
                period.down.show(),
                period.up_exposure.show(),
                period.down_exposure.show(),
                period.width.show(),
            ]
        });
        let headings = [
            "period",
            "up",
            "down",
            "up_exposure",
            "down_exposure",
            "width",
        ];
        self.write_table(&headings, rows)
    }

    /// One row for each date, and one column for each series.
    pub fn write_spreads(&mut self, panel: &Simulated) -> Result<()> {
        let mut headings = vec!["date"];
        headings.extend(panel.series.iter().map(|(name, _)| name.as_str()));
        let rows = panel.dates.iter().enumerate().map(|(day, date)| {
            let spreads: Vec<f64> = panel
                .series
                .iter()
                .map(|(_, spreads)| spreads[day])
                .collect();
            (date, spreads)
        });
        self.write_table(&headings, rows)
    }

    /// One row for each draw of each chain, and one column for each parameter.
    pub fn write_draws(&mut self, posterior: &Bayes) -> Result<()> {
        let mut headings = vec!["chain", "draw"];
        headings.extend(posterior.draws.keys().map(|parameter| parameter.name()));
        let row = |chain: usize, draw: usize| {
            let parameters = posterior.draws.values();
            let values: Vec<f64> = parameters.map(|chains| chains[chain][draw]).collect();
            (chain + 1, draw + 1, values)
        };
        // Every parameter has the same chains, of the same lengths.
        let chains: &[Vec<f64>] = posterior.draws.values().next().map_or(&[], Vec::as_slice);
        let rows = chains
            .iter()
            .enumerate()
            .flat_map(|(chain, draws)| (0..draws.len()).map(move |draw| row(chain, draw)));
        self.write_table(&headings, rows)
    }
}
