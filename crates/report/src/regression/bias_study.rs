//! The report of the study of what neglected measurement error does to the estimates.

use notch::regression::{self, Bias, BiasCell, Study};
use notch::words::{counted, short};

use super::sides;
use crate::chart::{Axis, Chart, Datum, Mark, Plot};
use crate::format::percent;
use crate::{Cell, Report, Table};

/// The study's outcome for one variance and size.
type StudyCell = regression::Cell<BiasCell>;

/// The report of a study of bias, with a box plot for each parameter.
pub fn bias_study(study: &Study<BiasCell>) -> Report {
    let cells = &study.cells;
    let Some(worst) = cells
        .iter()
        .max_by(|a, b| a.variance.total_cmp(&b.variance))
    else {
        return Report::default();
    };
    let mut report = Report::new(headline(worst));
    for (parameter, bias) in worst.outcome.down.iter().enumerate() {
        report.chart(estimate_chart(cells, parameter, bias.term));
    }
    report.table(estimate_table(cells));
    for cell in cells.iter().filter(|cell| cell.failed > 0) {
        report.remark(format!(
            "The estimates for variance {} and {} leave out {} that could not be fitted.",
            short(cell.variance),
            counted(cell.obligors, "obligor"),
            counted(cell.failed, "portfolio")
        ));
    }
    report
}

fn headline(cell: &StudyCell) -> String {
    let biases: Vec<String> = cell
        .outcome
        .down
        .iter()
        .map(|bias| format!("{} for {}", percent(bias.relative_bias), bias.term))
        .collect();
    format!(
        "At an error variance of {}, the mean estimates for downgrades are off by {}.",
        short(cell.variance),
        biases.join(", ")
    )
}

/// A box plot for each cell and direction, of the parameter at this position.
fn estimate_chart(cells: &[StudyCell], parameter: usize, term: &str) -> Chart {
    let outcomes = cells.iter().map(|cell| &cell.outcome);
    let up: Vec<&Bias> = outcomes
        .clone()
        .map(|outcome| &outcome.up[parameter])
        .collect();
    let down: Vec<&Bias> = outcomes.map(|outcome| &outcome.down[parameter]).collect();
    let mut plot = Plot::new(cell_axis(cells), Axis::new("Estimate"));
    for side in sides(&up, &down) {
        let mut boxes = Vec::new();
        let mut whiskers = Vec::new();
        for (position, bias) in side.result.iter().enumerate() {
            if let [low, lower_quartile, median, upper_quartile, high] = bias.quantiles[..] {
                let place = position as f64;
                boxes.push(Datum::new(place, median).with_limits(lower_quartile, upper_quartile));
                whiskers.push(Datum::new(place, median).with_limits(low, high));
            }
        }
        let truth = side.result.first().map(|bias| bias.truth);
        plot = plot
            .level("", side.ink, truth)
            .with(Mark::Boxes, side.name, side.ink, boxes)
            .with(Mark::Dots, side.name, side.ink, whiskers);
    }
    Chart::plot(format!("Estimates of {term}"), plot)
        .half()
        .caption("Median, quartiles, and 5 % to 95 %. The dashed lines are the truth.")
}

/// Names each cell by its variance, and also by its size if the sizes differ.
fn cell_axis(cells: &[StudyCell]) -> Axis {
    let has_one_size = cells.iter().all(|cell| cell.obligors == cells[0].obligors);
    if has_one_size {
        let labels: Vec<String> = cells.iter().map(|cell| short(cell.variance)).collect();
        return Axis::names("Error variance", &labels);
    }
    let labels: Vec<String> = cells
        .iter()
        .map(|cell| format!("{} / {}", short(cell.variance), cell.obligors))
        .collect();
    Axis::names("Error variance / obligors", &labels)
}

fn estimate_table(cells: &[StudyCell]) -> Table {
    let headings = [
        "Variance",
        "Obligors",
        "Moves",
        "Term",
        "Truth",
        "Mean",
        "s.d.",
        "Relative bias",
    ];
    let mut rows = Vec::new();
    for cell in cells {
        for side in sides(&cell.outcome.up, &cell.outcome.down) {
            for bias in side.result {
                rows.push([
                    Cell::number(cell.variance),
                    Cell::count(cell.obligors),
                    Cell::from(side.name),
                    Cell::from(bias.term),
                    Cell::number(bias.truth),
                    Cell::number(bias.mean),
                    Cell::number(bias.sd),
                    Cell::percent(bias.relative_bias),
                ]);
            }
        }
    }
    Table::new("Estimates", headings, rows).caption(
        "At variance 2 the thesis reports that baseline, x1, x2 and x3 \
         shrink by 37, 44, 30 and 23 %.",
    )
}
