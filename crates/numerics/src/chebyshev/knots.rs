//! Barycentric interpolation of a smooth function between Chebyshev points.

use std::f64::consts::PI;

/// The points at which an expensive function is evaluated in place of all the wanted ones.
pub struct Knots {
    pub points: Vec<f64>,
    /// The weights of the barycentric formula. Empty if the knots are the wanted points themselves.
    barycentric: Vec<f64>,
    /// A bound on the relative error, for the knots of [`Self::new`].
    pub error: f64,
}

impl Knots {
    /// Enough knots to give `k exp(-j k x)` at every `k` in `wanted` to a relative `accuracy`, for |x| up to `reach`.
    pub fn new(wanted: &[f64], reach: f64, accuracy: f64) -> Self {
        let mut distinct = wanted.to_vec();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let (low, high) = (distinct[0], distinct[distinct.len() - 1]);
        let half_width = (high - low) / 2.0;
        // The error of n Chebyshev points on the exponential is 2 (half_width reach / 2)^n / n!.
        let (mut count, mut log_error) = (1, (2.0 * high / low).ln());
        while log_error > accuracy.ln() && count < distinct.len() {
            log_error += (half_width * reach / 2.0 / count as f64).ln();
            count += 1;
        }
        if count >= distinct.len() {
            return Self { points: distinct, barycentric: Vec::new(), error: 0.0 };
        }
        Self { error: log_error.exp(), ..Self::between(low, high, count) }
    }

    /// So many Chebyshev points of the first kind in an interval.
    pub fn between(low: f64, high: f64, count: usize) -> Self {
        let (middle, half_width) = ((low + high) / 2.0, (high - low) / 2.0);
        let angles = (0..count).map(|index| PI * (index as f64 + 0.5) / count as f64);
        Self {
            points: angles.clone().map(|angle| middle - half_width * angle.cos()).collect(),
            barycentric: angles.zip([1.0, -1.0].into_iter().cycle()).map(|(angle, sign)| sign * angle.sin()).collect(),
            error: 0.0,
        }
    }

    /// The weight of one Chebyshev point's value at `x`, before it is divided by the sum of all. At that point itself it
    /// is huge, but finite.
    #[inline]
    pub fn term(&self, knot: usize, x: f64) -> f64 {
        self.barycentric[knot] / (x - self.points[knot] + 1e-100)
    }

    /// Whether some wanted points are not knots.
    pub fn interpolates(&self) -> bool {
        !self.barycentric.is_empty()
    }

    /// The weight of each knot's value at `k`, which must be one of the wanted points.
    pub fn blend(&self, k: f64) -> Vec<f64> {
        if self.points.contains(&k) {
            return self.points.iter().map(|&knot| f64::from(knot == k)).collect();
        }
        let terms: Vec<f64> = (0..self.barycentric.len()).map(|knot| self.term(knot, k)).collect();
        let sum: f64 = terms.iter().sum();
        terms.iter().map(|term| term / sum).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex64;

    #[test]
    fn few_knots_reach_the_accuracy() {
        let wanted: Vec<f64> = (0..200).map(|index| 0.002 + 1e-4 * f64::from(index)).collect();
        for (reach, accuracy) in [(4.0, 1e-5), (100.0, 1e-6), (3000.0, 1e-9)] {
            let knots = Knots::new(&wanted, reach, accuracy);
            assert!(knots.points.len() < 70);
            let function = |k: f64| k * Complex64::cis(-k * reach);
            for &k in &wanted {
                let value: Complex64 = knots.blend(k).iter().zip(&knots.points).map(|(w, &q)| w * function(q)).sum();
                assert!((value / function(k) - 1.0).norm() < 3.0 * accuracy, "reach {reach}, k {k}");
            }
        }
    }

    #[test]
    fn a_short_list_is_its_own_knots() {
        let knots = Knots::new(&[0.02, 0.01, 0.02], 100.0, 1e-6);
        assert_eq!(knots.points, [0.01, 0.02]);
        assert_eq!(knots.blend(0.02), [0.0, 1.0]);
    }
}
