//! The inverse of the elements' sparse matrix on one sector: by its factors, or by preconditioned COCG.

use crate::problem::Solver;
use crate::scene::SpectralPoint;
use crate::system::terms::Support;
use crate::system::{particle::ParticleOperator, sector::ParitySector};
use oseen_elements::space::Entity;
use oseen_numerics::dense::{Mat, Scalar, join_parts, split_parts};
use oseen_numerics::iteration::{Stop, Variant, conjugate_gradients};
use oseen_numerics::sparse::{Element, Factors, Pattern};
use oseen_numerics::{Code, Complex64, Error, Result};
use std::ops::Range;
use std::sync::Arc;

const MOST_STEPS: usize = 5000;

/// The structure that all wavelengths share.
pub struct SymbolicFactors<'a> {
    operator: &'a ParticleOperator,
    sector: &'a ParitySector,
    solver: Solver,
    pattern: Arc<Pattern>,
    /// For each cell, its matrices as (affine term, element).
    parts: Vec<Vec<(usize, usize)>>,
    /// The cell of each element of the pattern. The element takes of that cell's matrix the unknowns that it has.
    cells: Vec<usize>,
}

pub struct Inverse<'a> {
    structure: &'a SymbolicFactors<'a>,
    /// Of the matrix, or of its preconditioner.
    factors: Factors<Complex64>,
    /// Of the operator's affine terms.
    weights: Vec<Complex64>,
}

/// The preconditioner keeps all couplings among the Whitney functions, which hold the gradients that span many cells.
/// Of the others it keeps those within each edge, face and cell.
fn preconditioner(operator: &ParticleOperator, free: &[bool]) -> (Pattern, Vec<usize>) {
    let space = &operator.space;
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

impl<'a> SymbolicFactors<'a> {
    pub fn new(operator: &'a ParticleOperator, sector: &'a ParitySector, solver: Solver) -> Self {
        let mut parts = vec![Vec::new(); operator.space.mesh.cells.len()];
        for (index, affine_term) in operator
            .affine_terms
            .iter()
            .enumerate()
            .filter(|(_, affine_term)| !matches!(affine_term.support, Support::Trace(_)))
        {
            affine_term
                .matrix
                .elements
                .iter()
                .enumerate()
                .for_each(|(number, part)| parts[part.cell].push((index, number)));
        }
        let (pattern, cells) = match solver {
            Solver::Direct => (operator.space.cell_pattern(0..parts.len(), &sector.free), (0..parts.len()).collect()),
            Solver::Cocg => preconditioner(operator, &sector.free),
        };
        Self { operator, sector, solver, pattern: Arc::new(pattern), parts, cells }
    }

    pub fn invert(&'a self, sample: &SpectralPoint) -> Result<Inverse<'a>> {
        let affine_terms = &self.operator.affine_terms;
        let weights: Vec<_> = affine_terms
            .iter()
            .map(|affine_term| affine_term.weight(sample.k, &sample.media[self.sector.kind]))
            .collect();
        let factors = self.pattern.factor(|element, front| {
            for &(affine_term, number) in &self.parts[self.cells[element]] {
                let part = &affine_terms[affine_term].matrix.elements[number];
                front.add(&part.unknowns, weights[affine_term], part.matrix.as_ref());
            }
        })?;
        Ok(Inverse { structure: self, factors, weights })
    }
}

impl Inverse<'_> {
    /// The sum of the terms that `is_chosen`, times a field on the mesh.
    fn times(&self, field: &Mat<f64>, is_chosen: impl Fn(Support) -> bool, sums: &mut [Complex64]) {
        for (affine_term, &weight) in self
            .structure
            .operator
            .affine_terms
            .iter()
            .zip(&self.weights)
            .filter(|(affine_term, _)| is_chosen(affine_term.support))
        {
            let image = join_parts(affine_term.matrix.apply(field.as_ref()).as_ref(), 0);
            affine_term.matrix.rows.unknowns.iter().zip(image).for_each(|(&row, value)| sums[row] += weight * value);
        }
    }

    /// Replaces the trace's load by the trace, and moves what the shell does not see of it to the mesh's load.
    fn solve_trace(&self, load: &mut [Complex64]) {
        let SymbolicFactors { operator, sector, .. } = self.structure;
        let Some(factors) = &sector.trace_factors else { return };
        let (on_mesh, trace) = load.split_at_mut(operator.space.size);
        let mut lifted = Mat::zeros(on_mesh.len(), 2);
        for part in 0..2 {
            let column = lifted.col_as_slice_mut(part);
            operator.traces().iter().zip(&*trace).for_each(|(&row, value)| column[row] = value.parts()[part]);
            factors.solve(column);
        }
        for (value, &row) in trace.iter_mut().zip(operator.traces()) {
            *value = Complex64::new(lifted[(row, 0)], lifted[(row, 1)]);
        }
        self.times(&lifted, |support| support == Support::Shell, on_mesh);
    }

    /// COCG on the equations scaled by the `energies` of the basis functions. Returns the number of steps.
    fn iterate(&self, load: &mut [Complex64], energies: &[f64], tolerance: f64) -> Result<usize> {
        let scales: Vec<f64> =
            self.structure.sector.mask.iter().zip(energies).map(|(keep, e)| keep / e.sqrt()).collect();
        let scaled =
            |values: &[Complex64]| values.iter().zip(&scales).map(|(value, scale)| value * scale).collect::<Vec<_>>();
        let apply = |field: &[Complex64], image: &mut [Complex64]| {
            image.fill(Complex64::ZERO);
            self.times(&split_parts(&scaled(field)), |support| !matches!(support, Support::Trace(_)), image);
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

    /// Replaces the load of a block by its field without the Green's integral. Returns the number of steps of COCG.
    ///
    /// `energies` are those of the basis functions, and `tolerance` is the relative residual that COCG must reach.
    pub fn solve(&self, load: &mut [Complex64], energies: &[f64], tolerance: f64) -> Result<usize> {
        let SymbolicFactors { operator, sector, solver, .. } = self.structure;
        let mask = |load: &mut [Complex64]| load.iter_mut().zip(&sector.mask).for_each(|(value, keep)| *value *= keep);
        mask(load);
        self.solve_trace(load);
        mask(load);
        let on_mesh = &mut load[..operator.space.size];
        match solver {
            Solver::Direct => {
                self.factors.solve(on_mesh);
                Ok(0)
            }
            Solver::Cocg => self.iterate(on_mesh, energies, tolerance),
        }
    }
}
