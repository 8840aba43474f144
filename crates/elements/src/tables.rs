//! The edge functions of the reference cell at fixed points, as matrices.

use crate::space::EdgeSpace;
use crate::tetrahedron::ShapeFunctions;
use oseen_mesh::Vec3;
use oseen_numerics::dense::Mat;
use std::borrow::Cow;

/// One row per function, with the first `parts` components of its vector at each point as columns.
pub fn tabulate(vectors: &[Vec<Vec3>], parts: usize) -> Mat<f64> {
    Mat::from_fn(vectors[0].len(), parts * vectors.len(), |row, index| vectors[index / parts][row][index % parts])
}

/// [`tabulate`] for the functions of a cell at each point. Gradients have no curl, and no row in the second table.
pub fn values_and_curls(points: impl Iterator<Item = ShapeFunctions>) -> [Mat<f64>; 2] {
    let (values, curls): (Vec<Vec<Vec3>>, Vec<Vec<Vec3>>) = points
        .map(|shapes| (shapes.values().collect(), shapes.rotational.iter().map(|shape| shape.1).collect()))
        .unzip();
    [tabulate(&values, 3), tabulate(&curls, 3)]
}

pub struct BasisTables {
    /// As [`values_and_curls`] gives them.
    pub(crate) values: Mat<f64>,
    pub(crate) curls: Mat<f64>,
    /// The same two for a hexahedron with the axes of every face exchanged.
    exchanged: Option<[Mat<f64>; 2]>,
}

impl BasisTables {
    pub fn new(space: &EdgeSpace, points: &[[f64; 4]]) -> Self {
        let reference = space.reference;
        let tables = |are_exchanged: bool| {
            let mut entities: Vec<Vec<usize>> = reference.entities().iter().map(|local| local.to_vec()).collect();
            reference.faces().filter(|_| are_exchanged).for_each(|face| entities[face].swap(1, 2));
            values_and_curls(points.iter().map(|&point| reference.shapes(space.order, &entities, point)))
        };
        let ([values, curls], exchanged) = (tables(false), space.mesh.is_hexahedral().then(|| tables(true)));
        Self { values, curls, exchanged }
    }

    /// The values and the curls of one cell's functions.
    pub fn of_cell(&self, space: &EdgeSpace, cell: usize) -> [Cow<'_, Mat<f64>>; 2] {
        let mut tables = [&self.values, &self.curls].map(Cow::Borrowed);
        let Some(exchanged) = &self.exchanged else { return tables };
        let mut starts = [0, self.curls.nrows()];
        for (own, &usual) in space.local_entities(cell).iter().zip(space.reference.entities()) {
            let (rotational, gradients) = space.reference.counts(space.order, own.len());
            if own != usual {
                for (table, start, count) in
                    [(0, starts[0], rotational), (0, starts[1], gradients), (1, starts[0], rotational)]
                {
                    tables[table].to_mut().subrows_mut(start, count).copy_from(exchanged[table].subrows(start, count));
                }
            }
            starts = [starts[0] + rotational, starts[1] + gradients];
        }
        tables
    }
}
