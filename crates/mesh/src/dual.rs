//! Dual numbers: a function's value with its first derivatives, which arithmetic carries along by the product rule.

use crate::Vec3;
use oseen_numerics::Complex64;
use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// The value, and then its derivatives by `N - 1` coordinates.
#[derive(Clone, Copy)]
pub struct Dual<const N: usize>(pub [f64; N]);

impl<const N: usize> Dual<N> {
    pub const ZERO: Self = Self([0.0; N]);
    pub const ONE: Self = {
        let mut one = Self::ZERO;
        one.0[0] = 1.0;
        one
    };

    #[inline]
    pub fn value(self) -> f64 {
        self.0[0]
    }
}

impl Dual<3> {
    /// The two coordinates of the point `x + j y` themselves.
    #[inline]
    pub fn coordinates(point: Complex64) -> [Self; 2] {
        [Self([point.re, 1.0, 0.0]), Self([point.im, 0.0, 1.0])]
    }
}

impl Dual<4> {
    #[inline]
    pub fn new(value: f64, [x, y, z]: [f64; 3]) -> Self {
        Self([value, x, y, z])
    }

    #[inline]
    pub fn gradient(self) -> Vec3 {
        Vec3([self.0[1], self.0[2], self.0[3]])
    }
}

impl<const N: usize> Add for Dual<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl<const N: usize> Sub for Dual<N> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(from_fn(|i| self.0[i] - other.0[i]))
    }
}

impl<const N: usize> Mul<f64> for Dual<N> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|part| part * factor))
    }
}

impl<const N: usize> Mul for Dual<N> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (u, v) = (self.0, other.0);
        Self(from_fn(|i| if i == 0 { u[0] * v[0] } else { u[i] * v[0] + u[0] * v[i] }))
    }
}
