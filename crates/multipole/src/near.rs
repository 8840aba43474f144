//! E and H of a sum of spherical waves at a point. H is multiplied by the medium's impedance.

use crate::basis::{Angles, Basis, ComplexVector, combined};
use crate::bessel::spherical;
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;

/// The radial function u of a wave at `rho = k r`. In the medium u is `rho z_l(rho)`.
#[derive(Clone, Copy, Default)]
pub struct Radial {
    /// `u / rho`
    pub value: Complex64,
    /// `u' / rho` and `u / rho^2`, both over eps for an electric wave and over mu for a magnetic one.
    pub slope: Complex64,
    pub normal: Complex64,
}

/// The components along r, theta and phi of E and then of H, on a circle of latitude, as a Fourier series in phi.
pub struct Ring {
    /// From the lowest order on.
    terms: Vec<[Complex64; 6]>,
}

impl Ring {
    /// `radial` has the electric and the magnetic function of each l from 1 on.
    pub fn new(basis: Basis, coefficients: &[Complex64], radial: &[[Radial; 2]], theta: f64) -> Self {
        let (mut terms, i) = (vec![[Complex64::ZERO; 6]; 2 * basis.orders + 1], Complex64::I);
        let angular = basis.angular(theta.cos(), theta.sin());
        for (((l, m), [p, tau, pi]), pair) in basis.pairs().zip(angular).zip(coefficients.chunks(2)) {
            let term = &mut terms[(m + basis.orders as isize) as usize];
            // H is -i times the same sum with the types swapped.
            for (kind, factor) in [(0, Complex64::ONE), (1, -i)] {
                let (own, other) = (radial[l - 1][kind], radial[l - 1][1 - kind]);
                let (slope, value) = (factor * pair[kind] * own.slope, factor * pair[1 - kind] * other.value);
                term[3 * kind] += i * factor * pair[kind] * own.normal * (p * (l as f64 * (l + 1) as f64).sqrt());
                term[3 * kind + 1] += i * slope * tau - value * pi;
                term[3 * kind + 2] -= slope * pi + i * value * tau;
            }
        }
        Self { terms }
    }

    pub fn at(&self, phi: f64) -> [Complex64; 6] {
        let (turn, lowest) = (Complex64::cis(phi), Complex64::cis(-phi * (self.terms.len() / 2) as f64));
        let add = |sum: [Complex64; 6], term: &[Complex64; 6]| std::array::from_fn(|i| sum[i] * turn + term[i]);
        self.terms.iter().rev().fold([Complex64::ZERO; 6], add).map(|sum| sum * lowest)
    }
}

/// E and H along x, y and z.
pub fn fields(basis: Basis, coefficients: &[Complex64], radial: &[[Radial; 2]], angles: Angles) -> [ComplexVector; 2] {
    let (parts, axes) = (Ring::new(basis, coefficients, radial, angles.theta).at(angles.phi), angles.axes());
    [combined(&parts[..3], &axes), combined(&parts[3..], &axes)]
}

/// E and H of regular waves, at `k` times a point.
pub fn regular(basis: Basis, coefficients: &[Complex64], scaled: Vec3) -> [ComplexVector; 2] {
    let rho = scaled.length().max(1e-30);
    let bessel = spherical(rho, basis.degree);
    let radial = |l: usize| {
        let normal = bessel[l] / rho;
        [Radial { value: bessel[l].into(), slope: (bessel[l - 1] - l as f64 * normal).into(), normal: normal.into() };
            2]
    };
    fields(basis, coefficients, &(1..=basis.degree).map(radial).collect::<Vec<_>>(), Angles::of(scaled))
}

/// The same at their centre, from the six coefficients of degree 1.
pub fn at_centre(dipoles: &[Complex64]) -> [ComplexVector; 2] {
    regular(Basis::full(1), dipoles, Vec3::default())
}
