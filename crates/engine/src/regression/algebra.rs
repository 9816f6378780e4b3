//! Sparse rows of covariates, and symmetric matrices that are summed from them.

use std::ops::{Index, IndexMut};

use nalgebra::DVector;

use crate::numerics::markov::Matrix;

/// One component of a vector `x` of covariates.
#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub column: usize,
    pub value: f64,
}

/// A vector `x`, rising by column. The columns that it does not list are 0, so that a factor with
/// many levels costs no more than one with few.
pub(super) type Row = [Entry];

/// The hazard ratio `w = exp(beta' x)`.
#[inline]
pub(super) fn weight_of(row: &Row, beta: &[f64]) -> f64 {
    let products = row.iter().map(|entry| beta[entry.column] * entry.value);
    products.sum::<f64>().exp()
}

/// Adds `factor * x` to a dense vector.
#[inline]
pub(super) fn add_row(sums: &mut [f64], row: &Row, factor: f64) {
    for entry in row {
        sums[entry.column] += factor * entry.value;
    }
}

/// The part of a dense vector that belongs to some columns.
pub(super) fn pick(values: &[f64], columns: &[usize]) -> DVector<f64> {
    DVector::from_iterator(columns.len(), columns.iter().map(|&column| values[column]))
}

/// A symmetric matrix of which only the cells `(first, second)` with `first <= second` are kept up.
#[derive(Debug, Clone)]
pub(super) struct UpperTriangle {
    size: usize,
    /// The whole square, row by row.
    cells: Vec<f64>,
}

impl UpperTriangle {
    pub fn zeros(size: usize) -> Self {
        Self {
            size,
            cells: vec![0.0; size * size],
        }
    }

    /// Adds `weight * x x'`.
    #[inline]
    pub fn add_outer(&mut self, row: &Row, weight: f64) {
        for (position, first) in row.iter().enumerate() {
            for second in &row[position..] {
                self[(first.column, second.column)] += weight * first.value * second.value;
            }
        }
    }

    /// Adds `v v'` for a dense vector `v`.
    pub fn add_dense_outer(&mut self, vector: &[f64]) {
        for (first, factor) in vector.iter().enumerate() {
            let from_diagonal = &mut self.cells[first * self.size + first..];
            for (cell, value) in from_diagonal.iter_mut().zip(&vector[first..]) {
                *cell += factor * value;
            }
        }
    }

    /// The full symmetric matrix of some rising columns.
    pub fn block(&self, columns: &[usize]) -> Matrix {
        Matrix::from_fn(columns.len(), columns.len(), |first, second| {
            self[(columns[first.min(second)], columns[first.max(second)])]
        })
    }
}

impl Index<(usize, usize)> for UpperTriangle {
    type Output = f64;

    #[inline]
    fn index(&self, (first, second): (usize, usize)) -> &f64 {
        &self.cells[first * self.size + second]
    }
}

impl IndexMut<(usize, usize)> for UpperTriangle {
    #[inline]
    fn index_mut(&mut self, (first, second): (usize, usize)) -> &mut f64 {
        &mut self.cells[first * self.size + second]
    }
}
