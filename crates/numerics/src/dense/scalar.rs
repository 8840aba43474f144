//! The two number types, with their vector kernels.

use crate::Complex64;
use crate::simd::dispatch;
use pulp::{Simd, WithSimd};
use std::ops::{AddAssign, Div, DivAssign, Mul, MulAssign, Neg, SubAssign};

/// `f64` or `Complex64`. No product here conjugates.
pub trait Scalar:
    faer::traits::ComplexField<Real = f64>
    + Copy
    + From<f64>
    + AddAssign
    + SubAssign
    + MulAssign
    + DivAssign
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// How many real numbers make one value.
    const PARTS: usize;

    fn parts(self) -> [f64; 2];

    /// The same memory as real numbers.
    fn as_reals(values: &mut [Self]) -> &mut [f64];

    fn reals(values: &[Self]) -> &[f64];

    fn conjugate(self) -> Self {
        faer::traits::math_utils::conj(&self)
    }

    fn modulus(self) -> f64 {
        self.parts()[0].hypot(self.parts()[1])
    }

    /// `target += sum of factors[i] * sources[i]`, in one pass. No source may be shorter than the target.
    fn add_combination<S: Simd, const N: usize>(
        simd: S,
        target: &mut [Self],
        factors: [Self; N],
        sources: [&[Self]; N],
    );

    /// The products of `shared` with each of `others`, in one pass. None of them may be shorter than it.
    fn dots<S: Simd, const N: usize>(simd: S, shared: &[Self], others: [&[Self]; N]) -> [Self; N];

    /// `target += factor * source`.
    fn add_scaled(target: &mut [Self], factor: Self, source: &[Self]) {
        dispatch(AddScaled(target, factor, source));
    }

    /// The sum of the products.
    fn dot(left: &[Self], right: &[Self]) -> Self {
        dispatch(Dot(left, right))
    }

    /// `|re| + |im|`, a cheap measure of size.
    fn size(self) -> f64 {
        self.parts()[0].abs() + self.parts()[1].abs()
    }
}

struct AddScaled<'a, T>(&'a mut [T], T, &'a [T]);

impl<T: Scalar> WithSimd for AddScaled<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        T::add_combination(simd, self.0, [self.1], [self.2]);
    }
}

struct Dot<'a, T>(&'a [T], &'a [T]);

impl<T: Scalar> WithSimd for Dot<'_, T> {
    type Output = T;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> T {
        T::dots(simd, self.0, [self.1])[0]
    }
}

macro_rules! vector_kernels {
    ($view:ident, $view_mut:ident, $splat:ident, $add:ident, $mul_add:ident, $sum:ident) => {
        #[inline(always)]
        fn add_combination<S: Simd, const N: usize>(
            simd: S,
            target: &mut [Self],
            factors: [Self; N],
            sources: [&[Self]; N],
        ) {
            let length = target.len();
            let (body, rest) = S::$view_mut(target);
            let (mut lanes, mut bodies) = ([simd.$splat(0.0.into()); N], [&[][..]; N]);
            for i in 0..N {
                (lanes[i], bodies[i]) = (simd.$splat(factors[i]), &S::$view(sources[i]).0[..body.len()]);
            }
            for (index, sum) in body.iter_mut().enumerate() {
                let mut value = *sum;
                for i in 0..N {
                    value = simd.$mul_add(lanes[i], bodies[i][index], value);
                }
                *sum = value;
            }
            for (index, sum) in (length - rest.len()..).zip(rest) {
                for i in 0..N {
                    *sum += factors[i] * sources[i][index];
                }
            }
        }

        #[inline(always)]
        fn dots<S: Simd, const N: usize>(simd: S, shared: &[Self], others: [&[Self]; N]) -> [Self; N] {
            // Two sums for each product hide the latency of the multiply-add.
            let pairs = S::$view(shared).0.as_chunks::<2>().0;
            let (mut sums, mut bodies) = ([[simd.$splat(0.0.into()); 2]; N], [&[][..]; N]);
            for i in 0..N {
                bodies[i] = &S::$view(others[i]).0.as_chunks::<2>().0[..pairs.len()];
            }
            for (index, pair) in pairs.iter().enumerate() {
                for i in 0..N {
                    for half in 0..2 {
                        sums[i][half] = simd.$mul_add(pair[half], bodies[i][index][half], sums[i][half]);
                    }
                }
            }
            let mut totals = [Self::from(0.0); N];
            for i in 0..N {
                totals[i] = simd.$sum(simd.$add(sums[i][0], sums[i][1]));
                for index in size_of_val(pairs) / size_of::<Self>()..shared.len() {
                    totals[i] += shared[index] * others[i][index];
                }
            }
            totals
        }
    };
}

impl Scalar for f64 {
    const PARTS: usize = 1;

    #[inline]
    fn parts(self) -> [f64; 2] {
        [self, 0.0]
    }

    #[inline]
    fn as_reals(values: &mut [Self]) -> &mut [f64] {
        values
    }

    fn reals(values: &[Self]) -> &[f64] {
        values
    }

    vector_kernels!(as_simd_f64s, as_mut_simd_f64s, splat_f64s, add_f64s, mul_add_e_f64s, reduce_sum_f64s);
}

impl Scalar for Complex64 {
    const PARTS: usize = 2;

    #[inline]
    fn parts(self) -> [f64; 2] {
        [self.re, self.im]
    }

    #[inline]
    fn as_reals(values: &mut [Self]) -> &mut [f64] {
        pulp::bytemuck::cast_slice_mut(values)
    }

    fn reals(values: &[Self]) -> &[f64] {
        pulp::bytemuck::cast_slice(values)
    }

    vector_kernels!(as_simd_c64s, as_mut_simd_c64s, splat_c64s, add_c64s, mul_add_e_c64s, reduce_sum_c64s);
}
