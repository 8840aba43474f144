//! The complex vector spherical waves of the `.tmat.h5` format, with `exp(-i omega t)`.
//!
//! `Y_lm` is orthonormal and has the sign of Condon and Shortley, and `X = -i r x grad Y / sqrt(l (l + 1))`. The magnetic
//! wave is `M = z_l(k r) X` and the electric one `N = curl M / k`. Regular waves have `z_l = j_l`, and outgoing ones
//! `h_l` of the first kind. A field is a list of coefficients: by l, then m from -l, then electric before magnetic.
//!
//! Each wave has a tangential function of the direction u,
//!
//! ```text
//! V(u) = -(-i)^l (A theta_hat + i B phi_hat) exp(i m phi)
//! ```
//!
//! with `(A, B) = (tau, pi)` for an electric wave and `(pi, tau)` for a magnetic one. The V are orthonormal. The regular
//! wave is the mean of `V(u) exp(i k u . r)` over u, and the outgoing one tends to `-i V exp(i k r) / (k r)`.

use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use std::f64::consts::PI;
use std::ops::{Add, Mul, RangeInclusive};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mode {
    pub l: usize,
    pub m: isize,
    pub is_magnetic: bool,
}

/// The waves with `1 <= l <= degree` and `|m| <= orders`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Basis {
    pub degree: usize,
    /// At least 1. A plane wave along z needs no more.
    pub orders: usize,
}

impl Basis {
    /// With every m. Those of lower degrees are its beginning.
    pub fn full(degree: usize) -> Self {
        Self { degree, orders: degree }
    }

    /// The number of pairs (l, m) below a degree.
    fn pairs_below(self, l: usize) -> usize {
        let complete = l.min(self.orders + 1);
        complete * complete - 1 + (l - complete) * (2 * self.orders + 1)
    }

    /// The number of waves.
    pub fn size(self) -> usize {
        2 * self.pairs_below(self.degree + 1)
    }

    pub fn orders_of(self, l: usize) -> RangeInclusive<isize> {
        let most = l.min(self.orders) as isize;
        -most..=most
    }

    /// The place of (l, m) among the pairs. Its electric wave stands at twice that, and its magnetic one next.
    pub fn pair(self, l: usize, m: isize) -> usize {
        self.pairs_below(l) + (m + l.min(self.orders) as isize) as usize
    }

    /// The place of a wave, if the basis has it.
    pub fn index(self, Mode { l, m, is_magnetic }: Mode) -> Option<usize> {
        let is_held = (1..=self.degree).contains(&l) && self.orders_of(l).contains(&m);
        is_held.then(|| 2 * self.pair(l, m) + usize::from(is_magnetic))
    }

    pub fn pairs(self) -> impl Iterator<Item = (usize, isize)> {
        (1..=self.degree).flat_map(move |l| self.orders_of(l).map(move |m| (l, m)))
    }

    pub fn modes(self) -> impl Iterator<Item = Mode> {
        self.pairs().flat_map(|(l, m)| [false, true].map(|is_magnetic| Mode { l, m, is_magnetic }))
    }

    /// Coefficients of another basis in this one. Waves that the other lacks get 0.
    pub fn adopt(self, other: Self, coefficients: &[Complex64]) -> Vec<Complex64> {
        self.modes().map(|mode| other.index(mode).map_or(Complex64::ZERO, |index| coefficients[index])).collect()
    }

    /// For each pair, Y's factor P in theta, `tau = dP/dtheta / sqrt(l (l + 1))` and `pi = m P / (sin(theta) sqrt(l (l + 1)))`.
    ///
    /// The angle is complex for an evanescent wave.
    pub fn angular<T>(self, cosine: T, sine: T) -> Vec<[T; 3]>
    where
        T: Copy + From<f64> + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
    {
        let mut table = vec![[T::from(0.0); 3]; self.size() / 2];
        let mut first = T::from((4.0 * PI).sqrt().recip());
        for m in 0..=self.orders.min(self.degree) {
            if m > 0 {
                first = if m > 1 { first * sine } else { first } * -(1.0 + 0.5 / m as f64).sqrt();
            }
            // The recurrence in l runs on P / sin(theta), and for m = 0 on P.
            let (mut below, mut value, mut step, order) = (T::from(0.0), first, 0.0, m as f64);
            for l in m..=self.degree {
                let n = l as f64;
                if l > 0 && m == 0 {
                    table[self.pair(l, 0)][0] = value;
                } else if l > 0 {
                    let (norm, sign) = ((n * (n + 1.0)).sqrt().recip(), if m % 2 == 1 { -1.0 } else { 1.0 });
                    let tau = (value * cosine * n + below * (-(2.0 * n + 1.0) * step)) * norm;
                    let (p, pi) = (value * sine, value * (order * norm));
                    table[self.pair(l, m as isize)] = [p, tau, pi];
                    table[self.pair(l, -(m as isize))] = [p * sign, tau * sign, pi * -sign];
                    if m == 1 {
                        table[self.pair(l, 0)][1] = p;
                    }
                }
                let next = (((n + 1.0).powi(2) - order * order) / (4.0 * (n + 1.0).powi(2) - 1.0)).sqrt();
                (below, value, step) = (value, (value * cosine + below * -step) * next.recip(), next);
            }
        }
        table
    }
}

/// `i^n`
pub fn i_to(n: usize) -> Complex64 {
    [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I][n % 4]
}

/// A direction by its angles, in radians. On the axis phi still fixes the two tangents.
#[derive(Clone, Copy)]
pub struct Angles {
    pub theta: f64,
    pub phi: f64,
}

impl Angles {
    pub fn of(Vec3([x, y, z]): Vec3) -> Self {
        Self { theta: x.hypot(y).atan2(z), phi: y.atan2(x) }
    }

    /// The unit vectors of r, theta and phi.
    pub fn axes(self) -> [Vec3; 3] {
        let ((sine, cosine), (y, x)) = (self.theta.sin_cos(), self.phi.sin_cos());
        [Vec3([sine * x, sine * y, cosine]), Vec3([cosine * x, cosine * y, -sine]), Vec3([-y, x, 0.0])]
    }

    /// `exp(i m phi)` from `m = -orders` on.
    pub fn turns(self, orders: usize) -> Vec<Complex64> {
        (0..=2 * orders).map(|index| Complex64::cis((index as f64 - orders as f64) * self.phi)).collect()
    }
}

pub type ComplexVector = [Complex64; 3];

/// The sum of real vectors with complex weights.
pub fn combined(weights: &[Complex64], vectors: &[Vec3]) -> ComplexVector {
    [0, 1, 2].map(|axis| weights.iter().zip(vectors).map(|(weight, vector)| weight * vector[axis]).sum())
}

/// The component of a complex vector along a real one.
pub fn along(vector: ComplexVector, axis: Vec3) -> Complex64 {
    vector[0] * axis[0] + vector[1] * axis[1] + vector[2] * axis[2]
}

/// The real and the imaginary part.
pub fn parts_of(vector: ComplexVector) -> [Vec3; 2] {
    [Vec3(vector.map(|it| it.re)), Vec3(vector.map(|it| it.im))]
}
