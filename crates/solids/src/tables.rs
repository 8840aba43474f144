//! The shape functions of each order on the reference tetrahedron, as matrices with a row for each function.

use crate::singular::SingularMap;
use oseen_adapt::basis::extend;
use oseen_elements::tables::values_and_curls;
use oseen_elements::tetrahedron::{ShapeFunctions, TETRAHEDRON};
use oseen_mesh::lagrange::{Lagrange, Sampler};
use oseen_numerics::dense::{Mat, product};
use oseen_numerics::quadrature::SimplexRule;
use std::collections::BTreeMap;

/// Each pair has the values and then the curls, with three columns for each point or polynomial.
pub struct Tables {
    /// Of the quadrature rule.
    pub points: Vec<[f64; 4]>,
    pub weights: Vec<f64>,
    /// For the cells' maps at the quadrature points, by the singular map that comes before them.
    pub samplers: BTreeMap<SingularMap, Sampler>,
    pub at_points: [Mat<f64>; 2],
    /// By orthonormal polynomials. They integrate over a straight cell, and are far fewer than the points.
    pub by_polynomial: [Mat<f64>; 2],
    /// At the nodes of `lagrange`, which gives the functions everywhere.
    pub at_nodes: [Mat<f64>; 2],
    pub lagrange: Lagrange,
}

pub fn shapes_at(order: usize, points: &[[f64; 4]]) -> [Mat<f64>; 2] {
    values_and_curls(points.iter().map(|&point| ShapeFunctions::at(order, &TETRAHEDRON, point)))
}

/// The coefficients of some functions of at most a degree, from their values at the points of a rule.
fn in_polynomials(table: &Mat<f64>, degree: usize, SimplexRule { points, weights }: &SimplexRule) -> Mat<f64> {
    let lagrange = Lagrange::on_tetrahedron(degree);
    let (mut nodal, mut orthonormal) = (Mat::zeros(points.len(), lagrange.node_count()), Mat::zeros(points.len(), 0));
    for (row, &point) in points.iter().enumerate() {
        lagrange.for_each_function(point, |node, [value, ..]| nodal[(row, node)] = value);
    }
    extend(weights, &mut orthonormal, nodal.as_ref(), 0.0);
    let weighted =
        Mat::from_fn(points.len(), orthonormal.ncols(), |row, column| orthonormal[(row, column)] * weights[row]);
    let of_axis = |axis: usize| Mat::from_fn(table.nrows(), points.len(), |row, point| table[(row, 3 * point + axis)]);
    let by_axis = [0, 1, 2].map(|axis| product(of_axis(axis).as_ref(), weighted.as_ref()));
    Mat::from_fn(table.nrows(), 3 * weighted.ncols(), |row, column| by_axis[column % 3][(row, column / 3)])
}

impl Tables {
    fn new(order: usize) -> Self {
        let (rule, lagrange) = (SimplexRule::new(3, order + 1), Lagrange::on_tetrahedron(order));
        let at_points = shapes_at(order, &rule.points);
        Self {
            samplers: BTreeMap::new(),
            by_polynomial: [0, 1].map(|kind| in_polynomials(&at_points[kind], order - kind, &rule)),
            at_nodes: shapes_at(
                order,
                &(0..lagrange.node_count()).map(|node| lagrange.point(node)).collect::<Vec<_>>(),
            ),
            points: rule.points,
            weights: rule.weights,
            at_points,
            lagrange,
        }
    }
}

/// The tables of the orders from 2 on, as far as they have been needed.
#[derive(Default)]
pub struct TableSet(Vec<Tables>);

impl TableSet {
    /// Makes what a cell needs, whose own map has some `degree`.
    pub fn prepare(&mut self, order: usize, map: SingularMap, degree: usize) {
        self.0.extend((self.0.len() + 2..=order).map(Tables::new));
        let Tables { samplers, points, .. } = &mut self.0[order - 2];
        let images = || points.iter().map(|&point| map.forward(point)).collect::<Vec<_>>();
        samplers.entry(map).or_insert_with(|| Sampler::new(&Lagrange::on_tetrahedron(degree), &images()));
    }

    pub fn of(&self, order: usize) -> &Tables {
        &self.0[order - 2]
    }
}
