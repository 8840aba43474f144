//! The solutions of one discretisation at several wavelengths.

mod coupling;
mod field;
mod reduced;
mod system;

pub use system::HelmholtzSystem;

use crate::fem::Body;
use crate::layout::{Interactions, Layout, MOST_OUTER_STEPS, MOST_SNAPSHOTS, Member, Task};
use crate::problem::{PlanarResult, Sweep};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf, sweep};
use oseen_numerics::{Result, parallel};
use reduced::ReducedBasis;

/// Fewer wavelengths do not repay a reduced basis.
const FEWEST_REDUCED: usize = 8;

/// The bodies of a layout with their matrices.
pub struct Model {
    pub bodies: Vec<Body>,
    pub members: Vec<Member>,
    pub pairs: Interactions,
    /// Of the disc of medium, if there is one.
    radius: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Work {
    pub factorizations: usize,
    pub iterations: usize,
}

impl Model {
    pub fn new(task: &Task, layout: Layout) -> Result<Self> {
        let Layout { meshes, members, pairs, order, radius, .. } = layout;
        let body = |mesh| Body::new(mesh, order, task.method.boundary, radius, task.problem.polarization);
        Ok(Self { bodies: parallel::try_map(meshes, body)?, members, pairs, radius })
    }

    /// Of a member.
    pub fn body(&self, index: usize) -> &Body {
        &self.bodies[self.members[index].body]
    }

    pub fn unknowns(&self) -> usize {
        (0..self.members.len()).map(|index| self.body(index).size()).sum()
    }

    pub fn cells(&self) -> usize {
        (0..self.members.len()).map(|index| self.body(index).mesh.cells.len()).sum()
    }

    /// A result for each sample, whose estimates hold only the error of the algebra. `advance` gets the share that is done.
    pub fn sweep(
        &self,
        task: &Task,
        samples: &[usize],
        work: &mut Work,
        advance: impl Fn(f64),
    ) -> Result<Vec<PlanarResult>> {
        let is_reduced = task.method.sweep == Sweep::Reduced && samples.len() >= FEWEST_REDUCED;
        let mut sweeper = Sweeper { model: self, task, samples, is_reduced, basis: ReducedBasis::default(), work };
        sweep(&mut sweeper, samples.len(), advance)
    }
}

struct Sweeper<'a> {
    model: &'a Model,
    task: &'a Task<'a>,
    samples: &'a [usize],
    is_reduced: bool,
    basis: ReducedBasis,
    work: &'a mut Work,
}

impl<'a> ReducedModel for Sweeper<'a> {
    type Output = PlanarResult;
    type Residual = HelmholtzSystem<'a>;
    /// A trial needs the Green's integrals at its own wavelength, which a full solve can then use.
    const TRIALS: usize = 1;

    fn solve_reduced(&self, places: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let trial = |&place: &usize| {
            let system = HelmholtzSystem::new(self.model, self.task, self.samples[place])?;
            Ok(match self.basis.solve(&system)? {
                Some(solution) => Trial::Accepted(system.result(&solution)?),
                None => Trial::Rejected { excess: f64::INFINITY, residual: system },
            })
        };
        places.iter().map(trial).collect()
    }

    fn enrich(&mut self, _: usize, system: HelmholtzSystem<'a>, _: &[usize]) -> Result<Option<PlanarResult>> {
        self.basis.inverses.clear();
        let (solution, inverses) = system.solve(self.work)?;
        if self.is_reduced && !inverses.is_empty() {
            self.basis.add(self.model, &solution.fields);
            self.basis.inverses = inverses;
        }
        system.result(&solution).map(Some)
    }
}
