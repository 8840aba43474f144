//! What depends on a kind of particle and on a parity in its own mirror planes: which unknowns are free, and the Robin data.

use super::particle::{ParticleOperator, RobinData};
use super::terms::Support;
use crate::boundary::currents::{CurrentFinder, Currents};
use crate::boundary::robin;
use crate::scene::ParticleGeometry;
use crate::symmetry::Parity;
use oseen_elements::space::EdgeSpace;
use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, MatRef};
use oseen_numerics::sparse::Factors;
use std::sync::Arc;

pub struct ParitySector {
    pub kind: usize,
    pub parity: Parity,
    /// For each entity, whether it lies neither in an electric wall nor in a perfect conductor.
    pub free: Vec<bool>,
    /// 1 for the unknowns of a block that are free.
    pub mask: Vec<f64>,
    /// 1 for the unknowns of perfect conductors, where the scattered field is minus the incident one.
    pub conductors: Vec<f64>,
    pub finder: CurrentFinder,
    /// With [`RobinData::Matrices`]: from sources to loads on the outer surface, at each knot as a real and an imaginary part.
    pub loads: Vec<Mat<f64>>,
    /// Of the projection that gives the trace, with the mesh's numbering.
    pub trace_factors: Option<Factors<f64>>,
}

/// For each entity, whether it belongs to a cell of a perfect conductor.
fn in_conductor(object: &ParticleGeometry, space: &EdgeSpace) -> Vec<bool> {
    let mut inside = vec![false; space.entities.len()];
    for (cell, entities) in space.mesh.cells.iter().zip(&space.cell_entities) {
        entities.iter().for_each(|&entity| inside[entity] |= object.is_conductor(cell.region));
    }
    inside
}

/// See [`ParitySector::free`].
pub fn free_entities(object: &ParticleGeometry, space: &EdgeSpace, parity: Parity) -> Vec<bool> {
    parity.off_walls(space).into_iter().zip(in_conductor(object, space)).map(|(off, inside)| off && !inside).collect()
}

fn trace_factors(operator: &ParticleOperator, parity: Parity) -> Result<Factors<f64>> {
    let space = &operator.space;
    let faces = operator.particle.faces.iter().map(|&face| (face.cell, space.face_entities(face)));
    Arc::new(space.pattern(faces, &parity.off_walls(space))).factor(|face, front| {
        let unknowns: Vec<usize> =
            operator.particle.traces.places[face].iter().map(|&place| operator.traces()[place]).collect();
        for affine_term in &operator.affine_terms {
            if let Support::Trace(weight) = affine_term.support {
                front.add(&unknowns, weight, affine_term.matrix.elements[face].matrix.as_ref());
            }
        }
    })
}

impl ParitySector {
    pub fn new(
        kind: usize,
        parity: Parity,
        object: &ParticleGeometry,
        operator: &ParticleOperator,
        knots: &[f64],
    ) -> Result<Self> {
        let space = &operator.space;
        let finder = CurrentFinder::new(space, parity, &operator.particle)?;
        let mut loads = Vec::new();
        if let RobinData::Matrices(sources) = &operator.robin_data {
            let images = parity.images(space.mesh.mirrors);
            loads = robin::load_matrices(sources, &finder.scalars, &operator.outer, &images, knots);
        }
        let (free, off_walls) = (free_entities(object, space, parity), space.mask(&parity.off_walls(space)));
        Ok(Self {
            kind,
            parity,
            mask: space.mask(&free).into_iter().chain(operator.traces().iter().map(|&row| off_walls[row])).collect(),
            free,
            conductors: space.mask(&in_conductor(object, space)),
            finder,
            loads,
            trace_factors: operator.trace_weights.map(|_| trace_factors(operator, parity)).transpose()?,
        })
    }

    pub fn currents(&self, operator: &ParticleOperator, block: MatRef<'_, f64>) -> Currents {
        self.finder.find(operator.own_field(block).as_ref(), [&operator.shell()[0].matrix, &operator.shell()[1].matrix])
    }
}
