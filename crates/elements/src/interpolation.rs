//! The values of finite-element fields at arbitrary points.
//!
//! In the reference cell each component of a field of order p is a polynomial of degree p. So its values at the
//! Lagrange nodes of that degree give it everywhere, exactly, and far more cheaply than the hierarchical basis does.

use crate::space::EdgeSpace;
use crate::tables::BasisTables;
use oseen_mesh::lagrange::Lagrange;
use oseen_mesh::{Location, Locator, Vec3};
use oseen_numerics::dense::{Mat, MatRef, product};

pub struct FieldInterpolator {
    pub locator: Locator,
    lagrange: Lagrange,
    at_nodes: BasisTables,
}

impl FieldInterpolator {
    pub fn new(space: &EdgeSpace) -> Self {
        let lagrange = space.mesh.lagrange(space.order);
        let nodes: Vec<_> = (0..lagrange.node_count()).map(|node| lagrange.point(node)).collect();
        Self { locator: Locator::new(&space.mesh), at_nodes: BasisTables::new(space, &nodes), lagrange }
    }

    /// For each of some locations in one cell, the value of each field, or its curl.
    ///
    /// `coefficients` has a column for each field, and a row for each of the cell's [`EdgeSpace::unknowns`].
    pub fn values(
        &self,
        space: &EdgeSpace,
        locations: &[Location],
        coefficients: MatRef<'_, f64>,
        is_curl: bool,
    ) -> Vec<Vec<Vec3>> {
        let (tables, fields) = (self.at_nodes.of_cell(space, locations[0].cell), coefficients.ncols());
        let table = Mat::as_ref(&tables[usize::from(is_curl)]);
        let at_nodes = product(table.transpose(), coefficients.subrows(0, table.nrows()));
        let at_nodes = Mat::from_fn(table.ncols() / 3, 3 * fields, |node, i| at_nodes[(3 * node + i % 3, i / 3)]);
        let mut weights = Mat::zeros(at_nodes.nrows(), locations.len());
        for (index, location) in locations.iter().enumerate() {
            let column = weights.col_as_slice_mut(index);
            self.lagrange.for_each_function(location.reference, |node, [value, ..]| column[node] = value);
        }
        let components = product(at_nodes.transpose(), weights.as_ref());
        let in_space = |(index, Location { mapped, .. }): (usize, &Location)| {
            // Piola's maps: the covariant one for a field, and the contravariant one for its curl.
            let [a, b, c] =
                if is_curl { mapped.tangents.map(|it| it * mapped.determinant().recip()) } else { mapped.gradients() };
            components.col_as_slice(index).chunks(3).map(|part| a * part[0] + b * part[1] + c * part[2]).collect()
        };
        locations.iter().enumerate().map(in_space).collect()
    }
}
