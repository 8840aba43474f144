//! The sweep of a scene in its own light.

use super::basis::ReducedBasis;
use super::reduced::{ReducedSolution, ReducedSystem, times};
use super::{SweepResult, SweepTask, sweep};
use crate::job::{Job, Response, Solved};
use crate::observe::{FieldRequest, FieldSamples, Observer};
use crate::problem::Problem;
use crate::scene::{Scene, SpectralPoint};
use crate::system::ScatteringSystem;
use oseen_numerics::{Complex64, Monitor, Result};

impl SweepTask for Observer<'_> {
    type Output = (Response, FieldSamples);

    fn incident(&self, basis: &ReducedBasis, sample: &SpectralPoint) -> Vec<Complex64> {
        match basis.system.has_point_source() {
            true => vec![basis.system.dipole_amplitude(sample.k).into()],
            false => times(basis.incident.as_ref(), &basis.system.blend(sample.k)),
        }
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

pub fn run(
    problem: &Problem,
    job: Job,
    request: &FieldRequest,
    monitor: &dyn Monitor,
) -> Result<(Solved, Vec<FieldSamples>)> {
    let scene = Scene::new(problem)?;
    let system = ScatteringSystem::new(&scene, &job, request.field_values(problem, &job))?;
    let start = |metric| ReducedBasis::new(&system, metric);
    let SweepResult { found, factorizations, iterations } =
        sweep(&system, &job, Observer::new(&system, request), start, monitor)?;
    let (responses, samples) =
        found.into_iter().map(|((response, samples), residual)| (Response { residual, ..response }, samples)).unzip();
    Ok((Solved { job, responses, factorizations, iterations }, samples))
}
