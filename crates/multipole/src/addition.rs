//! The addition theorem: the waves about one point as sums of those about another, which lies at d from it.
//!
//! A regular wave is a mean of plane waves, each of which gains the factor `exp(i k u . d)`. So with the functions V of
//! [`crate::basis`], wave b holds wave a with the coefficient
//!
//! ```text
//! sum over p of (2p + 1) i^p z_p(k |d|) times the integral of conj(V_a) . V_b P_p(u . d / |d|) over u
//! ```
//!
//! and `z_p = j_p`. With `h_p` it takes outgoing waves to regular ones. The axes are first turned so that d lies along
//! z, where only equal orders m are coupled.

use crate::basis::{Basis, i_to};
use crate::bessel::{hankel, spherical};
use crate::rotation::Rotation;
use oseen_geometry::Vec3;
use oseen_numerics::dense::{Mat, MatRef, Scalar};
use oseen_numerics::quadrature::{gauss_legendre, scaled_jacobi};
use oseen_numerics::{Complex64, abort};
use std::f64::consts::PI;

#[derive(Clone, Copy, PartialEq)]
pub enum Shift {
    /// Regular waves to regular ones. Beyond the distance |d| it also takes outgoing waves to outgoing ones.
    Alike,
    /// Outgoing waves to regular ones, which holds within |d| of the new point.
    OutgoingToRegular,
}

/// The integrals of one order `m >= 0` and two degrees, for p from the difference of the degrees to their sum. Those of
/// two waves of one type alternate with those of an unlike pair.
struct Integrals {
    m: isize,
    degrees: [usize; 2],
    values: Vec<f64>,
}

/// The part of the theorem that depends on neither k nor d.
pub struct Addition {
    integrals: Vec<Integrals>,
}

impl Addition {
    /// It serves any two degrees of which the larger is at most `high` and the smaller at most `low`.
    pub fn new(high: usize, low: usize) -> Self {
        let (basis, nodes) = (Basis { degree: high, orders: low }, gauss_legendre(high + low + 1));
        let at_node = |&(t, weight): &(f64, f64)| {
            let legendre = scaled_jacobi(high + low + 1, (0.0, 0.0), 2.0 * t - 1.0, 1.0, 1.0);
            (basis.angular(2.0 * t - 1.0, 2.0 * (t * (1.0 - t)).sqrt()), legendre, 4.0 * PI * weight)
        };
        let nodes: Vec<_> = nodes.iter().map(at_node).collect();
        let weighted = |p: usize| nodes.iter().map(|node| (2 * p + 1) as f64 * node.1[p] * node.2).collect();
        let legendre: Vec<Vec<f64>> = (0..=high + low).map(weighted).collect();
        let mut integrals = Vec::new();
        for (small, m) in Basis::full(low).pairs().filter(|pair| pair.1 >= 0) {
            abort::poll();
            for large in small..=high {
                let pairs = nodes.iter().map(|node| (node.0[basis.pair(large, m)], node.0[basis.pair(small, m)]));
                let (like, unlike): (Vec<f64>, Vec<f64>) =
                    pairs.map(|(a, b)| (a[1] * b[1] + a[2] * b[2], a[1] * b[2] + a[2] * b[1])).unzip();
                let terms = legendre[large - small..=large + small].iter().zip([&like, &unlike].into_iter().cycle());
                let values = terms.map(|(legendre, product)| f64::dot(legendre, product)).collect();
                integrals.push(Integrals { m, degrees: [large, small], values });
            }
        }
        Self { integrals }
    }

    /// The coefficients up to `degree`, about the point at `offset`, of the fields in the columns. `offset` is k d.
    pub fn apply(&self, shift: Shift, offset: Vec3, fields: MatRef<'_, Complex64>, degree: usize) -> Mat<Complex64> {
        let (to, from) = (Basis::full(degree), Basis::full((fields.nrows() / 2 + 1).isqrt() - 1));
        let (distance, last) = (offset.length(), to.degree + from.degree);
        let radial = match shift {
            Shift::Alike => spherical(distance, last).into_iter().map(Complex64::from).collect(),
            Shift::OutgoingToRegular => hankel(distance, last),
        };
        let mut entries = Vec::new();
        for &Integrals { m, degrees: [large, small], ref values } in &self.integrals {
            for (new, old) in [(large, small), (small, large)].into_iter().take(1 + usize::from(large > small)) {
                if new > to.degree || old > from.degree {
                    continue;
                }
                let mut sums = [Complex64::ZERO; 2];
                for (step, value) in values.iter().enumerate() {
                    let p = large - small + step;
                    sums[step % 2] += i_to(p + new + 3 * old) * radial[p] * value;
                }
                entries.push((2 * to.pair(new, m), 2 * from.pair(old, m), sums));
                entries.extend((m > 0).then(|| (2 * to.pair(new, -m), 2 * from.pair(old, -m), [sums[0], -sums[1]])));
            }
        }
        let rotation = Rotation::toward(offset, to.degree.max(from.degree));
        let (turned, mut shifted) = (rotation.inverse().apply(fields), Mat::zeros(to.size(), fields.ncols()));
        for column in 0..fields.ncols() {
            abort::poll();
            let (old, new) = (turned.col_as_slice(column), shifted.col_as_slice_mut(column));
            for &(row, place, [like, unlike]) in &entries {
                new[row] += like * old[place] + unlike * old[place + 1];
                new[row + 1] += unlike * old[place] + like * old[place + 1];
            }
        }
        rotation.apply(shifted.as_ref())
    }
}
