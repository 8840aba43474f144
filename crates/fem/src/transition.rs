//! The transition matrix of one particle: how it answers each of a set of regular waves.
//!
//! Where the sum of `a_j wave_j` falls on the particle, the scattered field has a source s with
//! `curl curl e - k^2 e = s`. The integral of `wave_i . s` is the entry i of `reaction * a`.

use crate::accuracy::{Excess, cost, estimate};
use crate::job::Job;
use crate::problem::Problem;
use crate::scene::Scene;
use crate::sweep::wave_knots;
pub use crate::sweep::{SweepResult, Transition, Waves};
use crate::symmetry::Parity;
use oseen_adapt::control::Level;
use oseen_adapt::estimate::Convergence;
use oseen_numerics::{Monitor, Result};

/// Vectors of the reduced basis that each wave may add to those of a single one.
const VECTORS_PER_WAVE: usize = 8;

/// The jobs of one mesh and order at some wavelengths, or else what one would need beyond a limit.
///
/// The problem holds one built-in particle, at the origin and along the axes. Its light plays no part.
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

pub fn run(problem: &Problem, waves: &dyn Waves, job: &Job, monitor: &dyn Monitor) -> Result<SweepResult<Transition>> {
    crate::sweep::run_waves(&Scene::new(problem)?, job, waves, monitor)
}

/// How the particle's answer converges with the order, at the wavelength of that index.
pub fn convergence(problem: &Problem, index: usize) -> Result<Convergence> {
    Ok(estimate::convergence(&Scene::new(problem)?, index))
}
