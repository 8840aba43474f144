//! Dense real and complex matrices, stored by columns.

mod eigen;
mod factor;
mod interpolative;
mod multiply;
mod narrow;
mod scalar;
mod spectrum;
#[cfg(any(target_arch = "wasm32", test))]
mod tiled;

pub use eigen::symmetric_eigen;
pub use factor::{Lu, ldu_partial, lu_partial, lu_solve, lu_solve_all, solve_upper};
pub use faer::reborrow::{Reborrow, ReborrowMut};
pub use faer::{Mat, MatMut, MatRef};
pub use interpolative::{Interpolative, interpolative};
pub use multiply::{Update, gram, multiply, multiply_lower, product};
pub use narrow::{substitute_backward, substitute_forward, substitute_rows};
pub use scalar::Scalar;
pub use spectrum::{general_eigen, hermitian_eigen};

use crate::Complex64;
use std::ops::Range;

/// One column as a slice.
#[inline(always)]
pub fn column<T>(matrix: MatRef<'_, T>, index: usize) -> &[T] {
    matrix.col(index).try_as_col_major().expect("columns are contiguous").as_slice()
}

/// One column as a mutable slice.
#[inline(always)]
pub fn column_mut<T>(matrix: MatMut<'_, T>, index: usize) -> &mut [T] {
    matrix.col_mut(index).try_as_col_major_mut().expect("columns are contiguous").as_slice_mut()
}

/// The runs of consecutive numbers in `rows`, each with the place of its first. Blocks of unknowns make them long.
pub fn runs(rows: &[usize]) -> Vec<(usize, Range<usize>)> {
    let mut next = 0;
    let run = |run: &[usize]| {
        next += run.len();
        (next - run.len(), run[0]..run[0] + run.len())
    };
    rows.chunk_by(|a, b| a + 1 == *b).map(run).collect()
}

/// The given rows of `matrix`.
pub fn gather_rows(matrix: MatRef<'_, f64>, rows: &[usize]) -> Mat<f64> {
    let (mut gathered, runs) = (Mat::zeros(rows.len(), matrix.ncols()), runs(rows));
    for index in 0..matrix.ncols() {
        let (source, target) = (column(matrix, index), gathered.col_as_slice_mut(index));
        runs.iter().for_each(|(first, run)| target[*first..][..run.len()].copy_from_slice(&source[run.clone()]));
    }
    gathered
}

/// Adds row `i` of `part` to row `rows[i]` of `matrix`.
pub fn add_to_rows(mut matrix: MatMut<'_, f64>, rows: &[usize], part: MatRef<'_, f64>) {
    let runs = runs(rows);
    for index in 0..part.ncols() {
        let (source, target) = (column(part, index), column_mut(matrix.rb_mut(), index));
        for (first, run) in &runs {
            target[run.clone()].iter_mut().zip(&source[*first..]).for_each(|(sum, value)| *sum += value);
        }
    }
}

/// Puts the columns of `more` after those of `matrix`.
pub fn append_columns(matrix: &mut Mat<f64>, more: MatRef<'_, f64>) {
    let known = matrix.ncols();
    matrix.resize_with(more.nrows(), known + more.ncols(), |_, _| 0.0);
    matrix.as_mut().subcols_mut(known, more.ncols()).copy_from(more);
}

/// A complex vector as two real columns, so that real matrices act on it at half the cost.
pub fn split_parts(vector: &[Complex64]) -> Mat<f64> {
    Mat::from_fn(vector.len(), 2, |row, part| if part == 0 { vector[row].re } else { vector[row].im })
}

/// The complex vector whose parts are the columns `2 index` and `2 index + 1`.
pub fn join_parts(parts: MatRef<'_, f64>, index: usize) -> Vec<Complex64> {
    column(parts, 2 * index).iter().zip(column(parts, 2 * index + 1)).map(|(&re, &im)| Complex64::new(re, im)).collect()
}

/// Complex columns as pairs of real ones.
#[inline]
pub fn paired(rows: usize, count: usize, entry: impl Fn(usize, usize) -> Complex64) -> Mat<f64> {
    Mat::from_fn(rows, 2 * count, |row, index| entry(row, index / 2).parts()[index % 2])
}

/// The complex matrix of pairs of real columns.
pub fn joined(parts: &Mat<f64>) -> Mat<Complex64> {
    let entry = |row: usize, index: usize| Complex64::new(parts[(row, 2 * index)], parts[(row, 2 * index + 1)]);
    Mat::from_fn(parts.nrows(), parts.ncols() / 2, entry)
}

/// The Euclidean norm, by a plain sum. [`crate::iteration::length`] is the one for long vectors.
pub fn norm(vector: &[Complex64]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// A reproducible matrix of values between -1 and 1.
#[cfg(test)]
pub(crate) fn noise(rows: usize, columns: usize, seed: usize) -> Mat<Complex64> {
    let value = |index: usize| ((index * index % 9973) as f64 + 0.37 * index as f64).sin();
    Mat::from_fn(rows, columns, |i, j| Complex64::new(value(seed + 31 * i + 1009 * j), value(7 * seed + 613 * i + j)))
}
