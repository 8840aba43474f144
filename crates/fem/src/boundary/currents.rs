//! From a finite-element field to its equivalent currents on the particle's surface: `p = n x curl E` and `m = n x E`.
//!
//! p and div p come from the weak residual of the shell, which converges twice as fast as a derivative of E would.

use crate::symmetry::Parity;
use oseen_elements::numbering::LocalNumbering;
use oseen_elements::space::EdgeSpace;
use oseen_elements::{matrix::UnassembledMatrix, surface::FaceQuadrature};
use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, MatRef, Scalar, gather_rows};
use oseen_numerics::sparse::{Element, Factors, Pattern};
use std::sync::Arc;

/// The coefficients of the sources of some fields, one column each. The rows hold p, then m, then (div p) / k^2.
pub struct Currents {
    fixed: Mat<f64>,
    /// The part of p that is proportional to `-k^2`.
    inertial: Mat<f64>,
}

impl Currents {
    pub fn at(&self, k: f64) -> Mat<f64> {
        let mut all = self.fixed.clone();
        for index in 0..all.ncols() {
            let part = self.inertial.col_as_slice(index);
            f64::add_scaled(&mut all.col_as_slice_mut(index)[..part.len()], -k * k, part);
        }
        all
    }
}

/// Turns the integrals of a source against a basis into its coefficients in that basis.
struct Projection {
    gram: Factors<f64>,
    /// The unknowns on the surface, each with 0 if it lies in an electric wall and 1 if not.
    unknowns: Vec<usize>,
    mask: Vec<f64>,
}

impl Projection {
    fn coefficients(&self, mut moments: Mat<f64>) -> Mat<f64> {
        (0..moments.ncols()).for_each(|index| self.gram.solve(moments.col_as_slice_mut(index)));
        Mat::from_fn(self.unknowns.len(), moments.ncols(), |row, index| {
            moments[(self.unknowns[row], index)] * self.mask[row]
        })
    }
}

pub struct CurrentFinder {
    tangential: Projection,
    scalar: Projection,
    /// The scalar functions: a bubble has the number of its gradient, and the vertices follow all unknowns.
    pub scalars: LocalNumbering,
    scalar_range: usize,
    /// Each Whitney function with the scalar functions of its first and second vertex.
    edges: Vec<[usize; 3]>,
}

impl CurrentFinder {
    pub fn new(space: &EdgeSpace, parity: Parity, surface: &FaceQuadrature) -> Result<Self> {
        let (mesh, mut free) = (&space.mesh, parity.off_walls(space));
        let faces = surface.faces.iter().map(|&face| (face.cell, space.face_entities(face)));
        let (gram, mut mask) = (surface.tangential_gram(), space.mask(&free));
        let tangential = Projection {
            gram: Arc::new(space.pattern(faces.clone(), &free)).factor(|face, front| {
                front.add(&gram.elements[face].unknowns, 1.0, gram.elements[face].matrix.as_ref())
            })?,
            unknowns: surface.traces.unknowns.clone(),
            mask: surface.traces.unknowns.iter().map(|&unknown| mask[unknown]).collect(),
        };

        let vertices = 0..mesh.vertices.len();
        let bubbles = space.entities.iter().map(|entity| entity.gradients.clone());
        let ranges: Vec<_> =
            bubbles.chain(vertices.clone().map(|vertex| space.size + vertex..space.size + vertex + 1)).collect();
        free.extend(vertices.map(|vertex| parity.allows(mesh.planes_through(vertex))));
        mask.extend(free[space.entities.len()..].iter().map(|&is| f64::from(is)));
        let (mut functions, mut elements) = (Vec::new(), Vec::new());
        for (cell, entities) in faces {
            let corners = space.entities[entities[entities.len() - 1]]
                .vertices
                .iter()
                .map(|vertex| space.entities.len() + vertex);
            let blocks = corners.chain(entities.iter().copied());
            functions.push(blocks.clone().flat_map(|block| ranges[block].clone()).collect::<Vec<_>>());
            elements
                .push(Element { blocks: blocks.filter(|&block| free[block]).collect(), centre: mesh.centre(cell).0 });
        }
        let scalars = LocalNumbering::new(&functions);
        let scalar = Projection {
            gram: Arc::new(Pattern::new(ranges, &elements))
                .factor(|face, front| front.add(&functions[face], 1.0, surface.scalar_gram(face).as_ref()))?,
            unknowns: scalars.unknowns.clone(),
            mask: scalars.unknowns.iter().map(|&unknown| mask[unknown]).collect(),
        };
        let edges = space.entities.iter().filter(|entity| entity.vertices.len() == 2);
        let edges =
            edges.map(|edge| [edge.unknowns.start, space.size + edge.vertices[0], space.size + edge.vertices[1]]);
        Ok(Self { tangential, scalar, scalars, scalar_range: mask.len(), edges: edges.collect() })
    }

    /// The sources of `fields`, given the shell's stiffness and mass terms.
    pub fn find(&self, fields: MatRef<'_, f64>, [stiffness, mass]: [&UnassembledMatrix; 2]) -> Currents {
        // The integral of p . v is (stiffness - k^2 mass) e.
        // With v = grad s, that of s (div p) / k^2 is (mass e) . grad s.
        let masses = mass.times(fields);
        let mut charges = Mat::zeros(self.scalar_range, fields.ncols());
        for index in 0..fields.ncols() {
            let moments = charges.col_as_slice_mut(index);
            moments[..fields.nrows()].copy_from_slice(masses.col_as_slice(index));
            for &[edge, from, to] in &self.edges {
                moments[from] -= moments[edge];
                moments[to] += moments[edge];
            }
        }
        let electric = self.tangential.coefficients(stiffness.times(fields));
        let magnetic = gather_rows(fields, &self.tangential.unknowns);
        let (charges, count) = (self.scalar.coefficients(charges), electric.nrows());
        let mut fixed = Mat::zeros(2 * count + charges.nrows(), fields.ncols());
        for (block, part) in [electric, magnetic, charges].iter().enumerate() {
            fixed.as_mut().subrows_mut(block * count, part.nrows()).copy_from(part);
        }
        Currents { fixed, inertial: self.tangential.coefficients(masses) }
    }
}
