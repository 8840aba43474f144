//! The sweep of a scene in its own light.

use super::reduced::{Reduced, Solution, times};
use super::subspace::Subspace;
use super::{Quest, Swept, sweep};
use crate::job::{Job, Response, Seen, Solved, View};
use crate::observe::Observer;
use crate::problem::Problem;
use crate::scene::{Sample, Scene};
use crate::system::System;
use oseen_numerics::{Complex64, Monitor, Result};

impl Quest for Observer<'_> {
    type Found = (Response, Seen);

    fn incident(&self, subspace: &Subspace, sample: &Sample) -> Vec<Complex64> {
        match subspace.system.dipole {
            Some(_) => vec![subspace.system.dipole_amplitude(sample.k).into()],
            None => times(subspace.incident.as_ref(), &subspace.system.blend(sample.k)),
        }
    }

    fn find(&self, reduced: &Reduced, closing: &[(&Solution, f64)]) -> Result<Vec<Self::Found>> {
        let states = reduced.states(&closing.iter().map(|pair| pair.0).collect::<Vec<_>>());
        let with_gross = |((response, seen), &(solution, scale)): (Self::Found, &(&Solution, f64))| {
            let gross = self.gross(solution.sample.k, scale * reduced.incident_norm(solution));
            (Response { gross, ..response }, seen)
        };
        Ok(self.observe(&states)?.into_iter().zip(closing).map(with_gross).collect())
    }
}

pub fn run(problem: &Problem, job: Job, view: &View, monitor: &dyn Monitor) -> Result<(Solved, Vec<Seen>)> {
    let scene = Scene::new(problem)?;
    let system = System::new(&scene, &job)?;
    let start = |metric| Subspace::new(&system, metric);
    let Swept { found, factorizations, iterations } =
        sweep((&system, &job), Observer::new(&system, view)?, start, monitor)?;
    let (responses, seen) =
        found.into_iter().map(|((response, seen), residual)| (Response { residual, ..response }, seen)).unzip();
    Ok((Solved { job, responses, factorizations, iterations }, seen))
}
