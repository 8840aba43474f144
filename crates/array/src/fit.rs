//! Least squares on the surface of an ellipsoid.
//!
//! Spherical waves span the regular fields on any ellipsoid. But their Taylor series needs the whole sphere around it
//! to be free of sources, whereas a fit of E and H on its surface needs only the ellipsoid itself.

use crate::spherical::{Multipole, Scaled};
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, Scalar, Update, multiply, product, solve_upper};
use std::f64::consts::FRAC_PI_2;

/// Points of one octant, each with the root of its weight.
pub struct Surface(Vec<(Vec3, f64)>);

/// The waves of one parity at one wavenumber.
pub struct Fit {
    /// Orthonormal columns that span the leading waves, with E and `curl E / k` at each point as rows.
    pub orthonormal: Mat<f64>,
    /// The coordinates of all the waves in those columns. Its leading square is upper triangular.
    pub coordinates: Mat<f64>,
}

impl Surface {
    /// For products of two waves whose degrees add up to `degree`.
    pub fn new([a, b, c]: [f64; 3], degree: usize) -> Self {
        let count = degree / 3 + 2;
        let angles = || (0..count).map(|index| (FRAC_PI_2 * (index as f64 + 0.5) / count as f64).sin_cos());
        let ring = |(sine, cosine): (f64, f64)| {
            angles().map(move |(y, x)| (Vec3([a * sine * x, b * sine * y, c * cosine]), sine.sqrt() / count as f64))
        };
        Self(angles().flat_map(ring).collect())
    }

    pub fn rows(&self) -> usize {
        6 * self.0.len()
    }

    /// With the first `count` of `waves` made orthonormal, in their order.
    pub fn fit(&self, scaled: &Scaled, (waves, count): (&[Multipole], usize), k: f64) -> Fit {
        let mut values = Mat::zeros(self.rows(), waves.len());
        for (index, &(point, weight)) in self.0.iter().enumerate() {
            for (wave, (e, curl)) in scaled.fields(waves, point, &[k]).into_iter().enumerate() {
                let parts = [(e * weight).0, (curl * (weight / k)).0];
                values.col_as_slice_mut(wave)[6 * index..][..6].copy_from_slice(parts.as_flattened());
            }
        }
        let mut orthonormal = values.subcols(0, count).to_owned();
        for index in 0..count {
            let (done, mut open) = orthonormal.as_mut().split_at_col_mut(index);
            for _ in 0..2 {
                let overlaps = product(done.as_ref().transpose(), open.as_ref().subcols(0, 1));
                multiply(open.as_mut().subcols_mut(0, 1), Update::Subtract, done.as_ref(), overlaps.as_ref());
            }
            let column = orthonormal.col_as_slice_mut(index);
            let length = f64::dot(column, column).sqrt();
            column.iter_mut().for_each(|value| *value /= length);
        }
        Fit { coordinates: product(orthonormal.transpose(), values.as_ref()), orthonormal }
    }

    /// The even and odd parts along each axis of `exp(-j q . x - gamma z)` at each point, where `gamma` is real.
    pub fn evanescent(&self, q: [f64; 2], gamma: f64) -> Vec<[[f64; 2]; 3]> {
        let parts = |&(point, weight): &(Vec3, f64)| {
            let [x, y] = [0, 1].map(|axis| Complex64::cis(-q[axis] * point[axis])).map(|turn| [turn.re, turn.im]);
            let fall = (-gamma * point[2]).exp();
            [x, y, [fall + fall.recip(), fall - fall.recip()].map(|sum| sum * weight / 2.0)]
        };
        self.0.iter().map(parts).collect()
    }
}

/// Writes the rows of the part of one parity of an evanescent wave with those `amplitudes` of E and `curl E / k`.
///
/// They all have one phase, which is returned, so that the rows are real.
pub fn parity_part(parts: &[[[f64; 2]; 3]], amplitudes: [Complex64; 6], walls: usize, rows: &mut [f64]) -> Complex64 {
    // E is a polar vector and its curl an axial one.
    let odd = [1, 2, 4, 6, 5, 3].map(|planes| planes ^ walls);
    let turned =
        [0, 1, 2, 3, 4, 5].map(|part| amplitudes[part] * Complex64::I.powi((odd[part] & 3).count_ones() as i32));
    let size = |part: fn(&Complex64) -> f64| turned.iter().map(|value| part(value).abs()).sum::<f64>();
    let phase = if size(|value| value.re) > size(|value| value.im) { Complex64::ONE } else { Complex64::I };
    let factors = turned.map(|value| (value * phase.conj()).re);
    for (rows, [x, y, z]) in rows.chunks_exact_mut(6).zip(parts) {
        for ((row, odd), factor) in rows.iter_mut().zip(odd).zip(factors) {
            *row = factor * x[odd & 1] * y[odd >> 1 & 1] * z[odd >> 2];
        }
    }
    phase
}

impl Fit {
    /// The orthonormal columns as combinations of the leading waves.
    pub fn combinations(&self) -> Mat<f64> {
        let count = self.coordinates.nrows();
        let mut inverse = Mat::identity(count, count);
        (0..count).for_each(|index| solve_upper(self.coordinates.as_ref(), inverse.col_as_slice_mut(index)));
        inverse
    }
}
