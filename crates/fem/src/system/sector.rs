//! What depends on a kind of particle and on a parity in its own mirror planes.

use super::form::{Closure, Form};
use super::pieces::Place;
use crate::boundary::currents::{CurrentFinder, Currents};
use crate::boundary::{robin, sources::Sources};
use crate::elements::space::Space;
use crate::scene::Object;
use crate::symmetry::Parity;
use oseen_numerics::Result;
use oseen_numerics::dense::{Mat, MatRef};
use oseen_numerics::sparse::Factors;
use std::sync::Arc;

pub struct Sector {
    pub kind: usize,
    pub parity: Parity,
    /// For each entity, whether it lies neither in an electric wall nor in a perfect conductor.
    pub free: Vec<bool>,
    /// 1 for the unknowns of a block that are free.
    pub mask: Vec<f64>,
    /// 1 for the unknowns of perfect conductors, where the scattered field is minus the incident one.
    pub conductors: Vec<f64>,
    pub finder: CurrentFinder,
    /// With [`Closure::Matrices`]: from sources to loads on F, at each knot as a real and an imaginary part.
    pub loads: Vec<Mat<f64>>,
    /// Of the projection that gives the trace, with the mesh's numbering.
    pub trace_factors: Option<Factors<f64>>,
}

/// For each entity, whether it belongs to a cell of a perfect conductor.
fn in_conductor(object: &Object, space: &Space) -> Vec<bool> {
    let mut inside = vec![false; space.entities.len()];
    for (cell, entities) in space.mesh.cells.iter().zip(&space.cell_entities) {
        entities.iter().for_each(|&entity| inside[entity] |= object.is_conductor(cell.region));
    }
    inside
}

/// See [`Sector::free`].
pub fn free_entities(object: &Object, space: &Space, parity: Parity) -> Vec<bool> {
    parity.off_walls(space).into_iter().zip(in_conductor(object, space)).map(|(off, inside)| off && !inside).collect()
}

fn trace_factors(form: &Form, parity: Parity) -> Result<Factors<f64>> {
    let space = &form.space;
    let faces = form.particle.faces.iter().map(|&face| (face.cell, space.face_entities(face)));
    Arc::new(space.pattern(faces, &parity.off_walls(space))).factor(|face, front| {
        let unknowns: Vec<usize> =
            form.particle.traces.places[face].iter().map(|&place| form.traces()[place]).collect();
        for piece in &form.pieces {
            if let Place::Trace(weight) = piece.place {
                front.add(&unknowns, weight, piece.term.parts[face].matrix.as_ref());
            }
        }
    })
}

impl Sector {
    pub fn new((kind, parity): (usize, Parity), (object, form): (&Object, &Form), knots: &[f64]) -> Result<Self> {
        let space = &form.space;
        let finder = CurrentFinder::new(space, parity, &form.particle)?;
        let mut loads = Vec::new();
        if matches!(form.closure, Closure::Matrices) {
            let sources = Sources::new(&form.particle, &finder.scalars, knots.len());
            loads = robin::load_matrices(&sources, &form.outer, &parity.images(space.mesh.mirrors), knots);
        }
        let (free, off_walls) = (free_entities(object, space, parity), space.mask(&parity.off_walls(space)));
        Ok(Self {
            kind,
            parity,
            mask: space.mask(&free).into_iter().chain(form.traces().iter().map(|&row| off_walls[row])).collect(),
            free,
            conductors: space.mask(&in_conductor(object, space)),
            finder,
            loads,
            trace_factors: form.trace_weights.map(|_| trace_factors(form, parity)).transpose()?,
        })
    }

    pub fn currents(&self, form: &Form, block: MatRef<'_, f64>) -> Currents {
        self.finder.find(form.own_field(block).as_ref(), [&form.shell()[0].term, &form.shell()[1].term])
    }
}
