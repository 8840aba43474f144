//! Polynomials on an interval, whose products make the elements of a rectangle.

use oseen_numerics::dense::{Mat, gram};
use oseen_numerics::quadrature::{gauss_legendre, scaled_jacobi};

/// The functions of an interval, by their place in [`IntervalBasis::values`].
///
/// The two hats and the bubbles, then the derivatives of those, and then Legendre's polynomials.
pub struct IntervalBasis {
    pub order: usize,
    products: Mat<f64>,
}

impl IntervalBasis {
    pub fn values(order: usize, place: f64) -> Vec<f64> {
        let legendre = scaled_jacobi(order + 1, (0.0, 0.0), 2.0 * place - 1.0, 1.0, 1.0);
        let norm = |degree: usize| (2.0 * degree as f64 + 1.0).sqrt();
        let bubbles = (1..order).map(|n| (legendre[n + 1] - legendre[n - 1]) / (2.0 * norm(n)));
        let unit = (0..order).map(|n| legendre[n] * norm(n));
        [1.0 - place, place]
            .into_iter()
            .chain(bubbles)
            .chain([-1.0, 1.0])
            .chain(unit.clone().skip(1))
            .chain(unit)
            .collect()
    }

    pub fn new(order: usize) -> Self {
        let rule = gauss_legendre(order + 1);
        let columns: Vec<_> = rule.iter().map(|&(place, weight)| (Self::values(order, place), weight.sqrt())).collect();
        let table = Mat::from_fn(3 * order + 2, rule.len(), |row, point| columns[point].0[row] * columns[point].1);
        Self { order, products: gram(table.as_ref()) }
    }

    /// Those that belong to the start, the inside or the end of an interval, of the nodal family or the other.
    pub fn owned(&self, entity: usize, is_nodal: bool) -> std::ops::Range<usize> {
        match (entity, is_nodal) {
            (1, true) => 2..self.order + 1,
            (1, false) => 2 * self.order + 2..3 * self.order + 2,
            (_, true) => entity / 2..entity / 2 + 1,
            (_, false) => 0..0,
        }
    }

    /// The lowest order that has a function of [`Self::owned`].
    pub fn order_of(&self, function: usize) -> usize {
        if function <= self.order { function.max(1) } else { function - 2 * self.order - 1 }
    }

    pub fn derivative(&self, nodal: usize) -> usize {
        nodal + self.order + 1
    }

    /// A function that is not nodal goes as one over the length.
    pub fn scale(&self, function: usize, length: f64) -> f64 {
        if function <= self.order { 1.0 } else { 1.0 / length }
    }

    pub fn product(&self, first: usize, second: usize, length: f64) -> f64 {
        self.products[(first, second)] * self.scale(first, length) * self.scale(second, length) * length
    }
}
