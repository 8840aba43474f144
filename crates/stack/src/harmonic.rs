//! The plane waves that a lattice allows.

use crate::problem::{IncidentBeam, Problem};
use oseen_numerics::Complex64;
use std::f64::consts::TAU;

/// A wave `exp(-j q . x)` along the layers.
#[derive(Clone, Copy)]
pub struct Harmonic {
    /// How many of each reciprocal vector it adds to the incident wave's q.
    pub order: [i32; 2],
    /// In 1/nm.
    pub q: [f64; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Polarization {
    S,
    P,
}

impl Polarization {
    pub const BOTH: [Self; 2] = [Self::S, Self::P];
}

impl Harmonic {
    pub fn length(&self) -> f64 {
        self.q[0].hypot(self.q[1])
    }

    /// `exp(-j q . x)`.
    pub fn phase_at(&self, x: f64, y: f64) -> Complex64 {
        Complex64::cis(-self.q[0] * x - self.q[1] * y)
    }

    /// The direction of the tangential E: along q for p, and across it for s. Where q is zero, x stands for it.
    pub fn direction(&self, polarization: Polarization) -> [f64; 2] {
        let length = self.length();
        let [x, y] = if length == 0.0 { [1.0, 0.0] } else { self.q.map(|part| part / length) };
        if polarization == Polarization::P { [x, y] } else { [-y, x] }
    }
}

/// The cosine and sine of an angle in degrees, exact at the right angles.
fn turn(degrees: f64) -> [f64; 2] {
    let (sine, cosine) = (degrees % 360.0).to_radians().sin_cos();
    [cosine, sine].map(|value| if degrees % 90.0 == 0.0 { value.round() } else { value })
}

impl Problem {
    /// `b` with `a_i . b_j = 2 pi` for `i = j` and 0 otherwise. Those of missing lattice vectors are zero.
    pub fn reciprocal(&self) -> [[f64; 2]; 2] {
        match *self.lattice {
            [[period, _]] => [[TAU / period, 0.0], [0.0; 2]],
            [a, b] => [[b[1], -b[0]], [-a[1], a[0]]].map(|v| v.map(|part| part * TAU / (a[0] * b[1] - a[1] * b[0]))),
            _ => [[0.0; 2]; 2],
        }
    }

    /// The incident wave's q over the wavenumber of the upper medium.
    pub fn tilt(&self, sample: usize) -> [f64; 2] {
        if let Some(bloch) = self.light.bloch {
            return bloch.map(|part| part / (self.wavenumber(sample) * self.eps(self.above, sample).re.sqrt()));
        }
        let [theta, phi] = self.light.angles[sample].map(turn);
        phi.map(|part| part * theta[1])
    }

    /// Whether the light of any sample is tilted along x, and along y.
    pub fn tilted_axes(&self) -> [bool; 2] {
        [0, 1].map(|axis| (0..self.wavelengths.len()).any(|sample| self.tilt(sample)[axis] != 0.0))
    }

    /// The part of a beam's polarisation whose tangential E lies along a direction.
    pub fn part_along(&self, sample: usize, beam: &IncidentBeam, [u, v]: [f64; 2]) -> Complex64 {
        let [x, y] = turn(self.light.angles[sample][1]);
        // What vanishes but for round-off must excite nothing.
        let [s, p] = [x * v - y * u, x * u + y * v].map(|share| if share.abs() < 1e-14 { 0.0 } else { share });
        beam.s * s + beam.p * p
    }

    /// Whether the incident tangential E of any beam and sample has a part along x, and along y.
    pub fn polarized_axes(&self) -> [bool; 2] {
        [[1.0, 0.0], [0.0, 1.0]].map(|axis| {
            let has_part =
                |sample| self.light.beams.iter().any(|it| self.part_along(sample, it, axis) != Complex64::ZERO);
            (0..self.wavelengths.len()).any(has_part)
        })
    }

    /// The directions of the tangential E of an order's s and p amplitudes. That of p is within 90° of phi.
    pub fn amplitude_basis(&self, sample: usize, harmonic: &Harmonic) -> [[f64; 2]; 2] {
        let ([x, y], [u, v]) = (turn(self.light.angles[sample][1]), harmonic.direction(Polarization::P));
        let [u, v] = match x * u + y * v {
            _ if harmonic.length() == 0.0 => [x, y],
            ..-1e-12 => [-u, -v],
            _ => [u, v],
        };
        [[-v, u], [u, v]]
    }

    pub fn harmonic(&self, sample: usize, order: [i32; 2]) -> Harmonic {
        let k = self.wavenumber(sample) * self.medium(self.above, sample).map_or(0.0, |medium| medium.index().re);
        let (tilt, [first, second]) = (self.tilt(sample), self.reciprocal());
        let q = |axis: usize| k * tilt[axis] + f64::from(order[0]) * first[axis] + f64::from(order[1]) * second[axis];
        // What is zero but for round-off must have no direction of its own.
        Harmonic { order, q: [q(0), q(1)].map(|part| if part.abs() < 1e-13 * k { 0.0 } else { part }) }
    }

    /// Whether a harmonic propagates above the stack or below it.
    pub fn propagates(&self, sample: usize, harmonic: &Harmonic) -> bool {
        let tangential = harmonic.length() / self.wavenumber(sample);
        let media = [self.above, self.below].map(|material| self.medium(material, sample));
        media.into_iter().flatten().any(|medium| (medium.eps * medium.mu).re > tangential * tangential)
    }

    /// The orders whose reciprocal vector is no longer than `radius`, in ascending order of m and then n.
    pub fn orders_within(&self, radius: f64) -> Vec<[i32; 2]> {
        let most = |axis: usize| self.lattice.get(axis).map_or(0, |a| (radius * a[0].hypot(a[1]) / TAU + 1e-6) as i32);
        let [first, second] = self.reciprocal();
        let is_within = |order: &[i32; 2]| {
            let [x, y] = [0, 1].map(|axis| f64::from(order[0]) * first[axis] + f64::from(order[1]) * second[axis]);
            x.hypot(y) <= radius
        };
        (-most(0)..=most(0)).flat_map(|m| (-most(1)..=most(1)).map(move |n| [m, n])).filter(is_within).collect()
    }
}
