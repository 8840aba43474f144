//! Integrals over cells: the stiffness and mass matrices, and the moments of a given field.

use crate::matrix::{ElementMatrix, UnassembledMatrix};
use crate::space::EdgeSpace;
use crate::tables::{BasisTables, tabulate};
use oseen_mesh::lagrange::{Mapped, Sampler};
use oseen_mesh::{Mesh, Vec3};
use oseen_numerics::dense::{Mat, Scalar, Update, gram, multiply, product};
use oseen_numerics::error::invalid;
use oseen_numerics::{Result, parallel};

/// A quadrature rule with the basis at its points.
pub struct VolumeQuadrature {
    pub(crate) weights: Vec<f64>,
    pub(crate) sampler: Sampler,
    pub(crate) tables: BasisTables,
}

/// The matrix of the integrals of `u . v`, where at each point a function is the sum of its components times `frames`.
pub fn gram_of_mapped<const PARTS: usize>(table: &Mat<f64>, frames: impl Iterator<Item = [Vec3; PARTS]>) -> Mat<f64> {
    let mut mapped = Mat::zeros(table.nrows(), table.ncols());
    for (point, mut frame) in frames.enumerate() {
        // Gram-Schmidt gives the components in an orthonormal frame through a triangular matrix.
        for i in 0..PARTS {
            let axis = frame[i].unit();
            for (j, vector) in frame.iter_mut().enumerate().skip(i) {
                let along = vector.dot(axis);
                f64::add_scaled(
                    mapped.col_as_slice_mut(PARTS * point + i),
                    along,
                    table.col_as_slice(PARTS * point + j),
                );
                *vector = *vector - axis * along;
            }
        }
    }
    gram(mapped.as_ref())
}

/// The integrals of `curl u . curl v` and of `u . v` over a cell, from the tables of its functions' values and curls.
pub fn stiffness_and_mass_of([values, curls]: [&Mat<f64>; 2], points: &[Mapped], weights: &[f64]) -> [Mat<f64>; 2] {
    let weighted = points.iter().zip(weights).map(|(point, w)| (point, w, point.determinant().abs()));
    let curl_frames = weighted.clone().map(|(point, w, volume)| point.tangents.map(|t| t * (w / volume).sqrt()));
    let value_frames = weighted.map(|(point, w, volume)| point.gradients().map(|g| g * (w * volume).sqrt()));
    [gram_of_mapped(curls, curl_frames), gram_of_mapped(values, value_frames)]
}

/// A cell's map at the points of a sampler. It fails if the cell is folded.
pub fn map_cell(mesh: &Mesh, sampler: &Sampler, cell: usize) -> Result<Vec<Mapped>> {
    let points = sampler.map(&mesh.cells[cell].nodes);
    if points.iter().all(|point| point.determinant() * points[0].determinant() > 0.0) {
        return Ok(points);
    }
    let Vec3([x, y, z]) = mesh.centre(cell);
    let message = format!(
        "cell {cell}, near ({x:.4}, {y:.4}, {z:.4}) nm from the particle's centre, is folded. Use smaller cells there."
    );
    Err(invalid(message))
}

impl VolumeQuadrature {
    pub fn new(space: &EdgeSpace) -> Self {
        let (points, weights) = space.reference.rule(3, space.order + 1);
        Self { weights, sampler: space.mesh.sampler(&points), tables: BasisTables::new(space, &points) }
    }

    /// The integrals of `curl u . curl v` and of `u . v` over one region.
    pub fn stiffness_and_mass(&self, space: &EdgeSpace, region: usize) -> Result<[UnassembledMatrix; 2]> {
        let cells = (0..space.mesh.cells.len()).filter(|&cell| space.mesh.cells[cell].region == region);
        let parts = parallel::try_map(cells, |cell| {
            let (points, [values, curls]) =
                (map_cell(&space.mesh, &self.sampler, cell)?, self.tables.of_cell(space, cell));
            let [stiffness, mass] = stiffness_and_mass_of([&values, &curls], &points, &self.weights);
            let unknowns = space.unknowns(&space.cell_entities[cell]);
            let rotational = unknowns[..self.tables.curls.nrows()].to_vec();
            Ok((
                ElementMatrix { cell, unknowns: rotational, matrix: stiffness },
                ElementMatrix { cell, unknowns, matrix: mass },
            ))
        })?;
        let (stiffness, mass) = parts.into_iter().unzip();
        Ok([UnassembledMatrix::new(stiffness), UnassembledMatrix::new(mass)])
    }

    /// The integrals of `a . v + b . curl v` over a cell, one column for each pair (a, b) that `fields` gives.
    pub fn moments(
        &self,
        space: &EdgeSpace,
        cell: usize,
        fields: impl Fn(Vec3) -> Vec<(Vec3, Vec3)>,
    ) -> Result<Mat<f64>> {
        let (mut values, mut curls) = (Vec::new(), Vec::new());
        for (point, weight) in map_cell(&space.mesh, &self.sampler, cell)?.iter().zip(&self.weights) {
            let (determinant, gradients, fields) = (point.determinant(), point.gradients(), fields(point.position));
            let pull =
                |frame: [Vec3; 3], field: Vec3, factor: f64| Vec3(frame.map(|axis| axis.dot(field) * weight * factor));
            values.push(fields.iter().map(|field| pull(gradients, field.0, determinant.abs())).collect());
            curls.push(fields.iter().map(|field| pull(point.tangents, field.1, determinant.signum())).collect());
        }
        let tables = self.tables.of_cell(space, cell);
        let mut moments = product(Mat::as_ref(&tables[0]), tabulate(&values, 3).transpose());
        let rotational = moments.as_mut().subrows_mut(0, self.tables.curls.nrows());
        multiply(rotational, Update::Add, Mat::as_ref(&tables[1]), tabulate(&curls, 3).transpose());
        Ok(moments)
    }
}
