//! The sweep of a scene in many waves at once. They share the factors and the reduced basis.
//!
//! The equations are `(A - Q) e = -(A - A0) i`, as in [`crate::system`]: A is the sparse matrix of the elements, A0 that
//! without the particles, Q the Green's integral, i the background field and e the scattered one.

use super::basis::ReducedBasis;
use super::reduced::{ReducedSolution, ReducedSystem};
use super::{SweepResult, SweepTask, sweep};
use crate::job::Job;
use crate::problem::Problem;
use crate::scene::{Scene, SpectralPoint};
use crate::system::{INTERPOLATION_SHARE, ScatteringSystem, terms::Support};
use oseen_mesh::Vec3;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Lu, Mat, MatMut, MatRef, join_parts, joined, paired, product};
use oseen_numerics::{Complex64, Monitor, Result};

/// Real solutions of Maxwell's equations in the medium, which share a parity and are smooth in k^2. They are
/// given in the scene's coordinates.
pub trait Waves: Sync {
    /// The coordinate planes in which `E(R x) = -R E(x)`, as bits. In the others the sign is positive.
    fn electric_walls(&self) -> usize;

    /// For each wave, how much its residual counts in the sweep.
    fn weights(&self) -> &[f64];

    /// A number s for which the waves vary with k^2 no faster than `exp(j s k^2)` does.
    fn variation(&self) -> f64;

    /// (E, curl E) of as many fields as there are waves, at each wavenumber in turn.
    fn fields(&self, point: Vec3, wavenumbers: &[f64]) -> Vec<(Vec3, Vec3)>;

    /// Replaces columns that stand for those fields by the combinations of them that are the waves.
    fn mix(&self, _columns: MatMut<'_, f64>) {}
}

/// At one wavelength.
pub struct Transition {
    pub reaction: Mat<Complex64>,
    /// `conj(a) . loss a` is the integral of `Im (|curl E|^2 / mu - k^2 eps |E|^2)`.
    pub loss: Mat<Complex64>,
}

/// The values of k^2 at which the waves are projected.
pub fn wave_knots(problem: &Problem, job: &Job, waves: &dyn Waves) -> Knots {
    let squares: Vec<f64> = job.samples.iter().map(|&index| problem.wavenumber(index).powi(2)).collect();
    Knots::new(&squares, waves.variation(), INTERPOLATION_SHARE * job.tolerance)
}

/// The basis begins with every wave at each knot in k^2.
struct AllWaves<'a> {
    weights: &'a [f64],
    knots: Knots,
}

impl AllWaves<'_> {
    fn coordinates(&self, sample: &SpectralPoint, amplitude: impl Fn(usize) -> Complex64) -> Vec<Complex64> {
        let amplitudes: Vec<_> = (0..self.weights.len()).map(amplitude).collect();
        let blend = self.knots.blend(sample.k * sample.k);
        blend.iter().flat_map(|share| amplitudes.iter().map(move |amplitude| amplitude * share)).collect()
    }

    /// One solution for each wave, at its weight.
    fn solve<'s>(&self, reduced: &ReducedSystem, sample: &'s SpectralPoint) -> Vec<ReducedSolution<'s>> {
        let alone = |(wave, weight): (usize, &f64)| {
            reduced.unsolved(sample, self.coordinates(sample, |other| (weight * f64::from(other == wave)).into()))
        };
        let mut solutions: Vec<_> = self.weights.iter().enumerate().map(alone).collect();
        let (given, free) = (reduced.basis.given, reduced.basis.free_count());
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
    fn transition(&self, reduced: &ReducedSystem, sample: &SpectralPoint) -> Transition {
        let (basis, solutions, count) = (reduced.basis, self.solve(reduced, sample), self.weights.len());
        let (first, given) = (reduced.incident_count(), basis.given);
        let totals = paired(basis.vectors.ncols(), count, |row, wave| solutions[wave].total[row] / self.weights[wave]);
        let incident = Mat::from_fn(count, first, |wave, row| totals[(row, 2 * wave)]);
        let (mut reaction, mut loss) = (Mat::zeros(count, count), Mat::zeros(count, count));
        let add = |sums: &mut Mat<Complex64>, weight: Complex64, part: Mat<Complex64>| {
            (0..count).for_each(|b| (0..count).for_each(|a| sums[(a, b)] += weight * part[(a, b)]));
        };
        for (image, (projection, &(contrast, weight))) in
            basis.projections.iter().zip(&solutions[0].weights).enumerate()
        {
            if given > first {
                let tested = product(projection.get(first..given, first..), totals.get(first.., ..));
                add(&mut reaction, -weight, joined(&product(incident.as_ref(), tested.as_ref())));
            }
            let place = basis.system.terms.get(image).map(|term| basis.system.affine_term(term).support);
            if matches!(place, Some(Support::Region(_))) && contrast != Complex64::ZERO {
                let tested = product(projection.as_ref(), totals.as_ref());
                add(&mut reaction, -contrast, joined(&product(incident.as_ref(), tested.get(..first, ..))));
                let parts = joined(&product(totals.transpose(), tested.as_ref()));
                let hermitian = |a: usize, b: usize| parts[(2 * a, b)] - Complex64::I * parts[(2 * a + 1, b)];
                add(&mut loss, weight.im.into(), Mat::from_fn(count, count, hermitian));
            }
        }
        // Each mesh is one of several mirror images.
        let images = basis.system.operators[0].patches.len() as f64;
        let whole = |part: &Mat<Complex64>| Mat::from_fn(count, count, |a, b| part[(a, b)] * images);
        Transition { reaction: whole(&reaction), loss: whole(&loss) }
    }
}

impl SweepTask for AllWaves<'_> {
    type Output = Transition;
    const KEEPS_SPAN: bool = false;

    /// With scrambled phases, the residuals of the waves add up in quadrature.
    fn incident(&self, _: &ReducedBasis, sample: &SpectralPoint) -> Vec<Complex64> {
        let phase = |wave: usize| (wave * (wave + sample.index)) as f64 * 5f64.sqrt();
        self.coordinates(sample, |wave| Complex64::from_polar(self.weights[wave], phase(wave)))
    }

    fn parts<'s>(&self, reduced: &ReducedSystem, sample: &'s SpectralPoint) -> Vec<ReducedSolution<'s>> {
        self.solve(reduced, sample)
    }

    fn find(&self, reduced: &ReducedSystem, closing: &[(&ReducedSolution, f64)]) -> Result<Vec<Transition>> {
        Ok(closing.iter().map(|(solution, _)| self.transition(reduced, solution.sample)).collect())
    }
}

pub fn run_waves(
    scene: &Scene,
    job: &Job,
    waves: &dyn Waves,
    monitor: &dyn Monitor,
) -> Result<SweepResult<Transition>> {
    let system = ScatteringSystem::new(scene, job, 0)?;
    let task = AllWaves { weights: waves.weights(), knots: wave_knots(scene.problem, job, waves) };
    let wavenumbers: Vec<f64> = task.knots.points.iter().map(|square| square.sqrt()).collect();
    let mut vectors = system.project(&|point| waves.fields(point, &wavenumbers))?;
    for first in (0..vectors.ncols()).step_by(task.weights.len()) {
        waves.mix(vectors.as_mut().subcols_mut(first, task.weights.len()));
    }
    let incident = Mat::zeros(vectors.ncols(), 0);
    sweep(&system, job, task, |metric| Ok(ReducedBasis::spanning(&system, metric, (vectors, incident))), None, monitor)
}
