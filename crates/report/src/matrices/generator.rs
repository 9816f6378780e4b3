//! The report of a published matrix and its generator.

use notch::matrices::Embedding;

use super::term_structure::{cumulative_pd_table, forward_pd_table, term_chart};
use super::{add_matrix, generator_table, grades_of, probability_map};
use crate::Report;
use crate::chart::{Chart, HeatMap, Shading};
use crate::format::{MISSING, number, years};

/// A generator that misses the matrix by less than this is exact but for rounding.
const EXACT_DISTANCE: f64 = 1e-9;
/// A rate up to this size is rounding, and must not be coloured as negative.
const ZERO_RATE: f64 = 1e-10;

/// Whether the matrix has an exact generator, the one that was found, and what follows from it.
pub fn generator(result: &Embedding) -> Report {
    let scale = &result.scale;
    let grades = grades_of(scale);
    let mut report = Report::new(headline(result));
    let negative_rates = match result.negative_rates {
        Some(count) => count.to_string(),
        None => MISSING.to_owned(),
    };
    report.figure("Negative rates", negative_rates);
    report.figure("Determinant", number(result.determinant));
    report.figure("Mobility (SVD)", number(result.mobility.svd));

    let title = format!("Matrix over {}", years(result.horizon));
    add_matrix(&mut report, title, scale, &result.matrix);
    if let Some(log) = &result.log {
        report.chart(rate_chart("Logarithm", scale, log));
    }
    report.chart(rate_chart("Generator", scale, &result.generator));
    report.chart(published_chart(result));
    report.chart(term_chart(grades, &result.term_structure));

    report.table(cumulative_pd_table(grades, &result.term_structure));
    report.table(forward_pd_table(grades, &result.term_structure));
    report.table(generator_table(scale, |from, to| {
        Some(result.generator[from][to])
    }));
    report
}

fn headline(result: &Embedding) -> String {
    let is_embeddable = result.embeddable == Some(true);
    if is_embeddable && result.distance < EXACT_DISTANCE {
        return "This matrix has an exact generator, which gives it for any horizon.".to_owned();
    }
    let verdict = if is_embeddable {
        "This matrix has an exact generator.".to_owned()
    } else if let Some(reason) = result.reasons.first() {
        format!(
            "No generator gives this matrix exactly, {}.",
            reason.clause()
        )
    } else {
        "The logarithm is no generator, and whether another exists is open.".to_owned()
    };
    let distance = number(result.distance);
    format!("{verdict} The one given here misses it by {distance}, summed over all cells.")
}

fn rate_chart(title: &str, scale: &[String], rates: &[Vec<f64>]) -> Chart {
    let map = HeatMap::new(grades_of(scale), scale, Shading::Rate, |from, to| {
        let rate = rates[from][to];
        let shown = if rate.abs() <= ZERO_RATE { 0.0 } else { rate };
        (Some(shown), Vec::new())
    });
    Chart::heat(title, map).half()
}

fn published_chart(result: &Embedding) -> Chart {
    let map = probability_map(&result.scale, &result.observed);
    Chart::heat("The published matrix, without withdrawals", map).half()
}
