//! The sweep of one particle in many waves at once. They share the factors and the subspace.

use super::reduced::{Reduced, Solution};
use super::subspace::Subspace;
use super::{Quest, Swept, sweep};
use crate::job::Job;
use crate::scene::{Sample, Scene};
use crate::system::{Projector, System, pieces::Place};
use crate::transition::{Transition, Waves};
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Lu, Mat, MatRef, join_parts, joined, paired, product};
use oseen_numerics::{Complex64, Monitor, Result};

/// The subspace begins with every wave at each knot in k^2.
struct AllWaves<'a> {
    weights: &'a [f64],
    knots: Knots,
}

impl AllWaves<'_> {
    fn coordinates(&self, sample: &Sample, amplitude: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
        let amplitudes: Vec<_> = (0..self.weights.len()).map(amplitude).collect();
        let blend = self.knots.blend(sample.k * sample.k);
        blend.iter().flat_map(|share| amplitudes.iter().map(move |amplitude| amplitude * share)).collect()
    }

    /// One solution for each wave, at its weight.
    fn solve<'s>(&self, reduced: &Reduced, sample: &'s Sample) -> Vec<Solution<'s>> {
        let alone = |(wave, weight): (usize, &f64)| {
            reduced.unsolved(sample, self.coordinates(sample, |other| (weight * f64::from(other == wave)).into()))
        };
        let mut solutions: Vec<_> = self.weights.iter().enumerate().map(alone).collect();
        let (given, free) = (reduced.subspace.given, reduced.subspace.free_count());
        let (matrix, loads) = (join_parts(reduced.matrices(&solutions[..1]).as_ref(), 0), reduced.loads(&solutions));
        if let Some(factors) = Lu::new(MatRef::from_column_major_slice(&matrix, free, free).to_owned()) {
            let mut fields = joined(&loads);
            factors.solve(fields.as_mut());
            for (wave, solution) in solutions.iter_mut().enumerate() {
                solution.total[given..].copy_from_slice(fields.col_as_slice(wave));
            }
        }
        solutions
    }

    /// The source of the scattered field e is `-(A - A0)(i + e)`, and in a conductor the load `(A - Q) e`.
    fn transition(&self, reduced: &Reduced, sample: &Sample) -> Transition {
        let (subspace, solutions, count) = (reduced.subspace, self.solve(reduced, sample), self.weights.len());
        let (first, given) = (reduced.incident_count(), subspace.given);
        let totals =
            paired(subspace.vectors.ncols(), count, |row, wave| solutions[wave].total[row] / self.weights[wave]);
        let incident = Mat::from_fn(count, first, |wave, row| totals[(row, 2 * wave)]);
        let (mut reaction, mut loss) = (Mat::zeros(count, count), Mat::zeros(count, count));
        let add = |sums: &mut Mat<Complex64>, weight: Complex64, part: Mat<Complex64>| {
            (0..count).for_each(|b| (0..count).for_each(|a| sums[(a, b)] += weight * part[(a, b)]));
        };
        for (image, (projection, &(contrast, weight))) in
            subspace.projections.iter().zip(&solutions[0].weights).enumerate()
        {
            if given > first {
                let tested = product(projection.get(first..given, first..), totals.get(first.., ..));
                add(&mut reaction, -weight, joined(&product(incident.as_ref(), tested.as_ref())));
            }
            let place = subspace.system.operators.get(image).map(|operator| subspace.system.piece(operator).place);
            if matches!(place, Some(Place::Region(_))) && contrast != Complex64::ZERO {
                let tested = product(projection.as_ref(), totals.as_ref());
                add(&mut reaction, -contrast, joined(&product(incident.as_ref(), tested.get(..first, ..))));
                let parts = joined(&product(totals.transpose(), tested.as_ref()));
                let hermitian = |a: usize, b: usize| parts[(2 * a, b)] - Complex64::I * parts[(2 * a + 1, b)];
                add(&mut loss, weight.im.into(), Mat::from_fn(count, count, hermitian));
            }
        }
        // The mesh is one of several mirror images.
        let images = f64::from(1 << subspace.system.scene.mirrors.count_ones());
        let whole = |part: &Mat<Complex64>| Mat::from_fn(count, count, |a, b| part[(a, b)] * images);
        Transition { reaction: whole(&reaction), loss: whole(&loss) }
    }
}

impl Quest for AllWaves<'_> {
    type Found = Transition;

    /// With scrambled phases, the residuals of the waves add up in quadrature.
    fn incident(&self, _: &Subspace, sample: &Sample) -> Vec<Complex64> {
        let phase = |wave: usize| (wave * (wave + sample.index)) as f64 * 5f64.sqrt();
        self.coordinates(sample, |wave| Complex64::from_polar(self.weights[wave], phase(wave)))
    }

    fn parts<'s>(&self, reduced: &Reduced, sample: &'s Sample) -> Vec<Solution<'s>> {
        self.solve(reduced, sample)
    }

    fn find(&self, reduced: &Reduced, closing: &[(&Solution, f64)]) -> Result<Vec<Transition>> {
        Ok(closing.iter().map(|(solution, _)| self.transition(reduced, solution.sample)).collect())
    }
}

pub fn run_waves(scene: &Scene, job: &Job, waves: &dyn Waves, monitor: &dyn Monitor) -> Result<Swept<Transition>> {
    let system = System::new(scene, job)?;
    let quest = AllWaves { weights: waves.weights(), knots: crate::transition::knots(scene.problem, job, waves) };
    let wavenumbers: Vec<f64> = quest.knots.points.iter().map(|square| square.sqrt()).collect();
    let projector = Projector::new(&system.forms[0], job.parity, system.band[0])?;
    let mut vectors = projector.project(|point| waves.fields(point, &wavenumbers))?;
    drop(projector);
    for first in (0..vectors.ncols()).step_by(quest.weights.len()) {
        waves.mix(vectors.as_mut().subcols_mut(first, quest.weights.len()));
    }
    let incident = Mat::zeros(vectors.ncols(), 0);
    sweep((&system, job), quest, |metric| Ok(Subspace::spanning(&system, metric, (vectors, incident))), monitor)
}
