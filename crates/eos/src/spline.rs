//! Cubic B-splines in time, for pulses that are given as samples and for the retarded sums.

use crate::transform::polynomial;
use serde::Deserialize;

/// Samples of zero that a spline through samples needs on each side, for its ringing to fall below 1e-10.
const SPLINE_MARGIN: usize = 18;

/// The cubic spline through values at the times 0, step, 2 step, ..., and through zeros before and after them.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(from = "Samples")]
pub struct Spline {
    pub step: f64,
    /// Of the B-splines, from `SPLINE_MARGIN` steps before time 0.
    coefficients: Vec<f64>,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
struct Samples {
    step: f64,
    values: Vec<f64>,
}

impl From<Samples> for Spline {
    fn from(Samples { step, values }: Samples) -> Self {
        // 6 / (z + 4 + 1/z) is a recursion forward and one backward, each with the root √3 − 2.
        let root = 3f64.sqrt() - 2.0;
        let margin = [0.0; SPLINE_MARGIN];
        let mut coefficients: Vec<f64> = margin.iter().chain(&values).chain(&margin).map(|v| -6.0 * root * v).collect();
        for _ in 0..2 {
            for i in 1..coefficients.len() {
                coefficients[i] += root * coefficients[i - 1];
            }
            coefficients.reverse();
        }
        Self { step, coefficients }
    }
}

/// The four cubic B-splines that cover a point `u` of the way from one knot to the next, earliest first.
/// The rows are their values and their first and second derivatives by `u`.
#[inline(always)]
pub fn b_splines(u: f64) -> [[f64; 4]; 3] {
    let v = 1.0 - u;
    let inner = |u: f64| 2.0 / 3.0 + u * u * (0.5 * u - 1.0);
    [
        [v * v * v * (1.0 / 6.0), inner(u), inner(v), u * u * u * (1.0 / 6.0)],
        [-0.5 * v * v, u * (1.5 * u - 2.0), v * (2.0 - 1.5 * v), 0.5 * u * u],
        [v, 3.0 * u - 2.0, 3.0 * v - 2.0, u],
    ]
}

impl Spline {
    /// The value, and its first and second derivatives.
    pub fn at(&self, time: f64) -> [f64; 3] {
        let place = time / self.step + SPLINE_MARGIN as f64;
        let first = (place as usize).wrapping_sub(1);
        let Some(near) = self.coefficients.get(first..first.wrapping_add(4)) else { return [0.0; 3] };
        let [value, rate, curvature] =
            b_splines(place.fract()).map(|weights| weights.iter().zip(near).map(|(w, c)| w * c).sum::<f64>());
        [value, rate / self.step, curvature / (self.step * self.step)]
    }

    /// √(∫ f″² / ∫ f′²), from differences.
    pub fn mean_frequency(&self) -> f64 {
        let slopes: f64 = self.coefficients.windows(2).map(|c| (c[1] - c[0]).powi(2)).sum();
        let bends: f64 = self.coefficients.windows(3).map(|c| (c[2] - 2.0 * c[1] + c[0]).powi(2)).sum();
        (bends / slopes).sqrt() / self.step
    }

    /// Its first and its last time.
    pub fn span(&self) -> [f64; 2] {
        [-(SPLINE_MARGIN as f64) * self.step, (self.coefficients.len() - SPLINE_MARGIN) as f64 * self.step]
    }

    /// The magnitude of its transform.
    pub fn transform(&self, k: f64) -> f64 {
        oseen_numerics::abort::poll();
        let half = k * self.step / 2.0;
        self.step * (half.sin() / half).powi(4) * polynomial(self.coefficients.iter().copied(), k * self.step).norm()
    }
}
