//! Rotation of a field's coefficients, by Wigner's matrices `D = exp(-i m alpha) d_mn(beta) exp(-i n gamma)`.

use crate::basis::{Angles, Basis};
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, MatRef, product};

/// The rotation that takes x, y and z to three right-handed axes.
pub struct Rotation {
    /// D for each l from 1 on.
    blocks: Vec<Mat<Complex64>>,
}

/// `d_mn(beta)` for l from `max(|m|, |n|)` to `degree`, by the upward recurrence.
fn wigner(m: isize, n: isize, beta: f64, degree: usize) -> impl Iterator<Item = (usize, f64)> {
    let (difference, sum) = (m.abs_diff(n), (m + n).unsigned_abs());
    let binomial: f64 = (1..=difference).map(|i| ((sum + i) as f64 / i as f64).sqrt()).product();
    let sign = if m > n && difference % 2 == 1 { -1.0 } else { 1.0 };
    let first = sign * binomial * (beta / 2.0).sin().powi(difference as i32) * (beta / 2.0).cos().powi(sum as i32);
    let (m, n, cosine, mut below, mut value) = (m as f64, n as f64, beta.cos(), 0.0, first);
    let root = move |l: f64| ((l * l - m * m) * (l * l - n * n)).sqrt();
    ((difference + sum) / 2..=degree).map(move |l| {
        let (own, s) = (value, l as f64);
        let rise = (2.0 * s + 1.0) * (s * (s + 1.0) * cosine - m * n) * value - (s + 1.0) * root(s) * below;
        (below, value) = (value, if l == 0 { cosine } else { rise / (s * root(s + 1.0)) });
        (l, own)
    })
}

impl Rotation {
    /// For coefficients up to `degree`.
    pub fn new(axes: [Vec3; 3], degree: usize) -> Self {
        let angles @ Angles { theta: beta, phi: alpha } = Angles::of(axes[2]);
        let [_, south, east] = angles.axes();
        let gamma = axes[0].dot(east).atan2(axes[0].dot(south));
        let mut blocks: Vec<_> = (1..=degree).map(|l| Mat::zeros(2 * l + 1, 2 * l + 1)).collect();
        let orders = Basis::full(degree).orders_of(degree);
        for m in orders.clone() {
            for n in orders.clone() {
                let phase = Complex64::cis(-(m as f64) * alpha - n as f64 * gamma);
                for (l, value) in wigner(m, n, beta, degree).filter(|term| term.0 > 0) {
                    blocks[l - 1][((m + l as isize) as usize, (n + l as isize) as usize)] = phase * value;
                }
            }
        }
        Self { blocks }
    }

    /// One that takes z to a direction.
    pub fn toward(direction: Vec3, degree: usize) -> Self {
        let [outward, south, east] = Angles::of(direction).axes();
        Self::new([south, east, outward], degree)
    }

    pub fn inverse(&self) -> Self {
        Self { blocks: self.blocks.iter().map(|block| block.adjoint().to_owned()).collect() }
    }

    /// From coefficients in the rotated axes to those of the same fields in the fixed ones.
    ///
    /// Each column is a field in a full basis, of the rotation's degree or less.
    pub fn apply(&self, fields: MatRef<'_, Complex64>) -> Mat<Complex64> {
        let (mut turned, mut first) = (Mat::zeros(fields.nrows(), fields.ncols()), 0);
        for block in &self.blocks {
            if first == fields.nrows() {
                break;
            }
            // The electric and the magnetic waves of a field turn alike, as two columns.
            let place = |row: usize, column: usize| (first + 2 * row + column % 2, column / 2);
            let own = Mat::from_fn(block.nrows(), 2 * fields.ncols(), |row, column| fields[place(row, column)]);
            let own = product(block.as_ref(), own.as_ref());
            for column in 0..own.ncols() {
                (0..own.nrows()).for_each(|row| turned[place(row, column)] = own[(row, column)]);
            }
            first += 2 * block.nrows();
        }
        turned
    }
}
