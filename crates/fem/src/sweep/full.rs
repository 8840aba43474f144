//! The solve at one wavelength: A is inverted once for each sector, and the outer loop iterates on the loads of Q.
//!
//! The equations are `(A - Q) e = -(A - A0) i`, as in [`crate::system`]: A is the sparse matrix of the elements, A0 that
//! without the particles, Q the Green's integral, i the background field and e the scattered one.

use super::inverse::{Inverse, SymbolicFactors};
use crate::problem::Outer;
use crate::scene::SpectralPoint;
use crate::system::ScatteringSystem;
use oseen_numerics::dense::{Mat, Scalar, join_parts, norm, split_parts};
use oseen_numerics::iteration::{Stop, fixed_point, gmres};
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Of the outer loop.
const MOST_STEPS: usize = 300;

/// What all wavelengths share.
pub struct FullSolver<'a> {
    system: &'a ScatteringSystem<'a>,
    structures: Vec<SymbolicFactors<'a>>,
    mask: Vec<f64>,
    /// The relative residual of an inner iteration.
    inner_tolerance: f64,
    /// Of the outer loop and of COCG, so far.
    steps: AtomicUsize,
}

pub struct Factorised<'a> {
    solver: &'a FullSolver<'a>,
    inverses: Vec<Inverse<'a>>,
    k: f64,
    /// Those of the basis functions, by which loads are measured.
    energies: Vec<f64>,
    /// For each sector that has them, the real and imaginary parts of the map from sources to loads on the outer surface.
    loads: Vec<Vec<Mat<f64>>>,
}

/// The real and the imaginary part at one wavenumber, from those at the knots.
fn interpolated(at_knots: &[Mat<f64>], blend: &[f64]) -> Vec<Mat<f64>> {
    let part = |(part, first): (usize, &Mat<f64>)| {
        let mut sum = Mat::zeros(first.nrows(), first.ncols());
        for index in 0..sum.ncols() {
            for (matrix, &weight) in at_knots.iter().skip(part).step_by(2).zip(blend) {
                f64::add_scaled(sum.col_as_slice_mut(index), weight, matrix.col_as_slice(index));
            }
        }
        sum
    };
    at_knots.iter().take(2).enumerate().map(part).collect()
}

impl<'a> FullSolver<'a> {
    pub fn new(system: &'a ScatteringSystem<'a>, tolerance: f64) -> Self {
        let solver = system.scene.problem.method.solver;
        Self {
            system,
            structures: parallel::map(&system.sectors, |sector| {
                SymbolicFactors::new(&system.operators[sector.kind], sector, solver)
            }),
            mask: system.per_unknown(|sector| &sector.mask),
            inner_tolerance: (1e-3 * tolerance).max(1e-12),
            steps: AtomicUsize::new(0),
        }
    }

    pub fn steps(&self) -> usize {
        self.steps.load(Ordering::Relaxed)
    }

    pub fn factor(&'a self, sample: &SpectralPoint, energies: Vec<f64>) -> Result<Factorised<'a>> {
        let inverses = parallel::try_map(&self.structures, |structure| structure.invert(sample))?;
        let blend = self.system.knots.blend(sample.k);
        let loads = self.system.sectors.iter().map(|sector| interpolated(&sector.loads, &blend)).collect();
        Ok(Factorised { solver: self, inverses, k: sample.k, energies, loads })
    }
}

impl Factorised<'_> {
    /// `inverse(A) load`: the field of a load when Q is left out.
    pub fn substitute(&self, mut load: Vec<Complex64>) -> Result<Vec<Complex64>> {
        let FullSolver { system, inner_tolerance, steps, .. } = self.solver;
        let mut rest = load.as_mut_slice();
        let mut blocks = Vec::new();
        for block in &system.blocks {
            blocks.extend(rest.split_off_mut(..system.sector_and_operator(block).1.size()).map(|rows| (block, rows)));
        }
        rest.fill(Complex64::ZERO);
        let counts = parallel::try_map(blocks, |(block, rows)| {
            self.inverses[block.sector].solve(rows, &self.energies[block.offset..], *inner_tolerance)
        })?;
        steps.fetch_add(counts.iter().sum(), Ordering::Relaxed);
        Ok(load)
    }

    /// `Q field` at the boundary rows, each over the root of its energy.
    fn scaled_loads(&self, field: &[Complex64]) -> Vec<Complex64> {
        let (system, matrices) = (self.solver.system, self.loads.iter().map(Vec::as_slice).collect::<Vec<_>>());
        let currents: Vec<_> = system.currents(split_parts(field).as_ref()).iter().map(|own| own.at(self.k)).collect();
        let loads = system.loads(self.k, &currents, Mat::zeros(0, 2).as_ref(), &matrices);
        let [of_real, of_imaginary] = [0, 1].map(|part| join_parts(loads.as_ref(), part));
        let rows = system.boundary_rows.iter().zip(of_real.iter().zip(of_imaginary));
        rows.map(|(&row, (re, im))| (re + Complex64::I * im) * self.solver.mask[row] / self.energies[row].sqrt())
            .collect()
    }

    /// Solves `(A - Q) e = load` through `u = Q inverse(A) (load + u)`. `allowed` is the residual of u, scaled as above.
    pub fn solve(&self, load: &[Complex64], allowed: f64) -> Result<Vec<Complex64>> {
        let (rows, outer) = (&self.solver.system.boundary_rows, self.solver.system.scene.problem.method.outer);
        let unlit = self.substitute(load.to_vec())?;
        if rows.is_empty() {
            return Ok(unlit);
        }
        let field_of = |data: &[Complex64], mut load: Vec<Complex64>| {
            data.iter().zip(rows).for_each(|(value, &row)| load[row] += value * self.energies[row].sqrt());
            self.substitute(load)
        };
        let apply = |data: &[Complex64]| {
            let echo = self.scaled_loads(&field_of(data, vec![Complex64::ZERO; load.len()])?);
            Ok(data.iter().zip(echo).map(|(value, echo)| value - echo).collect())
        };
        let first = self.scaled_loads(&unlit);
        let stop = Stop { tolerance: (allowed / norm(&first)).max(1e-12), max_iterations: MOST_STEPS };
        let outcome = match outer {
            Outer::Gmres => gmres(apply, &first, stop)?,
            Outer::FixedPoint => fixed_point(apply, &first, stop)?,
        };
        // Where GMRES falls short, the sweep sees the residual, and solves again or reports it.
        if outer == Outer::FixedPoint && outcome.residual > stop.tolerance {
            let fault = if outcome.residual > 1.0 { "diverges" } else { "converges too slowly" };
            let (residual, steps) = (outcome.residual, outcome.iterations);
            let message = format!(
                "the fixed-point iteration {fault} (residual {residual:.1e} after {steps} steps). Use method.outer \"gmres\""
            );
            return Err(Error::new(Code::NotConverged, message));
        }
        self.solver.steps.fetch_add(outcome.iterations, Ordering::Relaxed);
        field_of(&outcome.solution, load.to_vec())
    }
}
