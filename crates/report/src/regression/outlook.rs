//! The migration matrix of one obligor in one economy.

use notch::regression::{Model, ScenarioMatrix, Variable};

use crate::chart::{Axis, Chart, Ink, Mark, Plot, TEAL};
use crate::format::{chance, number, years};
use crate::matrices::add_matrix;
use crate::{Cell, Report, Table};

/// Smaller probabilities would stretch a logarithmic axis until the others could not be told apart.
const SMALLEST_SHOWN: f64 = 1e-6;

/// A scenario's matrix, with what its pictures and controls need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outlook {
    /// The matrix of the scenario that was asked for.
    pub chosen: ScenarioMatrix,
    /// The matrix with all numbers at their average, if there is one.
    average: Option<ScenarioMatrix>,
    variables: Vec<Variable>,
    /// The row that is set against the average.
    grade: usize,
}

impl Outlook {
    /// `grade` picks the row that is set against the average; by default the middle one.
    pub fn new(
        model: &Model,
        chosen: ScenarioMatrix,
        average: Option<ScenarioMatrix>,
        grade: Option<&str>,
    ) -> Self {
        let grades = grades(&chosen);
        let position = grade.and_then(|wanted| grades.iter().position(|label| label == wanted));
        Self {
            grade: position.unwrap_or(grades.len() / 2),
            chosen,
            average,
            variables: model.variables().to_vec(),
        }
    }

    pub(super) fn add_to(&self, report: &mut Report) {
        let horizon = years(self.chosen.horizon);
        let title = format!("This obligor in this economy, over {horizon}");
        add_matrix(report, title, &self.chosen.scale, &self.chosen.matrix);
        report.chart(self.destination_chart());
        report.table(self.grade_table());
        self.add_hints(report);
    }

    fn destination_chart(&self) -> Chart {
        let scale = &self.chosen.scale;
        let mut plot = Plot::new(
            Axis::names("Destination", scale),
            Axis::percent("Probability").log(),
        );
        let chosen_dots = self.destinations(&self.chosen);
        plot = plot.with(Mark::Dots, "This profile", TEAL, chosen_dots);
        if let Some(average) = &self.average {
            let name = "All numbers at their average";
            plot = plot.with(Mark::Dots, name, Ink::Muted, self.destinations(average));
        }
        Chart::plot(format!("Where {} goes", scale[self.grade]), plot)
    }

    /// The points of the picked row: each state's position in the scale, and its probability.
    fn destinations(&self, migration: &ScenarioMatrix) -> Vec<(f64, f64)> {
        migration.matrix[self.grade]
            .iter()
            .enumerate()
            .filter(|&(_, &probability)| probability >= SMALLEST_SHOWN)
            .map(|(state, &probability)| (state as f64, probability))
            .collect()
    }

    fn grade_table(&self) -> Table {
        let labels = grades(&self.chosen).iter();
        let rows = labels.enumerate().map(|(grade, label)| {
            [
                Cell::from(label),
                Cell::percent(default_probability(&self.chosen, grade)),
                Cell::number(self.chosen.mean_change[grade]),
            ]
        });
        let headings = ["Grade", "PD", "Expected gain in notches"];
        Table::new("Outlook by grade", headings, rows).folded()
    }

    /// Tells the page which controls to offer for the profile, and over what ranges.
    fn add_hints(&self, report: &mut Report) {
        let hints = &mut report.hints;
        hints.set_list("grades", grades(&self.chosen));
        let names = self.variables.iter().map(|variable| &variable.name);
        hints.set_list("variables", names);
        for variable in &self.variables {
            let name = &variable.name;
            let [least, average, most] = variable.spread;
            hints.set_list(&format!("levels {name}"), &variable.levels);
            hints.set_number(&format!("least {name}"), least);
            hints.set_number(&format!("average {name}"), average);
            hints.set_number(&format!("most {name}"), most);
        }
    }
}

/// The scale without default.
fn grades(migration: &ScenarioMatrix) -> &[String] {
    &migration.scale[..migration.scale.len() - 1]
}

fn default_probability(migration: &ScenarioMatrix, grade: usize) -> f64 {
    migration.matrix[grade][migration.scale.len() - 1]
}

/// The report of a model whose coefficients were given, and which so has only an outlook.
pub fn given(outlook: &Outlook) -> Report {
    let migration = &outlook.chosen;
    let grade = outlook.grade;
    let mut report = Report::new(format!(
        "Within {}, this obligor in {} has an expected gain of {} notches and a PD of {}.",
        years(migration.horizon),
        migration.scale[grade],
        number(migration.mean_change[grade]),
        chance(default_probability(migration, grade)),
    ));
    outlook.add_to(&mut report);
    report
}
