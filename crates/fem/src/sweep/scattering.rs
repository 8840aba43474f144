//! The sweep of a scene in its own lights.

use super::basis::ReducedBasis;
use super::reduced::{ReducedSolution, ReducedSystem, times};
use super::{SweepResult, SweepTask, sweep};
use crate::job::{CoarseBasis, Job, Response, Solved};
use crate::observe::{FieldRequest, FieldSamples, Observer};
use crate::problem::Problem;
use crate::scene::{Scene, SpectralPoint};
use crate::system::ScatteringSystem;
use oseen_numerics::{Complex64, Monitor, Result};
use serde::Serialize;
use std::collections::BTreeSet;

/// The given coordinates of one light.
fn incident(basis: &ReducedBasis, light: usize, k: f64) -> Vec<Complex64> {
    let (system, blend) = (basis.system, basis.system.blend(k));
    match system.point_source_count() {
        0 => times(basis.incident.subcols(light * blend.len(), blend.len()), &blend),
        count => (0..count).map(|other| (f64::from(other == light) * system.dipole_amplitude(k)).into()).collect(),
    }
}

impl SweepTask for Observer<'_> {
    type Output = (Response, FieldSamples);
    const KEEPS_SPAN: bool = true;

    fn incident(&self, basis: &ReducedBasis, sample: &SpectralPoint) -> Vec<Complex64> {
        incident(basis, basis.system.scene.lights[sample.index], sample.k)
    }

    /// One for each light of that wavelength.
    fn parts<'s>(&self, reduced: &ReducedSystem, sample: &'s SpectralPoint) -> Vec<ReducedSolution<'s>> {
        let scene = reduced.basis.system.scene;
        let twins = (0..scene.lights.len()).filter(|&other| scene.problem.wavenumber(other) == sample.k);
        let lights: BTreeSet<usize> = twins.map(|other| scene.lights[other]).collect();
        let unsolved = |light: usize| reduced.unsolved(sample, incident(reduced.basis, light, sample.k));
        reduced.solve(lights.into_iter().map(unsolved).collect())
    }

    fn find(&self, reduced: &ReducedSystem, closing: &[(&ReducedSolution, f64)]) -> Result<Vec<Self::Output>> {
        let states = reduced.states(&closing.iter().map(|pair| pair.0).collect::<Vec<_>>());
        let with_gross = |((response, samples), &(solution, scale)): (Self::Output, &(&ReducedSolution, f64))| {
            let gross = self.gross(solution.sample.k, scale * reduced.incident_norm(solution));
            (Response { gross, ..response }, samples)
        };
        Ok(self.observe(&states)?.into_iter().zip(closing).map(with_gross).collect())
    }
}

/// What a job gives.
#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct JobOutput {
    pub solved: Solved,
    /// One for each of its samples, if any were requested.
    pub fields: Vec<FieldSamples>,
    pub basis: CoarseBasis,
}

/// `coarse` is the basis of the job's predecessor.
pub fn run(
    problem: &Problem,
    job: Job,
    coarse: Option<&CoarseBasis>,
    request: &FieldRequest,
    monitor: &dyn Monitor,
) -> Result<JobOutput> {
    let scene = Scene::new(problem)?;
    let system = ScatteringSystem::new(&scene, &job, request.field_values(problem, &job))?;
    let start = |metric| ReducedBasis::new(&system, metric);
    let SweepResult { found, factorizations, iterations, span, snapshots } =
        sweep(&system, &job, Observer::new(&system, request), start, coarse, monitor)?;
    let (responses, mut fields): (_, Vec<_>) =
        found.into_iter().map(|((response, fields), residual)| (Response { residual, ..response }, fields)).unzip();
    if request.is_empty() {
        fields.clear();
    }
    let vectors = (0..span.ncols()).map(|index| span.col_as_slice(index).to_vec()).collect();
    let basis = CoarseBasis { order: job.order, snapshots, vectors };
    Ok(JobOutput { solved: Solved { job, responses, factorizations, iterations }, fields, basis })
}
