//! Nodal elements: the functions of the vertices, and the bubbles whose gradients are edge functions.

use crate::matrix::ElementMatrix;
use crate::numbering::DofMap;
use crate::space::{EdgeSpace, Face};
use crate::tables::tabulate;
use crate::volume::{gram_of_mapped, map_cell};
use oseen_mesh::Vec3;
use oseen_mesh::dual::Dual;
use oseen_mesh::lagrange::Sampler;
use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, gram, product};
use oseen_numerics::sparse::{Element, Pattern};
use std::ops::Range;

/// The scalar functions of a mesh of tetrahedra. They come in blocks: one for each vertex, then one for each entity.
pub struct NodalSpace {
    pub space: EdgeSpace,
    pub size: usize,
    blocks: Vec<Range<usize>>,
}

impl NodalSpace {
    pub fn new(space: EdgeSpace) -> Self {
        let lengths = space.mesh.vertices.iter().map(|_| 1).chain(space.entities.iter().map(|e| e.gradients.len()));
        let mut numbering = DofMap::default();
        for (owner, count) in lengths.enumerate() {
            numbering.block_of(owner, count);
        }
        Self { space, size: numbering.size(), blocks: numbering.blocks }
    }

    fn blocks_of(&self, vertices: &[usize], entities: &[usize]) -> Vec<usize> {
        vertices.iter().copied().chain(entities.iter().map(|entity| self.space.mesh.vertices.len() + entity)).collect()
    }

    pub fn cell_blocks(&self, cell: usize) -> Vec<usize> {
        self.blocks_of(&self.space.mesh.cells[cell].vertices, &self.space.cell_entities[cell])
    }

    /// In the order of [`crate::surface::FaceQuadrature::scalars`].
    pub fn face_blocks(&self, face: Face) -> Vec<usize> {
        self.blocks_of(self.space.face_vertices(face), &self.space.face_entities(face))
    }

    pub fn unknowns(&self, blocks: &[usize]) -> Vec<usize> {
        blocks.iter().flat_map(|&block| self.blocks[block].clone()).collect()
    }

    /// Whether a block lies in none of these mirror planes.
    fn is_off(&self, block: usize, planes: usize) -> bool {
        let entity = block.checked_sub(self.space.mesh.vertices.len());
        planes & entity.map_or_else(|| self.space.mesh.planes_through(block), |e| self.space.entities[e].planes) == 0
    }

    /// The unknowns that lie in any of these mirror planes.
    pub fn unknowns_in(&self, planes: usize) -> Vec<usize> {
        self.unknowns(&(0..self.blocks.len()).filter(|&block| !self.is_off(block, planes)).collect::<Vec<_>>())
    }

    /// The structure of a matrix of elements, given as (cell, blocks), on the functions that vanish in `planes`.
    pub fn pattern(&self, elements: impl Iterator<Item = (usize, Vec<usize>)>, planes: usize) -> Pattern {
        let element = |(cell, mut blocks): (usize, Vec<usize>)| {
            blocks.retain(|&block| !self.blocks[block].is_empty() && self.is_off(block, planes));
            Element { blocks, centre: self.space.mesh.centre(cell).0 }
        };
        Pattern::new(self.blocks.clone(), &elements.map(element).collect::<Vec<_>>())
    }
}

/// A quadrature rule with the scalar functions at its points.
pub struct NodalQuadrature {
    weights: Vec<f64>,
    sampler: Sampler,
    /// One row per function. `values` has one column per point, and `gradients` three.
    values: Mat<f64>,
    gradients: Mat<f64>,
}

impl NodalQuadrature {
    pub fn new(NodalSpace { space, .. }: &NodalSpace) -> Self {
        let (points, weights) = space.reference.rule(3, space.order + 1);
        let at = |&point: &[f64; 4]| {
            let bubbles = space.reference.shapes(space.order, space.reference.entities(), point).bubbles;
            (0..4).map(|vertex| space.reference.hat(vertex, point)).chain(bubbles).collect()
        };
        let samples: Vec<Vec<Dual<4>>> = points.iter().map(at).collect();
        let gradients: Vec<Vec<Vec3>> = samples.iter().map(|all| all.iter().map(|s| s.gradient()).collect()).collect();
        Self {
            weights,
            sampler: space.mesh.sampler(&points),
            values: Mat::from_fn(samples[0].len(), samples.len(), |row, point| samples[point][row].value()),
            gradients: tabulate(&gradients, 3),
        }
    }

    /// The integrals of `grad u . grad v` over a cell.
    pub fn stiffness(&self, nodal: &NodalSpace, cell: usize) -> Result<ElementMatrix> {
        let points = map_cell(&nodal.space.mesh, &self.sampler, cell)?;
        let frames = (points.iter().zip(&self.weights))
            .map(|(point, w)| point.gradients().map(|gradient| gradient * (w * point.determinant().abs()).sqrt()));
        let unknowns = nodal.unknowns(&nodal.cell_blocks(cell));
        Ok(ElementMatrix { cell, unknowns, matrix: gram_of_mapped(&self.gradients, frames) })
    }

    /// The integrals of `u v`.
    pub fn mass(&self, nodal: &NodalSpace, cell: usize) -> Result<Mat<f64>> {
        let points = map_cell(&nodal.space.mesh, &self.sampler, cell)?;
        let roots: Vec<f64> =
            points.iter().zip(&self.weights).map(|(p, w)| (w * p.determinant().abs()).sqrt()).collect();
        Ok(gram(Mat::from_fn(self.values.nrows(), roots.len(), |row, at| self.values[(row, at)] * roots[at]).as_ref()))
    }

    /// The integrals of `a v + b . grad v`, one column for each pair (a, b) that `fields` gives.
    pub fn moments(
        &self,
        nodal: &NodalSpace,
        cell: usize,
        fields: impl Fn(Vec3) -> Vec<(f64, Vec3)>,
    ) -> Result<Mat<f64>> {
        let (mut values, mut slopes) = (Vec::<Vec<f64>>::new(), Vec::<Vec<Vec3>>::new());
        for (point, weight) in map_cell(&nodal.space.mesh, &self.sampler, cell)?.iter().zip(&self.weights) {
            let (volume, gradients, fields) =
                (weight * point.determinant().abs(), point.gradients(), fields(point.position));
            values.push(fields.iter().map(|field| field.0 * volume).collect());
            slopes.push(fields.iter().map(|field| Vec3(gradients.map(|axis| axis.dot(field.1) * volume))).collect());
        }
        let values = Mat::from_fn(values.len(), values[0].len(), |point, field| values[point][field]);
        Ok(product(self.values.as_ref(), values.as_ref())
            + product(self.gradients.as_ref(), tabulate(&slopes, 3).transpose()))
    }
}
