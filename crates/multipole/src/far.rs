//! The scattered field far away, where it tends to `f exp(i k r) / r`, and the matrices that describe its polarisation.

use crate::basis::{Angles, Basis, ComplexVector, along, combined, i_to};
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;

/// f in a direction, of each of some fields of outgoing waves about `centre`. Its phase is that at the origin.
pub fn amplitudes(k: f64, basis: Basis, fields: &[&[Complex64]], centre: Vec3, direction: Vec3) -> Vec<ComplexVector> {
    let angles = Angles::of(direction);
    let (angular, turns) = (basis.angular(angles.theta.cos(), angles.theta.sin()), angles.turns(basis.orders));
    let factor = Complex64::I * Complex64::cis(-k * direction.dot(centre)) / k;
    let of = |field: &&[Complex64]| {
        let mut sums = [Complex64::ZERO; 2];
        for (((l, m), [_, tau, pi]), pair) in basis.pairs().zip(&angular).zip(field.chunks(2)) {
            let phase = i_to(3 * l) * turns[(m + basis.orders as isize) as usize];
            sums[0] += phase * (pair[0] * tau + pair[1] * pi);
            sums[1] += phase * (pair[0] * pi + pair[1] * tau);
        }
        combined(&[factor * sums[0], Complex64::I * factor * sums[1]], &angles.axes()[1..])
    };
    fields.iter().map(of).collect()
}

/// The coefficients of the outgoing waves in a far field: the inverse of [`amplitudes`] about the origin.
///
/// `rings` has the angle theta of each ring of directions, and the solid angle that each of them stands for. `field` has the
/// theta and the phi component of f, by ring and then by the azimuths `phi`.
pub fn coefficients(k: f64, basis: Basis, rings: &[(f64, f64)], phi: &[f64], field: &[Complex64]) -> Vec<Complex64> {
    let turns: Vec<_> = phi.iter().map(|&phi| Angles { theta: 0.0, phi: -phi }.turns(basis.orders)).collect();
    let mut all = vec![Complex64::ZERO; basis.size()];
    for (&(theta, weight), ring) in rings.iter().zip(field.chunks(2 * phi.len())) {
        let fourier = |order: usize| -> [Complex64; 2] {
            [0, 1].map(|part| turns.iter().zip(ring.chunks(2)).map(|(turns, f)| turns[order] * f[part]).sum())
        };
        let (by_order, angular): (Vec<_>, _) =
            ((0..=2 * basis.orders).map(fourier).collect(), basis.angular(theta.cos(), theta.sin()));
        for (((l, m), [_, tau, pi]), pair) in basis.pairs().zip(angular).zip(all.chunks_mut(2)) {
            let [south, east] = by_order[(m + basis.orders as isize) as usize].map(|it| it * i_to(l + 3) * k * weight);
            pair[0] += tau * south - Complex64::I * pi * east;
            pair[1] += pi * south - Complex64::I * tau * east;
        }
    }
    all
}

/// S1, S2, S3 and S4 of Bohren and Huffman (section 3.2), for light along z:
///
/// ```text
/// [E_parallel, E_across] scattered = exp(i k r) / (-i k r) [[S2, S3], [S4, S1]] [E_parallel, E_across] incident
/// ```
///
/// `far` is f in the direction of `angles` for light that is polarised along x, and along y. Their phi fixes the
/// scattering plane, also on the axis.
pub fn amplitude_matrix(k: f64, far: [ComplexVector; 2], angles: Angles) -> [Complex64; 4] {
    let ([_, south, east], (sine, cosine)) = (angles.axes(), angles.phi.sin_cos());
    let entry = |out: Vec3, [x, y]: [f64; 2]| -Complex64::I * k * (along(far[0], out) * x + along(far[1], out) * y);
    let (parallel, across) = ([cosine, sine], [sine, -cosine]);
    [entry(east * -1.0, across), entry(south, parallel), entry(south, across), entry(east * -1.0, parallel)]
}

/// The Mueller matrix by rows, which takes the Stokes vector (I, Q, U, V) of the incident light to `(k r)^2` times that of
/// the scattered light. `U = 2 Re E_parallel conj(E_across)`, and V is -2 times the imaginary part.
pub fn mueller_matrix([s1, s2, s3, s4]: [Complex64; 4]) -> [f64; 16] {
    let stokes = |[a, b]: [Complex64; 2]| {
        let (parallel, across) = (s2 * a + s3 * b, s4 * a + s1 * b);
        let (sizes, mixed) = ([parallel.norm_sqr(), across.norm_sqr()], 2.0 * parallel * across.conj());
        [sizes[0] + sizes[1], sizes[0] - sizes[1], mixed.re, -mixed.im]
    };
    let (one, zero) = (Complex64::ONE, Complex64::ZERO);
    // These lights have the Stokes vectors (1, 1, 0, 0), (1, -1, 0, 0), (2, 0, 2, 0) and (2, 0, 0, 2).
    let [a, b, c, d] = [[one, zero], [zero, one], [one, one], [one, Complex64::I]].map(stokes);
    std::array::from_fn(|place| {
        let (row, sum) = (place / 4, a[place / 4] + b[place / 4]);
        [sum, a[row] - b[row], c[row] - sum, d[row] - sum][place % 4] / 2.0
    })
}
