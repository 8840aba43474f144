//! The screened field `S` of one source, and the smooth difference `S - g`. Here `alpha = k / 2E`.

use crate::field::{Radial, moment_series, moments_needed};
use crate::free_space::FreeSpace;
use crate::profiles::exponential_moments;
use oseen_numerics::Complex64;
use oseen_numerics::simd::compiled_for;
use oseen_numerics::special::{ComplexLanes, EULER, Lanes, erfcx, exp_times_erfc, exponential_integral};
use pulp::{Scalar, Simd};
use std::f64::consts::{FRAC_2_SQRT_PI, PI};

/// Up to this `(RE)^2`, `S - g` comes from its series. Beyond it subtraction loses nothing.
const SERIES_REACH: f64 = 2.25;

#[derive(Clone, Debug)]
pub struct Screened {
    pub split: f64,
    k: Complex64,
    /// For line sources, `alpha^(2m) / (4 pi m!)` until it is negligible.
    line_weights: Option<Vec<Complex64>>,
    /// The moments of `S - g`.
    difference: Vec<Complex64>,
}

impl Screened {
    /// Series are cut off at `exp(-decay)`.
    pub fn new(k: Complex64, is_line: bool, split: f64, decay: f64) -> Self {
        let alpha = 0.5 * k / split;
        let count = moments_needed(SERIES_REACH);
        let (line_weights, difference) = if is_line {
            (Some(line_weights(alpha * alpha, decay)), line_difference(alpha, split, count))
        } else {
            (None, point_difference(alpha, split, count))
        };
        Self { split, k, line_weights, difference }
    }

    /// `S` at a distance that is not zero.
    #[inline(never)]
    pub fn at<S: Simd>(&self, squared_distance: Lanes<S>, order: usize) -> Radial<S> {
        compiled_for(
            squared_distance.simd,
            #[inline(always)]
            || match &self.line_weights {
                Some(weights) => self.line(weights, squared_distance, order),
                None => self.point(squared_distance, order),
            },
        )
    }

    /// `S - g` at any distance.
    #[inline(always)]
    pub fn difference<S: Simd>(&self, free_space: &FreeSpace, square: Lanes<S>, order: usize) -> Radial<S> {
        let limit = SERIES_REACH / self.split.powi(2);
        let mut radial = moment_series(&self.difference, self.split, square.at_most(limit) * self.split.powi(2));
        if square.highest() >= limit {
            let outside = square.at_least(limit);
            let (near, whole) = (self.at(outside, order), free_space.at(outside, order));
            for (n, part) in radial.iter_mut().enumerate() {
                *part = ComplexLanes::if_below(square, limit, *part, near[n] - whole[n]);
            }
        }
        radial
    }

    /// `S = (p+ + p-) / 8 pi R` with `p± = exp(±jkR) erfc(RE ± j alpha)`.
    #[inline(always)]
    fn point<S: Simd>(&self, squared_distance: Lanes<S>, order: usize) -> Radial<S> {
        let distance = squared_distance.sqrt();
        let scaled = distance * self.split;
        let jk = Complex64::I * self.k;
        let j_alpha = jk * (0.5 / self.split);
        let growth = -j_alpha * j_alpha;
        let envelope = scaled.neg_mul_add(scaled, scaled.constant(growth.re)).exp();
        let (gaussian, plus, minus);
        if self.k.im == 0.0 {
            gaussian = ComplexLanes::real(envelope);
            plus = erfcx(scaled + j_alpha) * envelope;
            minus = plus.conj();
        } else {
            gaussian = envelope * Complex64::cis(growth.im);
            plus = erfcx(scaled + j_alpha) * gaussian;
            minus = exp_times_erfc(distance * -jk, scaled + -j_alpha, gaussian);
        }
        let sum = plus + minus;
        let inverse = distance.recip();
        let value = sum * (inverse * (0.125 / PI));
        if order == 0 {
            return [value; 3];
        }
        // R P' - P and R^2 P'' for P = p+ + p-.
        let edge = gaussian * (scaled * FRAC_2_SQRT_PI);
        let first = (plus - minus) * (distance * jk) - edge * 2.0 - sum;
        let second = edge * (scaled * scaled * 4.0) + sum * (squared_distance * (jk * jk));
        let factor = inverse * inverse * inverse * (0.125 / PI);
        [value, first * factor, (second - first * 3.0) * factor]
    }

    /// `S = sum_m weights[m] E_(m+1)(x)` at `x = (RE)^2`. Each `D` lowers the order of the integrals by one.
    #[inline(always)]
    fn line<S: Simd>(&self, weights: &[Complex64], squared_distance: Lanes<S>, order: usize) -> Radial<S> {
        let square = self.split * self.split;
        let x = squared_distance * square;
        let (decay, inverse) = ((-x).exp(), x.recip());
        let mut integrals = [exponential_integral(x, decay), decay * inverse, decay * inverse * (inverse + 1.0)];
        let mut sums = [ComplexLanes::zero(x.simd); 3];
        for (m, &weight) in weights.iter().enumerate() {
            let weight = ComplexLanes::splat(x.simd, weight);
            sums[0] = weight.scale_add(integrals[0], sums[0]);
            if order > 0 {
                sums[1] = weight.scale_add(integrals[1], sums[1]);
                sums[2] = weight.scale_add(integrals[2], sums[2]);
            }
            // The upward recurrence loses relative accuracy only where the terms no longer count.
            let step = 1.0 / (m + 1) as f64;
            integrals = [(x * step).neg_mul_add(integrals[0], decay * step), integrals[0], integrals[1]];
        }
        [sums[0], sums[1] * (-2.0 * square), sums[2] * (x * (4.0 * square))]
    }
}

fn line_weights(growth: Complex64, decay: f64) -> Vec<Complex64> {
    let mut weights = Vec::new();
    let mut weight = Complex64::ONE;
    // Two more than the value needs, for the second derivative.
    let mut spare = 2;
    while spare > 0 {
        weights.push(weight * (0.25 / PI));
        weight *= growth / weights.len() as f64;
        spare -= i32::from(weight.norm() < (-decay).exp());
    }
    weights
}

/// `-E_(m+1)(-alpha^2) / 4 pi`, or its finite part at `k = 0`.
fn line_difference(alpha: Complex64, split: f64, count: usize) -> Vec<Complex64> {
    if alpha == Complex64::ZERO {
        let moment = |m| if m == 0 { EULER + 2.0 * split.ln() } else { 1.0 / m as f64 };
        return (0..count).map(|m| (moment(m) * (-0.25 / PI)).into()).collect();
    }
    exponential_moments(Complex64::I * alpha, count).iter().map(|moment| -moment).collect()
}

/// `-E J_m / 2 pi^(3/2)`, where `J_0 = exp(alpha^2) - j alpha sqrt(pi) erfc(j alpha)` and
/// `(2m + 1) J_m = exp(alpha^2) + 2 alpha^2 J_(m-1)`.
fn point_difference(alpha: Complex64, split: f64, count: usize) -> Vec<Complex64> {
    let (j_alpha, growth) = (Complex64::I * alpha, alpha * alpha);
    let mut moment = 1.0 - j_alpha * PI.sqrt() * erfcx(ComplexLanes::splat(Scalar, j_alpha)).lane(0);
    let factor = growth.exp() * (-0.5 * split / PI.powf(1.5));
    let moments = (1..=count).map(|next| {
        let current = moment;
        moment = (1.0 + 2.0 * growth * current) / (2 * next + 1) as f64;
        factor * current
    });
    moments.collect()
}
