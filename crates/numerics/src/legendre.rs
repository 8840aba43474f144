//! Solid harmonics, by the recurrence of the associated Legendre functions.
//!
//! `r^l Y_lm = P_lm (x + jy)^m`, where `P_lm` is a polynomial in z and r^2, and the `Y_lm` are orthonormal on the unit
//! sphere. The sign of Condon and Shortley is left out.

use std::f64::consts::PI;
use std::ops::{Add, Mul};

/// Where the term of a degree and an order `m <= l` stands in a table.
pub const fn place(l: usize, m: usize) -> usize {
    l * (l + 1) / 2 + m
}

/// Each (l, m) up to a degree, in the order of [`place`].
pub fn terms(degree: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..=degree).flat_map(|l| (0..=l).map(move |m| (l, m)))
}

pub struct Legendre {
    pub degree: usize,
    /// `[a, b]` of `P_lm = a z P_(l-1)m + b r^2 P_(l-2)m`. For `l = m` the first is `P_mm`.
    factors: Vec<[f64; 2]>,
}

impl Legendre {
    pub fn new(degree: usize) -> Self {
        let step = |l: usize, m: usize| ((4 * l * l - 1) as f64 / (l * l - m * m) as f64).sqrt();
        let factors = |(l, m): (usize, usize)| match l - m {
            0 => [((1..=m).map(|i| 1.0 + 0.5 / i as f64).product::<f64>() / (4.0 * PI)).sqrt(), 0.0],
            1 => [step(l, m), 0.0],
            _ => [step(l, m), -step(l, m) / step(l - 1, m)],
        };
        Self { degree, factors: terms(degree).map(factors).collect() }
    }

    /// Every `P_lm`.
    pub fn at<T>(&self, z: T, r_squared: f64) -> Vec<T>
    where
        T: Copy + From<f64> + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
    {
        let mut values: Vec<T> = Vec::with_capacity(self.factors.len());
        for ((l, m), &[a, b]) in terms(self.degree).zip(&self.factors) {
            values.push(match l - m {
                0 => a.into(),
                1 => values[place(m, m)] * z * a,
                _ => values[place(l - 1, m)] * z * a + values[place(l - 2, m)] * (b * r_squared),
            });
        }
        values
    }

    /// For every `P_lm`, the coefficients of `(x^2 + y^2)^s z^(l - m - 2s)` from s = 0 on.
    pub fn monomials(&self) -> Vec<Vec<f64>> {
        let on_axis = self.at(1.0, 1.0);
        // Laplace's equation gives each from the one before.
        let of = |(l, m): (usize, usize)| {
            let mut all = vec![on_axis[place(l, m)]];
            for s in 1..=(l - m) / 2 {
                let power = l - m - 2 * s;
                all.push(-all[s - 1] * ((power + 2) * (power + 1)) as f64 / (4 * s * (s + m)) as f64);
            }
            all
        };
        terms(self.degree).map(of).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadrature::gauss_legendre;

    #[test]
    fn harmonics_are_orthonormal_and_equal_their_monomials() {
        let legendre = Legendre::new(20);
        for (l, other, m) in [(0, 0, 0), (3, 3, 1), (20, 20, 20), (20, 20, 7), (20, 12, 4)] {
            let term = |(t, weight): (f64, f64)| {
                let (z, values) = (2.0 * t - 1.0, legendre.at(2.0 * t - 1.0, 1.0));
                4.0 * PI * weight * values[place(l, m)] * values[place(other, m)] * (1.0 - z * z).powi(m as i32)
            };
            assert!((gauss_legendre(21).into_iter().map(term).sum::<f64>() - f64::from(l == other)).abs() < 1e-12);
        }
        let (z, across) = (0.7f64, 0.3f64);
        for (((l, m), value), monomials) in terms(20).zip(legendre.at(z, z * z + across)).zip(legendre.monomials()) {
            let term = |(s, c): (usize, &f64)| c * across.powi(s as i32) * z.powi((l - m - 2 * s) as i32);
            assert!((monomials.iter().enumerate().map(term).sum::<f64>() - value).abs() < 1e-10);
        }
    }
}
