//! The inverse of A on one sector: by its factors, or by preconditioned COCG.

use crate::elements::space::Entity;
use crate::problem::Solver;
use crate::scene::Sample;
use crate::system::pieces::Place;
use crate::system::{form::Form, sector::Sector};
use oseen_numerics::dense::{Mat, Scalar, join_parts, split_parts};
use oseen_numerics::iteration::{Stop, Variant, conjugate_gradients};
use oseen_numerics::sparse::{Element, Factors, Pattern};
use oseen_numerics::{Code, Complex64, Error, Result};
use std::ops::Range;
use std::sync::Arc;

const MOST_STEPS: usize = 5000;

/// The structure that all wavelengths share.
pub struct Structure<'a> {
    form: &'a Form,
    sector: &'a Sector,
    solver: Solver,
    pattern: Arc<Pattern>,
    /// For each cell, its matrices as (piece, part).
    parts: Vec<Vec<(usize, usize)>>,
    /// The cell of each element of the pattern. The element takes of that cell's matrix the unknowns that it has.
    cells: Vec<usize>,
}

pub struct Inverse<'a> {
    structure: &'a Structure<'a>,
    /// Of A, or of its preconditioner.
    factors: Factors<Complex64>,
    /// Of the form's pieces.
    weights: Vec<Complex64>,
}

/// The preconditioner keeps all couplings among the Whitney functions, which hold the gradients that span many cells.
/// Of the others it keeps those within each edge, face and cell.
fn preconditioner(form: &Form, free: &[bool]) -> (Pattern, Vec<usize>) {
    let space = &form.space;
    let split = |entity: &Entity| {
        let middle = entity.unknowns.start + usize::from(entity.vertices.len() == 2);
        [entity.unknowns.start..middle, middle..entity.unknowns.end]
    };
    let ranges: Vec<Range<usize>> = space.entities.iter().flat_map(split).collect();
    let (mut elements, mut cells) = (Vec::new(), Vec::new());
    for (cell, entities) in space.cell_entities.iter().enumerate() {
        let blocks = |half: usize| {
            entities.iter().filter(|&&e| free[e]).map(move |e| 2 * e + half).filter(|&b| !ranges[b].is_empty())
        };
        for blocks in blocks(1).map(|block| vec![block]).chain([blocks(0).collect()]) {
            cells.push(cell);
            elements.push(Element { blocks, centre: space.mesh.centre(cell).0 });
        }
    }
    (Pattern::new(ranges, &elements), cells)
}

impl<'a> Structure<'a> {
    pub fn new(form: &'a Form, sector: &'a Sector, solver: Solver) -> Self {
        let mut parts = vec![Vec::new(); form.space.mesh.cells.len()];
        for (index, piece) in
            form.pieces.iter().enumerate().filter(|(_, piece)| !matches!(piece.place, Place::Trace(_)))
        {
            piece.term.parts.iter().enumerate().for_each(|(number, part)| parts[part.cell].push((index, number)));
        }
        let (pattern, cells) = match solver {
            Solver::Direct => (form.space.cell_pattern(0..parts.len(), &sector.free), (0..parts.len()).collect()),
            Solver::Cocg => preconditioner(form, &sector.free),
        };
        Self { form, sector, solver, pattern: Arc::new(pattern), parts, cells }
    }

    pub fn invert(&'a self, sample: &Sample) -> Result<Inverse<'a>> {
        let pieces = &self.form.pieces;
        let weights: Vec<_> =
            pieces.iter().map(|piece| piece.weight(sample.k, &sample.media[self.sector.kind])).collect();
        let factors = self.pattern.factor(|element, front| {
            for &(piece, number) in &self.parts[self.cells[element]] {
                let part = &pieces[piece].term.parts[number];
                front.add(&part.unknowns, weights[piece], part.matrix.as_ref());
            }
        })?;
        Ok(Inverse { structure: self, factors, weights })
    }
}

impl Inverse<'_> {
    /// The sum of the pieces that `is_chosen`, times a field on the mesh.
    fn times(&self, field: &Mat<f64>, is_chosen: impl Fn(Place) -> bool, sums: &mut [Complex64]) {
        for (piece, &weight) in
            self.structure.form.pieces.iter().zip(&self.weights).filter(|(piece, _)| is_chosen(piece.place))
        {
            let image = join_parts(piece.term.apply(field.as_ref()).as_ref(), 0);
            piece.term.rows.unknowns.iter().zip(image).for_each(|(&row, value)| sums[row] += weight * value);
        }
    }

    /// Replaces the trace's load by the trace, and moves what the shell does not see of it to the mesh's load.
    fn solve_trace(&self, load: &mut [Complex64]) {
        let Structure { form, sector, .. } = self.structure;
        let Some(factors) = &sector.trace_factors else { return };
        let (on_mesh, trace) = load.split_at_mut(form.space.size);
        let mut lifted = Mat::zeros(on_mesh.len(), 2);
        for part in 0..2 {
            let column = lifted.col_as_slice_mut(part);
            form.traces().iter().zip(&*trace).for_each(|(&row, value)| column[row] = value.parts()[part]);
            factors.solve(column);
        }
        for (value, &row) in trace.iter_mut().zip(form.traces()) {
            *value = Complex64::new(lifted[(row, 0)], lifted[(row, 1)]);
        }
        self.times(&lifted, |place| place == Place::Shell, on_mesh);
    }

    /// COCG on the equations scaled by the `energies` of the basis functions. Returns the number of steps.
    fn iterate(&self, load: &mut [Complex64], (energies, tolerance): (&[f64], f64)) -> Result<usize> {
        let scales: Vec<f64> =
            self.structure.sector.mask.iter().zip(energies).map(|(keep, e)| keep / e.sqrt()).collect();
        let scaled =
            |values: &[Complex64]| values.iter().zip(&scales).map(|(value, scale)| value * scale).collect::<Vec<_>>();
        let apply = |field: &[Complex64], image: &mut [Complex64]| {
            image.fill(Complex64::ZERO);
            self.times(&split_parts(&scaled(field)), |place| !matches!(place, Place::Trace(_)), image);
            image.iter_mut().zip(&scales).for_each(|(value, scale)| *value *= scale);
            Ok(())
        };
        let precondition = |residual: &[Complex64], field: &mut [Complex64]| {
            field
                .iter_mut()
                .zip(residual)
                .zip(energies)
                .for_each(|((value, given), energy)| *value = given * energy.sqrt());
            self.factors.solve(field);
            field.iter_mut().zip(energies).for_each(|(value, energy)| *value *= energy.sqrt());
        };
        let stop = Stop { tolerance, max_iterations: MOST_STEPS };
        let outcome = conjugate_gradients(apply, precondition, &scaled(load), Variant::Symmetric, stop)?;
        if outcome.residual.is_nan() || outcome.residual > 100.0 * tolerance {
            let (residual, steps) = (outcome.residual, outcome.iterations);
            let message =
                format!("COCG stalls (residual {residual:.1e} after {steps} steps). Use method.solver \"direct\"");
            return Err(Error::new(Code::NotConverged, message));
        }
        load.copy_from_slice(&scaled(&outcome.solution));
        Ok(outcome.iterations)
    }

    /// Replaces the load of a block by its field when Q is left out. Returns the number of steps of COCG.
    ///
    /// `accuracy` holds the energies of the basis functions, and the relative residual that COCG must reach.
    pub fn solve(&self, load: &mut [Complex64], accuracy: (&[f64], f64)) -> Result<usize> {
        let Structure { form, sector, solver, .. } = self.structure;
        let mask = |load: &mut [Complex64]| load.iter_mut().zip(&sector.mask).for_each(|(value, keep)| *value *= keep);
        mask(load);
        self.solve_trace(load);
        mask(load);
        let on_mesh = &mut load[..form.space.size];
        match solver {
            Solver::Direct => {
                self.factors.solve(on_mesh);
                Ok(0)
            }
            Solver::Cocg => self.iterate(on_mesh, accuracy),
        }
    }
}
