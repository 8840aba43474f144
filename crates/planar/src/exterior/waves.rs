//! Cylindrical waves: regular `R_m = J_m(kr) exp(jm phi)`, and outgoing `O_m`, which has `H_m` in place of `J_m`.
//!
//! A list of waves or of their coefficients runs from `m = -degree` to `degree`.

use super::BoundaryPoint;
use complex_bessel::{Scaling, besselj_seq, hankel2_seq};
use oseen_geometry::planar::{Point, dot, length};
use oseen_numerics::abort;
use oseen_numerics::dense::{Mat, Scalar};
use oseen_numerics::iteration::inner;
use oseen_numerics::{Code, Complex64, Error, Result};
use std::f64::consts::{FRAC_PI_4, PI};

/// Sources within the radius `size / k` radiate no higher waves, to round-off.
pub fn radiating_degree(size: f64) -> usize {
    (size + 7.0 * size.cbrt()) as usize + 5
}

pub fn out_of_range(size: f64) -> Error {
    Error::new(
        Code::TooLarge,
        format!(
            "A distance of {:.1e} wavelengths is beyond the range of the Bessel functions. Check that positions and \
             wavelengths are in nanometres.",
            size / (2.0 * PI)
        ),
    )
}

fn with_phases(radial: &[Complex64], point: Point) -> Vec<Complex64> {
    let (degree, turn) = (radial.len() - 1, Complex64::cis(point.arg()));
    let (mut waves, mut phase) = (vec![Complex64::ZERO; 2 * degree + 1], Complex64::ONE);
    for (m, value) in radial.iter().enumerate() {
        waves[degree - m] = value * phase.conj() * if m % 2 == 0 { 1.0 } else { -1.0 };
        waves[degree + m] = value * phase;
        phase *= turn;
    }
    waves
}

fn regular(k: f64, point: Point, degree: usize) -> Result<Vec<Complex64>> {
    let size = k * length(point);
    let radial = besselj_seq(0.0, size.into(), degree + 1, Scaling::Unscaled).map_err(|_| out_of_range(size))?;
    Ok(with_phases(&radial.values, point))
}

pub fn outgoing(k: f64, point: Point, degree: usize) -> Result<Vec<Complex64>> {
    let size = k * length(point);
    let radial = hankel2_seq(0.0, size.into(), degree + 1, Scaling::Unscaled).map_err(|_| out_of_range(size))?;
    Ok(with_phases(&radial.values, point))
}

/// A column for each regular wave: its values at the points, and then its normal derivatives.
pub fn regular_matrix(k: f64, points: &[BoundaryPoint], degree: usize) -> Result<Mat<Complex64>> {
    let mut matrix = Mat::zeros(2 * points.len(), 2 * degree + 1);
    for (row, &BoundaryPoint { position, normal }) in points.iter().enumerate() {
        for (column, waves) in regular(k, position, degree + 1)?.windows(3).enumerate() {
            matrix[(row, column)] = waves[1];
            matrix[(row + points.len(), column)] = (normal * waves[0] - normal.conj() * waves[2]) * (k / 2.0);
        }
    }
    Ok(matrix)
}

/// The coefficients in a frame that is turned by the unit number `turn`.
pub fn turned(coefficients: &[Complex64], turn: Point) -> Vec<Complex64> {
    let degree = coefficients.len() as i32 / 2;
    coefficients.iter().zip(-degree..).map(|(value, m)| value * turn.powi(m)).collect()
}

/// Graf's theorem: adds `sum of source[m] shift[m - n]` to `target[n]`.
///
/// `shift` holds the waves at the target's origin, seen from the source's, up to the sum of the two degrees.
pub fn translate(target: &mut [Complex64], shift: &[Complex64], source: &[Complex64]) {
    for (value, waves) in target.iter_mut().rev().zip(shift.windows(source.len())) {
        *value += Complex64::dot(waves, source);
    }
}

/// Outgoing waves about one point.
#[derive(Clone)]
pub struct OutgoingWaves {
    pub origin: Point,
    pub coefficients: Vec<Complex64>,
}

/// The power that all radiate together, as a width.
pub fn radiated_width(k: f64, expansions: &[OutgoingWaves]) -> Result<f64> {
    let mut sum = 0.0;
    for (index, OutgoingWaves { origin, coefficients }) in expansions.iter().enumerate() {
        let mut others = vec![Complex64::ZERO; coefficients.len()];
        for other in &expansions[..index] {
            abort::poll();
            let shift = regular(k, origin - other.origin, coefficients.len() / 2 + other.coefficients.len() / 2)?;
            translate(&mut others, &shift, &other.coefficients);
        }
        sum += inner(coefficients, coefficients).re + 2.0 * inner(coefficients, &others).re;
    }
    Ok(4.0 / k * sum)
}

/// The factor of `exp(-jkr) / sqrt(r)` far away.
pub fn far_amplitude(k: f64, expansions: &[OutgoingWaves], angle: f64) -> Complex64 {
    abort::poll();
    let direction = Point::cis(angle);
    let amplitude = |OutgoingWaves { origin, coefficients }: &OutgoingWaves| {
        let step = Complex64::I * direction;
        let sum = coefficients.iter().rev().fold(Complex64::ZERO, |sum, value| sum * step + value);
        sum * step.conj().powu(coefficients.len() as u32 / 2) * Complex64::cis(k * dot(direction, *origin))
    };
    expansions.iter().map(amplitude).sum::<Complex64>() * Complex64::from_polar((2.0 / (PI * k)).sqrt(), FRAC_PI_4)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exterior::green;

    #[test]
    fn translated_waves_match_the_greens_function() {
        let (k, degree, between) = (0.7, 24, Point::new(5.0, -3.0));
        let source = BoundaryPoint { position: Point::new(0.4, 0.9), normal: Point::cis(1.0) };
        let target = BoundaryPoint { position: Point::new(-0.8, 0.3), normal: Point::cis(-2.0) };
        let moved = BoundaryPoint { position: target.position + between, ..target };
        let direct = green::transfer_matrix(k, &[moved], &[source]);
        let [from, to] = [source, target].map(|point| regular_matrix(k, &[point], degree).unwrap());
        for (row, column) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let radiated: Vec<_> = from.row(column).iter().map(|wave| wave.conj() / Complex64::new(0.0, 4.0)).collect();
            let mut arriving = vec![Complex64::ZERO; radiated.len()];
            translate(&mut arriving, &outgoing(k, between, 2 * degree).unwrap(), &radiated);
            let value: Complex64 = to.row(row).iter().zip(&arriving).map(|(wave, weight)| wave * weight).sum();
            assert!((value - direct[(row, column)]).norm() < 1e-13);
        }
    }
}
