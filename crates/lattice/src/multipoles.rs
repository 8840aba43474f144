//! The lattice sums of multipoles: the expansion about a point of the field of a grid of point sources.
//!
//! For a real k the field near the point is the integral over directions u of `D(u) exp(-j k u . x)`. The moment of D
//! with a spherical harmonic is the solid harmonic of `j grad / k`, applied to the field. It is applied here to each
//! term of Ewald's two sums.

use crate::Lattice;
use crate::cell::{Cell, Vector, combine, dot, narrow, norm};
use oseen_numerics::legendre::{Legendre, place, terms};
use oseen_numerics::special::{ComplexLanes, erfcx};
use oseen_numerics::{Complex64, Result};
use std::f64::consts::{PI, TAU};

/// The largest `k / 2E`. The two sums cancel by the exponential of its square.
const LARGEST_RATIO: f64 = 1.5;
/// Terms end where their Gaussian is the exponential of minus this.
const DECAY: f64 = 34.0;

/// The field `exp(-j q . x - gamma |z|)`, with `gamma^2 = q . q - k^2`.
#[derive(Clone, Copy)]
pub struct Floquet {
    pub q: Vector,
    pub gamma: Complex64,
}

/// The moments with `Y_lm` and with its conjugate, in the order of [`place`].
pub type Moments = Vec<[Complex64; 2]>;

pub struct MultipoleSums {
    cell: Cell,
    legendre: Legendre,
    monomials: Vec<Vec<f64>>,
}

/// `exp(p) erfc(u)`, given `gaussian = exp(p - u^2)`.
fn exp_times_erfc(p: Complex64, u: Complex64, gaussian: Complex64) -> Complex64 {
    let scaled = |u: Complex64| gaussian * erfcx(ComplexLanes::splat(pulp::Scalar::new(), u)).lane(0);
    if u.re < 0.0 { 2.0 * p.exp() - scaled(-u) } else { scaled(u) }
}

/// `scale base^n` for n up to `last`.
fn powers(scale: Complex64, base: Complex64, last: usize) -> Vec<Complex64> {
    std::iter::successors(Some(scale), |power| Some(power * base)).take(last + 1).collect()
}

/// The multiples of `basis` that bring `start` within a radius of the origin. Their products with `duals` are 0 or 1.
fn within(start: Vector, radius: f64, basis: [Vector; 2], duals: [Vector; 2]) -> impl Iterator<Item = Vector> {
    let [first, second] = duals.map(|dual| {
        let (middle, half) = (-dot(start, dual), radius * norm(dual));
        (middle - half).ceil() as i64..=(middle + half).floor() as i64
    });
    let steps = first.flat_map(move |i| second.clone().map(move |j| combine(basis, [i as f64, j as f64])));
    steps.filter(move |step| norm([start[0] + step[0], start[1] + step[1]]) <= radius)
}

impl MultipoleSums {
    pub fn new(vectors: [Vector; 2], degree: usize) -> Result<Self> {
        let legendre = Legendre::new(degree);
        Ok(Self { cell: Cell::new(Lattice::PointGrid { vectors })?, monomials: legendre.monomials(), legendre })
    }

    /// The lattice vectors that bring a point within a radius of the origin.
    pub fn sources_near(&self, point: Vector, radius: f64) -> impl Iterator<Item = Vector> {
        within(point, radius, self.cell.vectors, self.cell.duals)
    }

    /// The reciprocal vectors that bring a wave vector within a radius of the origin.
    pub fn harmonics_near(&self, q: Vector, radius: f64) -> impl Iterator<Item = Vector> {
        let duals = self.cell.vectors.map(|vector| vector.map(|part| part / TAU));
        within(q, radius, self.cell.reciprocal.map(narrow), duals)
    }

    /// No disc of this radius is without a harmonic.
    pub fn harmonic_spacing(&self) -> f64 {
        self.cell.reciprocal.map(narrow).into_iter().map(norm).sum::<f64>() / 2.0
    }

    /// Every point has another source within this distance.
    pub fn source_spacing(&self) -> f64 {
        1.01 * norm(self.cell.vectors[0])
    }

    /// Both sums reach so many of their Gaussians' widths, for the highest degree's powers put off their fall.
    fn widths(&self) -> f64 {
        (DECAY + self.legendre.degree as f64).sqrt()
    }

    /// About a point that lies at `offset` from the source at the origin, which is left out if that is zero.
    ///
    /// `floquet` gives the harmonic of each q. It must keep gamma off zero, where the sums are infinite.
    pub fn at(&self, k: f64, bloch: Vector, offset: [f64; 3], floquet: impl Fn(Vector) -> Floquet) -> Moments {
        let split = (PI / self.cell.size).sqrt().max(k / (2.0 * LARGEST_RATIO));
        let mut moments = vec![[Complex64::ZERO; 2]; self.monomials.len()];
        let [x, y, z] = offset;
        for step in self.sources_near([x, y], self.widths() / split) {
            let phase = Complex64::cis(dot(bloch, step));
            self.add_source(&mut moments, (k, split), [x + step[0], y + step[1], z], phase);
        }
        for step in self.harmonics_near(bloch, k.hypot(2.0 * split * self.widths())) {
            self.add_harmonic(&mut moments, (k, split), offset, floquet([bloch[0] + step[0], bloch[1] + step[1]]));
        }
        moments
    }

    /// A screened source is `I_0 / (2 pi^1.5)`, with `I_l` the integral from E on of `t^2l exp(k^2 / 4t^2 - r^2 t^2)`.
    fn add_source(&self, moments: &mut Moments, (k, split): (f64, f64), [x, y, z]: [f64; 3], phase: Complex64) {
        let (r, ratio, scale) = (x.hypot(y).hypot(z), k / (2.0 * split), 0.5 / PI.powf(1.5));
        let gaussian = (ratio * ratio - (r * split).powi(2)).exp();
        let wave = exp_times_erfc(Complex64::new(0.0, k * r), Complex64::new(r * split, ratio), gaussian.into());
        if r == 0.0 {
            let regular = Complex64::new(0.0, k / (4.0 * PI)) * wave - scale * split * gaussian;
            moments[0].iter_mut().for_each(|sum| *sum += regular / (4.0 * PI).sqrt());
            return;
        }
        // These are (2r / k)^l I_l, from l = -1 on. Integration by parts gives the recurrence.
        let mut integrals = vec![-PI.sqrt() * wave.im / (2.0 * r), PI.sqrt() * wave.re / (2.0 * r)];
        let mut edge = gaussian * split / (k * r);
        for l in 1..=self.legendre.degree {
            integrals.push((2 * l - 1) as f64 / (k * r) * integrals[l] - integrals[l - 1] + edge);
            edge *= 2.0 * r * split * split / k;
        }
        let degree = self.legendre.degree;
        let (turns, around) =
            (powers(phase * scale, -Complex64::I, degree), powers(1.0.into(), Complex64::new(x, y) / r, degree));
        for (((l, m), value), sums) in terms(degree).zip(self.legendre.at(z / r, 1.0)).zip(moments) {
            let common = turns[l] * (value * integrals[l + 1]);
            *sums = [sums[0] + common * around[m], sums[1] + common * around[m].conj()];
        }
    }

    /// Its profile F in z obeys `F'' = gamma^2 F - E exp(-gamma^2 / 4E^2 - E^2 z^2) / sqrt(pi)`.
    fn add_harmonic(&self, moments: &mut Moments, (k, split): (f64, f64), [x, y, z]: [f64; 3], floquet: Floquet) {
        let (Floquet { q, gamma }, degree) = (floquet, self.legendre.degree);
        let gaussian = (-(gamma / (2.0 * split)).powi(2) - (split * z).powi(2)).exp();
        let side = |z: f64| exp_times_erfc(gamma * z, gamma / (2.0 * split) + split * z, gaussian);
        let rising = side(z);
        let falling = if z == 0.0 { rising } else { side(-z) };
        // Derivatives with respect to k z, of F and of the Gaussian term.
        let mut profile = vec![(rising + falling) / (4.0 * gamma), (rising - falling) / (4.0 * k)];
        let (mut before, mut bell) = (Complex64::ZERO, gaussian * split / (PI.sqrt() * k * k));
        for n in 0..degree {
            profile.push(profile[n] * (gamma / k).powi(2) - bell);
            (before, bell) = (bell, -2.0 * (split / k).powi(2) * (k * z * bell + n as f64 * before));
        }
        let turns = powers(Complex64::cis(-dot(q, [x, y])) / self.cell.size, Complex64::I, degree);
        let profile: Vec<Complex64> = profile.iter().zip(turns).map(|(value, turn)| value * turn).collect();
        let (around, across) = (powers(1.0.into(), Complex64::new(q[0], q[1]) / k, degree), dot(q, q) / (k * k));
        for (l, m) in terms(degree) {
            let monomials = self.monomials[place(l, m)].iter().enumerate().rev();
            let common = monomials.fold(Complex64::ZERO, |sum, (s, c)| sum * across + profile[l - m - 2 * s] * c);
            let sums = &mut moments[place(l, m)];
            *sums = [sums[0] + common * around[m], sums[1] + common * around[m].conj()];
        }
    }
}
