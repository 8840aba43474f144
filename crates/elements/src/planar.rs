//! Lagrange shape functions on the unit triangle and square. The nodes go by corners, then sides, then the interior.

use crate::dual::Dual;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, lu_solve};
use oseen_numerics::quadrature::{SimplexRule, gauss_legendre, scaled_jacobi};
use std::f64::consts::PI;
use std::sync::OnceLock;

/// A point of the plane, as `x + j y`.
type Point = Complex64;

const HIGHEST_ORDER: usize = 16;

/// The reference point at `s` along a side. Indices wrap round.
pub fn on_side(sides: usize, index: usize, s: f64) -> Point {
    let third = if sides == 3 { Point::I } else { Point::new(1.0, 1.0) };
    let corners = [Point::ZERO, Point::ONE, third, Point::I];
    corners[index % sides] * (1.0 - s) + corners[(index + 1) % sides] * s
}

pub fn node_count(sides: usize, order: usize) -> usize {
    if sides == 3 { (order + 1) * (order + 2) / 2 } else { (order + 1).pow(2) }
}

/// Where node `index` lies along an edge. Crowding the ends, as Chebyshev points do, keeps high orders well conditioned.
fn station(order: usize, index: usize) -> f64 {
    (1.0 - (PI * index as f64 / order as f64).cos()) / 2.0
}

/// The shape functions of an edge, from one end to the other.
pub fn edge_shapes(order: usize, s: Dual<3>) -> Vec<Dual<3>> {
    let stations: Vec<f64> = (0..=order).map(|index| station(order, index)).collect();
    let shape = |own: &f64| {
        let others = stations.iter().filter(|&other| other != own);
        others.fold(Dual::ONE, |product, other| product * (s - Dual::ONE * *other) * (own - other).recip())
    };
    stations.iter().map(shape).collect()
}

/// Dubiner's orthogonal polynomials on the triangle.
fn modes(order: usize, point: Point) -> Vec<Dual<3>> {
    let ([x, y], one) = (Dual::coordinates(point), Dual::ONE);
    let across = scaled_jacobi(order + 1, (0.0, 0.0), x * 2.0 + y - one, one - y, one);
    let family = |(degree, first): (usize, Dual<3>)| {
        let upward = scaled_jacobi(order + 1 - degree, (2.0 * degree as f64 + 1.0, 0.0), y * 2.0 - one, one, one);
        upward.into_iter().map(move |second| first * second)
    };
    across.into_iter().enumerate().flat_map(family).collect()
}

/// The nodes as whole steps along the two reference axes.
fn lattice(sides: usize, order: usize) -> Vec<[usize; 2]> {
    let steps = |side: usize, step: usize| {
        let point = on_side(sides, side, step as f64 / order as f64) * order as f64;
        [point.re.round() as usize, point.im.round() as usize]
    };
    let corners = (0..sides).map(|side| steps(side, 0));
    let edges = (0..sides).flat_map(|side| (1..order).map(move |step| steps(side, step)));
    let interior = (1..order).flat_map(|i| (1..order).map(move |j| [i, j]));
    corners.chain(edges).chain(interior.filter(|[i, j]| sides == 4 || i + j < order)).collect()
}

/// Each shape function of the triangle in terms of [`modes`]. The nodes are those of Blyth and Pozrikidis's formula.
fn triangle_coefficients(order: usize, lattice: &[[usize; 2]]) -> Vec<Vec<f64>> {
    let row = |&[i, j]: &[usize; 2]| {
        let [x, y, z] = [i, j, order - i - j].map(|index| station(order, index));
        modes(order, Point::new(1.0 + 2.0 * x - y - z, 1.0 + 2.0 * y - x - z) / 3.0)
    };
    let (rows, count): (Vec<_>, _) = (lattice.iter().map(row).collect(), lattice.len());
    let shape = |node: usize| {
        let entry = |i: usize, j: usize| if j < count { rows[i][j].0[0] } else { f64::from(i == node) };
        lu_solve(Mat::from_fn(count, count + 1, entry).as_mut()).expect("the nodes determine a polynomial")
    };
    (0..count).map(shape).collect()
}

/// One kind of cell at one order.
pub struct LagrangeElement {
    order: usize,
    lattice: Vec<[usize; 2]>,
    /// Of a triangle. A quadrangle's shapes are products.
    coefficients: Option<Vec<Vec<f64>>>,
    /// Quadrature points with their weights, and the shapes there.
    pub rule: Vec<(Point, f64, Vec<Dual<3>>)>,
}

impl LagrangeElement {
    pub fn of(sides: usize, order: usize) -> &'static Self {
        static KNOWN: [OnceLock<LagrangeElement>; 2 * HIGHEST_ORDER] = [const { OnceLock::new() }; 2 * HIGHEST_ORDER];
        KNOWN[2 * (order - 1) + sides - 3].get_or_init(|| Self::new(sides, order))
    }

    fn new(sides: usize, order: usize) -> Self {
        let lattice = lattice(sides, order);
        let coefficients = (sides == 3).then(|| triangle_coefficients(order, &lattice));
        let mut reference = Self { order, lattice, coefficients, rule: Vec::new() };
        let points: Vec<(Point, f64)> = if sides == 3 {
            let rule = SimplexRule::new(2, order + 2);
            rule.points.iter().map(|point| Point::new(point[1], point[2])).zip(rule.weights).collect()
        } else {
            let line = gauss_legendre(order + 2);
            line.iter().flat_map(|&(x, u)| line.iter().map(move |&(y, v)| (Point::new(x, y), u * v))).collect()
        };
        reference.rule = points.into_iter().map(|(point, weight)| (point, weight, reference.shapes(point))).collect();
        reference
    }

    pub fn shapes(&self, point: Point) -> Vec<Dual<3>> {
        let Some(coefficients) = &self.coefficients else {
            let [along, up] = Dual::coordinates(point).map(|s| edge_shapes(self.order, s));
            return self.lattice.iter().map(|&[i, j]| along[i] * up[j]).collect();
        };
        let modes = modes(self.order, point);
        let shape = |row: &Vec<f64>| modes.iter().zip(row).fold(Dual::ZERO, |sum, (&mode, &c)| sum + mode * c);
        coefficients.iter().map(shape).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_add_up_to_one_and_match_those_of_an_edge() {
        for (sides, order) in [(3, 1), (3, 2), (3, 7), (3, 16), (4, 1), (4, 2), (4, 9)] {
            let reference = LagrangeElement::of(sides, order);
            let sum = reference.shapes(Point::new(0.23, 0.41)).into_iter().fold(Dual::ZERO, |a, b| a + b);
            assert!((sum - Dual::ONE).0.iter().all(|part| part.abs() < 1e-10));
            for side in 0..sides {
                let shapes = reference.shapes(on_side(sides, side, 0.37));
                let inner = (0..order - 1).map(|i| sides + side * (order - 1) + i);
                let nodes = [side].into_iter().chain(inner).chain([(side + 1) % sides]);
                let mut pairs = nodes.zip(edge_shapes(order, Dual::ONE * 0.37));
                assert!(pairs.all(|(node, shape)| (shapes[node] - shape).0[0].abs() < 1e-11), "{sides}, {order}");
            }
        }
    }
}
