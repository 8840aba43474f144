//! One plane wave in a flat anisotropic layer, by Berreman's equations (J. Opt. Soc. Am. 62, 502).
//!
//! With the fields of [`crate::transfer_matrix`] for s and p, and t for the tangential wavenumber over k:
//!
//! ```text
//! dEs/dz = -jk hs     dEp/dz = -jk (hp + t Ez)     dhs/dz = -jk (Ds - t^2 Es)     dhp/dz = -jk Dp     Dz = -t hp
//! ```
//!
//! A thin slice is summed as a Taylor series, and its scattering matrix is doubled up to the layer's thickness. So
//! nothing grows, and no eigenvectors are needed, which along an optic axis or at a critical angle do not exist.

use crate::harmonic::{Harmonic, Polarization};
use crate::problem::Problem;
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use std::array::from_fn;

/// Rows and columns are s and p.
type Block = [[Complex64; 2]; 2];
/// Between ports of unit admittance: `[to][from]`, where 0 is the top and 1 the bottom.
pub type Scattering = [[Block; 2]; 2];

/// The norm of the exponent of a thin slice, and the terms that then reach round-off.
const THIN: f64 = 0.5;
const TERMS: u32 = 15;

fn times<const N: usize>(a: [[Complex64; N]; N], b: [[Complex64; N]; N]) -> [[Complex64; N]; N] {
    from_fn(|i| from_fn(|j| (0..N).map(|k| a[i][k] * b[k][j]).sum()))
}

fn plus(a: Block, b: Block) -> Block {
    from_fn(|i| from_fn(|j| a[i][j] + b[i][j]))
}

fn inverse([[a, b], [c, d]]: Block) -> Block {
    [[d, -b], [-c, a]].map(|row| row.map(|entry| entry / (a * d - b * c)))
}

/// The sum of all round trips between two mirrors.
fn round_trips(first: Block, second: Block) -> Block {
    let trip = times(first, second);
    inverse(from_fn(|i| from_fn(|j| f64::from(i == j) - trip[i][j])))
}

/// Redheffer's star product of a slice with itself.
fn doubled([[top, up], [down, bottom]]: Scattering) -> Scattering {
    let (descending, rising) = (times(round_trips(bottom, top), down), times(round_trips(top, bottom), up));
    [
        [plus(top, times(times(up, top), descending)), times(up, rising)],
        [times(down, descending), plus(bottom, times(times(down, bottom), rising))],
    ]
}

pub struct AnisotropicWave {
    /// The directions of Es, Ep and Ez.
    frame: [Vec3; 3],
    /// Ez from Es, Ep, hs and hp.
    normal: [Complex64; 4],
    /// The derivative by the depth of the amplitudes `(E + h) / 2` that go down and `(E - h) / 2` that go up.
    generator: [[Complex64; 4]; 4],
}

impl AnisotropicWave {
    pub fn new(problem: &Problem, sample: usize, material: usize, harmonic: &Harmonic) -> Self {
        let (k, [s, p]) = (problem.wavenumber(sample), Polarization::BOTH.map(|it| harmonic.direction(it)));
        let (t, frame) = (harmonic.length() / k, [[s[0], s[1], 0.0], [p[0], p[1], 0.0], [0.0, 0.0, 1.0]].map(Vec3));
        let eps = frame.map(|u| frame.map(|v| problem.eps_between(material, sample, u, v)));
        let normal = [eps[2][0], eps[2][1], Complex64::ZERO, t.into()].map(|entry| -entry / eps[2][2]);
        let displacement =
            |row: usize, j: usize| eps[row][2] * normal[j] + if j < 2 { eps[row][j] } else { Complex64::ZERO };
        let slope = |i: usize, j: usize| match i {
            0 => f64::from(j == 2).into(),
            1 => f64::from(j == 3) + t * normal[j],
            2 => displacement(0, j) - t * t * f64::from(j == 0),
            _ => displacement(1, j),
        };
        let mixing = from_fn(|i| {
            from_fn(|j| Complex64::from(f64::from(i % 2 == j % 2) * if i.min(j) > 1 { -1.0 } else { 1.0 }))
        });
        let slopes = from_fn(|i| from_fn(|j| -Complex64::I * k / 2.0 * slope(i, j)));
        Self { frame, normal, generator: times(times(mixing, slopes), mixing) }
    }

    /// How many thin slices make a thickness, to which the round-off is proportional.
    pub fn slices(&self, thickness: f64) -> f64 {
        let norm = self.generator.iter().map(|row| row.iter().map(Complex64::l1_norm).sum::<f64>()).fold(0.0, f64::max);
        (norm * thickness / THIN).max(1.0)
    }

    pub fn scattering(&self, thickness: f64) -> Scattering {
        let doublings = self.slices(thickness).log2().ceil().min(200.0) as i32;
        let (step, mut transfer) = (thickness * 0.5f64.powi(doublings), [[Complex64::ZERO; 4]; 4]);
        for term in (1..=TERMS).rev() {
            let next = times(self.generator, transfer);
            transfer = from_fn(|i| from_fn(|j| f64::from(i == j) + next[i][j] * (step / f64::from(term))));
        }
        let block = |i: usize, j: usize| -> Block { from_fn(|a| from_fn(|b| transfer[2 * i + a][2 * j + b])) };
        let up = inverse(block(1, 1));
        let top = times(up, block(1, 0)).map(|row| row.map(|entry| -entry));
        let thin = [[top, up], [plus(block(0, 0), times(block(0, 1), top)), times(block(0, 1), up)]];
        (0..doublings).fold(thin, |slice, _| doubled(slice))
    }

    /// E along x, y and the depth within a layer, given the s and p that enter at its top and at its bottom.
    pub fn field(&self, thickness: f64, entering: &[Complex64], depth: f64) -> [Complex64; 3] {
        let ([_, [down, bottom]], [[top, up], _]) = (self.scattering(depth), self.scattering(thickness - depth));
        let [above, below]: [Block; 2] = [0, 2].map(|first| from_fn(|i| [entering[first + i], Complex64::ZERO]));
        let descending = times(round_trips(bottom, top), plus(times(down, above), times(bottom, times(up, below))));
        let rising = plus(times(top, descending), times(up, below));
        let fields: [Complex64; 4] =
            from_fn(|i| descending[i % 2][0] + rising[i % 2][0] * if i < 2 { 1.0 } else { -1.0 });
        let own = [fields[0], fields[1], (0..4).map(|i| self.normal[i] * fields[i]).sum()];
        from_fn(|axis| (0..3).map(|i| own[i] * self.frame[i][axis]).sum())
    }
}
