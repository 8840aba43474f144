//! Galerkin solutions in a reduced basis, with their true residuals and their fields.
//!
//! The equations are `(A - Q) e = -(A - A0) i`, as in [`crate::system`]: A is the sparse matrix of the elements, A0 that
//! without the particles, Q the Green's integral, i the background field and e the scattered one.

use super::{basis::ReducedBasis, energy::EnergyNorm};
use crate::job::Power;
use crate::observe::FieldSolution;
use crate::scene::SpectralPoint;
use crate::system::terms::Support;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{
    Mat, MatMut, MatRef, Update, add_to_rows, gather_rows, join_parts, lu_solve, multiply, paired, product, split_parts,
};
use std::sync::OnceLock;

/// The equations projected on a basis.
pub struct ReducedSystem<'a> {
    pub basis: &'a ReducedBasis<'a>,
    /// Each column is the block of one projection between free vectors.
    stacked: Mat<f64>,
}

/// The field at one wavelength.
pub struct ReducedSolution<'a> {
    pub sample: &'a SpectralPoint,
    /// The coordinates of the total field. The leading ones are the incident wave's.
    pub total: Vec<Complex64>,
    /// For each image, the weight of the incident wave and that of the scattered field.
    pub weights: Vec<(Complex64, Complex64)>,
}

/// `matrix * vector`.
pub fn times(matrix: MatRef<'_, f64>, vector: &[Complex64]) -> Vec<Complex64> {
    join_parts(product(matrix, split_parts(vector).as_ref()).as_ref(), 0)
}

impl<'a> ReducedSystem<'a> {
    pub fn new(basis: &'a ReducedBasis<'a>) -> Self {
        let (projections, given, free) = (&basis.projections, basis.given, basis.free_count());
        let mut stacked = Mat::zeros(free * free, projections.len());
        for (index, projection) in projections.iter().enumerate() {
            for column in 0..free {
                let block = &projection.col_as_slice(given + column)[given..];
                stacked.col_as_slice_mut(index)[column * free..][..free].copy_from_slice(block);
            }
        }
        Self { basis, stacked }
    }

    pub fn incident_count(&self) -> usize {
        self.basis.incident.nrows()
    }

    /// The solution whose free coordinates are zero, from those of the incident wave.
    pub fn unsolved<'s>(&self, sample: &'s SpectralPoint, given: Vec<Complex64>) -> ReducedSolution<'s> {
        let (system, blend) = (self.basis.system, self.basis.system.blend(sample.k));
        let mut total: Vec<_> = given.into_iter().cycle().take(self.basis.given).collect();
        total.resize(self.basis.vectors.ncols(), Complex64::ZERO);
        let empty = system.terms.iter().map(|term| system.affine_term(term).weight(sample.k, &[]));
        let terms = system.weights(sample).into_iter().zip(empty);
        let robin = blend.iter().map(|weight| (Complex64::ZERO, -weight));
        ReducedSolution {
            sample,
            total,
            weights: terms.map(|(weight, empty)| (weight - empty, weight)).chain(robin).collect(),
        }
    }

    /// The factor of one column of one image in the load that a solution leaves unbalanced.
    fn load_factor(&self, solution: &ReducedSolution, image: usize, column: usize) -> Complex64 {
        let (incident, scattered) = solution.weights[image];
        -solution.total[column] * if column < self.incident_count() { incident } else { scattered }
    }

    /// The matrix between the free vectors at each solution's wavelength, by columns, as pairs of real columns.
    pub fn matrices(&self, solutions: &[ReducedSolution]) -> Mat<f64> {
        let weights = paired(self.stacked.ncols(), solutions.len(), |image, index| solutions[index].weights[image].1);
        product(self.stacked.as_ref(), weights.as_ref())
    }

    /// What the given coordinates of each solution put on the free vectors, as pairs of real columns.
    pub fn loads(&self, solutions: &[ReducedSolution]) -> Mat<f64> {
        let given = self.basis.given;
        let mut loads = Mat::zeros(self.basis.free_count(), 2 * solutions.len());
        for (image, projection) in self.basis.projections.iter().enumerate() {
            // An incident wave loads only where there is a contrast.
            let is_silent = |solution: &ReducedSolution| solution.weights[image].0 == Complex64::ZERO;
            if given == self.incident_count() && solutions.iter().all(is_silent) {
                continue;
            }
            let factors =
                paired(given, solutions.len(), |column, index| self.load_factor(&solutions[index], image, column));
            multiply(loads.as_mut(), Update::Add, projection.get(given.., ..given), factors.as_ref());
        }
        loads
    }

    /// Fills in the free coordinates. Where the projected matrix is singular, they stay zero and the residual tells.
    pub fn solve<'s>(&self, mut solutions: Vec<ReducedSolution<'s>>) -> Vec<ReducedSolution<'s>> {
        let (given, free) = (self.basis.given, self.basis.free_count());
        let (matrices, loads) = (self.matrices(&solutions), self.loads(&solutions));
        for (index, solution) in solutions.iter_mut().enumerate() {
            let mut system = [join_parts(matrices.as_ref(), index), join_parts(loads.as_ref(), index)].concat();
            if let Some(coordinates) = lu_solve(MatMut::from_column_major_slice_mut(&mut system, free, free + 1)) {
                solution.total[given..].copy_from_slice(&coordinates);
            }
        }
        solutions
    }

    /// `-(A - A0) i - (A - Q) e` of each solution, as pairs of real columns.
    pub fn residuals(&self, solutions: &[ReducedSolution]) -> Mat<f64> {
        let (basis, terms) = (self.basis, self.basis.system.terms.len());
        let mut residuals = Mat::zeros(basis.vectors.nrows(), 2 * solutions.len());
        let mut sum = Mat::new();
        for (index, image) in basis.images.iter().enumerate() {
            let factors = paired(image.ncols(), solutions.len(), |column, number| {
                self.load_factor(&solutions[number], index, column)
            });
            // All parts of Q have the same rows, so they share one sum.
            if index <= terms {
                sum = product(image.as_ref(), factors.as_ref());
            } else {
                multiply(sum.as_mut(), Update::Add, image.as_ref(), factors.as_ref());
            }
            if index < terms || index + 1 == basis.images.len() {
                add_to_rows(residuals.as_mut(), basis.rows(index), sum.as_ref());
            }
        }
        residuals
    }

    /// The dual norm of each solution's residual.
    pub fn residual_norms(&self, solutions: &[ReducedSolution], energy: &EnergyNorm) -> Vec<f64> {
        let residuals = self.residuals(solutions);
        let norm = |(index, solution): (usize, &ReducedSolution)| {
            energy.dual_norm(solution.sample, &join_parts(residuals.as_ref(), index))
        };
        solutions.iter().enumerate().map(norm).collect()
    }

    /// The energy norm of the incident wave over the particles.
    pub fn incident_norm(&self, solution: &ReducedSolution) -> f64 {
        let (system, count) = (self.basis.system, self.incident_count());
        let field = &solution.total[..count];
        let affine_terms = system.terms.iter().map(|term| system.affine_term(term)).zip(&self.basis.projections);
        let energies = affine_terms.filter(|(affine_term, _)| matches!(affine_term.support, Support::Region(_))).map(
            |(affine_term, projection)| {
                Power::of(field, &times(projection.get(..count, ..count), field)).0
                    * affine_term.weight(solution.sample.k, &[]).norm()
            },
        );
        energies.sum::<f64>().sqrt()
    }

    /// For each solution, the loss integral over the meshed part of each member's regions.
    fn losses(&self, solutions: &[&ReducedSolution], coordinates: &Mat<f64>, total: &Mat<f64>) -> Vec<Vec<Vec<Power>>> {
        let system = self.basis.system;
        let regions = system
            .members
            .iter()
            .map(|member| vec![Power::default(); system.operator_of(member.body).space.mesh.shell]);
        let mut losses = vec![regions.collect::<Vec<_>>(); solutions.len()];
        for (index, term) in system.terms.iter().enumerate() {
            let loss = |solution: &ReducedSolution| solution.weights[index].1.im / solution.sample.k;
            let Support::Region(region) = system.affine_term(term).support else { continue };
            if term.rows.is_empty() || solutions.iter().all(|solution| loss(solution) == 0.0) {
                continue;
            }
            let (weighted, fields) = (
                product(self.basis.images[index].as_ref(), coordinates.as_ref()),
                gather_rows(total.as_ref(), &term.rows),
            );
            let count = term.rows.len() / term.blocks.len();
            for (number, (solution, losses)) in solutions.iter().zip(&mut losses).enumerate() {
                let (field, weighted) = (join_parts(fields.as_ref(), number), join_parts(weighted.as_ref(), number));
                for ((field, weighted), &block) in field.chunks(count).zip(weighted.chunks(count)).zip(&term.blocks) {
                    let sum = &mut losses[system.blocks[block].member][region];
                    *sum = *sum + Power::of(field, weighted) * loss(solution);
                }
            }
        }
        losses
    }

    /// The fields and sources of some solutions, which go by wavelength and then by the parts of the light.
    pub fn states(&self, solutions: &[&ReducedSolution]) -> Vec<FieldSolution> {
        let (basis, system, first) = (self.basis, self.basis.system, self.incident_count());
        let coordinates = paired(basis.vectors.ncols(), solutions.len(), |row, index| solutions[index].total[row]);
        let scattering = |matrix: &Mat<f64>| product(matrix.get(.., first..), coordinates.get(first.., ..));
        let scattered = scattering(&basis.vectors);
        let mut total = scattered.clone();
        multiply(total.as_mut(), Update::Add, basis.vectors.get(.., ..first), coordinates.get(..first, ..));
        let currents: Vec<_> = basis.currents.iter().map(|ends| ends.each_ref().map(scattering)).collect();
        let state = |(index, losses): (usize, Vec<Vec<Power>>)| {
            let SpectralPoint { index: sample, k, .. } = *solutions[index].sample;
            let share = (k / system.band[1]).powi(2);
            let between = |[low, high]: &[Mat<f64>; 2]| {
                Mat::from_fn(low.nrows(), 2, |row, part| {
                    low[(row, 2 * index + part)] * (1.0 - share) + high[(row, 2 * index + part)] * share
                })
            };
            let currents: Vec<_> = currents.iter().map(between).collect();
            let [total, scattered] = [&total, &scattered].map(|fields| fields.subcols(2 * index, 2).to_owned());
            let light = index % system.backgrounds.len();
            FieldSolution { sample, k, light, total, scattered, currents, cluster_sources: OnceLock::new(), losses }
        };
        self.losses(solutions, &coordinates, &total).into_iter().enumerate().map(state).collect()
    }
}
