//! Edge and nodal elements on a curved triangle, for fields whose variation across its plane is known.
//!
//! The edge functions are the traces of those of [`crate::tetrahedron`], and the gradient of every nodal function is
//! among them. Both go entity by entity, and within an entity by the order that first has them.

use crate::tetrahedron::{ShapeFunctions, TRIANGLE, barycentric, counts};
use oseen_geometry::planar::{Point, in_plane};
use oseen_mesh::planar::Mapped;
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::SimplexRule;

/// The vertices, the edges and the interior, by their corners.
pub const ENTITIES: [&[usize]; 7] = [&[0], &[1], &[2], TRIANGLE[0], TRIANGLE[1], TRIANGLE[2], TRIANGLE[3]];

/// How many edge functions and how many nodal ones an entity with so many corners owns.
pub fn function_counts(order: usize, corners: usize) -> [usize; 2] {
    match (order, corners) {
        (_, 1) => [0, 1],
        (0, _) => [0, 0],
        _ => [counts(order, corners).0 + counts(order, corners).1, counts(order, corners).1],
    }
}

/// For each nodal function of an edge or of the interior, the place of its gradient among that entity's edge functions.
pub fn gradient_places(order: usize, corners: usize) -> impl Iterator<Item = usize> {
    (1..=order).flat_map(move |degree| {
        let [before, after] = [degree - 1, degree].map(|order| function_counts(order, corners));
        after[0] - (after[1] - before[1])..after[0]
    })
}

/// The functions of the reference triangle at one point.
pub struct TriangleShapes {
    /// Values and curls.
    edge: Vec<(Point, f64)>,
    /// Values and gradients.
    nodal: Vec<(f64, Point)>,
}

impl TriangleShapes {
    pub fn at(order: usize, [a, b, c]: [f64; 3]) -> Self {
        let point = [a, b, c, 0.0];
        let hats = (0..3).map(|vertex| barycentric(vertex, point));
        let (mut edge, mut nodal) =
            (Vec::new(), hats.map(|hat| (hat.value(), in_plane(hat.gradient()))).collect::<Vec<_>>());
        for entity in TRIANGLE {
            let (shapes, mut known) = (ShapeFunctions::at(order, &[entity], point), (0, 0));
            for next in (1..=order).map(|degree| counts(degree, entity.len())) {
                edge.extend(shapes.rotational[known.0..next.0].iter().map(|&(value, curl)| (in_plane(value), curl[2])));
                edge.extend(shapes.bubbles[known.1..next.1].iter().map(|bubble| (in_plane(bubble.gradient()), 0.0)));
                known = next;
            }
            nodal.extend(shapes.bubbles.iter().map(|bubble| (bubble.value(), in_plane(bubble.gradient()))));
        }
        Self { edge, nodal }
    }

    /// The edge functions of a cell that has this map at the point.
    pub fn edge_values(&self, mapped: &Mapped) -> impl Iterator<Item = Point> {
        let [first, second] = mapped.gradients();
        self.edge.iter().map(move |(value, _)| first * value.re + second * value.im)
    }

    pub fn nodal_values(&self) -> impl Iterator<Item = f64> {
        self.nodal.iter().map(|shape| shape.0)
    }
}

/// A quadrature rule with the functions at its points.
pub struct TriangleQuadrature(Vec<([f64; 3], f64, TriangleShapes)>);

/// The functions of one cell as rows, times the root of each point's weight, so that Gram matrices are integrals.
///
/// A vector has a column for its x part at each point, and then one for its y part at each.
pub struct TriangleTables {
    /// Each with the root of its weight.
    pub points: Vec<(Point, f64)>,
    pub edge: Mat<f64>,
    pub curls: Mat<f64>,
    pub nodal: Mat<f64>,
    pub gradients: Mat<f64>,
}

impl TriangleQuadrature {
    /// It is exact for the products of two functions on a straight cell, with two degrees to spare for curved ones.
    pub fn new(order: usize) -> Self {
        let rule = SimplexRule::new(2, order + 2);
        let at = |(&[a, b, c, _], weight): (&[f64; 4], f64)| ([a, b, c], weight, TriangleShapes::at(order, [a, b, c]));
        Self(rule.points.iter().zip(rule.weights).map(at).collect())
    }

    /// Their barycentric coordinates.
    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        self.0.iter().map(|point| point.0)
    }

    /// Of the cell with a map from barycentric coordinates, whose weights are scaled by a factor.
    pub fn tables(&self, map: impl Fn([f64; 3]) -> Mapped, factor: f64) -> TriangleTables {
        let (count, TriangleShapes { edge, nodal }) = (self.0.len(), &self.0[0].2);
        let mut tables = TriangleTables {
            points: Vec::with_capacity(count),
            edge: Mat::zeros(edge.len(), 2 * count),
            curls: Mat::zeros(edge.len(), count),
            nodal: Mat::zeros(nodal.len(), count),
            gradients: Mat::zeros(nodal.len(), 2 * count),
        };
        for (index, (point, weight, TriangleShapes { edge, nodal })) in self.0.iter().enumerate() {
            let mapped = map(*point);
            let root = (weight * factor * mapped.determinant().abs()).sqrt();
            let ([first, second], of_curl) = (mapped.gradients().map(|it| it * root), root / mapped.determinant());
            for (column, [u, v]) in [(index, [first.re, second.re]), (count + index, [first.im, second.im])] {
                fill(&mut tables.edge, column, edge.iter().map(|(value, _)| u * value.re + v * value.im));
                fill(&mut tables.gradients, column, nodal.iter().map(|(_, slope)| u * slope.re + v * slope.im));
            }
            fill(&mut tables.curls, index, edge.iter().map(|shape| shape.1 * of_curl));
            fill(&mut tables.nodal, index, nodal.iter().map(|shape| shape.0 * root));
            tables.points.push((mapped.position, root));
        }
        tables
    }
}

fn fill(table: &mut Mat<f64>, column: usize, values: impl Iterator<Item = f64>) {
    table.col_as_slice_mut(column).iter_mut().zip(values).for_each(|(entry, value)| *entry = value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_of_each_bubble_is_the_edge_function_in_its_place() {
        let (order, mut firsts) = (6, [0, 3]);
        let shapes = TriangleShapes::at(order, [0.2, 0.3, 0.5]);
        for entity in TRIANGLE {
            for (bubble, place) in gradient_places(order, entity.len()).enumerate() {
                assert_eq!(shapes.edge[firsts[0] + place], (shapes.nodal[firsts[1] + bubble].1, 0.0));
            }
            firsts = [0, 1].map(|family| firsts[family] + function_counts(order, entity.len())[family]);
        }
        assert_eq!(firsts, [order * (order + 2), (order + 1) * (order + 2) / 2]);
    }
}
