//! All bodies at one wavelength, and the outer iteration on their traces.
//!
//! The traces x of the scattered field give loads by the Green's integral G, and the bodies answer those by S. So
//! `(1 - S G) x = S e` for the incident load e.

use super::coupling::Coupling;
use super::{MOST_OUTER_STEPS, Model, Work};
use crate::fem::{Inverse, Load, TermWeights};
use crate::layout::Task;
use crate::problem::{Boundary, Outer, PlanarResult};
use oseen_numerics::iteration::{Stop, fixed_point, gmres};
use oseen_numerics::{Code, Complex64, Error, Result, parallel};

/// One vector for each member.
pub type Vectors = Vec<Vec<Complex64>>;

/// Both lists are empty if nothing scatters.
#[derive(Default)]
pub struct Solution {
    pub fields: Vectors,
    pub loads: Vec<Load>,
    /// What an unfinished iteration or a reduced basis may add to the error.
    pub error: f64,
}

pub struct HelmholtzSystem<'a> {
    pub(super) model: &'a Model,
    pub(super) task: &'a Task<'a>,
    pub(super) sample: usize,
    pub(super) weights: TermWeights,
    pub(super) coupling: Coupling<'a>,
    pub(super) incident: Vec<Load>,
}

impl<'a> HelmholtzSystem<'a> {
    pub fn new(model: &'a Model, task: &'a Task, sample: usize) -> Result<Self> {
        let weights = TermWeights::new(task.problem, sample, task.method.boundary, model.radius);
        let incident = parallel::map(model.members.iter().enumerate(), |(index, member)| {
            let body = model.body(index);
            body.load(&task.problem.source.excitation(weights.k, member.pose, &body.surface.points), &[])
        });
        Ok(Self { model, task, sample, coupling: Coupling::new(model, weights.k)?, weights, incident })
    }

    pub(super) fn traces(&self, fields: &Vectors) -> Vectors {
        parallel::map(fields.iter().enumerate(), |(index, field)| self.model.body(index).traces(&self.weights, field))
    }

    pub(super) fn sources(&self, fields: &Vectors) -> Vectors {
        self.traces(fields).iter().enumerate().map(|(index, traces)| self.model.body(index).sources(traces)).collect()
    }

    /// The loads that the traces of all members, end to end, cause.
    fn feedback(&self, mut traces: &[Complex64]) -> Vec<Load> {
        let own = |load: &Load| traces.split_off(..2 * load.value.len()).expect("each member has traces").to_vec();
        self.coupling.loads(&self.incident.iter().map(own).collect::<Vectors>())
    }

    fn respond(&self, inverses: &[Inverse], loads: &[Load], work: &mut Work) -> Result<Vectors> {
        let solved = parallel::try_map(self.model.members.iter().zip(loads), |(member, load)| {
            let vector = self.model.bodies[member.body].right_side(&self.weights, load);
            inverses[member.body].solve(vector)
        })?;
        work.iterations += solved.iter().map(|(_, steps)| steps).sum::<usize>();
        Ok(solved.into_iter().map(|(field, _)| field).collect())
    }

    /// Also returns the inverse of each body.
    pub fn solve(&self, work: &mut Work) -> Result<(Solution, Vec<Inverse>)> {
        let Task { problem, method, .. } = self.task;
        if problem.is_invisible(self.sample) {
            return Ok((Solution::default(), Vec::new()));
        }
        // What a small particle radiates is smaller than its traces by kr.
        let faintness = (self.weights.k * self.task.size).min(1.0);
        let tolerance = (1e-4 * self.task.tolerance * faintness).max(1e-14);
        let inverses =
            parallel::try_map(&self.model.bodies, |body| Inverse::new(body, &self.weights, method.solver, tolerance))?;
        work.factorizations += inverses.iter().filter(|inverse| matches!(inverse, Inverse::Direct(_))).count();
        let (mut loads, mut error) = (self.incident.clone(), 0.0);
        if method.boundary == Boundary::Rbci {
            let start = self.traces(&self.respond(&inverses, &loads, work)?).concat();
            let apply = |traces: &[Complex64]| {
                let echo = self.traces(&self.respond(&inverses, &self.feedback(traces), work)?).concat();
                Ok(traces.iter().zip(echo).map(|(trace, echo)| trace - echo).collect())
            };
            let stop = Stop { tolerance, max_iterations: MOST_OUTER_STEPS };
            let outcome = match method.outer {
                Outer::Gmres => gmres(apply, &start, stop)?,
                Outer::FixedPoint => fixed_point(apply, &start, stop)?,
            };
            if method.outer == Outer::FixedPoint && outcome.residual > tolerance {
                let message = format!(
                    "The fixed-point iteration does not converge at {} nm: after {} steps its residual is {:.1e}. Use \
                     method.outer \"gmres\".",
                    problem.wavelengths[self.sample], outcome.iterations, outcome.residual
                );
                return Err(Error::new(Code::NotConverged, message));
            }
            work.iterations += outcome.iterations;
            error = 100.0 * outcome.residual / faintness;
            loads
                .iter_mut()
                .zip(self.feedback(&outcome.solution))
                .for_each(|(load, more)| load.add(Complex64::ONE, &more));
        }
        Ok((Solution { fields: self.respond(&inverses, &loads, work)?, loads, error }, inverses))
    }

    /// All that the problem asks for. Its estimates hold only the error of the algebra.
    pub fn result(&self, solution: &Solution) -> Result<PlanarResult> {
        let problem = self.task.problem;
        let mut result = self.powers(solution, &problem.angles)?;
        result.field = self.fields(solution, &problem.probes);
        (result.error_estimate, result.field_error_estimate) = (solution.error, solution.error);
        result.checked(problem.wavelengths[self.sample])
    }

    /// Absorption, scattering and the pattern.
    pub fn powers(&self, Solution { fields, loads, .. }: &Solution, angles: &[f64]) -> Result<PlanarResult> {
        let mut absorbed = vec![0.0; self.task.problem.region_count()];
        for ((member, field), load) in self.model.members.iter().zip(fields).zip(loads) {
            let body = &self.model.bodies[member.body];
            body.absorb(&self.weights, &body.total(field, load), &mut absorbed[member.first_region..]);
        }
        PlanarResult::new(
            self.task.problem,
            self.weights.k,
            &absorbed,
            self.coupling.expansions(&self.sources(fields)),
            angles,
        )
    }
}
