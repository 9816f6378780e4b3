//! The idle flags of matrices, generators and the test of homogeneity.

use notch::matrices::{GeneratorOptions, HomogeneityOptions, MatrixOptions, Method};
use notch_input::{Kind, read_matrix};

use super::Review;
use super::circumstance::{with, without_value};
use super::flag::Unknown;
use crate::Result;
use crate::catalogue::matrices::MatrixChoices;

pub fn matrix(review: &mut Review<'_, '_>) -> Result<()> {
    let options: MatrixOptions = review.options()?;
    let choices: MatrixChoices = review.options()?;
    review.need(&["seed"], "bootstrap");
    for (flag, method) in [("step", Method::Cohort), ("clock", Method::AalenJohansen)] {
        if options.method != method && !choices.compare {
            review.idle(&[flag], without_value("method", method.name()));
        }
    }
    Ok(())
}

pub fn generator(review: &mut Review<'_, '_>) -> Result<()> {
    let options: GeneratorOptions = review.options()?;
    let published = review.job.main_table(Kind::Matrix, read_matrix)?;
    let published = &published.data;
    let columns: Vec<&str> = published.destinations.iter().map(String::as_str).collect();
    let is_column = |label: &str| columns.iter().any(|name| name.eq_ignore_ascii_case(label));
    let is_row = |label: &str| {
        let mut rows = published.rows.iter();
        rows.any(|row| row.origin.eq_ignore_ascii_case(label))
    };

    if !options.withdrawn.iter().any(|label| is_column(label)) {
        let circumstance = "on a matrix without a column of the withdrawn";
        review.idle(&["withdrawals"], circumstance);
    }
    // A list that is to serve several files repeats the usual labels.
    let usual = GeneratorOptions::default().withdrawn;
    for label in &options.withdrawn {
        let is_usual = usual.iter().any(|other| other.eq_ignore_ascii_case(label));
        if !is_usual && !is_column(label) && !is_row(label) {
            let unknown = Unknown {
                noun: "column",
                owner: None,
                name: label,
                known: &columns,
            };
            review.unknown("withdrawn", &unknown);
        }
    }
    Ok(())
}

pub fn homogeneity(review: &mut Review<'_, '_>) -> Result<()> {
    let options: HomogeneityOptions = review.options()?;
    if !options.breaks.is_empty() {
        review.idle(&["periods"], with("breaks"));
    }
    Ok(())
}
