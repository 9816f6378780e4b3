//! Does AAA never default?
//!
//! Ratings follow a Markov chain with the generator `Q`, in which no good grade defaults directly.
//! The true one-year PDs, the last column of `exp(Q)`, are positive all the same. The cohort method
//! misses the small ones, and the duration method finds them.

use serde::Serialize;

use crate::history::{Actions, History, HistoryOptions, TimeUnit};
use crate::matrices::{MatrixOptions, Method, matrix};
use crate::numerics::markov::{Matrix, close_rows, transition_matrix};
use crate::options::check_count;
use crate::random::{Draw, Random, stream};
use crate::{Result, Serial};

const SCALE: [&str; 8] = ["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D"];
/// The number of grades, without default.
const GRADES: usize = SCALE.len() - 1;
/// The position of default on the scale.
const DEFAULT: usize = GRADES;
/// Direct defaults per year, by grade. There are none above BBB.
const DEFAULT_INTENSITIES: [f64; GRADES] = [0.0, 0.0, 0.0, 0.001, 0.008, 0.04, 0.22];
/// Upgrades by one notch, per year.
const ONE_UP: f64 = 0.06;
/// Downgrades by one notch, per year.
const ONE_DOWN: f64 = 0.1;
/// Downgrades by two notches, per year.
const TWO_DOWN: f64 = 0.015;

crate::options! {
    /// The options of [`rare_defaults`].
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
    /// The grades, from best to worst.
    pub grades: Vec<&'static str>,
    /// The true PDs.
    pub truth: Vec<f64>,
    /// The cohort method's estimates. `None` for a grade in which it saw nobody.
    pub cohort: Vec<Option<f64>>,
    /// The duration method's estimates. `None` for a grade in which it saw nobody.
    pub duration: Vec<Option<f64>>,
    /// The simulated data: the obligor's number from 1 on, the time in years, and the rating.
    #[serde(skip)]
    pub rows: Vec<(u32, f64, String)>,
}

/// An obligor's rating from some time on.
#[derive(Clone, Copy)]
struct Rating {
    time: f64,
    state: usize,
}

/// Draws a rating history, and estimates its one-year PDs by cohorts and by durations.
///
/// # Errors
/// [`Error::Flag`](crate::Error::Flag) if an option is outside the lesson's range.
pub fn rare_defaults(options: &RareDefaultsOptions) -> Result<RareDefaults> {
    check_count("obligors", options.obligors, 1, 10_000)?;
    check_count("years", options.years, 1, 50)?;
    let generator = generator();
    let mut random = stream(options.seed, 0);
    let mut actions = Actions::new(TimeUnit::Years);
    let mut rows = Vec::new();
    for obligor in 0..(GRADES * options.obligors) as u32 {
        let first_grade = obligor as usize % GRADES;
        let path = draw_path(&generator, first_grade, options.years as f64, &mut random);
        for Rating { time, state } in path {
            actions.push(obligor, time, Some(state));
            rows.push((obligor + 1, time, SCALE[state].to_owned()));
        }
    }
    let scale = SCALE.map(String::from).to_vec();
    let history = History::new(scale, actions, &HistoryOptions::default())?;
    let true_matrix = transition_matrix(&generator, 1.0);
    Ok(RareDefaults {
        grades: SCALE[..GRADES].to_vec(),
        truth: (0..GRADES)
            .map(|grade| true_matrix[(grade, DEFAULT)])
            .collect(),
        cohort: estimated_pds(&history, Method::Cohort)?,
        duration: estimated_pds(&history, Method::Duration)?,
        rows,
    })
}

/// `Q`.
fn generator() -> Matrix {
    let mut generator = Matrix::from_fn(SCALE.len(), SCALE.len(), intensity);
    close_rows(&mut generator);
    generator
}

/// The moves per year from one state to another.
fn intensity(from: usize, to: usize) -> f64 {
    if from == DEFAULT {
        return 0.0;
    }
    if to == DEFAULT {
        return DEFAULT_INTENSITIES[from];
    }
    let notches_down = to as isize - from as isize;
    match notches_down {
        -1 => ONE_UP,
        1 => ONE_DOWN,
        2 => TWO_DOWN,
        _ => 0.0,
    }
}

/// One obligor's ratings from time 0 on. Unless it defaults, the last is repeated at the `end`.
fn draw_path(generator: &Matrix, first_grade: usize, end: f64, random: &mut Random) -> Vec<Rating> {
    let mut time = 0.0;
    let mut state = first_grade;
    let mut path = vec![Rating { time, state }];
    while state != DEFAULT && time < end {
        let exit_intensity = -generator[(state, state)];
        time = end.min(time + random.exponential() / exit_intensity);
        if time < end {
            // Staying has no weight, since the diagonal is negative.
            let weights: Vec<f64> = generator
                .row(state)
                .iter()
                .map(|rate| rate.max(0.0))
                .collect();
            state = random.weighted(&weights);
        }
        path.push(Rating { time, state });
    }
    path
}

fn estimated_pds(history: &History, method: Method) -> Result<Vec<Option<f64>>> {
    let options = MatrixOptions::default().method(method).at([1.0]);
    let estimate = matrix(history, &options, &Serial)?;
    Ok(estimate.matrix[..GRADES]
        .iter()
        .map(|row| row[DEFAULT])
        .collect())
}
