//! Means over all orientations of a particle or a cluster in a plane wave.
//!
//! Over all directions, the coefficients a of a wave of helicity ±1 have the mean `a a^H = 2 pi (1 ± S)`, where S swaps
//! the electric and the magnetic wave of each (l, m). So a cross section `conj(a) . W a / k^2` has the mean
//! `2 pi tr W / k^2` in unpolarised light, and left minus right is `4 pi tr S W / k^2`.

use crate::basis::Basis;
use crate::observe::Operator;
use crate::tmatrix::{TMatrix, identity};
use oseen_numerics::Complex64;
use oseen_numerics::dense::Mat;
use oseen_numerics::iteration::inner;
use std::f64::consts::TAU;

/// A cross section, averaged over orientations.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    pub unpolarized: f64,
    /// Left minus right, where left light has positive helicity.
    pub dichroism: f64,
}

impl Mean {
    /// Of `W = left^H right`. The columns of both belong to the waves of a full basis.
    pub fn of(k: f64, left: &Mat<Complex64>, right: &Mat<Complex64>) -> Self {
        let trace = |swap: usize| -> f64 {
            (0..left.ncols()).map(|wave| inner(left.col_as_slice(wave ^ swap), right.col_as_slice(wave)).re).sum()
        };
        Self { unpolarized: TAU / (k * k) * trace(0), dichroism: 2.0 * TAU / (k * k) * trace(1) }
    }
}

/// Absorption and scattering.
pub fn cross_sections(k: f64, matrix: &TMatrix) -> [Mean; 2] {
    let t = matrix.scattering.to_dense();
    [Mean::of(k, &identity(matrix.degree()), &matrix.absorption.to_dense()), Mean::of(k, &t, &t)]
}

/// The scattering times the asymmetry parameter, from a dense T.
///
/// With the matrices K of the direction, the mean of `u a a^H` is `2 pi K`. That leaves the trace of `(T K)^H K T`.
pub fn forward_scattering(k: f64, basis: Basis, t: &Mat<Complex64>) -> f64 {
    let mut sum = 0.0;
    for axis in 0..3 {
        let (mut before, mut after) = (Mat::zeros(t.nrows(), t.ncols()), Mat::zeros(t.nrows(), t.ncols()));
        Operator::Direction.entries(basis, &mut |row, column, entry| {
            for other in 0..t.nrows() {
                before[(other, column)] += t[(other, row)] * entry[axis];
                after[(row, other)] += entry[axis] * t[(column, other)];
            }
        });
        sum += Mean::of(k, &before, &after).unpolarized;
    }
    sum
}
