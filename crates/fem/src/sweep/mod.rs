//! The reduced-basis sweep: full solves at a few wavelengths span the fields at all of them.
//!
//! This is the greedy algorithm of Hesthaven, Rozza and Stamm (Certified Reduced Basis Methods, chapter 3). Each round
//! solves in the basis at every open wavelength, closes those whose true residual is small enough, and enlarges the basis
//! by a full solve where the residual is largest.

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
use crate::system::{INTERPOLATION_SHARE, ScatteringSystem, terms::Support};
use basis::ReducedBasis;
use energy::EnergyNorm;
use full::{Factorised, FullSolver};
use oseen_numerics::dense::{Mat, join_parts, paired};
use oseen_numerics::{Complex64, Error, Monitor, Result, parallel};
use reduced::{ReducedSolution, ReducedSystem};

/// Wavelengths whose residuals are one matrix product, in a system of some size.
pub fn batch(size: usize) -> usize {
    (2_000_000 / size).clamp(1, 32)
}

/// Wavelengths that stand for all while the residuals are large.
const SAMPLE: usize = 24;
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

/// One wavelength of the sweep.
struct Point<Output> {
    wavelength: f64,
    sample: SpectralPoint,
    /// What its residual is measured against.
    scale: f64,
    solves: usize,
    residual: f64,
    response: Option<Output>,
}

struct Sweeper<'a, Q> {
    basis: ReducedBasis<'a>,
    energy: EnergyNorm<'a>,
    solver: &'a FullSolver<'a>,
    task: Q,
    most_vectors: usize,
    /// The relative residual that closes a wavelength.
    target: f64,
    factorizations: usize,
}

/// What a sweep found at each of its job's samples, with the relative error of its equations there.
pub struct SweepResult<Output> {
    pub found: Vec<(Output, f64)>,
    pub factorizations: usize,
    /// Steps of the outer loop, and of COCG.
    pub iterations: usize,
}

impl<Q: SweepTask> Sweeper<'_, Q> {
    /// Solves at some open points, and closes those that are good enough.
    fn evaluate(&self, reduced: &ReducedSystem, open: &mut [&mut Point<Q::Output>]) -> Result<()> {
        let system = self.basis.system;
        parallel::try_map(open.chunks_mut(batch(system.size)), |batch| {
            let unsolved = |sample| reduced.unsolved(sample, self.task.incident(&self.basis, sample));
            let solutions = reduced.solve(batch.iter().map(|point| unsolved(&point.sample)).collect());
            let (mut updates, mut closing) = (Vec::new(), Vec::new());
            for ((point, solution), norm) in
                batch.iter().zip(&solutions).zip(reduced.residual_norms(&solutions, &self.energy))
            {
                // A weak scatterer is measured against its small load, and a strong one against the incident wave.
                let scale = match (self.basis.free_count(), system.has_point_source()) {
                    (0, false) => norm.min(reduced.incident_norm(solution)),
                    (0, true) => norm,
                    _ => point.scale,
                };
                let residual = if norm == 0.0 { 0.0 } else { norm / scale };
                let is_done = residual <= self.target || point.solves == MOST_SOLVES;
                closing.extend(is_done.then_some((solution, scale)));
                updates.push((scale, residual, is_done));
            }
            let found = if closing.is_empty() { Vec::new() } else { self.task.find(reduced, &closing)? };
            let mut found = found.into_iter();
            for (point, (scale, residual, is_done)) in batch.iter_mut().zip(updates) {
                (point.scale, point.residual) = (scale, residual);
                point.response = if is_done { found.next() } else { None };
            }
            Ok(())
        })?;
        Ok(())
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
    fn enrich(&mut self, point: &Point<Q::Output>, residuals: &Mat<f64>, neighbours: bool) -> Result<()> {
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

    /// Closes all of `points` with one growing basis. `report` gets the share of them that is done.
    fn sweep(&mut self, points: &mut [Point<Q::Output>], report: impl Fn(f64)) -> Result<()> {
        self.basis.restart();
        let mut largest = 0.0;
        loop {
            let closeness = |point: &Point<_>| (point.residual.ln() / self.target.ln()).clamp(0.0, 1.0);
            report(points.iter().map(closeness).sum::<f64>() / points.len() as f64);
            let count = points.iter().filter(|point| point.response.is_none()).count();
            if count == 0 {
                return Ok(());
            }
            // Far from the target few wavelengths would close, and a sample of them finds the next full solve as well.
            let (is_empty, is_full) = (self.basis.free_count() == 0, self.basis.free_count() >= self.most_vectors);
            let stride = if !is_empty && !is_full && largest > 10.0 * self.target { count.div_ceil(SAMPLE) } else { 1 };
            let mut open: Vec<_> = points.iter_mut().filter(|point| point.response.is_none()).step_by(stride).collect();
            let reduced = ReducedSystem::new(&self.basis);
            self.evaluate(&reduced, &mut open)?;
            if is_full {
                self.basis.restart();
                continue;
            }
            open.retain(|point| point.response.is_none());
            let worst = (0..open.len()).max_by(|&a, &b| open[a].residual.total_cmp(&open[b].residual));
            largest = worst.map_or(0.0, |index| open[index].residual);
            let Some(worst) = worst else { continue };
            let (pick, neighbours) = (if is_empty { open.len() / 2 } else { worst }, open.len() * stride > 2);
            let point = &mut *open[pick];
            point.solves += 1;
            let residuals = reduced.residuals(&self.task.parts(&reduced, &point.sample));
            let at_wavelength =
                |error: Error| Error { message: format!("at {} nm, {}.", point.wavelength, error.message), ..error };
            self.enrich(point, &residuals, neighbours).map_err(at_wavelength)?;
        }
    }
}

/// `start` makes the first basis from its metric.
fn sweep<'a, Q: SweepTask>(
    system: &'a ScatteringSystem<'a>,
    job: &Job,
    task: Q,
    start: impl FnOnce(Vec<f64>) -> Result<ReducedBasis<'a>>,
    monitor: &'a dyn Monitor,
) -> Result<SweepResult<Q::Output>> {
    /// The share of a job's time that goes into its matrices.
    const SET_UP: f64 = 0.25;
    let (scene, problem) = (system.scene, system.scene.problem);
    let point = |&index: &usize| {
        let (wavelength, sample) = (problem.wavelengths[index], scene.sample(index));
        Point { wavelength, sample, scale: 0.0, solves: 0, residual: 1.0, response: None }
    };
    let mut points: Vec<_> = job.samples.iter().map(point).collect();
    let (energy, amplification) = (EnergyNorm::new(system), if scene.is_coupled() { COUPLED_ERROR } else { 1.0 });
    let mut sweeper = Sweeper {
        basis: start(energy.diagonal(&points[points.len() / 2].sample))?,
        energy,
        solver: &FullSolver::new(system, job.tolerance),
        task,
        most_vectors: job.most_vectors,
        target: job.tolerance / (2.0 * amplification),
        factorizations: 0,
    };
    let size = if problem.method.sweep == Sweep::Every { 1 } else { points.len() };
    let groups = points.len().div_ceil(size) as f64;
    for (index, group) in points.chunks_mut(size).enumerate() {
        sweeper.sweep(group, |share| monitor.progress(SET_UP + (1.0 - SET_UP) * (index as f64 + share) / groups))?;
    }
    // Cross sections are squares, so they take twice the error of the interpolation.
    let floor = if system.knots.interpolates() { 2.0 * INTERPOLATION_SHARE * job.tolerance } else { 0.0 };
    let floored = |point: Point<_>| Some((point.response?, (amplification * point.residual).max(floor)));
    let found = points.into_iter().filter_map(floored).collect();
    Ok(SweepResult { found, factorizations: sweeper.factorizations, iterations: sweeper.solver.steps() })
}
