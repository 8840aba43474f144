//! Galerkin solutions in a subspace, with their true residuals and their fields.

use super::{energy::Energy, subspace::Subspace};
use crate::job::Power;
use crate::observe::State;
use crate::scene::Sample;
use crate::system::pieces::Place;
use oseen_numerics::dense::{
    Mat, MatMut, MatRef, Update, add_to_rows, gather_rows, join_parts, lu_solve, multiply, paired, product, split_parts,
};
use oseen_numerics::{Complex64, parallel};

/// The equations projected on a subspace.
pub struct Reduced<'a> {
    pub subspace: &'a Subspace<'a>,
    /// Each column is the block of one projection between free vectors.
    stacked: Mat<f64>,
}

/// The field at one wavelength.
pub struct Solution<'a> {
    pub sample: &'a Sample,
    /// The coordinates of the total field. The leading ones are the incident wave's.
    pub total: Vec<Complex64>,
    /// For each image, the weight of the incident wave and that of the scattered field.
    pub weights: Vec<(Complex64, Complex64)>,
}

/// `matrix * vector`.
pub fn times(matrix: MatRef<'_, f64>, vector: &[Complex64]) -> Vec<Complex64> {
    join_parts(product(matrix, split_parts(vector).as_ref()).as_ref(), 0)
}

impl<'a> Reduced<'a> {
    pub fn new(subspace: &'a Subspace<'a>) -> Self {
        let (projections, given, free) = (&subspace.projections, subspace.given, subspace.free_count());
        let mut stacked = Mat::zeros(free * free, projections.len());
        for (index, projection) in projections.iter().enumerate() {
            for column in 0..free {
                let block = &projection.col_as_slice(given + column)[given..];
                stacked.col_as_slice_mut(index)[column * free..][..free].copy_from_slice(block);
            }
        }
        Self { subspace, stacked }
    }

    pub fn incident_count(&self) -> usize {
        self.subspace.incident.nrows()
    }

    /// The solution whose free coordinates are zero, from those of the incident wave.
    pub fn unsolved<'s>(&self, sample: &'s Sample, given: Vec<Complex64>) -> Solution<'s> {
        let (system, blend) = (self.subspace.system, self.subspace.system.blend(sample.k));
        let mut total: Vec<_> = given.into_iter().cycle().take(self.subspace.given).collect();
        total.resize(self.subspace.vectors.ncols(), Complex64::ZERO);
        let empty = system.operators.iter().map(|operator| system.piece(operator).weight(sample.k, &[]));
        let terms = system.weights(sample).into_iter().zip(empty);
        let robin = blend.iter().map(|weight| (Complex64::ZERO, -weight));
        Solution {
            sample,
            total,
            weights: terms.map(|(weight, empty)| (weight - empty, weight)).chain(robin).collect(),
        }
    }

    /// The factor of one column of one image in the load that a solution leaves unbalanced.
    fn load_factor(&self, solution: &Solution, image: usize, column: usize) -> Complex64 {
        let (incident, scattered) = solution.weights[image];
        -solution.total[column] * if column < self.incident_count() { incident } else { scattered }
    }

    /// The matrix between the free vectors at each solution's wavelength, by columns, as pairs of real columns.
    pub fn matrices(&self, solutions: &[Solution]) -> Mat<f64> {
        let weights = paired(self.stacked.ncols(), solutions.len(), |image, index| solutions[index].weights[image].1);
        product(self.stacked.as_ref(), weights.as_ref())
    }

    /// What the given coordinates of each solution put on the free vectors, as pairs of real columns.
    pub fn loads(&self, solutions: &[Solution]) -> Mat<f64> {
        let given = self.subspace.given;
        let mut loads = Mat::zeros(self.subspace.free_count(), 2 * solutions.len());
        for (image, projection) in self.subspace.projections.iter().enumerate() {
            // An incident wave loads only where there is a contrast.
            let is_silent = |solution: &Solution| solution.weights[image].0 == Complex64::ZERO;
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
    pub fn solve<'s>(&self, mut solutions: Vec<Solution<'s>>) -> Vec<Solution<'s>> {
        let (given, free) = (self.subspace.given, self.subspace.free_count());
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
    pub fn residuals(&self, solutions: &[Solution]) -> Mat<f64> {
        let (subspace, terms) = (self.subspace, self.subspace.system.operators.len());
        let mut residuals = Mat::zeros(subspace.vectors.nrows(), 2 * solutions.len());
        let mut sum = Mat::new();
        for (index, image) in subspace.images.iter().enumerate() {
            let factors = paired(image.ncols(), solutions.len(), |column, number| {
                self.load_factor(&solutions[number], index, column)
            });
            // All parts of Q have the same rows, so they share one sum.
            if index <= terms {
                sum = product(image.as_ref(), factors.as_ref());
            } else {
                multiply(sum.as_mut(), Update::Add, image.as_ref(), factors.as_ref());
            }
            if index < terms || index + 1 == subspace.images.len() {
                add_to_rows(residuals.as_mut(), subspace.rows(index), sum.as_ref());
            }
        }
        residuals
    }

    /// The dual norm of each solution's residual.
    pub fn residual_norms(&self, solutions: &[Solution], energy: &Energy) -> Vec<f64> {
        let residuals = self.residuals(solutions);
        let norm = |(index, solution): (usize, &Solution)| {
            energy.dual_norm(solution.sample, &join_parts(residuals.as_ref(), index))
        };
        solutions.iter().enumerate().map(norm).collect()
    }

    /// The energy norm of the incident wave over the particles.
    pub fn incident_norm(&self, solution: &Solution) -> f64 {
        let (system, count) = (self.subspace.system, self.incident_count());
        let field = &solution.total[..count];
        let pieces = system.operators.iter().map(|operator| system.piece(operator)).zip(&self.subspace.projections);
        let energies =
            pieces.filter(|(piece, _)| matches!(piece.place, Place::Region(_))).map(|(piece, projection)| {
                Power::of(field, &times(projection.get(..count, ..count), field)).0
                    * piece.weight(solution.sample.k, &[]).norm()
            });
        energies.sum::<f64>().sqrt()
    }

    /// For each solution, the loss integral over the meshed part of each member's regions.
    fn losses(&self, solutions: &[&Solution], coordinates: &Mat<f64>, total: &Mat<f64>) -> Vec<Vec<Vec<Power>>> {
        let system = self.subspace.system;
        let regions =
            system.members.iter().map(|member| vec![Power::default(); system.form_of(member.body).space.mesh.shell]);
        let mut losses = vec![regions.collect::<Vec<_>>(); solutions.len()];
        for (index, operator) in system.operators.iter().enumerate() {
            let loss = |solution: &Solution| solution.weights[index].1.im / solution.sample.k;
            let Place::Region(region) = system.piece(operator).place else { continue };
            if operator.rows.is_empty() || solutions.iter().all(|solution| loss(solution) == 0.0) {
                continue;
            }
            let (weighted, fields) = (
                product(self.subspace.images[index].as_ref(), coordinates.as_ref()),
                gather_rows(total.as_ref(), &operator.rows),
            );
            let count = operator.rows.len() / operator.blocks.len();
            for (number, (solution, losses)) in solutions.iter().zip(&mut losses).enumerate() {
                let (field, weighted) = (join_parts(fields.as_ref(), number), join_parts(weighted.as_ref(), number));
                for ((field, weighted), &block) in field.chunks(count).zip(weighted.chunks(count)).zip(&operator.blocks)
                {
                    let sum = &mut losses[system.blocks[block].member][region];
                    *sum = *sum + Power::of(field, weighted) * loss(solution);
                }
            }
        }
        losses
    }

    /// The fields and sources of some solutions.
    pub fn states(&self, solutions: &[&Solution]) -> Vec<State> {
        let (subspace, system, first) = (self.subspace, self.subspace.system, self.incident_count());
        let coordinates = paired(subspace.vectors.ncols(), solutions.len(), |row, index| solutions[index].total[row]);
        let scattering = |matrix: &Mat<f64>| product(matrix.get(.., first..), coordinates.get(first.., ..));
        let scattered = scattering(&subspace.vectors);
        let mut total = scattered.clone();
        multiply(total.as_mut(), Update::Add, subspace.vectors.get(.., ..first), coordinates.get(..first, ..));
        let currents: Vec<_> = subspace.currents.iter().map(|ends| ends.each_ref().map(scattering)).collect();
        let state = |(index, losses): (usize, Vec<Vec<Power>>)| {
            let Sample { index: sample, k, .. } = *solutions[index].sample;
            let share = (k / system.band[1]).powi(2);
            let between = |[low, high]: &[Mat<f64>; 2]| {
                Mat::from_fn(low.nrows(), 2, |row, part| {
                    low[(row, 2 * index + part)] * (1.0 - share) + high[(row, 2 * index + part)] * share
                })
            };
            let currents: Vec<_> = currents.iter().map(between).collect();
            let emitted = parallel::map(0..system.images.len(), |body| system.emitted(body, &currents));
            let [total, scattered] = [&total, &scattered].map(|fields| fields.subcols(2 * index, 2).to_owned());
            State { sample, k, total, scattered, emitted, losses }
        };
        self.losses(solutions, &coordinates, &total).into_iter().enumerate().map(state).collect()
    }
}
