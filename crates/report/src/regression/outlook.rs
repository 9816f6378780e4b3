use notch::regression::{Model, ScenarioMatrix, Variable};

use crate::chart::{Axis, Chart, Ink, Mark, Plot, TEAL};
use crate::format::{chance, number, years};
use crate::matrices::add_matrix;
use crate::{Cell, Report, Table};

/// A scenario's matrix, with what its pictures and controls need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outlook {
    pub chosen: ScenarioMatrix,
    average: Option<ScenarioMatrix>,
    variables: Vec<Variable>,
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
        let grades = &chosen.scale[..chosen.scale.len() - 1];
        let grade = grades
            .iter()
            .position(|own| Some(own.as_str()) == grade)
            .unwrap_or(grades.len() / 2);
        Self {
            chosen,
            average,
            variables: model.variables().to_vec(),
            grade,
        }
    }

    pub(super) fn add_to(&self, report: &mut Report) {
        let ScenarioMatrix {
            scale,
            matrix,
            mean_change,
            horizon,
            ..
        } = &self.chosen;
        let default = scale.len() - 1;
        add_matrix(
            report,
            format!("This obligor in this economy, over {}", years(*horizon)),
            scale,
            matrix,
        );
        let row = |matrix: &[Vec<f64>]| {
            (0..)
                .map(f64::from)
                .zip(matrix[self.grade].clone())
                .filter(|cell| cell.1 >= 1e-6)
                .collect::<Vec<_>>()
        };
        let plot = Plot::new(
            Axis::names("Destination", scale),
            Axis::percent("Probability").log(),
        )
        .with(Mark::Dots, "This profile", TEAL, row(matrix))
        .with(
            Mark::Dots,
            "All numbers at their average",
            Ink::Muted,
            self.average
                .as_ref()
                .map(|average| row(&average.matrix))
                .unwrap_or_default(),
        );
        report.chart(Chart::plot(
            format!("Where {} goes", scale[self.grade]),
            plot,
        ));
        let rows = (0..default).map(|grade| {
            [
                Cell::from(&scale[grade]),
                Cell::percent(matrix[grade][default]),
                Cell::number(mean_change[grade]),
            ]
        });
        report.table(
            Table::new(
                "Outlook by grade",
                ["Grade", "PD", "Expected gain in notches"],
                rows,
            )
            .folded(),
        );

        report.hints.set_list("grades", &scale[..default]);
        report.hints.set_list(
            "variables",
            self.variables.iter().map(|variable| &variable.name),
        );
        for Variable {
            name,
            levels,
            spread,
            ..
        } in &self.variables
        {
            report.hints.set_list(&format!("levels {name}"), levels);
            ["least", "average", "most"]
                .into_iter()
                .zip(spread)
                .for_each(|(end, &value)| report.hints.set_number(&format!("{end} {name}"), value));
        }
    }
}

/// For a model whose coefficients were given.
pub fn given(outlook: &Outlook) -> Report {
    let ScenarioMatrix {
        scale,
        matrix,
        mean_change,
        horizon,
        ..
    } = &outlook.chosen;
    let grade = outlook.grade;
    let mut report = Report::new(format!(
        "Within {}, this obligor in {} has an expected gain of {} notches and a PD of {}.",
        years(*horizon),
        scale[grade],
        number(mean_change[grade]),
        chance(matrix[grade][scale.len() - 1]),
    ));
    outlook.add_to(&mut report);
    report
}
