//! All permittivities from one real factorisation.
//!
//! The equations are projected on a real basis that all samples share. Where a residual is too large, its image under
//! the inverse of P joins the basis. P is the sum of the terms with a typical |eps| for each, and without Q,
//! the Green's integral. R is the Robin term, and i the applied potential.

use super::system::{Coupling, PotentialSystem, solve_columns};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf, sweep};
use oseen_numerics::dense::{Mat, MatRef, Scalar, Update, add_to_rows, append_columns, gather_rows, join_parts};
use oseen_numerics::dense::{column, lu_solve, multiply, norm, product, split_parts};
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Complex64, Result, abort};

/// The size of the basis. A full one is dropped, and a sample that fills it again keeps its residual.
pub const MOST_VECTORS: usize = 300;
/// The share of the tolerance that is left to the residual.
const RESIDUAL_SHARE: f64 = 0.02;

/// The result of one mesh and order for one sample, in nm³.
#[derive(Clone, Default)]
pub struct Response {
    pub tensor: [Complex64; 9],
    /// The size of the tensor if the regions' shares did not cancel.
    gross: f64,
    /// What the residuals may add to the error.
    pub uncertainty: f64,
}

impl Response {
    /// What errors are measured against.
    pub fn size(&self) -> f64 {
        norm(&self.tensor).max(self.gross / 100.0)
    }
}

/// One column of the tensor, on the meshed part of the particle.
struct Column {
    entries: Vec<Complex64>,
    gross: f64,
    uncertainty: f64,
}

/// The potentials of one parity.
struct Reduced<'a> {
    system: &'a PotentialSystem,
    coupling: Coupling<'a>,
    /// Of the terms in P.
    weights: Vec<f64>,
    factors: Factors<f64>,
    /// i and `A0 i`, one column per axis.
    applied: Mat<f64>,
    loads: Mat<f64>,
    /// Orthonormal under P, and its image under Q.
    basis: Mat<f64>,
    radiated: Mat<f64>,
    /// The projections of the particle's terms, of `shell + R - Q`, and of the loads.
    terms: Vec<Mat<f64>>,
    rest: Mat<f64>,
    projected_loads: Mat<f64>,
    /// For each region, `i . S v` with a row per axis and a column per vector v of the basis.
    moments: Vec<Mat<f64>>,
    eps: &'a [&'a [Complex64]],
    /// Of a column's uncertainty, over its size.
    tolerance: f64,
    /// The one for which the basis was begun.
    first_sample: Option<usize>,
    steps: usize,
}

fn dot(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> f64 {
    (0..left.ncols()).map(|index| f64::dot(column(left, index), column(right, index))).sum()
}

impl<'a> Reduced<'a> {
    fn new(
        system: &'a PotentialSystem,
        eps: &'a [&'a [Complex64]],
        axes: &[usize],
        odd: usize,
        tolerance: f64,
    ) -> Result<Self> {
        let typical = |region: usize| {
            let logarithms = eps.iter().map(|eps| eps.get(region).map_or(0.0, |eps| eps.norm().ln()));
            (logarithms.sum::<f64>() / eps.len() as f64).exp()
        };
        let weights: Vec<f64> = (0..system.terms.len()).map(typical).collect();
        let (coupling, applied) = (Coupling::new(system, odd)?, system.applied(axes, odd)?);
        let mut reduced = Self {
            system,
            coupling,
            factors: system.factorise(&weights, odd)?,
            weights,
            applied,
            loads: Mat::new(),
            basis: Mat::new(),
            radiated: Mat::new(),
            terms: Vec::new(),
            rest: Mat::new(),
            projected_loads: Mat::new(),
            moments: Vec::new(),
            eps,
            tolerance,
            first_sample: None,
            steps: 0,
        };
        reduced.loads = reduced.weighted(reduced.applied.as_ref(), &vec![1.0; system.terms.len()]);
        let radiated = reduced.coupling.apply(reduced.applied.as_ref());
        add_to_rows(reduced.loads.as_mut(), reduced.coupling.rows(), (-radiated).as_ref());
        // A uniform field has no charge within the particle. What quadrature leaves there would be divided by eps.
        for row in system.interior() {
            reduced.loads.row_mut(row).fill(0.0);
        }
        reduced.start_basis();
        Ok(reduced)
    }

    /// With i in the basis, an error of the solution changes the tensor little, however large eps is.
    fn start_basis(&mut self) {
        (self.basis, self.radiated) = (Mat::zeros(self.loads.nrows(), 0), Mat::zeros(self.coupling.rows().len(), 0));
        (self.terms, self.rest) = (vec![Mat::new(); self.system.regions()], Mat::new());
        (self.moments, self.projected_loads) = (vec![Mat::new(); self.system.regions()], Mat::new());
        (0..self.applied.ncols()).for_each(|axis| _ = self.extend(self.applied.subcols(axis, 1).to_owned()));
    }

    /// The product with a sum of the terms.
    fn weighted(&self, vectors: MatRef<'_, f64>, weights: &[f64]) -> Mat<f64> {
        let mut image = Mat::zeros(vectors.nrows(), vectors.ncols());
        for (term, &weight) in self.system.terms.iter().zip(weights) {
            add_to_rows(image.as_mut(), &term.rows.unknowns, (term.apply(vectors) * weight).as_ref());
        }
        image
    }

    /// Adds a vector to the basis, and tells whether it was new.
    fn extend(&mut self, mut vector: Mat<f64>) -> bool {
        let mut image = self.weighted(vector.as_ref(), &self.weights);
        let (before, mut square) = (dot(vector.as_ref(), image.as_ref()), 0.0);
        for _ in 0..2 {
            let overlaps = -product(self.basis.transpose(), image.as_ref());
            multiply(vector.as_mut(), Update::Add, self.basis.as_ref(), overlaps.as_ref());
            image = self.weighted(vector.as_ref(), &self.weights);
            let earlier = std::mem::replace(&mut square, dot(vector.as_ref(), image.as_ref()));
            if square > 0.1 * earlier.max(before) {
                break;
            }
        }
        if square.is_nan() || square <= 1e-20 * before {
            return false;
        }
        let vector = vector * square.sqrt().recip();
        let (last, radiated) = (self.basis.ncols(), self.coupling.apply(vector.as_ref()));
        append_columns(&mut self.basis, vector.as_ref());
        append_columns(&mut self.radiated, radiated.as_ref());
        append_columns(&mut self.projected_loads, product(self.loads.transpose(), vector.as_ref()).as_ref());
        let grow = |matrix: &mut Mat<f64>, column: &Mat<f64>, row: &Mat<f64>| {
            matrix.resize_with(last + 1, last + 1, |i, j| if j == last { column[(i, 0)] } else { row[(j, 0)] });
        };
        let mut rest = Mat::zeros(vector.nrows(), 1);
        for (index, term) in self.system.terms.iter().enumerate() {
            let image = term.times(vector.as_ref());
            if index >= self.terms.len() {
                rest += image;
                continue;
            }
            let projection = product(self.basis.transpose(), image.as_ref());
            grow(&mut self.terms[index], &projection, &projection);
            append_columns(&mut self.moments[index], product(self.applied.transpose(), image.as_ref()).as_ref());
        }
        let on_outer = gather_rows(vector.as_ref(), self.coupling.rows());
        let row =
            product(self.basis.transpose(), rest.as_ref()) - product(self.radiated.transpose(), on_outer.as_ref());
        add_to_rows(rest.as_mut(), self.coupling.rows(), (-radiated).as_ref());
        grow(&mut self.rest, &product(self.basis.transpose(), rest.as_ref()), &row);
        true
    }

    /// The solution in the basis.
    fn coefficients(&self, eps: &[Complex64], axis: usize) -> Vec<Complex64> {
        let size = self.basis.ncols();
        let entry = |i: usize, j: usize| {
            if j == size {
                return self.projected_loads[(axis, i)].into();
            }
            self.terms.iter().zip(eps).map(|(term, eps)| eps * term[(i, j)]).sum::<Complex64>() + self.rest[(i, j)]
        };
        // A singular projection gives the residual of zero, which extends the basis too.
        lu_solve(Mat::from_fn(size, size + 1, entry).as_mut()).unwrap_or_else(|| vec![Complex64::ZERO; size])
    }

    /// `A0 i - A t`, as a real and an imaginary column.
    fn residual(&self, eps: &[Complex64], axis: usize, coefficients: MatRef<'_, f64>) -> Mat<f64> {
        let potential = product(self.basis.as_ref(), coefficients);
        let mut residual =
            Mat::from_fn(potential.nrows(), 2, |row, part| self.loads[(row, axis)] * f64::from(part == 0));
        add_to_rows(residual.as_mut(), self.coupling.rows(), product(self.radiated.as_ref(), coefficients).as_ref());
        for (index, term) in self.system.terms.iter().enumerate() {
            let weight = -eps.get(index).copied().unwrap_or(Complex64::ONE);
            let image: Vec<_> =
                join_parts(term.apply(potential.as_ref()).as_ref(), 0).iter().map(|x| x * weight).collect();
            add_to_rows(residual.as_mut(), &term.rows.unknowns, split_parts(&image).as_ref());
        }
        residual
    }
}

/// A "sample" of the sweep is one of the permittivities with the field along one of the axes, which varies fastest.
impl ReducedModel for Reduced<'_> {
    type Output = Column;
    /// With the correction that P gives.
    type Residual = (Column, Mat<f64>);
    const TRIALS: usize = 1;

    /// A column of the tensor is `sum of (eps - 1) i . S t`.
    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let trial = |&sample: &usize| {
            abort::poll();
            let (eps, axis) = (self.eps[sample / self.applied.ncols()], sample % self.applied.ncols());
            let coefficients = self.coefficients(eps, axis);
            let parts = split_parts(&coefficients);
            let (mut entries, mut gross) = (vec![Complex64::ZERO; self.applied.ncols()], 0.0);
            for (moments, eps) in self.moments.iter().zip(eps) {
                let share = join_parts(product(moments.as_ref(), parts.as_ref()).as_ref(), 0);
                entries.iter_mut().zip(&share).for_each(|(sum, value)| *sum += (eps - 1.0) * value);
                gross += (eps - 1.0).norm() * norm(&share);
            }
            let residual = self.residual(eps, axis, parts.as_ref());
            let mut corrections = residual.clone();
            solve_columns(&self.factors, &self.coupling.walls, &mut corrections);
            // The error is the residual's product with the scattered potential, of which the part along i drops out.
            let scattered = norm(&coefficients[self.applied.ncols()..]);
            let remaining = dot(residual.as_ref(), corrections.as_ref()).abs().sqrt();
            let is_void = eps.iter().all(|&eps| eps == Complex64::ONE);
            let uncertainty = if is_void { 0.0 } else { remaining * (scattered + remaining) };
            let allowed = self.tolerance * norm(&entries).max(gross / 100.0);
            let column = Column { entries, gross, uncertainty };
            match uncertainty <= allowed {
                true => Trial::Accepted(column),
                false => Trial::Rejected { excess: uncertainty / allowed, residual: (column, corrections) },
            }
        };
        Ok(samples.iter().map(trial).collect())
    }

    fn enrich(&mut self, sample: usize, (column, corrections): Self::Residual, _: &[usize]) -> Result<Option<Column>> {
        if self.basis.ncols() + 2 > MOST_VECTORS {
            if self.first_sample.replace(sample) == Some(sample) {
                return Ok(Some(column));
            }
            self.start_basis();
            return Ok(None);
        }
        self.first_sample.get_or_insert(sample);
        self.steps += 1;
        let are_new = [0, 1].map(|part| self.extend(corrections.subcols(part, 1).to_owned()));
        Ok((are_new == [false; 2]).then_some(column))
    }
}

/// The response to each sample of permittivities, and the number of steps that it took.
pub fn run(system: &PotentialSystem, samples: &[&[Complex64]], tolerance: f64) -> Result<(Vec<Response>, usize)> {
    let mesh = &system.nodal.space.mesh;
    let (mut responses, mut steps, copies) =
        (vec![Response::default(); samples.len()], 0, mesh.reflections().count() as f64);
    // The potential of a field along an axis is odd in that axis's mirror plane, and even in the others.
    for odd in [0, 1, 2, 4] {
        let axes: Vec<usize> = (0..3).filter(|axis| mesh.mirrors & 1 << axis == odd).collect();
        if axes.is_empty() {
            continue;
        }
        let mut reduced = Reduced::new(system, samples, &axes, odd, RESIDUAL_SHARE * tolerance)?;
        let mut columns = sweep(&mut reduced, samples.len() * axes.len(), |_| {})?.into_iter();
        for response in &mut responses {
            for (&axis, column) in axes.iter().zip(&mut columns) {
                // Reciprocity makes the tensor symmetric, so each entry is the mean of two.
                for (&other, entry) in axes.iter().zip(column.entries) {
                    [3 * axis + other, 3 * other + axis]
                        .into_iter()
                        .for_each(|at| response.tensor[at] += entry * copies / 2.0);
                }
                response.gross = response.gross.hypot(copies * column.gross);
                response.uncertainty = response.uncertainty.hypot(copies * column.uncertainty);
            }
        }
        steps += reduced.steps;
    }
    Ok((responses, steps))
}
