//! The transition matrix of some particles: how they answer each of a set of regular waves.
//!
//! Where the sum of `a_j wave_j` falls on them, the scattered field has a source s with
//! `curl curl e - k^2 e = s`. The integral of `wave_i . s` is the entry i of `reaction * a`.

use crate::accuracy::{Excess, cost, estimate};
use crate::job::Job;
use crate::problem::Problem;
use crate::scene::Scene;
pub use crate::scene::Silhouette;
use crate::sweep::wave_knots;
pub use crate::sweep::{SweepResult, Transition, Waves};
use crate::symmetry::Parity;
use oseen_adapt::control::Level;
use oseen_adapt::estimate::Convergence;
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::waves::{ScaledWaves, SphericalWave};
use oseen_numerics::dense::{Mat, MatMut, product};
use oseen_numerics::legendre::Legendre;
use oseen_numerics::{Monitor, Result, parallel};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Vectors of the reduced basis that each wave may add to those of a single one.
const VECTORS_PER_WAVE: usize = 8;
/// Jobs that are started together.
const MOST_JOBS: usize = 24;

/// The particles of a problem, taken as one.
pub struct Scatterer<'a>(Scene<'a>);

impl<'a> Scatterer<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        Scene::new(problem).map(Self)
    }

    /// The coordinates of the waves, among the user's.
    pub fn frame(&self) -> Placement {
        self.0.frame
    }

    /// The planes of those coordinates in which the waves must have a parity, as bits.
    pub fn mirrors(&self) -> usize {
        self.0.mirrors
    }

    /// Of a sphere about their origin that holds it.
    pub fn radius(&self) -> f64 {
        let Scene { bodies, objects, .. } = &self.0;
        bodies.iter().map(|it| it.placement.centre.length() + objects[it.kind].outer_radius()).fold(0.0, f64::max)
    }

    /// Half the width of its thinnest particle.
    pub fn least_radius(&self) -> f64 {
        self.0.objects.iter().map(|object| object.radius).fold(f64::MAX, f64::min)
    }

    pub fn is_imported(&self) -> bool {
        self.0.imported().is_some()
    }

    /// Whether a built-in shape with a sharp edge holds a metal.
    pub fn has_metal_edge(&self) -> bool {
        let is_metal = |material: &crate::problem::Material| material.eps.iter().any(|eps| eps.re < 0.0);
        self.0.objects.iter().any(|it| it.has_sharp_core() && it.kind.materials.iter().flatten().any(is_metal))
    }

    /// The sum of the particles' geometric cross sections along one of the user's directions.
    pub fn shadow(&self, direction: Vec3) -> f64 {
        self.0.shadow_along(direction)
    }

    pub fn silhouette(&self) -> Silhouette {
        Silhouette::new(&self.0)
    }

    /// How its answer converges with the order, at the wavelength of that index.
    pub fn convergence(&self, index: usize) -> Convergence {
        estimate::convergence(&self.0, index)
    }
}

/// Spherical waves about the origin that share a parity, or combinations of them.
pub struct SphericalWaves {
    pub walls: usize,
    pub waves: Vec<SphericalWave>,
    pub weights: Vec<f64>,
    pub scaled: ScaledWaves,
    pub combinations: Option<Mat<f64>>,
}

impl SphericalWaves {
    /// All that have some electric `walls` among some `mirrors`, for particles within a radius. `weights` go by degree.
    pub fn of_parity(problem: &Problem, [mirrors, walls]: [usize; 2], radius: f64, weights: &[f64]) -> Self {
        let classes = (0..8).filter(|class| class & mirrors == walls);
        let waves: Vec<_> = classes.flat_map(|class| SphericalWave::all(weights.len(), class)).collect();
        let product = problem.wavenumbers().fold(f64::MAX, f64::min) * problem.wavenumbers().fold(0.0, f64::max);
        let scaled = ScaledWaves { radius, reference: product.sqrt(), legendre: Legendre::new(weights.len()) };
        Self {
            walls,
            weights: waves.iter().map(|wave| weights[wave.l - 1]).collect(),
            waves,
            scaled,
            combinations: None,
        }
    }
}

impl Waves for SphericalWaves {
    fn electric_walls(&self) -> usize {
        self.walls
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The n-th derivative of `sin(k r) / (k r)` with respect to k^2 is at most `(r^2 / 6)^n`.
    fn variation(&self) -> f64 {
        self.scaled.radius.powi(2) / 6.0
    }

    fn fields(&self, point: Vec3, wavenumbers: &[f64]) -> Vec<(Vec3, Vec3)> {
        self.scaled.fields(&self.waves, point, wavenumbers)
    }

    fn mix(&self, mut columns: MatMut<'_, f64>) {
        if let Some(combinations) = &self.combinations {
            let mixed = product(columns.as_ref(), combinations.as_ref());
            columns.copy_from(mixed);
        }
    }
}

/// The jobs of one mesh and order at some wavelengths, or else what one would need beyond a limit.
///
/// The problem is [`Problem::unlit`], and the waves have a parity in the mirror planes of its [`Scatterer`].
pub fn jobs(
    problem: &Problem,
    waves: &dyn Waves,
    level: Level,
    samples: &[usize],
    tolerance: f64,
    memory_limit: f64,
) -> Result<cost::Affordable> {
    let parity = Parity::with_electric_walls(waves.electric_walls());
    let wanted = cost::Wanted::from([(parity, samples.to_vec())]);
    let widened = |mut job: Job| {
        let (count, samples) = (waves.weights().len(), job.samples.len());
        let given = 2 * count * wave_knots(problem, &job, waves).points.len();
        job.most_vectors += VECTORS_PER_WAVE * count;
        let vectors = (given + (job.most_vectors + 8 * count).min(8 * count * samples)) as f64;
        // The vectors with their images and projections, and the results.
        job.bytes += vectors * (60.0 * job.unknowns as f64 + 500.0 * vectors) + (32 * count * count * samples) as f64;
        if job.bytes > memory_limit { Err(Excess::Bytes(job.bytes)) } else { Ok(job) }
    };
    let plain = cost::jobs(&Scene::new(problem)?, level, &wanted, tolerance, memory_limit)?;
    Ok(plain.and_then(|jobs| jobs.into_iter().map(widened).collect()))
}

/// Counts the progress of one job toward that of all.
struct JobProgress<'a> {
    monitor: &'a dyn Monitor,
    size: usize,
    own: AtomicUsize,
    /// Of all jobs.
    done: &'a AtomicUsize,
    total: usize,
}

impl Monitor for JobProgress<'_> {
    fn progress(&self, fraction: f64) {
        let now = (fraction * self.size as f64) as usize;
        let step = now.saturating_sub(self.own.fetch_max(now, Ordering::Relaxed));
        self.monitor.progress((self.done.fetch_add(step, Ordering::Relaxed) + step) as f64 / self.total as f64);
    }
}

/// One of the [`jobs`], with what it was made for.
pub struct Task<'a> {
    pub problem: &'a Problem,
    pub waves: &'a dyn Waves,
    pub job: Job,
}

/// How many of some tasks may run side by side.
pub fn at_once(tasks: &[Task], memory_limit: f64) -> usize {
    ((memory_limit / tasks.iter().map(|task| task.job.bytes).fold(1.0, f64::max)) as usize).clamp(1, MOST_JOBS)
}

pub fn run(tasks: &[Task], at_once: usize, monitor: &dyn Monitor) -> Result<Vec<SweepResult<Transition>>> {
    let (done, total, mut all) = (AtomicUsize::new(0), tasks.iter().map(|task| task.job.unknowns).sum(), Vec::new());
    for batch in tasks.chunks(at_once) {
        all.extend(parallel::try_map(batch, |Task { problem, waves, job }| {
            let share = JobProgress { monitor, size: job.unknowns, own: AtomicUsize::new(0), done: &done, total };
            crate::sweep::run_waves(&Scene::new(problem)?, job, *waves, &share)
        })?);
    }
    Ok(all)
}
