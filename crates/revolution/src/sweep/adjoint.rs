//! The adjoint solutions of the absorption and of the outflow, in the basis of a sweep.
//!
//! Each of the two is a quadratic form of the scattered field e, so it changes by `Re(g . de)` with
//! `g = 2 Im(A_part) conj(e + b)`: the particles' part of A with the background b, or the rest without it. A is symmetric, so
//! `A l = g` takes the factors of e. The basis is real, so g lies in the span of the loads and of the basis's images.

use super::Sweeper;
use crate::reduction::Sketch;
use crate::region_basis::parts;
use oseen_adapt::basis::length;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, Update, add_to_rows, joined, multiply, paired, product};

/// The absorption, and then the outflow.
pub const GOALS: usize = 2;
/// An adjoint solution may leave this many times the residual, since it serves only derivatives.
const ALLOWANCE: f64 = 10.0;

/// Long vectors, as the factors on the loads, on each term's images of the basis, and on the traces of the outgoing waves.
struct Combination {
    loads: Mat<f64>,
    images: Vec<Mat<f64>>,
    traces: Mat<f64>,
}

pub struct Adjoints {
    /// By case, and then by goal.
    pub coordinates: Mat<f64>,
    residuals: Combination,
    /// For each sample, what its residual is measured against.
    scales: Vec<f64>,
}

impl Sweeper<'_> {
    /// `g - A l` for the coordinates of some samples' solutions and adjoints.
    fn combination(&self, samples: &[usize], solutions: &Mat<f64>, adjoints: &Mat<f64>) -> Combination {
        let (cases, count) = (self.cases(samples), GOALS * self.count * samples.len());
        let sample = |column: usize| samples[column / GOALS / self.count];
        let of_case = |&case: &usize| -> Vec<Complex64> {
            self.regions.iter().flat_map(|it| it.loss_factors(&self.samples[case / self.count], case)).collect()
        };
        let losses: Vec<_> = cases.iter().map(of_case).collect();
        let factors =
            |[own, adjoint]: &[Mat<Complex64>; 2], goal: usize, weight: &dyn Fn(usize, usize) -> Complex64| {
                paired(own.nrows(), count, |row, column| {
                    let weight = weight(sample(column), row);
                    let loss = if column % GOALS == goal { 2.0 * weight.im } else { 0.0 };
                    own[(row, column / GOALS)].conj() * loss - weight * adjoint[(row, column)]
                })
            };
        let in_basis = [solutions, adjoints].map(joined);
        let on_sphere =
            [solutions, adjoints].map(|it| joined(&product(self.outgoing.projection.as_ref(), it.as_ref())));
        let of_term = |term: usize| {
            let goal = usize::from(self.system.terms[term].kind.region.filling.is_none());
            factors(&in_basis, goal, &|sample, _| self.weights[sample][term])
        };
        Combination {
            loads: paired(self.loads.vectors.ncols(), count, |row, column| match column % GOALS {
                0 => losses[column / GOALS][row],
                _ => Complex64::ZERO,
            }),
            images: (0..self.images.len()).map(of_term).collect(),
            traces: factors(&on_sphere, 1, &|sample, wave| self.admittances[sample][wave]),
        }
    }

    /// The length of each sample's vectors.
    fn sketched_lengths(&self, Combination { loads, images, traces }: &Combination) -> Vec<f64> {
        let mut sums = product(self.loads.sketch.as_ref(), loads.as_ref());
        for (columns, factors) in self.images.iter().zip(images).chain([(&self.outgoing, traces)]) {
            if factors.nrows() > 0 {
                multiply(sums.as_mut(), Update::Add, columns.sketch.as_ref(), factors.as_ref());
            }
        }
        let width = 2 * GOALS * self.count;
        (0..sums.ncols() / width).map(|it| length(&[1.0; Sketch::ROWS], sums.subcols(it * width, width))).collect()
    }

    /// The Galerkin solutions at some samples. The basis must not be empty.
    pub(super) fn adjoints(&self, samples: &[usize], solutions: &Mat<f64>) -> Adjoints {
        let sources = self.combination(samples, solutions, &Mat::zeros(solutions.nrows(), GOALS * solutions.ncols()));
        let mut loads = product(self.loads.projection.transpose(), sources.loads.as_ref());
        let parts_of_a = self.images.iter().zip(&sources.images).chain([(&self.outgoing, &sources.traces)]);
        for (columns, factors) in parts_of_a {
            multiply(loads.as_mut(), Update::Add, columns.projection.transpose(), factors.as_ref());
        }
        let coordinates = self.solve_projected(samples, &loads);
        let factors = self.load_factors(&self.cases(samples));
        let (own, sketched) = (
            product(self.loads.projection.transpose(), factors.as_ref()),
            product(self.loads.sketch.as_ref(), factors.as_ref()),
        );
        let scale = |(index, source): (usize, f64)| {
            // A residual r changes a derivative by about r times the load, which counts against this order's power.
            let cases = index * self.count..(index + 1) * self.count;
            let power: f64 =
                cases.flat_map(|it| parts(&own, it).zip(parts(solutions, it))).map(|(f, e)| (f * e.conj()).im).sum();
            let load = length(&[1.0; Sketch::ROWS], sketched.subcols(2 * index * self.count, 2 * self.count));
            let share = (load / self.scales[samples[index]]).min(1.0);
            ALLOWANCE * source.min(power.abs() / load) / (share * share)
        };
        let scales = self.sketched_lengths(&sources).into_iter().enumerate().map(scale).collect();
        Adjoints { residuals: self.combination(samples, solutions, &coordinates), coordinates, scales }
    }
}

impl Adjoints {
    /// For each sample, in the measure of the solutions' residuals.
    pub(super) fn residual_norms(&self, sweeper: &Sweeper) -> Vec<f64> {
        let relative = |(norm, scale): (f64, &f64)| if *scale > 0.0 { norm / scale } else { 0.0 };
        sweeper.sketched_lengths(&self.residuals).into_iter().zip(&self.scales).map(relative).collect()
    }

    /// Those of the only sample, and what they are measured against.
    pub(super) fn residuals(&self, sweeper: &Sweeper) -> (Mat<f64>, f64) {
        let Combination { loads, images, traces } = &self.residuals;
        let mut sums = product(sweeper.loads.vectors.as_ref(), loads.as_ref());
        for (term, factors) in sweeper.system.terms.iter().zip(images) {
            let own = term.matrix.apply(product(sweeper.vectors.as_ref(), factors.as_ref()).as_ref());
            add_to_rows(sums.as_mut(), &term.matrix.rows.unknowns, own.as_ref());
        }
        let own = product(sweeper.outgoing.vectors.as_ref(), traces.as_ref());
        add_to_rows(sums.as_mut(), &sweeper.shared.space.outer_unknowns, own.as_ref());
        (sums, self.scales[0])
    }
}
