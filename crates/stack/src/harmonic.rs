//! The plane waves that a lattice allows.

use crate::problem::{Illumination, Problem};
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
    pub fn tilt(&self) -> [f64; 2] {
        turn(self.light.phi).map(|part| part * turn(self.light.theta)[1])
    }

    /// The direction of the incident tangential E, for each of the light's incoherent parts.
    pub fn incident_directions(&self) -> Vec<[f64; 2]> {
        let [x, y] = turn(self.light.phi);
        match self.light.polarization {
            Illumination::S => vec![[-y, x]],
            Illumination::P => vec![[x, y]],
            Illumination::Unpolarized => vec![[-y, x], [x, y]],
        }
    }

    pub fn harmonic(&self, sample: usize, order: [i32; 2]) -> Harmonic {
        let k = self.wavenumber(sample) * self.medium(self.above, sample).map_or(0.0, |medium| medium.index().re);
        let (tilt, [first, second]) = (self.tilt(), self.reciprocal());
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
