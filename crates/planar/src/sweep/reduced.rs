//! Galerkin solutions in the span of the full solutions so far.
//!
//! M is a particle's outline, and F the outer boundary of its mesh.

use super::system::{Solution, Vectors};
use super::{HelmholtzSystem, MOST_SNAPSHOTS, Model};
use crate::fem::{Inverse, Load, TermKind};
use oseen_numerics::dense::{Mat, Scalar, lu_solve};
use oseen_numerics::iteration::{inner, length};
use oseen_numerics::{Complex64, Result, parallel};
use std::collections::BTreeSet;

/// With fewer vectors an attempt is wasted.
const FEWEST: usize = 4;
/// The error may exceed a correction by this much, since that is made with another wavelength's inverse.
const SAFETY: f64 = 10.0;
/// The share of the tolerance that a reduced solution may use.
const SHARE: f64 = 0.1;

/// What one term makes of one vector of the basis.
struct TermImage {
    term: TermKind,
    /// Its values on each M.
    on_surface: Vectors,
    /// Its inner products with that vector and the earlier ones.
    overlaps: Vec<Complex64>,
}

#[derive(Default)]
pub struct ReducedBasis {
    /// Orthonormal.
    vectors: Vec<Vectors>,
    images: Vec<Vec<TermImage>>,
    /// Of the last full solve.
    pub inverses: Vec<Inverse>,
}

fn overlap(left: &Vectors, right: &Vectors) -> Complex64 {
    left.iter().zip(right).map(|(a, b)| inner(a, b)).sum()
}

fn add_scaled(target: &mut Vectors, factor: Complex64, source: &Vectors) {
    target.iter_mut().zip(source).for_each(|(a, b)| Complex64::add_scaled(a, factor, b));
}

fn zeros_like(vectors: &Vectors) -> Vectors {
    vectors.iter().map(|vector| vec![Complex64::ZERO; vector.len()]).collect()
}

impl ReducedBasis {
    pub fn add(&mut self, model: &Model, fields: &Vectors) {
        let mut vector = fields.clone();
        // Once is not enough where the new field is nearly in the span.
        for known in self.vectors.iter().chain(&self.vectors) {
            let share = overlap(known, &vector);
            add_scaled(&mut vector, -share, known);
        }
        let size = overlap(&vector, &vector).re.sqrt();
        if self.vectors.len() == MOST_SNAPSHOTS || size <= 1e-13 * overlap(fields, fields).re.sqrt() {
            return;
        }
        vector.iter_mut().flatten().for_each(|value| *value /= size);
        self.vectors.push(vector);
        let terms: BTreeSet<TermKind> = model.bodies.iter().flat_map(|body| body.kinds()).collect();
        self.images.push(parallel::map(terms, |term| {
            let newest = self.vectors[self.vectors.len() - 1].iter().enumerate();
            let only = |other: TermKind| (other == term).then_some(Complex64::ONE);
            let image: Vectors = newest.map(|(index, part)| model.body(index).apply(only, part)).collect();
            let on_surface = image.iter().enumerate().map(|(i, part)| model.body(i).surface.gather(part)).collect();
            TermImage { term, on_surface, overlaps: self.vectors.iter().map(|known| overlap(known, &image)).collect() }
        }));
    }

    /// The sum over the terms that have a weight of their images of one vector, on each M.
    fn on_surface(&self, vector: usize, weight: impl Fn(TermKind) -> Option<Complex64>) -> Vectors {
        let mut sum = zeros_like(&self.images[vector][0].on_surface);
        for image in &self.images[vector] {
            weight(image.term).inspect(|&weight| add_scaled(&mut sum, weight, &image.on_surface));
        }
        sum
    }

    /// The loads that one vector causes through the Green's integral.
    fn feedback(&self, system: &HelmholtzSystem, vector: usize) -> Vec<Load> {
        let mut traces = self.on_surface(vector, |term| term.is_medium().then(|| system.weights.of(term)));
        for (index, (traces, field)) in traces.iter_mut().zip(&self.vectors[vector]).enumerate() {
            traces.extend(system.model.body(index).surface.gather(field));
        }
        system.coupling.loads(&traces)
    }

    /// The inner products of one vector with the right sides of several loads. The terms are real and symmetric.
    fn test(&self, system: &HelmholtzSystem, vector: usize, cases: &[&Vec<Load>]) -> Vec<Complex64> {
        let inside = self.on_surface(vector, |term| term.is_inside().then(|| system.weights.of(term).conj()));
        let mut sums = vec![Complex64::ZERO; cases.len()];
        for (index, field) in self.vectors[vector].iter().enumerate() {
            let body = system.model.body(index);
            let (surface, outer) = (body.surface.gather(field), body.outer.gather(field));
            for (sum, loads) in sums.iter_mut().zip(cases) {
                let Load { value, flux, robin } = &loads[index];
                *sum += inner(&surface, flux) + inner(&outer, robin) - inner(&inside[index], value);
            }
        }
        sums
    }

    fn project(&self, system: &HelmholtzSystem) -> Option<Solution> {
        let count = self.vectors.len();
        let feedback = parallel::map(0..count, |vector| self.feedback(system, vector));
        let cases: Vec<&Vec<Load>> = feedback.iter().chain([&system.incident]).collect();
        let tested = parallel::map(0..count, |vector| self.test(system, vector, &cases));
        let entry = |row: usize, column: usize| {
            if column == count {
                return tested[row][column];
            }
            let term = |image: &TermImage| {
                let overlap = image.overlaps[row.min(column)];
                system.weights.of(image.term) * if row <= column { overlap } else { overlap.conj() }
            };
            self.images[row.max(column)].iter().map(term).sum::<Complex64>() - tested[row][column]
        };
        let weights = lu_solve(Mat::from_fn(count, count + 1, entry).as_mut())?;
        let mut solution =
            Solution { fields: zeros_like(&self.vectors[0]), loads: system.incident.clone(), error: 0.0 };
        for ((&weight, vector), loads) in weights.iter().zip(&self.vectors).zip(&feedback) {
            add_scaled(&mut solution.fields, weight, vector);
            solution.loads.iter_mut().zip(loads).for_each(|(sum, load)| sum.add(weight, load));
        }
        Some(solution)
    }

    /// The reduced solution, if a correction from its true residual changes neither the field nor the powers.
    pub fn solve(&self, system: &HelmholtzSystem) -> Result<Option<Solution>> {
        if self.vectors.len() < FEWEST || self.inverses.is_empty() || system.task.problem.is_invisible(system.sample) {
            return Ok(None);
        }
        let Some(mut solution) = self.project(system) else { return Ok(None) };
        let correction = parallel::try_map(system.model.members.iter().enumerate(), |(index, member)| {
            let (body, weights) = (&system.model.bodies[member.body], &system.weights);
            let mut residual = body.right_side(weights, &solution.loads[index]);
            let image = body.apply(|term| Some(weights.of(term)), &solution.fields[index]);
            Complex64::add_scaled(&mut residual, -Complex64::ONE, &image);
            Ok(self.inverses[member.body].solve(residual)?.0)
        })?;
        let allowed = SHARE * system.task.tolerance / SAFETY;
        let share = |part: &Vectors, whole: &Vectors| length(&part.concat()) / length(&whole.concat());
        let changes = [
            share(&correction, &solution.fields),
            share(&system.traces(&correction), &system.traces(&solution.fields)),
        ];
        if !changes.iter().all(|&change| change <= allowed) {
            return Ok(None);
        }
        let mut corrected = Solution { fields: correction, loads: solution.loads.clone(), error: 0.0 };
        add_scaled(&mut corrected.fields, Complex64::ONE, &solution.fields);
        let [change, _] = system.powers(&solution, &[])?.distance(&system.powers(&corrected, &[])?);
        solution.error = SAFETY * changes.into_iter().fold(change, f64::max);
        Ok((change <= allowed).then_some(solution))
    }
}
