//! Real numbers side by side in vector registers, with ordinary arithmetic.

use crate::trig;
use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Two registers of `f64`, so that one's arithmetic fills the waits of the other's.
#[derive(Clone, Copy, Debug)]
pub struct Lanes<S: Simd> {
    pub simd: S,
    registers: [S::f64s; 2],
}

macro_rules! each_register {
    ($method:ident, $first:expr $(, $other:expr)*) => {{
        let simd = $first.simd;
        let low = simd.$method($first.registers[0] $(, $other.registers[0])*);
        let high = simd.$method($first.registers[1] $(, $other.registers[1])*);
        Lanes { simd, registers: [low, high] }
    }};
}

impl<S: Simd> Lanes<S> {
    pub const COUNT: usize = 2 * S::F64_LANES;

    #[inline(always)]
    pub fn splat(simd: S, value: f64) -> Self {
        Self { simd, registers: [simd.splat_f64s(value); 2] }
    }

    #[inline(always)]
    pub fn from_fn(simd: S, mut lane: impl FnMut(usize) -> f64) -> Self {
        let mut result = Self::splat(simd, 0.0);
        for (index, slot) in cast_slice_mut::<_, f64>(&mut result.registers).iter_mut().enumerate() {
            *slot = lane(index);
        }
        result
    }

    /// `value` in every lane, for the same instruction set.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[f64] {
        cast_slice(&self.registers)
    }

    /// `self * factor + term`, fused where the hardware can.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        each_register!(mul_add_e_f64s, self, factor, term)
    }

    /// `term - self * factor`, fused where the hardware can.
    #[inline(always)]
    pub fn neg_mul_add(self, factor: Self, term: Self) -> Self {
        each_register!(negate_mul_add_e_f64s, self, factor, term)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        each_register!(sqrt_f64s, self)
    }

    /// See [`trig::sin_cos`].
    #[inline(always)]
    pub fn sin_cos(self) -> (Self, Self) {
        let simd = self.simd;
        let (low, high) = (trig::sin_cos(simd, self.registers[0]), trig::sin_cos(simd, self.registers[1]));
        (Self { simd, registers: [low.0, high.0] }, Self { simd, registers: [low.1, high.1] })
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        each_register!(abs_f64s, self)
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    #[inline(always)]
    pub fn at_least(self, floor: f64) -> Self {
        self.if_below(floor, self.constant(floor), self)
    }

    #[inline(always)]
    pub fn at_most(self, ceiling: f64) -> Self {
        (-self).if_below(-ceiling, self.constant(ceiling), self)
    }

    /// `then` in the lanes where `self < limit`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_below(self, limit: f64, then: Self, otherwise: Self) -> Self {
        let simd = self.simd;
        let limit = simd.splat_f64s(limit);
        let [low, high] = self.registers;
        let low = simd.select_f64s(simd.less_than_f64s(low, limit), then.registers[0], otherwise.registers[0]);
        let high = simd.select_f64s(simd.less_than_f64s(high, limit), then.registers[1], otherwise.registers[1]);
        Self { simd, registers: [low, high] }
    }

    #[inline(always)]
    pub fn lowest(self) -> f64 {
        self.simd.reduce_min_f64s(self.simd.min_f64s(self.registers[0], self.registers[1]))
    }

    #[inline(always)]
    pub fn highest(self) -> f64 {
        self.simd.reduce_max_f64s(self.simd.max_f64s(self.registers[0], self.registers[1]))
    }

    /// `sum c[n] x^n` for an even `N`. Even and odd powers run as two independent chains.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, c: &[f64; N]) -> Self {
        const { assert!(N.is_multiple_of(2)) };
        let square = self * self;
        let (mut even, mut odd) = (self.constant(c[N - 2]), self.constant(c[N - 1]));
        for n in (0..N / 2 - 1).rev() {
            even = even.mul_add(square, self.constant(c[2 * n]));
            odd = odd.mul_add(square, self.constant(c[2 * n + 1]));
        }
        odd.mul_add(self, even)
    }

    /// Changes the bit pattern of every lane. The compiler turns simple changes into vector instructions.
    #[inline(always)]
    pub(super) fn map_bits(mut self, change: impl Fn(u64) -> u64) -> Self {
        for bits in cast_slice_mut::<_, u64>(&mut self.registers) {
            *bits = change(*bits);
        }
        self
    }
}

macro_rules! operator {
    ($trait:ident, $name:ident, $method:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                each_register!($method, self, other)
            }
        }

        impl<S: Simd> $trait<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: f64) -> Self {
                self.$name(self.constant(other))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Lanes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        each_register!(neg_f64s, self)
    }
}
