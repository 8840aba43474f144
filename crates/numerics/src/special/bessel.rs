//! The modified Bessel functions `K0` and `K1` along a ray of the complex plane.
//!
//! They hold the Hankel functions too: `H0^(2)(x) / 4j = K0(jx) / 2 pi`. The power series serves inside the
//! parabola `Re sqrt(z) = 1`, and one polynomial serves everywhere outside it.

use super::{ComplexLanes, EULER, Lanes, half_plane};
use crate::simd::compiled_for;
use num_complex::Complex64;
use pulp::Simd;
use std::sync::LazyLock;

const SCALE: f64 = 2.0;
const INNER_TERMS: usize = 22;

/// `sqrt(z) exp(z) K(z)` for both orders, as functions of `u = sqrt(z) - 1`.
static OUTER: LazyLock<[[f64; 36]; 2]> = LazyLock::new(|| {
    [0, 1].map(|order| half_plane::coefficients(SCALE, |t| integral(order, Complex64::new(1.0, t)).re))
});

/// `K0` and `z K1` are each `A + B (ln(z/2) + EULER)`. These are `[A, B]` in powers of `z^2 / 4`.
const INNER: [[[f64; INNER_TERMS]; 2]; 2] = {
    let mut series = [[[0.0; INNER_TERMS]; 2]; 2];
    let (mut n, mut weight, mut harmonic) = (0, 1.0, 0.0);
    while n < INNER_TERMS {
        let power = 2.0 * n as f64;
        series[0][0][n] = weight * harmonic;
        series[0][1][n] = -weight;
        series[1][0][n] = weight * (1.0 - power * harmonic);
        series[1][1][n] = weight * power;
        n += 1;
        weight /= (n * n) as f64;
        harmonic += 1.0 / n as f64;
    }
    series
};

/// `sqrt(z) exp(z) K(z)` at `z = root^2`: the integral of `exp(-t^2) (1 + t^2/z)^order / sqrt(2 + t^2/z)` over the
/// real line. For `Re root >= 1` the trapezoidal rule with this step is exact to 1e-18.
fn integral(order: i32, root: Complex64) -> Complex64 {
    const STEP: f64 = 0.1875;
    let inverse = (root * root).inv();
    let terms = (0..36).rev().map(|i| {
        let square = (STEP * f64::from(i)).powi(2);
        let weight = if i == 0 { STEP } else { 2.0 * STEP };
        weight * (-square).exp() * (1.0 + square * inverse).powi(order) / (2.0 + square * inverse).sqrt()
    });
    terms.sum()
}

/// The arguments `z = slope * t` for real `t > 0`, where `|arg slope| <= 3 pi / 4`.
#[derive(Clone, Copy, Debug)]
pub struct BesselRay {
    slope: Complex64,
    root: Complex64,
    inverse_root: Complex64,
    /// `ln(slope / 2) + EULER`
    logarithm: Complex64,
}

impl BesselRay {
    pub fn new(slope: Complex64) -> Self {
        let root = slope.sqrt();
        Self { slope, root, inverse_root: root.inv(), logarithm: (0.5 * slope).ln() + EULER }
    }

    /// `[K0(z), z K1(z)]`, with a relative error near 1e-15. The second is left at zero unless `both` is set.
    #[inline(never)]
    pub fn at<S: Simd>(&self, t: Lanes<S>, both: bool) -> [ComplexLanes<S>; 2] {
        compiled_for(
            t.simd,
            #[inline(always)]
            || {
                let orders = 1 + usize::from(both);
                let mut result = [ComplexLanes::zero(t.simd); 2];
                let root_t = t.sqrt();
                let root = root_t * self.root;
                let z = t * self.slope;
                if root.re.highest() >= 1.0 {
                    if self.slope.im == 0.0 {
                        let disc = (-root.re + (SCALE + 1.0)) / (root.re + (SCALE - 1.0));
                        let factor = (-z.re).exp() / root.re;
                        for (value, series) in result.iter_mut().zip(&OUTER[..orders]) {
                            value.re = disc.polynomial(series) * factor;
                        }
                    } else {
                        let disc = (-root + (SCALE + 1.0)) * (root + (SCALE - 1.0)).recip();
                        let factor = (-z).exp() * (root_t.recip() * self.inverse_root);
                        for (value, series) in result.iter_mut().zip(&OUTER[..orders]) {
                            *value = disc.polynomial(series) * factor;
                        }
                    }
                    result[1] = result[1] * z;
                }
                if root.re.lowest() < 1.0 {
                    let (square, logarithm) = (z * z * 0.25, t.ln() + self.logarithm);
                    for (value, [plain, logarithmic]) in result.iter_mut().zip(&INNER[..orders]) {
                        let inner = square.polynomial(logarithmic).mul_add(logarithm, square.polynomial(plain));
                        *value = ComplexLanes::if_below(root.re, 1.0, inner, *value);
                    }
                }
                result
            },
        )
    }
}
