//! M or F as a set of edges, with its own nodes and its quadrature.
//!
//! M is a particle's outline, and F the outer boundary of its mesh.

use super::integrals::weighted_gram;
use crate::exterior::BoundaryPoint;
use crate::mesh::{Mesh, Side};
use oseen_elements::numbering::LocalNumbering;
use oseen_elements::planar::{LagrangeSpace, edge_shapes};
use oseen_geometry::planar::{Point, length};
use oseen_mesh::dual::Dual;
use oseen_numerics::dense::Mat;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_numerics::sparse::{Element, Factors, Pattern};
use oseen_numerics::{Complex64, Result};
use std::sync::Arc;

/// It grows with the order, so a comparison of orders sees the error of the Green's integral too.
pub fn points_per_edge(order: usize) -> usize {
    order + 3
}

pub struct BoundaryQuadrature {
    /// As the mesh numbers them.
    pub nodes: Vec<usize>,
    /// For each edge, indices into `nodes`.
    edges: Vec<Vec<usize>>,
    /// The quadrature points, edge by edge.
    pub points: Vec<BoundaryPoint>,
    /// Their weights.
    lengths: Vec<f64>,
    /// The weights on the unit interval, and the shapes there.
    rule: Vec<(f64, Vec<Dual<3>>)>,
}

impl BoundaryQuadrature {
    /// The normal is the unit tangent times `turn`: `j` points into the sides' cells.
    pub fn new(mesh: &Mesh, space: &LagrangeSpace, sides: &[Side], turn: Point) -> Self {
        let gauss = gauss_legendre(points_per_edge(space.order));
        let rule = gauss.iter().map(|&(s, weight)| (weight, edge_shapes(space.order, Dual([s, 1.0, 0.0])))).collect();
        let nodes: Vec<_> = sides.iter().map(|side| space.side_nodes(mesh, side)).collect();
        let LocalNumbering { unknowns: nodes, places: edges } = LocalNumbering::new(&nodes);
        let mut curve = Self { nodes, edges, points: Vec::new(), lengths: Vec::new(), rule };
        for side in sides {
            let map = mesh.map(&mesh.cells[side.cell]);
            for &(s, weight) in &gauss {
                let [position, tangent] = map.along(side.index, s);
                curve.points.push(BoundaryPoint { position, normal: tangent * turn / length(tangent) });
                curve.lengths.push(weight * length(tangent));
            }
        }
        curve
    }

    /// The integrals over one edge of the products of its shapes, and of their derivatives.
    pub fn edge_matrices(&self, edge: usize) -> [Mat<f64>; 2] {
        let lengths = &self.lengths[edge * self.rule.len()..][..self.rule.len()];
        let rows = |part: usize| Mat::from_fn(self.edges[edge].len(), lengths.len(), |i, j| self.rule[j].1[i].0[part]);
        let inverse: Vec<f64> = self.rule.iter().zip(lengths).map(|((weight, _), dl)| weight * weight / dl).collect();
        [weighted_gram(&rows(0), lengths), weighted_gram(&rows(1), &inverse)]
    }

    /// Solving with these turns [`Self::moments`] into the nodal values of the best fit.
    pub fn mass_factors(&self) -> Result<Factors<Complex64>> {
        let element = |(index, nodes): (usize, &Vec<usize>)| {
            let centre = self.points[index * self.rule.len() + self.rule.len() / 2].position;
            Element { blocks: nodes.clone(), centre: [centre.re, centre.im, 0.0] }
        };
        let elements: Vec<Element> = self.edges.iter().enumerate().map(element).collect();
        let pattern = Arc::new(Pattern::new((0..self.nodes.len()).map(|node| node..node + 1).collect(), &elements));
        pattern.factor(|edge, front| front.add(&self.edges[edge], Complex64::ONE, self.edge_matrices(edge)[0].as_ref()))
    }

    /// The entries of a vector of the mesh that lie on the curve.
    pub fn gather(&self, vector: &[Complex64]) -> Vec<Complex64> {
        self.nodes.iter().map(|&node| vector[node]).collect()
    }

    /// Adds values at the curve's nodes to a vector of the mesh.
    pub fn add_to(&self, vector: &mut [Complex64], values: &[Complex64]) {
        self.nodes.iter().zip(values).for_each(|(&node, value)| vector[node] += value);
    }

    /// From nodal values to those at the points, each times its length.
    pub fn strengths(&self, nodal: &[Complex64]) -> Vec<Complex64> {
        let values = self.edges.iter().flat_map(|nodes| {
            let value =
                move |shapes: &[Dual<3>]| nodes.iter().zip(shapes).map(|(&i, shape)| nodal[i] * shape.0[0]).sum();
            self.rule.iter().map(move |(_, shapes)| value(shapes))
        });
        values.zip(&self.lengths).map(|(value, dl): (Complex64, _)| value * dl).collect()
    }

    /// The integral of each node's shape times a function that is given at the points.
    pub fn moments(&self, values: &[Complex64]) -> Vec<Complex64> {
        let mut moments = vec![Complex64::ZERO; self.nodes.len()];
        for (point, (value, dl)) in values.iter().zip(&self.lengths).enumerate() {
            let (nodes, shapes) = (&self.edges[point / self.rule.len()], &self.rule[point % self.rule.len()].1);
            nodes.iter().zip(shapes).for_each(|(&node, shape)| moments[node] += value * (dl * shape.0[0]));
        }
        moments
    }
}
