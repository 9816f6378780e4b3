//! From a published matrix to a generator, and so to any horizon.

use serde::Serialize;

use super::results::{Mobility, Term, check_horizons, term_structure};
use super::{Published, Withdrawals};
use crate::error::require;
use crate::numerics::logarithm::logarithm;
use crate::numerics::markov::{Matrix, close_rows, rows, transition_matrix};
use crate::numerics::sample::sorted;
use crate::options::check_positive;
use crate::{Error, Result};

crate::choice! {
    /// How negative rates are removed from the logarithm.
    pub enum Repair {
        /// The nearest valid rows (Kreinin and Sidelnikova 2001).
        QuasiOptimisation = "qo",
        /// They are set to 0 at the expense of the diagonal.
        Diagonal = "diagonal",
        /// They are spread over the row (Israel, Rosenthal and Wei 2001).
        Weighted = "weighted",
        /// No logarithm, but one move a period at most (Jarrow, Lando and Turnbull 1997).
        Jlt = "jlt",
    }
}

crate::choice! {
    /// A proof that no exact generator exists.
    pub enum Reason {
        Determinant = "determinant",
        ZeroReachable = "zero_reachable",
        Logarithm = "logarithm",
    }
}

crate::options! {
    pub struct GeneratorOptions {
        /// How negative rates are removed
        method: Repair = Repair::QuasiOptimisation,
        /// Years that the published matrix spans
        #[refers_to(Data)]
        period: f64 = 1.0,
        /// Years that the new matrix spans
        horizon: f64 = 1.0,
        /// Rising horizons of the PD term structure
        #[refers_to(Data)]
        at: Vec<f64> = vec![1.0, 2.0, 3.0, 4.0, 5.0],
        /// Leave the withdrawn out, keep them in their grade, or spread them over the worse states
        withdrawals: Withdrawals = Withdrawals::Drop,
        /// Labels of the column of the withdrawn
        withdrawn: Vec<String> = ["NR", "WR", "WD", "WO", "withdrawn"].map(String::from).to_vec(),
    }
}

#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Embedding {
    pub scale: Vec<String>,
    pub method: Repair,
    /// The published matrix without withdrawals, with rows that sum to 1.
    pub observed: Vec<Vec<f64>>,
    /// Its principal logarithm, per year.
    pub log: Option<Vec<Vec<f64>>>,
    pub determinant: f64,
    pub negative_rates: Option<usize>,
    /// `None` if neither proved nor disproved.
    pub embeddable: Option<bool>,
    pub reasons: Vec<Reason>,
    pub generator: Vec<Vec<f64>>,
    /// The sum of the absolute differences between the observed matrix and the generator's.
    pub distance: f64,
    pub horizon: f64,
    pub matrix: Vec<Vec<f64>>,
    pub mobility: Mobility,
    pub term_structure: Vec<Term>,
    #[serde(skip)]
    pub warnings: Vec<String>,
}

pub fn generator(published: &Published, options: &GeneratorOptions) -> Result<Embedding> {
    check_horizons(options.horizon, &options.at)?;
    check_positive("period", options.period)?;
    let mut warnings = Vec::new();
    let (scale, observed) =
        published.observed(&options.withdrawn, options.withdrawals, &mut warnings)?;
    let (states, default) = (scale.len(), scale.len() - 1);
    let log = logarithm(&observed).map(|log| log / options.period);
    let no_logarithm = || {
        Error::Data(
            "the matrix is singular or has a negative eigenvalue, so it has no logarithm; try --method jlt".to_owned(),
        )
    };

    let mut generator = Matrix::zeros(states, states);
    for from in 0..default {
        let row = |matrix: &Matrix| matrix.row(from).iter().copied().collect::<Vec<f64>>();
        let rates = if options.method == Repair::Jlt {
            let stays = observed[(from, from)];
            require!(
                stays > 0.0,
                "nobody stays in {}, so the jlt rates would need the logarithm of 0",
                scale[from]
            );
            row(&observed)
                .iter()
                .map(|share| {
                    if stays == 1.0 {
                        0.0
                    } else {
                        share * stays.ln() / ((stays - 1.0) * options.period)
                    }
                })
                .collect()
        } else {
            repaired(
                &row(log.as_ref().ok_or_else(no_logarithm)?),
                from,
                options.method,
            )
        };
        generator.row_mut(from).copy_from_slice(&rates);
    }
    close_rows(&mut generator);

    let off_diagonal = || {
        (0..states * states)
            .map(|cell| (cell / states, cell % states))
            .filter(|(from, to)| from != to)
    };
    let negative_rates = log
        .as_ref()
        .map(|log| off_diagonal().filter(|&cell| log[cell] < -1e-10).count());
    let determinant = observed.determinant();
    let reachable = reachable(&observed);
    let proofs = [
        (
            Reason::Determinant,
            determinant <= 0.0 || determinant > observed.diagonal().product() * (1.0 + 1e-10),
        ),
        (
            Reason::ZeroReachable,
            off_diagonal().any(|(from, to)| observed[(from, to)] == 0.0 && reachable[from][to]),
        ),
        (
            Reason::Logarithm,
            negative_rates != Some(0) && determinant > (-std::f64::consts::PI).exp(),
        ),
    ];
    let reasons: Vec<Reason> = proofs
        .into_iter()
        .filter_map(|(reason, holds)| holds.then_some(reason))
        .collect();
    let matrix = transition_matrix(&generator, options.horizon);
    let terms: Vec<Matrix> = options
        .at
        .iter()
        .map(|&horizon| transition_matrix(&generator, horizon))
        .collect();
    Ok(Embedding {
        method: options.method,
        log: log.as_ref().map(rows),
        determinant,
        negative_rates,
        embeddable: if reasons.is_empty() {
            (negative_rates == Some(0)).then_some(true)
        } else {
            Some(false)
        },
        reasons,
        distance: (transition_matrix(&generator, options.period) - &observed)
            .abs()
            .sum(),
        observed: rows(&observed),
        generator: rows(&generator),
        horizon: options.horizon,
        mobility: Mobility::new(&matrix),
        matrix: rows(&matrix),
        term_structure: term_structure(
            &options.at,
            default,
            |term, grade| Some(terms[term][(grade, default)]),
            |_, _| None,
        ),
        scale,
        warnings,
    })
}

/// One row of the logarithm without negative rates. Its diagonal entry is left for the caller to set.
fn repaired(log: &[f64], from: usize, method: Repair) -> Vec<f64> {
    let rates = sorted(
        (0..log.len())
            .filter(|&to| to != from)
            .map(|to| log[to])
            .collect(),
    );
    let (positive, negative) = rates
        .iter()
        .fold((0.0, 0.0), |(positive, negative), &rate| {
            (positive + rate.max(0.0), negative - rate.min(0.0))
        });
    let (mut shift, mut factor) = (0.0, 1.0);
    if negative > 0.0 && method == Repair::Weighted {
        factor = (1.0 - negative / (log[from].abs() + positive)).max(0.0);
    } else if negative > 0.0 && method == Repair::QuasiOptimisation {
        // The shift is the mean of the diagonal and the rates that stay above it.
        shift = log[from];
        for (taken, &rate) in rates.iter().rev().enumerate() {
            if rate > shift {
                shift += (rate - shift) / (taken + 2) as f64;
            }
        }
    }
    log.iter()
        .map(|rate| (rate - shift).max(0.0) * factor)
        .collect()
}

/// Warshall's transitive closure.
fn reachable(matrix: &Matrix) -> Vec<Vec<bool>> {
    let mut reach: Vec<Vec<bool>> = matrix
        .row_iter()
        .map(|row| row.iter().map(|&share| share > 0.0).collect())
        .collect();
    for via in 0..reach.len() {
        let onward = reach[via].clone();
        for row in reach.iter_mut().filter(|row| row[via]) {
            row.iter_mut()
                .zip(&onward)
                .for_each(|(cell, onward)| *cell |= onward);
        }
    }
    reach
}
