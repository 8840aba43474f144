//! A spectrum from a few factorisations. The equations are projected on a real basis of solutions and of corrections
//! for nearby wavelengths, and each wavelength is accepted on its true residual.

use super::evaluate::{AT_ONCE, Evaluation};
use super::wavelength::{RightSide, SystemAtWavelength, right_sides, singular};
use super::{Effort, SectorResponse, SectorSystem, Solution, worst};
use crate::model::{ElementTerm, TermKind};
use oseen_adapt::basis;
use oseen_adapt::surplus::Functions;
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf, sweep};
use oseen_geometry::lattice::Shift;
use oseen_numerics::dense::{
    Mat, MatRef, Update, append_columns, gather_rows, join_parts, joined, lu_solve_all, multiply, paired, product,
    split_parts,
};
use oseen_numerics::{Complex64, Result, abort, parallel};
use std::collections::BTreeMap;

/// The size at which the basis starts afresh on the wavelengths that are still open.
pub const MOST_VECTORS: usize = 240;
/// Open wavelengths that each factorisation tries to correct.
const PROBES: usize = 12;
/// Corrections that each factorisation serves at most, and the fall in the residual that makes another worth while.
const MOST_CORRECTIONS: usize = 8;
const WORTH: f64 = 0.7;

/// The matrices of one kind and material, between functions that are a lattice vector apart.
type TermKey = (TermKind, usize, Shift);

struct ReducedBasis {
    /// Orthonormal when each row is times `scale`, which gives every function about the same energy.
    vectors: Mat<f64>,
    scale: Vec<f64>,
    projected: BTreeMap<TermKey, Mat<f64>>,
}

/// The solutions of a wavelength's beams in the basis.
struct Attempt {
    parts: Vec<SectorResponse>,
    residuals: Vec<Vec<Complex64>>,
}

/// `transpose(all) K new` for the rows of each lattice vector and the columns of each.
fn project(term: &ElementTerm, all: MatRef<'_, f64>, known: usize) -> Vec<(Shift, Mat<f64>)> {
    let (shifts, local) = (&term.functions.shifts, gather_rows(all, &term.functions.unknowns));
    let mut distinct = shifts.clone();
    distinct.sort_unstable();
    distinct.dedup();
    let only = |shift: Shift, matrix: MatRef<'_, f64>| {
        Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| if shifts[i] == shift { matrix[(i, j)] } else { 0.0 })
    };
    let mut blocks = Vec::new();
    for &from in &distinct {
        let image = product(term.matrix.as_ref(), only(from, local.get(.., known..)).as_ref());
        let block = |&to: &Shift| {
            ([from[0] - to[0], from[1] - to[1]], product(local.transpose(), only(to, image.as_ref()).as_ref()))
        };
        blocks.extend(distinct.iter().map(block));
    }
    blocks
}

impl ReducedBasis {
    fn extend(&mut self, system: &SectorSystem, solutions: &[Solution]) {
        let known = self.vectors.ncols();
        for parts in solutions.iter().map(|solution| split_parts(&solution.field)) {
            let least = 1e-10 * basis::length(&self.scale, parts.as_ref());
            basis::extend(&self.scale, &mut self.vectors, parts.as_ref(), least);
        }
        let size = self.vectors.ncols();
        self.projected.values_mut().for_each(|matrix| matrix.resize_with(size, size, |_, _| 0.0));
        let is_phased = system.plan.cell.problem.tilted_axes() != [false; 2];
        for elements in system.model.elements.chunks(256) {
            let blocks = parallel::map(elements, |element| {
                let of_term = |term: &ElementTerm| {
                    let (kind, material) = (term.kind, element.region.material);
                    let keyed = move |(shift, block)| ((kind, material, if is_phased { shift } else { [0, 0] }), block);
                    project(term, self.vectors.as_ref(), known).into_iter().map(keyed)
                };
                element.terms.iter().flat_map(of_term).collect::<Vec<_>>()
            });
            for ((kind, material, [m, n]), block) in blocks.into_iter().flatten() {
                let mut add = |shift: Shift, corner: [usize; 2], block: MatRef<'_, f64>| {
                    let matrix =
                        self.projected.entry((kind, material, shift)).or_insert_with(|| Mat::zeros(size, size));
                    let mut target = matrix.submatrix_mut(corner[0], corner[1], block.nrows(), block.ncols());
                    target += block;
                };
                add([m, n], [0, known], block.as_ref());
                add([-m, -n], [known, 0], block.subrows(0, known).transpose());
            }
        }
    }

    /// `transpose(V) C`.
    fn moments(&self, system: &SectorSystem, equations: &SystemAtWavelength) -> Mat<Complex64> {
        let (size, modes) = (self.vectors.ncols(), system.sector.modes);
        let mut parts = Mat::zeros(size, 2 * system.plan.ports.count() * modes);
        for (face, moments) in system.faces(equations) {
            let pairs = paired(moments.nrows(), modes, |i, j| moments[(i, j)]);
            let rows = gather_rows(self.vectors.as_ref(), &face.functions.unknowns);
            let target = parts.subcols_mut(2 * face.port * modes, 2 * modes);
            multiply(target, Update::Add, rows.transpose(), pairs.as_ref());
        }
        joined(&parts)
    }

    /// Their fields are the coefficients in the basis.
    fn solve(&self, equations: &SystemAtWavelength, moments: &Mat<Complex64>) -> Result<Vec<Solution>> {
        let (size, modes) = (moments.nrows(), moments.ncols());
        let mut system = Mat::zeros(size, size + modes);
        system.subcols_mut(size, modes).copy_from(moments);
        for (&(kind, material, shift), matrix) in &self.projected {
            let weight = equations.weight(kind, material) * equations.phase(shift);
            for j in 0..size {
                for (sum, value) in system.col_as_slice_mut(j).iter_mut().zip(matrix.col_as_slice(j)) {
                    *sum += weight * value;
                }
            }
        }
        lu_solve_all(system.as_mut()).ok_or_else(singular)?;
        let answers = system.subcols(size, modes);
        let w = product(moments.adjoint().to_owned().as_ref(), answers);
        let mut solutions = equations.close(w.as_ref())?.solve(&right_sides(&equations.excitations));
        for Solution { field, drive, .. } in &mut solutions {
            *field = product(answers, MatRef::from_column_major_slice(drive, modes, 1)).col_as_slice(0).to_vec();
        }
        Ok(solutions)
    }

    fn try_some(&self, system: &SectorSystem, places: &[usize], keeps_residuals: bool) -> Result<Vec<Attempt>> {
        abort::poll();
        let batch: Vec<SystemAtWavelength> = places.iter().map(|&place| system.at_wavelength(place)).collect();
        let (mut moments, mut solutions) = (Mat::new(), Vec::new());
        for (index, equations) in batch.iter().enumerate() {
            if index == 0 || !std::sync::Arc::ptr_eq(&equations.moments, &batch[0].moments) {
                moments = self.moments(system, equations);
            }
            solutions.push(self.solve(equations, &moments)?);
        }
        let mut coefficients = Mat::zeros(self.vectors.ncols(), 0);
        solutions.iter().flatten().for_each(|it| append_columns(&mut coefficients, split_parts(&it.field).as_ref()));
        let fields = product(self.vectors.as_ref(), coefficients.as_ref());
        for (index, solution) in solutions.iter_mut().flatten().enumerate() {
            solution.field = join_parts(fields.as_ref(), index);
        }
        let cases = batch.iter().zip(&solutions).flat_map(|(equations, own)| own.iter().map(move |it| (equations, it)));
        let mut evaluations =
            system.evaluate(&cases.collect::<Vec<_>>(), Functions::All, Functions::Solved).into_iter();
        let trial = |(equations, solutions): (&SystemAtWavelength, &Vec<Solution>)| {
            let own: Vec<Evaluation> = evaluations.by_ref().take(solutions.len()).collect();
            let parts = system.responses(equations, &equations.excitations, solutions, &own);
            Attempt { parts, residuals: own.into_iter().filter(|_| keeps_residuals).map(|it| it.residual).collect() }
        };
        Ok(batch.iter().zip(&solutions).map(trial).collect())
    }

    fn try_all(&self, system: &SectorSystem, places: &[usize], keeps_residuals: bool) -> Result<Vec<Attempt>> {
        let groups = places.chunks(places.len().div_ceil(2).clamp(1, AT_ONCE));
        Ok(parallel::try_map(groups, |some| self.try_some(system, some, keeps_residuals))?
            .into_iter()
            .flatten()
            .collect())
    }
}

/// At most `count` of them, evenly spread, with both ends.
fn spread(places: &[usize], count: usize) -> Vec<usize> {
    let count = count.min(places.len());
    (0..count).map(|index| places[index * (places.len() - 1) / (count - 1).max(1)]).collect()
}

impl SectorSystem<'_> {
    /// Solves one wavelength in full, and lets its factors correct the open ones on either side, nearest first.
    fn learn(
        &self,
        basis: &mut ReducedBasis,
        centre: usize,
        open: &[usize],
        goal: f64,
        effort: &mut Effort,
    ) -> Result<Vec<SectorResponse>> {
        let equations = self.at_wavelength(centre);
        let factored = self.factor(&equations)?;
        let solutions = factored.solve(&right_sides(&equations.excitations));
        basis.extend(self, &solutions);
        effort.factorizations += 1;
        let probes = spread(open, PROBES);
        let (below, above) = probes.split_at(probes.partition_point(|&place| place < centre));
        // Each is a stack of places, with the residual that its top had before the last correction.
        let mut sides = [(below.to_vec(), f64::MAX), (above.iter().rev().copied().collect(), f64::MAX)];
        let mut corrections = 0;
        while corrections < MOST_CORRECTIONS && sides.iter().any(|side| !side.0.is_empty()) {
            let tops: Vec<usize> = sides.iter().filter_map(|side| side.0.last().copied()).collect();
            let (trials, mut loads) = (basis.try_all(self, &tops, true)?, Vec::new());
            for ((stack, before), trial) in sides.iter_mut().filter(|side| !side.0.is_empty()).zip(&trials) {
                let residual = worst(&trial.parts);
                if residual <= goal {
                    stack.pop();
                    *before = f64::MAX;
                } else if residual > WORTH * *before {
                    stack.clear();
                } else {
                    *before = residual;
                    loads.extend(trial.residuals.iter().map(|load| RightSide { entering: &[], load }));
                }
            }
            if !loads.is_empty() {
                basis.extend(self, &factored.solve(&loads));
                corrections += 1;
            }
        }
        effort.iterations += corrections;
        Ok(self.responses(
            &equations,
            &equations.excitations,
            &solutions,
            &self.evaluate_all(&equations, &solutions, Functions::Solved),
        ))
    }

    /// The parts at each of the sector's places, whose wavelengths ascend. `goal` is the residual to reach.
    pub(super) fn sweep(&self, goal: f64, effort: &mut Effort) -> Result<Vec<Vec<SectorResponse>>> {
        let places = &self.sector.places;
        let scale = self.at_wavelength(places[places.len() / 2]).energies;
        let basis = ReducedBasis { vectors: Mat::zeros(scale.len(), 0), scale, projected: BTreeMap::new() };
        sweep(&mut Sweeper { system: self, basis, goal, effort }, places.len(), |_| {})
    }
}

/// A sample of the sweep is an index into the sector's places.
struct Sweeper<'a> {
    system: &'a SectorSystem<'a>,
    basis: ReducedBasis,
    goal: f64,
    effort: &'a mut Effort,
}

impl Sweeper<'_> {
    fn places(&self, samples: &[usize]) -> Vec<usize> {
        samples.iter().map(|&sample| self.system.sector.places[sample]).collect()
    }
}

impl ReducedModel for Sweeper<'_> {
    type Output = Vec<SectorResponse>;
    type Residual = ();
    const TRIALS: usize = AT_ONCE;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        if self.basis.vectors.ncols() == 0 {
            return Ok(samples.iter().map(|_| Trial::Rejected { excess: f64::INFINITY, residual: () }).collect());
        }
        let trial = |Attempt { parts, .. }| match worst(&parts) / self.goal {
            ..=1.0 => Trial::Accepted(parts),
            excess => Trial::Rejected { excess, residual: () },
        };
        Ok(self.basis.try_all(self.system, &self.places(samples), false)?.into_iter().map(trial).collect())
    }

    fn enrich(&mut self, sample: usize, _: (), others: &[usize]) -> Result<Option<Self::Output>> {
        let (centre, mut open) = (self.system.sector.places[sample], self.places(others));
        open.sort_unstable();
        self.system.learn(&mut self.basis, centre, &open, self.goal, self.effort).map(Some)
    }

    fn is_full(&self) -> bool {
        self.basis.vectors.ncols() + 8 * MOST_CORRECTIONS + 4 > MOST_VECTORS
    }

    fn restart(&mut self) {
        (self.basis.vectors, self.basis.projected) = (Mat::zeros(self.basis.scale.len(), 0), BTreeMap::new());
    }
}
