//! Lagrange elements on triangles and quadrangles. The nodes of a cell go by corners, then sides, then the interior.

use crate::numbering::DofMap;
use oseen_geometry::planar::Point;
use oseen_mesh::dual::Dual;
use oseen_mesh::planar::{Location, Mesh, Side, on_side};
use oseen_numerics::dense::{Mat, lu_solve};
use oseen_numerics::quadrature::{SimplexRule, gauss_legendre, scaled_jacobi};
use oseen_numerics::sparse::{Element, Pattern};
use oseen_numerics::{Complex64, abort};
use std::f64::consts::PI;
use std::ops::Range;
use std::sync::OnceLock;

const HIGHEST_ORDER: usize = 16;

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

/// The continuous functions of one order on a mesh, and the numbers of their nodes.
pub struct LagrangeSpace {
    pub order: usize,
    pub size: usize,
    /// The nodes of each cell, in the order of its shape functions.
    pub cells: Vec<Vec<usize>>,
}

impl LagrangeSpace {
    /// On the subdomains that `has_nodes`. Also the pattern of its matrix, whose elements are the cells of those.
    pub fn new<S: Copy>(mesh: &Mesh<S>, order: usize, has_nodes: impl Fn(S) -> bool) -> (Self, Pattern) {
        let mut numbering = DofMap::default();
        let (mut cells, mut elements) = (vec![Vec::new(); mesh.cells.len()], Vec::new());
        for (index, cell) in mesh.cells.iter().enumerate().filter(|(_, cell)| has_nodes(cell.subdomain)) {
            abort::poll();
            let sides = cell.corners.len();
            // Each block has a key, a number of nodes, and whether the cell runs through them backward.
            let corners = cell.corners.iter().map(|&vertex| ([vertex, vertex], 1, false));
            let edges = cell.edges().map(|[from, to]| ([from.min(to), from.max(to)], order - 1, from > to));
            let interior = ([usize::MAX, index], node_count(sides, order) - sides * order, false);
            let mut own = Vec::new();
            for (key, count, is_reversed) in corners.chain(edges).chain([interior]).filter(|block| block.1 > 0) {
                let block = numbering.block_of(key, count);
                let Range { start, end } = numbering.blocks[block];
                cells[index].extend((0..count).map(|i| if is_reversed { end - 1 - i } else { start + i }));
                own.push(block);
            }
            let centre = mesh.centre(cell);
            elements.push(Element { blocks: own, centre: [centre.re, centre.im, 0.0] });
        }
        (Self { order, size: numbering.size(), cells }, Pattern::new(numbering.blocks, &elements))
    }

    /// The nodes of a side, from its start to its end.
    pub fn side_nodes<S>(&self, mesh: &Mesh<S>, side: &Side<S>) -> Vec<usize> {
        let (nodes, sides) = (&self.cells[side.cell], mesh.cells[side.cell].corners.len());
        let inner = &nodes[sides + side.index * (self.order - 1)..][..self.order - 1];
        [&[nodes[side.index]], inner, &[nodes[(side.index + 1) % sides]]].concat()
    }

    /// The function with these values at the nodes. It is zero in a cell that has none.
    pub fn interpolate<S>(&self, mesh: &Mesh<S>, values: &[Complex64], at: Location) -> Complex64 {
        let shapes = LagrangeElement::of(mesh.cells[at.cell].corners.len(), self.order).shapes(at.reference);
        self.cells[at.cell].iter().zip(shapes).map(|(&node, shape)| values[node] * shape.value()).sum()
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
