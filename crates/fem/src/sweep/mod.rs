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

pub use scattering::{JobOutput, run};
pub use waves::{Transition, Waves, run_waves, wave_knots};

use crate::job::{CoarseBasis, Job};
use crate::problem::Sweep;
use crate::scene::SpectralPoint;
use crate::system::{ScatteringSystem, terms::Support};
use basis::ReducedBasis;
use energy::EnergyNorm;
use full::{Factorised, FullSolver};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf};
use oseen_numerics::dense::{Mat, join_parts, paired};
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Error, Monitor, Result, parallel};
use reduced::{ReducedSolution, ReducedSystem};

/// Wavelengths whose residuals are one matrix product, in a system of some size.
pub fn batch(size: usize) -> usize {
    (2_000_000 / size).clamp(1, 16)
}

/// Whether a system of some size is so small that a factorisation costs only a few substitutions, and uses one thread.
pub fn is_small(size: usize) -> bool {
    size <= 10_000
}

/// Vectors that each factorisation of a large system yields besides the field itself, for one substitution each.
const DERIVATIVES: usize = 3;
/// The error over the residual with several sources. Their system is not symmetric, so the error is of first order.
const COUPLED_ERROR: f64 = 2.5;
/// Full solves at one wavelength after which its residual is taken to be round-off.
const MOST_SOLVES: usize = 3;
/// The most numbers in a basis that is handed on to the next order.
const MOST_KEPT: usize = 4_000_000;

/// What a sweep is run for: its background fields, and what it reads from the solutions.
trait SweepTask: Sync {
    type Output: Send;
    /// Whether the next order will start from the span of its fields.
    const KEEPS_SPAN: bool;

    /// The coordinates of the incident field whose residual stands for a wavelength.
    fn incident(&self, basis: &ReducedBasis, sample: &SpectralPoint) -> Vec<Complex64>;

    /// The solutions whose residuals a full solve is to balance.
    fn parts<'s>(&self, reduced: &ReducedSystem, sample: &'s SpectralPoint) -> Vec<ReducedSolution<'s>>;

    /// From solutions that are good enough, each with what its residual was measured against.
    fn find(&self, reduced: &ReducedSystem, closing: &[(&ReducedSolution, f64)]) -> Result<Vec<Self::Output>>;
}

/// What a sweep found at each of its job's samples, with the relative error of its equations there.
pub struct SweepResult<Output> {
    pub found: Vec<(Output, f64)>,
    pub factorizations: usize,
    /// Steps of the outer loop, and of COCG.
    pub iterations: usize,
    /// The columns span the scattered fields. There are none if the basis had to start afresh.
    pub span: Mat<f64>,
    /// The indices of the wavelengths that were solved in full.
    pub snapshots: Vec<usize>,
}

/// The solution at a wavelength that is closed.
struct Accepted<Output> {
    output: Output,
    /// Relative to the point's scale.
    residual: f64,
    /// Of each part of the light, on the free vectors that there were by then.
    coordinates: Vec<Vec<Complex64>>,
}

/// A residual over what is allowed, and the field that balances it.
type Correction = (f64, Vec<Complex64>);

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
    /// The indices of the wavelengths of all full solves so far.
    snapshots: Vec<usize>,
    has_restarted: bool,
}

impl<'a, Task: SweepTask> Sweeper<'a, Task> {
    /// The points at the wavelengths of these indices. The basis must be empty.
    fn points_at(&self, indices: &[usize]) -> Vec<Point> {
        let (system, reduced) = (self.basis.system, ReducedSystem::new(&self.basis));
        let batches = parallel::map(indices.chunks(batch(system.size)), |indices| {
            let samples: Vec<_> = indices.iter().map(|&index| system.scene.sample(index)).collect();
            let unsolved: Vec<_> =
                samples.iter().map(|it| reduced.unsolved(it, self.task.incident(&self.basis, it))).collect();
            // A weak scatterer is measured against its small load, and a strong one against the incident wave.
            let scale = |(load, solution): (f64, &ReducedSolution)| {
                if system.point_source_count() > 0 { load } else { load.min(reduced.incident_norm(solution)) }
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

    /// The fields that the basis lacks at a point, each with its residual over what is allowed, and the factors there.
    ///
    /// With `has_neighbours` more vectors will follow, and improve the field. That of a lone wavelength stays as it is.
    fn corrections(&self, point: &Point, has_neighbours: bool) -> Result<(Vec<Correction>, Factorised<'a>)> {
        let (reduced, sample) = (ReducedSystem::new(&self.basis), &point.sample);
        let residuals = reduced.residuals(&self.task.parts(&reduced, sample));
        let count = residuals.ncols() / 2;
        let share = self.target * point.scale / (count as f64).sqrt();
        let loads = (0..count).map(|index| join_parts(residuals.as_ref(), index));
        let mut loads: Vec<_> = loads.map(|load| (self.energy.dual_norm(sample, &load) / share, load)).collect();
        loads.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        loads.truncate(loads.partition_point(|load| load.0 >= 0.5).max(1));
        let allowed = if has_neighbours { 0.3 } else { 0.03 } * share;
        let solve = || {
            let factors = self.solver.factor(sample, self.energy.diagonal(sample))?;
            let correction = |(excess, load): &(f64, Vec<_>)| Ok((*excess, factors.solve(load, allowed)?));
            Ok((parallel::try_map(&loads, correction)?, factors))
        };
        solve().map_err(|error: Error| Error {
            message: format!("at {} nm, {}.", point.wavelength, error.message),
            ..error
        })
    }

    /// Solves in full at some points side by side. Adds their fields to the basis and, with `has_neighbours`, also how
    /// those move with the wavelength.
    fn add_snapshots(&mut self, points: &[usize], has_neighbours: bool) -> Result<()> {
        let system = self.basis.system;
        // Derivatives are of no use where particles couple strongly.
        let derivatives = match has_neighbours && !system.scene.is_coupled() {
            true if is_small(system.size) => DERIVATIVES - 1,
            true => DERIVATIVES,
            false => 0,
        };
        let solved = parallel::try_map(points, |&point| self.corrections(&self.points[point], has_neighbours))?;
        for (&point, (corrections, factors)) in points.iter().zip(solved) {
            let (excesses, fields): (Vec<f64>, Vec<_>) = corrections.into_iter().unzip();
            let mut newest = self.basis.add(&fields, 1e-10);
            for step in 0..derivatives {
                // Each gains about a digit, so a part that is nearly good enough needs fewer.
                newest.truncate(excesses.partition_point(|excess| excess.log10() > step as f64 + 0.5).max(1));
                newest = self.basis.add(&self.derivatives(&newest, &self.points[point].sample, &factors)?, 1e-2);
            }
            self.points[point].solves += 1;
            self.snapshots.push(self.points[point].sample.index);
        }
        self.basis.update_images();
        Ok(())
    }

    /// Takes over the fields of the order below. A small system is also solved at once where that order had to be.
    fn start_from(&mut self, coarse: &CoarseBasis, job: &Job) -> Result<()> {
        let system = self.basis.system;
        self.basis.start_from(system.prolonged(coarse).as_ref());
        if coarse.order == job.order || job.side_by_side == 1 {
            return Ok(());
        }
        let point_of = |&index: &usize| self.points.iter().position(|point| point.sample.index == index);
        let mut known: Vec<usize> = coarse.snapshots.iter().filter_map(point_of).collect();
        // Of a short list, most points may need no solve of their own.
        known.truncate(known.len().min(self.points.len() / 8) / job.side_by_side * job.side_by_side);
        for points in known.chunks(job.side_by_side) {
            if !self.is_full() {
                self.add_snapshots(points, true)?;
            }
        }
        Ok(())
    }
}

impl<Task: SweepTask> ReducedModel for Sweeper<'_, Task> {
    type Output = Accepted<Task::Output>;
    type Residual = ();
    const TRIALS: usize = 16;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let reduced = ReducedSystem::new(&self.basis);
        // Two halves can run side by side.
        let batches =
            parallel::try_map(samples.chunks(batch(self.basis.system.size).min(Self::TRIALS / 2)), |samples| {
                let points = || samples.iter().map(|&sample| &self.points[sample]);
                let unsolved = points()
                    .map(|point| reduced.unsolved(&point.sample, self.task.incident(&self.basis, &point.sample)));
                let solutions = reduced.solve(unsolved.collect());
                let judge = |(point, norm): (&Point, f64)| {
                    let residual = if norm == 0.0 { 0.0 } else { norm / point.scale };
                    (residual, residual <= self.target || point.solves == MOST_SOLVES)
                };
                let verdicts: Vec<_> =
                    points().zip(reduced.residual_norms(&solutions, &self.energy)).map(judge).collect();
                let all = solutions.iter().zip(points().map(|point| point.scale)).zip(&verdicts);
                let accepted: Vec<_> = all.filter(|(_, (_, is_accepted))| *is_accepted).map(|pair| pair.0).collect();
                let mut found =
                    if accepted.is_empty() { Vec::new() } else { self.task.find(&reduced, &accepted)? }.into_iter();
                let trial = |((residual, is_accepted), solution): ((f64, bool), &ReducedSolution)| {
                    let free = |solution: &ReducedSolution| solution.total[self.basis.given..].to_vec();
                    let coordinates = match is_accepted && self.basis.system.backgrounds.len() > 1 {
                        true => self.task.parts(&reduced, solution.sample).iter().map(free).collect(),
                        false => vec![free(solution)],
                    };
                    match is_accepted.then(|| found.next()).flatten() {
                        Some(output) => Trial::Accepted(Accepted { output, residual, coordinates }),
                        None => Trial::Rejected { excess: residual / self.target, residual: () },
                    }
                };
                Ok(verdicts.into_iter().zip(&solutions).map(trial).collect::<Vec<_>>())
            })?;
        Ok(batches.into_iter().flatten().collect())
    }

    fn enrich(&mut self, sample: usize, _: (), others: &[usize]) -> Result<Option<Self::Output>> {
        let neighbours =
            others.iter().filter(|&&other| self.points[other].wavelength != self.points[sample].wavelength);
        self.add_snapshots(&[sample], neighbours.count() >= 2)?;
        Ok(None)
    }

    fn is_full(&self) -> bool {
        self.basis.free_count() >= self.most_vectors
    }

    fn restart(&mut self) {
        self.has_restarted |= self.basis.free_count() > 0;
        self.basis.restart();
    }
}

/// `start` makes the first basis from its metric. The fields of a lower order join it, if they are known.
fn sweep<'a, Task: SweepTask>(
    system: &'a ScatteringSystem<'a>,
    job: &Job,
    task: Task,
    start: impl FnOnce(Vec<f64>) -> Result<ReducedBasis<'a>>,
    coarse: Option<&CoarseBasis>,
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
        snapshots: Vec::new(),
        has_restarted: false,
    };
    // Cross sections are squares, so they take twice the error of the interpolation.
    let (floor, mut found) = (2.0 * system.knots.error, Vec::new());
    for group in job.samples.chunks(if scene.problem.method.sweep == Sweep::Every { 1 } else { job.samples.len() }) {
        sweeper.restart();
        sweeper.points = sweeper.points_at(group);
        if let Some(coarse) = coarse.filter(|_| group.len() == job.samples.len()) {
            sweeper.start_from(coarse, job)?;
        }
        let done = |share: f64| (found.len() as f64 + share * group.len() as f64) / job.samples.len() as f64;
        let progress = |share: f64| monitor.progress(SET_UP + (1.0 - SET_UP) * done(share));
        found.extend(oseen_adapt::sweep::sweep(&mut sweeper, group.len(), progress)?);
    }
    let with_error =
        |Accepted { output, residual, coordinates }| ((output, f64::max(amplification * residual, floor)), coordinates);
    let (found, fields): (Vec<_>, Vec<_>) = found.into_iter().map(with_error).unzip();
    let is_kept = Task::KEEPS_SPAN
        && !sweeper.has_restarted
        && (1..=MOST_KEPT / system.size).contains(&sweeper.basis.free_count());
    let span = if is_kept { sweeper.basis.compressed(&fields.concat(), sweeper.target)? } else { Mat::new() };
    let (snapshots, iterations) = (sweeper.snapshots, sweeper.solver.steps());
    Ok(SweepResult { found, factorizations: snapshots.len() * system.sectors.len(), iterations, span, snapshots })
}
