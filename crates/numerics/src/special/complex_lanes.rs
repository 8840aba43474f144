//! Complex numbers side by side in vector registers, real and imaginary parts apart.

use super::Lanes;
use num_complex::Complex64;
use pulp::Simd;
use std::ops::{Add, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug)]
pub struct ComplexLanes<S: Simd> {
    pub re: Lanes<S>,
    pub im: Lanes<S>,
}

impl<S: Simd> ComplexLanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex64) -> Self {
        Self { re: Lanes::splat(simd, value.re), im: Lanes::splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, Complex64::ZERO)
    }

    #[inline(always)]
    pub fn real(re: Lanes<S>) -> Self {
        Self { re, im: re.constant(0.0) }
    }

    /// `exp(j angle)`.
    #[inline(always)]
    pub fn unit(angle: Lanes<S>) -> Self {
        let (im, re) = angle.sin_cos();
        Self { re, im }
    }

    #[inline(always)]
    pub fn lane(&self, index: usize) -> Complex64 {
        Complex64::new(self.re.as_slice()[index], self.im.as_slice()[index])
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    #[inline(always)]
    fn norm_sqr(self) -> Lanes<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.conj() * self.norm_sqr().recip()
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        Self::unit(self.im) * self.re.exp()
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self {
            re: self.re.mul_add(factor.re, self.im.neg_mul_add(factor.im, term.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, term.im)),
        }
    }

    /// `self * factor + term` for a real factor.
    #[inline(always)]
    pub fn scale_add(self, factor: Lanes<S>, term: Self) -> Self {
        Self { re: self.re.mul_add(factor, term.re), im: self.im.mul_add(factor, term.im) }
    }

    /// `then` in the lanes where `key < limit`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_below(key: Lanes<S>, limit: f64, then: Self, otherwise: Self) -> Self {
        Self { re: key.if_below(limit, then.re, otherwise.re), im: key.if_below(limit, then.im, otherwise.im) }
    }

    /// `sum c[n] z^n` with real coefficients, for an even `N`.
    ///
    /// Dividing the even and the odd part by the real quadratic with root `z^2` takes two real
    /// multiplications a coefficient, where Horner's rule takes four.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, c: &[f64; N]) -> Self {
        const { assert!(N.is_multiple_of(2)) };
        let square = self * self;
        let (trace, norm) = (square.re + square.re, square.norm_sqr());
        let mut even = (trace.constant(c[N - 2]), trace.constant(c[N - 4]));
        let mut odd = (trace.constant(c[N - 1]), trace.constant(c[N - 3]));
        for n in (0..N / 2 - 2).rev() {
            even = (even.0.mul_add(trace, even.1), even.0.neg_mul_add(norm, trace.constant(c[2 * n])));
            odd = (odd.0.mul_add(trace, odd.1), odd.0.neg_mul_add(norm, trace.constant(c[2 * n + 1])));
        }
        let even = Self { re: square.re.mul_add(even.0, even.1), im: square.im * even.0 };
        let odd = Self { re: square.re.mul_add(odd.0, odd.1), im: square.im * odd.0 };
        odd.mul_add(self, even)
    }
}

macro_rules! operator {
    ($trait:ident, $name:ident, $left:ty, $right:ty, |$a:ident, $b:ident| ($re:expr, $im:expr)) => {
        impl<S: Simd> $trait<$right> for $left {
            type Output = ComplexLanes<S>;
            #[inline(always)]
            fn $name(self, $b: $right) -> ComplexLanes<S> {
                let $a = self;
                ComplexLanes { re: $re, im: $im }
            }
        }
    };
}

operator!(Add, add, ComplexLanes<S>, Self, |a, b| (a.re + b.re, a.im + b.im));
operator!(Add, add, ComplexLanes<S>, f64, |a, b| (a.re + b, a.im));
operator!(Add, add, ComplexLanes<S>, Complex64, |a, b| (a.re + b.re, a.im + b.im));
operator!(Add, add, Lanes<S>, Complex64, |a, b| (a + b.re, a.constant(b.im)));
operator!(Sub, sub, ComplexLanes<S>, Self, |a, b| (a.re - b.re, a.im - b.im));
operator!(Mul, mul, ComplexLanes<S>, f64, |a, b| (a.re * b, a.im * b));
operator!(Mul, mul, ComplexLanes<S>, Lanes<S>, |a, b| (a.re * b, a.im * b));
operator!(Mul, mul, Lanes<S>, Complex64, |a, b| (a * b.re, a * b.im));
operator!(Mul, mul, ComplexLanes<S>, Self, |a, b| (
    a.im.neg_mul_add(b.im, a.re * b.re),
    a.im.mul_add(b.re, a.re * b.im)
));

impl<S: Simd> Mul<Complex64> for ComplexLanes<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Complex64) -> Self {
        self * Self::splat(self.re.simd, factor)
    }
}

impl<S: Simd> Neg for ComplexLanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}
