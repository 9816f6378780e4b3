use notch::matrices::{Embedding, Reason};

use super::{add_matrix, add_term_tables, probabilities, term_chart};
use crate::chart::{Chart, HeatMap, Shading};
use crate::format::{MISSING, number, years};
use crate::{Cell, Report, Table};

pub fn generator(result: &Embedding) -> Report {
    let (scale, grades) = (&result.scale, &result.scale[..result.scale.len() - 1]);
    let distance = format!(
        "The one given here misses it by {}, summed over all cells.",
        number(result.distance)
    );
    let mut report = Report::new(match (result.embeddable, result.reasons.first()) {
        (Some(true), _) if result.distance < 1e-9 => {
            "This matrix has an exact generator, which gives it for any horizon.".to_owned()
        }
        (Some(true), _) => format!("This matrix has an exact generator. {distance}"),
        (_, None) => {
            format!("The logarithm is no generator, and whether another exists is open. {distance}")
        }
        (_, Some(Reason::Determinant)) => {
            format!("No generator gives this matrix exactly, as its determinant shows. {distance}")
        }
        (_, Some(Reason::ZeroReachable)) => format!(
            "No generator gives this matrix exactly, since it has a 0 for a move that is possible in several steps. {distance}"
        ),
        (_, Some(_)) => format!(
            "No generator gives this matrix exactly, since its logarithm is none. {distance}"
        ),
    });
    report.figure(
        "Negative rates",
        result
            .negative_rates
            .map_or(MISSING.to_owned(), |count| count.to_string()),
    );
    report.figure("Determinant", number(result.determinant));
    report.figure("Mobility (SVD)", number(result.mobility.svd));

    add_matrix(
        &mut report,
        format!("Matrix over {}", years(result.horizon)),
        scale,
        &result.matrix,
    );
    let rates = |rates: &[Vec<f64>]| {
        HeatMap::new(grades, scale, Shading::Rate, |from, to| {
            (
                Some(rates[from][to]).map(|rate| if rate.abs() <= 1e-10 { 0.0 } else { rate }),
                Vec::new(),
            )
        })
    };
    if let Some(log) = &result.log {
        report.chart(Chart::heat("Logarithm", rates(log)).half());
    }
    report.chart(Chart::heat("Generator", rates(&result.generator)).half());
    report.chart(
        Chart::heat(
            "The published matrix, without withdrawals",
            probabilities(scale, &result.observed),
        )
        .half(),
    );
    report.chart(term_chart(grades, &result.term_structure));
    add_term_tables(&mut report, grades, &result.term_structure);
    report.table(
        Table::matrix("Generator, per year", grades, scale, |from, to| {
            Cell::shown_as(result.generator[from][to], number)
        })
        .folded(),
    );
    report
}
