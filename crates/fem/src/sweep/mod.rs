//! The scattering equations as a model for the reduced-basis sweep of [`oseen_adapt::sweep`].
//!
//! [`basis`] holds the vectors and their images, [`reduced`] solves in their span, and [`full`] solves on the mesh.
//! [`scattering`] and [`waves`] are the two things that a sweep is run for.

mod basis;
mod energy;
mod full;
mod inverse;
mod reduced;
mod scattering;
mod waves;

pub use scattering::run;
pub use waves::{Transition, Waves, run_waves, wave_knots};

use crate::job::Job;
use crate::problem::Sweep;
use crate::scene::SpectralPoint;
use crate::system::{ScatteringSystem, terms::Support};
use basis::ReducedBasis;
use energy::EnergyNorm;
use full::{Factorised, FullSolver};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf};
use oseen_numerics::dense::{Mat, join_parts, paired};
use oseen_numerics::{Complex64, Error, Monitor, Result, parallel};
use reduced::{ReducedSolution, ReducedSystem};

/// Wavelengths whose residuals are one matrix product, in a system of some size.
pub fn batch(size: usize) -> usize {
    (2_000_000 / size).clamp(1, 16)
}

/// Vectors that each factorisation yields besides the field itself, for one substitution each.
const DERIVATIVES: usize = 3;
/// The error over the residual with several sources. Their system is not symmetric, so the error is of first order.
const COUPLED_ERROR: f64 = 2.5;
/// Full solves at one wavelength after which its residual is taken to be round-off.
const MOST_SOLVES: usize = 3;

/// What a sweep is run for: its background fields, and what it reads from the solutions.
trait SweepTask: Sync {
    type Output: Send;

    /// The coordinates of the incident field whose residual stands for a wavelength.
    fn incident(&self, basis: &ReducedBasis, sample: &SpectralPoint) -> Vec<Complex64>;

    /// The solutions whose residuals a full solve is to balance.
    fn parts<'s>(&self, reduced: &ReducedSystem, sample: &'s SpectralPoint) -> Vec<ReducedSolution<'s>> {
        reduced.solve(vec![reduced.unsolved(sample, self.incident(reduced.basis, sample))])
    }

    /// From solutions that are good enough, each with what its residual was measured against.
    fn find(&self, reduced: &ReducedSystem, closing: &[(&ReducedSolution, f64)]) -> Result<Vec<Self::Output>>;
}

/// What a sweep found at each of its job's samples, with the relative error of its equations there.
pub struct SweepResult<Output> {
    pub found: Vec<(Output, f64)>,
    pub factorizations: usize,
    /// Steps of the outer loop, and of COCG.
    pub iterations: usize,
}

/// One wavelength of the sweep.
struct Point {
    wavelength: f64,
    sample: SpectralPoint,
    /// What its residual is measured against.
    scale: f64,
    solves: usize,
}

struct Sweeper<'a, Task> {
    basis: ReducedBasis<'a>,
    energy: EnergyNorm<'a>,
    solver: &'a FullSolver<'a>,
    task: Task,
    points: Vec<Point>,
    most_vectors: usize,
    /// The relative residual that closes a wavelength.
    target: f64,
    factorizations: usize,
}

impl<Task: SweepTask> Sweeper<'_, Task> {
    /// The points at the wavelengths of these indices. The basis must be empty.
    fn points_at(&self, indices: &[usize]) -> Vec<Point> {
        let (system, reduced) = (self.basis.system, ReducedSystem::new(&self.basis));
        let batches = parallel::map(indices.chunks(batch(system.size)), |indices| {
            let samples: Vec<_> = indices.iter().map(|&index| system.scene.sample(index)).collect();
            let unsolved: Vec<_> =
                samples.iter().map(|it| reduced.unsolved(it, self.task.incident(&self.basis, it))).collect();
            // A weak scatterer is measured against its small load, and a strong one against the incident wave.
            let scale = |(load, solution): (f64, &ReducedSolution)| {
                if system.has_point_source() { load } else { load.min(reduced.incident_norm(solution)) }
            };
            let scales: Vec<f64> =
                reduced.residual_norms(&unsolved, &self.energy).into_iter().zip(&unsolved).map(scale).collect();
            let point = |(sample, scale): (SpectralPoint, f64)| Point {
                wavelength: system.scene.problem.wavelengths[sample.index],
                sample,
                scale,
                solves: 0,
            };
            samples.into_iter().zip(scales).map(point).collect::<Vec<_>>()
        });
        batches.into_iter().flatten().collect()
    }

    /// The derivatives of fields with respect to k^2 eps lie near the Krylov space of the particles' mass
    /// matrix, preconditioned by the factors. This is one step in it.
    fn derivatives(
        &self,
        fields: &[Vec<Complex64>],
        sample: &SpectralPoint,
        factors: &Factorised,
    ) -> Result<Vec<Vec<Complex64>>> {
        let system = self.basis.system;
        let parts = paired(system.size, fields.len(), |row, index| fields[index][row]);
        let mut loads = vec![vec![Complex64::ZERO; system.size]; fields.len()];
        for (term, weight) in system.terms.iter().zip(system.weights(sample)) {
            if matches!(system.affine_term(term).support, Support::Region(_)) && !system.affine_term(term).is_stiffness
            {
                let images = system.apply(term, parts.as_ref());
                for (index, load) in loads.iter_mut().enumerate() {
                    let image = join_parts(images.as_ref(), index);
                    term.rows.iter().zip(image).for_each(|(&row, value)| load[row] += weight * value);
                }
            }
        }
        parallel::try_map(loads, |load| factors.substitute(load))
    }

    /// Adds the fields that balance `residuals` at `point`, and with `neighbours` also how they move with the wavelength.
    fn balance(&mut self, point: usize, residuals: &Mat<f64>, neighbours: bool) -> Result<()> {
        let point = &self.points[point];
        let (sample, count) = (&point.sample, residuals.ncols() / 2);
        let factors = self.solver.factor(sample, self.energy.diagonal(sample))?;
        self.factorizations += self.basis.system.sectors.len();
        let share = self.target * point.scale / (count as f64).sqrt();
        let residuals = (0..count).map(|index| join_parts(residuals.as_ref(), index));
        let mut residuals: Vec<_> =
            residuals.map(|load| (self.energy.dual_norm(sample, &load) / share, load)).collect();
        residuals.sort_by(|a, b| b.0.total_cmp(&a.0));
        residuals.truncate(residuals.partition_point(|residual| residual.0 >= 0.5).max(1));
        // Later vectors improve the field of a sweep, but that of a lone wavelength stays as it is.
        let allowed = if neighbours { 0.3 } else { 0.03 } * share;
        let fields = parallel::try_map(&residuals, |(_, load)| factors.solve(load, allowed))?;
        let mut newest = self.basis.add(&fields, 1e-10);
        // Derivatives are of no use where particles couple strongly.
        for step in 0..if neighbours && !self.basis.system.scene.is_coupled() { DERIVATIVES } else { 0 } {
            // Each gains about a digit, so a part that is nearly good enough needs fewer.
            newest.truncate(residuals.partition_point(|residual| residual.0.log10() > step as f64 + 0.5).max(1));
            newest = self.basis.add(&self.derivatives(&newest, sample, &factors)?, 1e-2);
        }
        self.basis.update_images();
        Ok(())
    }
}

impl<Task: SweepTask> ReducedModel for Sweeper<'_, Task> {
    /// With the relative residual.
    type Output = (Task::Output, f64);
    type Residual = ();
    const TRIALS: usize = 16;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let reduced = ReducedSystem::new(&self.basis);
        let batches = parallel::try_map(samples.chunks(batch(self.basis.system.size)), |samples| {
            let points = || samples.iter().map(|&sample| &self.points[sample]);
            let unsolved =
                points().map(|point| reduced.unsolved(&point.sample, self.task.incident(&self.basis, &point.sample)));
            let solutions = reduced.solve(unsolved.collect());
            let judge = |(point, norm): (&Point, f64)| {
                let residual = if norm == 0.0 { 0.0 } else { norm / point.scale };
                (residual, residual <= self.target || point.solves == MOST_SOLVES)
            };
            let verdicts: Vec<_> = points().zip(reduced.residual_norms(&solutions, &self.energy)).map(judge).collect();
            let all = solutions.iter().zip(points().map(|point| point.scale)).zip(&verdicts);
            let accepted: Vec<_> = all.filter(|(_, (_, is_accepted))| *is_accepted).map(|pair| pair.0).collect();
            let mut found =
                if accepted.is_empty() { Vec::new() } else { self.task.find(&reduced, &accepted)? }.into_iter();
            let trial = |(residual, is_accepted): (f64, bool)| match is_accepted.then(|| found.next()).flatten() {
                Some(output) => Trial::Accepted((output, residual)),
                None => Trial::Rejected { excess: residual / self.target, residual: () },
            };
            Ok(verdicts.into_iter().map(trial).collect::<Vec<_>>())
        })?;
        Ok(batches.into_iter().flatten().collect())
    }

    fn enrich(&mut self, sample: usize, _: (), others: &[usize]) -> Result<Option<Self::Output>> {
        self.points[sample].solves += 1;
        let (reduced, point) = (ReducedSystem::new(&self.basis), &self.points[sample]);
        let (residuals, wavelength) = (reduced.residuals(&self.task.parts(&reduced, &point.sample)), point.wavelength);
        let at_wavelength =
            |error: Error| Error { message: format!("at {wavelength} nm, {}.", error.message), ..error };
        self.balance(sample, &residuals, others.len() >= 2).map_err(at_wavelength)?;
        Ok(None)
    }

    fn is_full(&self) -> bool {
        self.basis.free_count() >= self.most_vectors
    }

    fn restart(&mut self) {
        self.basis.restart();
    }
}

/// `start` makes the first basis from its metric.
fn sweep<'a, Task: SweepTask>(
    system: &'a ScatteringSystem<'a>,
    job: &Job,
    task: Task,
    start: impl FnOnce(Vec<f64>) -> Result<ReducedBasis<'a>>,
    monitor: &'a dyn Monitor,
) -> Result<SweepResult<Task::Output>> {
    /// The share of a job's time that goes into its matrices.
    const SET_UP: f64 = 0.25;
    let (scene, energy) = (system.scene, EnergyNorm::new(system));
    let amplification = if scene.is_coupled() { COUPLED_ERROR } else { 1.0 };
    let mut sweeper = Sweeper {
        basis: start(energy.diagonal(&scene.sample(job.samples[job.samples.len() / 2])))?,
        energy,
        solver: &FullSolver::new(system, job.tolerance),
        task,
        points: Vec::new(),
        most_vectors: job.most_vectors,
        target: job.tolerance / (2.0 * amplification),
        factorizations: 0,
    };
    // Cross sections are squares, so they take twice the error of the interpolation.
    let (floor, mut found) = (2.0 * system.knots.error, Vec::new());
    for group in job.samples.chunks(if scene.problem.method.sweep == Sweep::Every { 1 } else { job.samples.len() }) {
        sweeper.restart();
        sweeper.points = sweeper.points_at(group);
        let done = |share: f64| (found.len() as f64 + share * group.len() as f64) / job.samples.len() as f64;
        let progress = |share: f64| monitor.progress(SET_UP + (1.0 - SET_UP) * done(share));
        let outputs = oseen_adapt::sweep::sweep(&mut sweeper, group.len(), progress)?;
        found.extend(outputs.into_iter().map(|(output, residual)| (output, (amplification * residual).max(floor))));
    }
    Ok(SweepResult { found, factorizations: sweeper.factorizations, iterations: sweeper.solver.steps() })
}
