//! The energy that a set of dipoles radiates, summed over pairs so that their distance costs nothing.

use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use std::f64::consts::PI;

/// The transforms of an electric and a magnetic moment at one point, each as its real and imaginary part.
#[derive(Clone, Copy)]
pub struct Dipole {
    pub position: Vec3,
    pub electric: [Vec3; 2],
    pub magnetic: [Vec3; 2],
}

impl Dipole {
    pub fn new(position: Vec3, electric: [Complex64; 3], magnetic: [Complex64; 3]) -> Self {
        let parts = |moment: [Complex64; 3]| [Vec3(moment.map(|z| z.re)), Vec3(moment.map(|z| z.im))];
        Self { position, electric: parts(electric), magnetic: parts(magnetic) }
    }
}

/// The spherical Bessel functions j₀(x), j₁(x)/x and j₂(x)/x².
fn scaled_bessel(x: f64) -> [f64; 3] {
    let square = x * x;
    if x < 0.5 {
        let series = |l: f64| {
            (1..8).rev().map(f64::from).fold(1.0, |sum, n| 1.0 - sum * square / (2.0 * n * (2.0 * (n + l) + 1.0)))
        };
        return [series(0.0), series(1.0) / 3.0, series(2.0) / 15.0];
    }
    let (sine, cosine) = x.sin_cos();
    let zeroth = sine / x;
    let first = (zeroth - cosine) / square;
    [zeroth, first, (3.0 * first - zeroth) / square]
}

/// The mean over directions of the product of two dipoles' far fields, without the factor (k²/4π)².
fn overlap(a: &Dipole, b: &Dipole, k: f64) -> f64 {
    let offset = (a.position - b.position) * k;
    let [zeroth, first, second] = scaled_bessel(offset.length());
    let alike = |u: [Vec3; 2], v: [Vec3; 2]| -> f64 {
        (0..2).map(|i| (zeroth - first) * u[i].dot(v[i]) + second * offset.dot(u[i]) * offset.dot(v[i])).sum()
    };
    // Im(conj(u) × v).
    let crossed = |u: [Vec3; 2], v: [Vec3; 2]| u[0].cross(v[1]) - u[1].cross(v[0]);
    let mixed = crossed(a.electric, b.magnetic) - crossed(a.magnetic, b.electric);
    alike(a.electric, b.electric) + alike(a.magnetic, b.magnetic) - first * offset.dot(mixed)
}

/// The radiated energy per unit of k, times π. For one electric dipole it is k⁴|p|²/6π.
pub fn radiated(dipoles: &[Dipole], k: f64) -> f64 {
    let with_earlier = |(index, a): (usize, &Dipole)| {
        overlap(a, a, k) + 2.0 * dipoles[..index].iter().map(|b| overlap(a, b, k)).sum::<f64>()
    };
    k.powi(4) / (4.0 * PI) * dipoles.iter().enumerate().map(with_earlier).sum::<f64>().max(0.0)
}
