//! Least squares on the surface of an ellipsoid.
//!
//! Spherical waves span the regular fields on any ellipsoid. But their Taylor series needs the whole sphere around it
//! to be free of sources, whereas a fit of E and H on its surface needs only the ellipsoid itself.

use oseen_adapt::basis;
use oseen_mesh::Vec3;
use oseen_multipole::waves::{ScaledWaves, SphericalWave};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, product, solve_upper};
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::FRAC_PI_2;

/// A point of one octant.
struct QuadraturePoint {
    position: Vec3,
    /// The weighted vectors along which a field is sampled there.
    frame: [Vec3; 3],
}

pub struct EllipsoidQuadrature(Vec<QuadraturePoint>);

/// The waves of one parity at one wavenumber.
pub struct Fit {
    /// Their products with E and `curl E / k` at the points are coordinates in an orthonormal basis of the leading waves.
    pub duals: Mat<f64>,
    /// The coordinates of all the waves. Its leading square is upper triangular.
    pub coordinates: Mat<f64>,
}

impl EllipsoidQuadrature {
    /// For products of two waves whose degrees add up to `degree`.
    ///
    /// The rule is Gauss's on the unit sphere, to which the tangential field and the normal flux are pulled back. The
    /// ellipsoid's static modes of different degrees are then orthogonal, so a truncation errs only in second order.
    pub fn new(semi_axes: [f64; 3], degree: usize) -> Self {
        let (count, size) = (degree / 3 + 2, Vec3(semi_axes).length());
        let stretched =
            |vector: Vec3, power: i32| Vec3([0, 1, 2].map(|i| vector[i] * (semi_axes[i] / size).powi(power)));
        let least = semi_axes.into_iter().fold(f64::MAX, f64::min) / size;
        let point = |(t, weight): (f64, f64), index: usize| {
            let (y, x) = (FRAC_PI_2 * (index as f64 + 0.5) / count as f64).sin_cos();
            let (sine, east) = (2.0 * (t * (1.0 - t)).sqrt(), Vec3([-y, x, 0.0]));
            let unit = Vec3([sine * x, sine * y, 2.0 * t - 1.0]);
            let frame = [stretched(east.cross(unit), 1), stretched(east, 1), stretched(unit, -1) * (least * least)];
            QuadraturePoint {
                position: stretched(unit, 1) * size,
                frame: frame.map(|axis| axis * (6.0 * weight / count as f64).sqrt()),
            }
        };
        let rings = gauss_legendre(2 * count).split_off(count).into_iter();
        Self(rings.flat_map(|ring| (0..count).map(move |index| point(ring, index))).collect())
    }

    pub fn rows(&self) -> usize {
        6 * self.0.len()
    }

    /// With the first `count` of `waves` made orthonormal, in their order.
    pub fn fit(&self, scaled: &ScaledWaves, waves: &[SphericalWave], count: usize, k: f64) -> Fit {
        let mut values = Mat::zeros(self.rows(), waves.len());
        for (index, QuadraturePoint { position, frame }) in self.0.iter().enumerate() {
            for (wave, (e, curl)) in scaled.fields(waves, *position, &[k]).into_iter().enumerate() {
                let parts = [e, curl * k.recip()].map(|field| frame.map(|axis| axis.dot(field)));
                values.col_as_slice_mut(wave)[6 * index..][..6].copy_from_slice(parts.as_flattened());
            }
        }
        let mut orthonormal = Mat::zeros(self.rows(), 0);
        basis::extend(&vec![1.0; self.rows()], &mut orthonormal, values.subcols(0, count), f64::MIN);
        let dual = |row: usize, index: usize| {
            let along = |axis: usize| self.0[row / 6].frame[axis][row % 3] * orthonormal[(row - row % 3 + axis, index)];
            along(0) + along(1) + along(2)
        };
        Fit {
            coordinates: product(orthonormal.transpose(), values.as_ref()),
            duals: Mat::from_fn(self.rows(), count, dual),
        }
    }

    /// The even and odd parts along each axis of `exp(-j q . x - gamma z)` at each point, where `gamma` is real.
    pub fn evanescent(&self, q: [f64; 2], gamma: f64) -> Vec<[[f64; 2]; 3]> {
        let parts = |QuadraturePoint { position: point, .. }: &QuadraturePoint| {
            let [x, y] = [0, 1].map(|axis| Complex64::cis(-q[axis] * point[axis])).map(|turn| [turn.re, turn.im]);
            let fall = (-gamma * point[2]).exp();
            [x, y, [fall + fall.recip(), fall - fall.recip()].map(|sum| sum / 2.0)]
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
    /// The orthonormal basis as combinations of the leading waves.
    pub fn combinations(&self) -> Mat<f64> {
        let count = self.coordinates.nrows();
        let mut inverse = Mat::identity(count, count);
        (0..count).for_each(|index| solve_upper(self.coordinates.as_ref(), inverse.col_as_slice_mut(index)));
        inverse
    }
}
