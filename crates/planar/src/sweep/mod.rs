//! The solutions of one discretisation at several wavelengths.

mod coupling;
mod field;
mod reduced;
mod system;

pub use system::HelmholtzSystem;

use crate::fem::Body;
use crate::layout::{Layout, Links, MOST_OUTER_STEPS, MOST_SNAPSHOTS, Member, Task};
use crate::problem::{PlanarResult, Sweep};
use oseen_numerics::{Result, parallel};
use reduced::Basis;

/// Fewer wavelengths do not repay a reduced basis.
const FEWEST_REDUCED: usize = 8;

/// The bodies of a layout with their matrices.
pub struct Model {
    pub bodies: Vec<Body>,
    pub members: Vec<Member>,
    pub links: Links,
    /// Of the disc of medium, if there is one.
    radius: f64,
}

#[derive(Clone, Copy, Default)]
pub struct Work {
    pub factorizations: usize,
    pub iterations: usize,
}

/// The indices up to `count`, such that each early part of the list is spread over the whole range.
fn coarse_to_fine(count: usize) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_by_key(|&index| (index != count - 1, index.reverse_bits()));
    indices
}

impl Model {
    pub fn new(task: &Task, layout: Layout) -> Result<Self> {
        let Layout { meshes, members, links, order, radius, .. } = layout;
        let body = |mesh| Body::new(mesh, order, task.method.boundary, radius, task.problem.polarization);
        Ok(Self { bodies: parallel::try_map(meshes, body)?, members, links, radius })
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

    /// A line for each sample, whose estimates hold only the error of the algebra. `advance` gets the share that is done.
    pub fn sweep(
        &self,
        task: &Task,
        samples: &[usize],
        work: &mut Work,
        advance: impl Fn(f64),
    ) -> Result<Vec<PlanarResult>> {
        let is_reduced = task.method.sweep == Sweep::Reduced && samples.len() >= FEWEST_REDUCED;
        let (mut basis, mut lines) = (Basis::default(), vec![None; samples.len()]);
        for (done, index) in coarse_to_fine(samples.len()).into_iter().enumerate() {
            let system = HelmholtzSystem::new(self, task, samples[index])?;
            let solution = match basis.solve(&system)? {
                Some(solution) => solution,
                None => {
                    basis.inverses.clear();
                    let (solution, inverses) = system.solve(work)?;
                    if is_reduced && !inverses.is_empty() {
                        basis.add(self, &solution.fields);
                        basis.inverses = inverses;
                    }
                    solution
                }
            };
            let mut line = system.powers(&solution, &task.problem.angles)?;
            line.field = system.fields(&solution, &task.problem.probes);
            (line.error_estimate, line.field_error_estimate) = (solution.error, solution.error);
            lines[index] = Some(line.checked(task.problem.wavelengths[samples[index]])?);
            advance((done + 1) as f64 / samples.len() as f64);
        }
        Ok(lines.into_iter().flatten().collect())
    }
}
