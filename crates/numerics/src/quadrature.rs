//! Gauss rules on an interval and on simplices.

use std::f64::consts::PI;
use std::ops::{Add, Mul};

/// The scaled Jacobi polynomials `t^n P_n^(alpha, beta)(x / t)` of degrees `0..count`.
///
/// They are polynomials in `x` and `t`, so `T` may be any ring over the reals, whose unit is `one`.
pub fn scaled_jacobi<T>(count: usize, (alpha, beta): (f64, f64), x: T, t: T, one: T) -> Vec<T>
where
    T: Copy + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
{
    let mut values = Vec::with_capacity(count.max(2));
    values.extend([one, x * ((alpha + beta + 2.0) / 2.0) + t * ((alpha - beta) / 2.0)]);
    for degree in 2..count {
        let n = degree as f64;
        let sum = 2.0 * n + alpha + beta;
        let divisor = 2.0 * n * (n + alpha + beta) * (sum - 2.0);
        let linear = (x * (sum * (sum - 2.0)) + t * (alpha * alpha - beta * beta)) * ((sum - 1.0) / divisor);
        let quadratic = t * t * (-2.0 * (n + alpha - 1.0) * (n + beta - 1.0) * sum / divisor);
        values.push(linear * values[degree - 1] + quadratic * values[degree - 2]);
    }
    values.truncate(count);
    values
}

/// Ascending points and weights on (0, 1) for the weight function `(1 - x)^power`, exact to degree `2 count - 1`.
fn gauss_jacobi(count: usize, power: usize) -> Vec<(f64, f64)> {
    let (n, alpha) = (count as f64, power as f64);
    let value = |x: f64| scaled_jacobi(count + 1, (alpha, 0.0), x, 1.0, 1.0)[count];
    let slope = |x: f64| (n + alpha + 1.0) / 2.0 * scaled_jacobi(count, (alpha + 1.0, 1.0), x, 1.0, 1.0)[count - 1];
    (1..=count)
        .rev()
        .map(|index| {
            // The asymptotic position of the root is close enough for Newton's method.
            let mut x = (PI * (index as f64 + alpha / 2.0 - 0.25) / (n + (alpha + 1.0) / 2.0)).cos();
            for _ in 0..8 {
                x -= value(x) / slope(x);
            }
            ((x + 1.0) / 2.0, 1.0 / ((1.0 - x * x) * slope(x).powi(2)))
        })
        .collect()
}

/// Ascending points and weights on (0, 1), exact to degree `2 count - 1`.
pub fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    gauss_jacobi(count, 0)
}

/// A rule on the unit simplex. The weights add up to its volume, `1 / dimension!`.
pub struct SimplexRule {
    /// Barycentric coordinates. On a triangle the fourth is zero.
    pub points: Vec<[f64; 4]>,
    pub weights: Vec<f64>,
}

impl SimplexRule {
    /// The collapsed Gauss rule of `count^dimension` points, exact to degree `2 count - 1`.
    pub fn new(dimension: usize, count: usize) -> Self {
        let mut rule = Self { points: vec![[1.0, 0.0, 0.0, 0.0]], weights: vec![1.0] };
        for apex in 1..=dimension {
            let base = std::mem::replace(&mut rule, Self { points: Vec::new(), weights: Vec::new() });
            for (height, factor) in gauss_jacobi(count, apex - 1) {
                for (point, weight) in base.points.iter().zip(&base.weights) {
                    let mut raised = point.map(|coordinate| coordinate * (1.0 - height));
                    raised[apex] = height;
                    rule.points.push(raised);
                    rule.weights.push(weight * factor);
                }
            }
        }
        rule
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn factorial(n: usize) -> f64 {
        (1..=n).map(|factor| factor as f64).product()
    }

    #[test]
    fn simplex_rules_integrate_monomials_of_their_highest_degree() {
        for (dimension, count) in [(1, 1), (1, 60), (2, 2), (2, 25), (3, 1), (3, 4), (3, 14)] {
            let rule = SimplexRule::new(dimension, count);
            let degree = 2 * count - 1;
            for (first, last) in [(0, degree), (degree, 0), (count, count - 1)] {
                let monomial = |point: &[f64; 4]| point[0].powi(first as i32) * point[dimension].powi(last as i32);
                let sum: f64 = rule.points.iter().zip(&rule.weights).map(|(p, w)| w * monomial(p)).sum();
                let exact = factorial(first) * factorial(last) / factorial(degree + dimension);
                assert!((sum / exact - 1.0).abs() < 1e-12, "dimension {dimension}, {count} points: {sum} for {exact}");
            }
        }
    }
}
