//! Does AAA never default?

use serde::Serialize;

use crate::history::{Actions, History, HistoryOptions, TimeUnit};
use crate::matrices::{MatrixOptions, Method, matrix};
use crate::numerics::markov::{Matrix, close_rows, transition_matrix};
use crate::options::check_count;
use crate::random::{Draw, stream};
use crate::{Result, Serial};

const SCALE: [&str; 8] = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D"];
const DEFAULT: usize = 7;

crate::options! {
    pub struct RareDefaultsOptions {
        /// Obligors that start in each grade
        obligors: usize = 150,
        /// Years of observation
        years: usize = 8,
        /// Seed of the random numbers
        seed: u64 = 1,
    }
}

/// One-year PDs by grade.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RareDefaults {
    pub grades: Vec<&'static str>,
    pub truth: Vec<f64>,
    pub cohort: Vec<Option<f64>>,
    pub duration: Vec<Option<f64>>,
    #[serde(skip)]
    pub rows: Vec<(u32, f64, String)>,
}

/// Nothing above BBB defaults directly.
fn generator() -> Matrix {
    let mut generator = Matrix::from_fn(DEFAULT + 1, DEFAULT + 1, |from, to| {
        match to as isize - from as isize {
            _ if to == DEFAULT => [0.0, 0.0, 0.0, 0.001, 0.008, 0.04, 0.22, 0.0][from],
            _ if from == DEFAULT => 0.0,
            -1 => 0.06,
            1 => 0.1,
            2 => 0.015,
            _ => 0.0,
        }
    });
    close_rows(&mut generator);
    generator
}

pub fn rare_defaults(options: &RareDefaultsOptions) -> Result<RareDefaults> {
    check_count("obligors", options.obligors, 1, 10_000)?;
    check_count("years", options.years, 1, 50)?;
    let (generator, end, mut random) = (generator(), options.years as f64, stream(options.seed, 0));
    let (mut actions, mut rows) = (Actions::new(TimeUnit::Years), Vec::new());
    for obligor in 0..(DEFAULT * options.obligors) as u32 {
        let (mut time, mut grade) = (0.0, obligor as usize % DEFAULT);
        loop {
            actions.push(obligor, time, Some(grade));
            rows.push((obligor + 1, time, SCALE[grade].to_owned()));
            if grade == DEFAULT || time == end {
                break;
            }
            time = end.min(time - random.exponential() / generator[(grade, grade)]);
            if time < end {
                grade = random.weighted(
                    &generator
                        .row(grade)
                        .iter()
                        .map(|rate| rate.max(0.0))
                        .collect::<Vec<_>>(),
                );
            }
        }
    }
    let history = History::new(
        SCALE.map(String::from).to_vec(),
        actions,
        &HistoryOptions::default(),
    )?;
    let pds = |method: Method| {
        Ok(matrix(
            &history,
            &MatrixOptions {
                method,
                at: vec![1.0],
                ..MatrixOptions::default()
            },
            &Serial,
        )?
        .matrix[..DEFAULT]
            .iter()
            .map(|row| row[DEFAULT])
            .collect())
    };
    let truth = transition_matrix(&generator, 1.0)
        .column(DEFAULT)
        .iter()
        .take(DEFAULT)
        .copied()
        .collect();
    Ok(RareDefaults {
        grades: SCALE[..DEFAULT].to_vec(),
        truth,
        cohort: pds(Method::Cohort)?,
        duration: pds(Method::Duration)?,
        rows,
    })
}
