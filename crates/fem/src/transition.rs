//! The transition matrix of one particle: how it answers each of a set of regular waves.
//!
//! Where the sum of `a_j wave_j` falls on the particle, the scattered field has a source s with
//! `curl curl e - k^2 e = s`. The integral of `wave_i . s` is the entry i of `reaction * a`.

use crate::accuracy::{Excess, cost, estimate};
use crate::job::Job;
use crate::problem::Problem;
use crate::scene::Scene;
pub use crate::sweep::Swept;
use crate::symmetry::Parity;
use crate::system::INTERPOLATION_SHARE;
use oseen_mesh::Vec3;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Mat, MatMut};
use oseen_numerics::{Complex64, Monitor, Result};

/// Vectors of the reduced basis that each wave may add to those of a single one.
const VECTORS_PER_WAVE: usize = 8;

/// Real solutions of Maxwell's equations in the medium, which share a parity and are entire in k^2.
pub trait Waves: Sync {
    /// The coordinate planes in which `E(R x) = -R E(x)`, as bits. In the others the sign is positive.
    fn electric_walls(&self) -> usize;

    /// For each wave, how much its residual counts in the sweep.
    fn weights(&self) -> &[f64];

    /// The largest distance of the particle from its centre.
    fn reach(&self) -> f64;

    /// (E, curl E) of as many fields as there are waves, at each wavenumber in turn.
    fn fields(&self, point: Vec3, wavenumbers: &[f64]) -> Vec<(Vec3, Vec3)>;

    /// Replaces columns that stand for those fields by the combinations of them that are the waves.
    fn mix(&self, columns: MatMut<'_, f64>);
}

/// At one wavelength.
pub struct Transition {
    pub reaction: Mat<Complex64>,
    /// `conj(a) . loss a` is the integral of `Im (|curl E|^2 / mu - k^2 eps |E|^2)`.
    pub loss: Mat<Complex64>,
}

/// The values of k^2 at which the waves are projected.
pub(crate) fn knots(problem: &Problem, job: &Job, waves: &dyn Waves) -> Knots {
    let squares: Vec<f64> = job.samples.iter().map(|&index| problem.wavenumber(index).powi(2)).collect();
    // The n-th derivative of sin(k r) / (k r) with respect to k^2 is at most (r^2 / 6)^n.
    Knots::new(&squares, waves.reach().powi(2) / 6.0, INTERPOLATION_SHARE * job.tolerance)
}

/// The jobs of one mesh and order at some wavelengths, or else what one would need beyond a limit.
///
/// The problem holds one built-in particle, at the origin and along the axes. Its light plays no part.
pub fn jobs(
    (problem, waves): (&Problem, &dyn Waves),
    level: (usize, usize),
    (samples, tolerance): (&[usize], f64),
    memory_limit: f64,
) -> Result<cost::Affordable> {
    let parity = Parity::with_electric_walls(waves.electric_walls());
    let wanted = cost::Wanted::from([(parity, samples.to_vec())]);
    let widened = |mut job: Job| {
        let (count, samples) = (waves.weights().len(), job.samples.len());
        let given = 2 * count * knots(problem, &job, waves).points.len();
        job.most_vectors += VECTORS_PER_WAVE * count;
        let vectors = (given + (job.most_vectors + 8 * count).min(8 * count * samples)) as f64;
        // The vectors with their images and projections, and the results.
        job.bytes += vectors * (60.0 * job.unknowns as f64 + 500.0 * vectors) + (32 * count * count * samples) as f64;
        if job.bytes > memory_limit { Err(Excess::Bytes(job.bytes)) } else { Ok(job) }
    };
    let plain = cost::jobs(&Scene::new(problem)?, level, (&wanted, tolerance), memory_limit)?;
    Ok(plain.and_then(|jobs| jobs.into_iter().map(widened).collect()))
}

pub fn run((problem, waves): (&Problem, &dyn Waves), job: &Job, monitor: &dyn Monitor) -> Result<Swept<Transition>> {
    crate::sweep::run_waves(&Scene::new(problem)?, job, waves, monitor)
}

/// The error of a figure at one wavelength, from its last two changes between successive orders.
pub fn error_after(changes: [f64; 2], problem: &Problem, index: usize) -> Result<f64> {
    Ok(estimate::error_after(changes, &Scene::new(problem)?, index))
}
