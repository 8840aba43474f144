//! Series of Chebyshev polynomials on `[-1, 1]`, from the values at the roots of the next one.

use crate::Complex64;
use crate::special::Lanes;
use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};
use std::f64::consts::PI;

/// The longest series.
pub const MOST_TERMS: usize = 24;

pub struct Chebyshev {
    /// The roots of the first polynomial that is left out.
    pub nodes: Vec<f64>,
    /// For each node, the share of its sample in each coefficient.
    weights: Vec<[f64; MOST_TERMS]>,
}

impl Chebyshev {
    pub fn new(count: usize) -> Self {
        // cos(pi turns / 2 count), with the angle reduced exactly.
        let cosine = |turns: usize| {
            let turns = turns % (4 * count);
            (0.5 * PI * (count as f64 - turns.min(4 * count - turns) as f64) / count as f64).sin()
        };
        let weight = |node: usize, n: usize| if n == 0 { 1.0 } else { 2.0 * cosine(n * (2 * node + 1)) } / count as f64;
        Self {
            nodes: (0..count).map(|node| cosine(2 * node + 1)).collect(),
            weights: (0..count).map(|node| std::array::from_fn(|n| weight(node, n))).collect(),
        }
    }

    /// The coefficients of one function from its values at the nodes.
    #[inline(always)]
    pub fn coefficients(&self, samples: &[f64]) -> [f64; MOST_TERMS] {
        let mut coefficients = [0.0; MOST_TERMS];
        for (weights, sample) in self.weights.iter().zip(samples) {
            for (coefficient, weight) in coefficients.iter_mut().zip(weights) {
                *coefficient += weight * sample;
            }
        }
        coefficients
    }

    /// Turns samples into coefficients along the slowest axis of an array, and makes that axis the fastest.
    #[inline(always)]
    pub fn transform_and_rotate(&self, array: &[Complex64]) -> Vec<Complex64> {
        let count = self.nodes.len();
        let mut rotated = vec![Complex64::ZERO; array.len()];
        let mut plane = vec![Complex64::ZERO; array.len() / count];
        for n in 0..count {
            plane.fill(Complex64::ZERO);
            for (weights, samples) in self.weights.iter().zip(array.chunks_exact(plane.len())) {
                let weight = weights[n];
                for (sum, sample) in cast_slice_mut::<_, f64>(&mut plane).iter_mut().zip(cast_slice::<_, f64>(samples))
                {
                    *sum += weight * sample;
                }
            }
            for (line, &coefficient) in rotated.chunks_exact_mut(count).zip(&plane) {
                line[n] = coefficient;
            }
        }
        rotated
    }
}

/// Fills `values` with `T_0(t)`, `T_1(t)` and so on.
#[inline(always)]
pub fn polynomials<S: Simd>(t: Lanes<S>, values: &mut [Lanes<S>]) {
    let (twice, mut previous, mut current) = (t + t, t, t.constant(1.0));
    for value in values {
        *value = current;
        (previous, current) = (current, twice.mul_add(current, -previous));
    }
}
