//! Real bases that are orthonormal in a diagonal metric, by Gram and Schmidt.
//!
//! A real basis keeps the projection of a complex symmetric matrix both symmetric and passive, and all products with
//! the basis real. The metric holds the energy of each shape function, so that they all weigh alike.

use oseen_numerics::dense::{Mat, MatRef, Update, append_columns, column, multiply, product};

/// Each row times its weight.
pub fn weighted(metric: &[f64], vectors: MatRef<'_, f64>) -> Mat<f64> {
    let mut all = vectors.to_owned();
    for index in 0..all.ncols() {
        all.col_as_slice_mut(index).iter_mut().zip(metric).for_each(|(value, weight)| *value *= weight);
    }
    all
}

/// The root of the sum of the squared lengths of some vectors.
pub fn length(metric: &[f64], vectors: MatRef<'_, f64>) -> f64 {
    let square =
        |index: usize| column(vectors, index).iter().zip(metric).map(|(x, weight)| weight * x * x).sum::<f64>();
    (0..vectors.ncols()).map(square).sum::<f64>().sqrt()
}

/// Removes from `vectors` their part in the span of the orthonormal `basis`. Twice is enough, whatever cancels.
pub fn orthogonalise(metric: &[f64], basis: MatRef<'_, f64>, vectors: &mut Mat<f64>) {
    for _ in 0..if basis.ncols() > 0 { 2 } else { 0 } {
        let overlaps = product(basis.transpose(), weighted(metric, vectors.as_ref()).as_ref());
        multiply(vectors.as_mut(), Update::Subtract, basis, overlaps.as_ref());
    }
}

/// Appends to the orthonormal `basis` those `candidates` that leave its span by a length of more than `least`.
pub fn extend(metric: &[f64], basis: &mut Mat<f64>, candidates: MatRef<'_, f64>, least: f64) {
    for index in 0..candidates.ncols() {
        let mut candidate = candidates.subcols(index, 1).to_owned();
        orthogonalise(metric, basis.as_ref(), &mut candidate);
        let remainder = length(metric, candidate.as_ref());
        if remainder > least {
            candidate.col_as_slice_mut(0).iter_mut().for_each(|value| *value /= remainder);
            append_columns(basis, candidate.as_ref());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nearly_parallel_vectors_become_orthonormal_and_repeats_are_dropped() {
        let metric: Vec<f64> = (0..40).map(|row| 1.5f64.powi(row)).collect();
        let powers = Mat::from_fn(40, 12, |row, index| (row as f64 / 40.0).powi(index as i32 % 6));
        let mut basis = Mat::zeros(40, 0);
        extend(&metric, &mut basis, powers.as_ref(), 1e-9);
        let gram = product(basis.transpose(), weighted(&metric, basis.as_ref()).as_ref());
        assert!((gram - Mat::<f64>::identity(6, 6)).norm_max() < 1e-13);
    }
}
