//! The sweep of a scene in its own lights.

use super::basis::ReducedBasis;
use super::reduced::{ReducedSolution, ReducedSystem, times};
use super::{SweepResult, SweepTask, sweep};
use crate::job::{CoarseBasis, Job, Response, Solved};
use crate::observe::{FieldRequest, FieldSamples, Observer};
use crate::problem::Problem;
use crate::scene::{Scene, SpectralPoint};
use crate::system::ScatteringSystem;
use oseen_numerics::dense::Scalar;
use oseen_numerics::{Complex64, Monitor, Result};
use serde::Serialize;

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

    /// With scrambled phases, the residuals of the parts of the light add up in quadrature.
    fn incident(&self, basis: &ReducedBasis, sample: &SpectralPoint) -> Vec<Complex64> {
        let mut sum = incident(basis, 0, sample.k);
        for light in 1..basis.system.backgrounds.len() {
            let phase = Complex64::cis((light * (light + sample.index)) as f64 * 5f64.sqrt());
            Complex64::add_scaled(&mut sum, phase, &incident(basis, light, sample.k));
        }
        sum
    }

    /// One for each part of the light.
    fn parts<'s>(&self, reduced: &ReducedSystem, sample: &'s SpectralPoint) -> Vec<ReducedSolution<'s>> {
        let unsolved = |light: usize| reduced.unsolved(sample, incident(reduced.basis, light, sample.k));
        reduced.solve((0..reduced.basis.system.backgrounds.len()).map(unsolved).collect())
    }

    fn find(&self, reduced: &ReducedSystem, closing: &[(&ReducedSolution, f64)]) -> Result<Vec<Self::Output>> {
        let states = if reduced.basis.system.backgrounds.len() == 1 {
            reduced.states(&closing.iter().map(|pair| pair.0).collect::<Vec<_>>())
        } else {
            let parts: Vec<_> = closing.iter().flat_map(|pair| self.parts(reduced, pair.0.sample)).collect();
            reduced.states(&parts.iter().collect::<Vec<_>>())
        };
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
