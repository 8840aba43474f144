//! The quasi-static polarisability, by nodal tetrahedra. See docs/polarizability.md.

mod exterior;
mod sweep;
mod system;

use crate::problem::Geometry;
use oseen_adapt::control::{Assessment, Level, Refinable, Refined, Schedule, refine};
use oseen_adapt::estimate::Convergence;
use oseen_elements::{nodal::NodalSpace, space::EdgeSpace};
use oseen_geometry::Shape;
use oseen_mesh::Mesh;
use oseen_mesh::solid::{Layer, Layout, Sizing};
use oseen_numerics::dense::norm;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result};
use serde::{Deserialize, Serialize};
use sweep::Response;
use system::PotentialSystem;

/// Stands for a perfect conductor and for any larger |eps|, which changes the result by about its inverse.
const CONDUCTOR: f64 = 1e10;
/// [`Schedule::gains`] without and with sharp edges. There the error falls only as a power of the smallest cell.
const GAINS: [[f64; 2]; 2] = [[100.0; 2], [16.0, 4.0]];
/// The relative error of round-off, and of the permittivity that stands for a conductor.
const FLOOR: f64 = 1e-9;
/// Past this even the count of the unknowns takes seconds.
const MOST_CELLS: f64 = 2e5;

#[oseen_numerics::wire("StaticProblem")]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub geometry: Geometry,
    /// For each sample and each layer or region, relative to the medium. `None` is a perfect conductor.
    pub eps: Vec<Vec<Option<Complex64>>>,
    pub tolerance: f64,
    pub memory_limit: f64,
}

/// The result for one sample.
#[oseen_numerics::wire]
#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TensorResult {
    /// By rows, in nm³ and in the particle's own axes.
    pub tensor: [Complex64; 9],
    pub error_estimate: f64,
}

#[oseen_numerics::wire]
#[derive(Default, Serialize)]
pub struct Solution {
    pub lines: Vec<TensorResult>,
    /// Why the tolerance is missed, with the remedy, if it is.
    pub obstacle: Option<String>,
    /// These three are those of the largest system.
    pub unknowns: usize,
    pub order: usize,
    pub cells: usize,
    pub iterations: usize,
}

enum Solid<'a> {
    Layered(Shape, &'a [f64]),
    Meshed(Mesh),
}

struct Search<'a> {
    problem: &'a Problem,
    solid: Solid<'a>,
    /// For each sample, eps in each region of the mesh but the shell.
    eps: Vec<Vec<Complex64>>,
    monitor: &'a dyn Monitor,
    /// How many levels have been solved.
    levels: f64,
    solution: Solution,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, monitor: &'a dyn Monitor) -> Result<Self> {
        let (solid, regions) = match &problem.geometry {
            Geometry::Layered { shape, radii } => (Solid::Layered(*shape, radii), (0..radii.len()).collect()),
            Geometry::Imported { mesh, is_medium } => {
                let body = mesh.tetrahedral_body(is_medium, 0b111)?;
                (Solid::Meshed(body.mesh), body.regions)
            }
        };
        let bounded = |eps: Option<Complex64>| eps.filter(|eps| eps.norm() < CONDUCTOR).unwrap_or(CONDUCTOR.into());
        let by_region = |eps: &Vec<Option<Complex64>>| regions.iter().map(|&region| bounded(eps[region])).collect();
        let eps = problem.eps.iter().map(by_region).collect();
        Ok(Self { problem, solid, eps, monitor, levels: 0.0, solution: Solution::default() })
    }

    fn schedule(&self) -> Schedule {
        match self.solid {
            // An imported mesh may be so fine that only the lowest orders fit.
            Solid::Meshed(_) => Schedule::of_orders(1, 8),
            Solid::Layered(shape, _) => {
                Schedule { gains: GAINS[usize::from(shape.has_sharp_edges())].to_vec(), ..Schedule::of_orders(3, 10) }
            }
        }
    }

    /// `None` if it has too many cells to make.
    fn mesh(&self, refinement: usize, degree: usize) -> Option<Mesh> {
        let (shape, radii) = match &self.solid {
            Solid::Meshed(mesh) => return (mesh.cells.len() as f64 <= MOST_CELLS).then(|| mesh.clone()),
            Solid::Layered(shape, radii) => (*shape, radii),
        };
        // Very long waves, which tell the mesher only where there is metal.
        let layer = |(region, &outer_radius): (usize, &f64)| Layer {
            outer_radius,
            wavenumbers: self.eps.iter().map(|eps| (eps[region] / eps[region].norm()).sqrt() * 1e-30).collect(),
        };
        let layers: Vec<_> = radii.iter().enumerate().map(layer).collect();
        let layout = Layout::new(shape, &layers, Sizing { wavenumber: 0.0, refinement, cell_size: None });
        (layout.cell_count() <= MOST_CELLS).then(|| layout.mesh(degree))
    }

    /// The bytes that one solve needs. They are unbounded if its mesh cannot be made.
    fn bytes(&self, refinement: usize, order: usize) -> f64 {
        self.mesh(refinement, 1)
            .map_or(f64::INFINITY, |mesh| system::bytes(&NodalSpace::new(EdgeSpace::new(mesh, order))))
    }

    fn excess(&self, bytes: f64) -> String {
        let [needed, limit] = [bytes, self.problem.memory_limit].map(|bytes| bytes / 1e9);
        let remedy = if matches!(self.solid, Solid::Meshed(_)) { "fewer cells" } else { "less extreme proportions" };
        if bytes.is_finite() {
            format!(
                "needs {needed:.3} GB, but the limit is {limit:.3} GB. Use {remedy}, or raise memoryLimit with configure."
            )
        } else {
            format!("needs more than {MOST_CELLS} cells. Use {remedy}.")
        }
    }
}

impl Refinable for Search<'_> {
    type Solution = Response;
    type Answer = TensorResult;

    fn solve(&mut self, Level { refinement, order }: Level, open: &[usize]) -> Result<Vec<Response>> {
        // An estimate takes two orders.
        let bytes = self.bytes(refinement, order.max(self.schedule().first_order + 1));
        if bytes > self.problem.memory_limit {
            let subject = if self.levels == 0.0 { "this problem" } else { "A finer solve" };
            return Err(Error::new(Code::TooLarge, format!("{subject} {}", self.excess(bytes))));
        }
        // Geometry and quadrature improve with the order, so that a change of order shows their errors too.
        let mesh = self.mesh(refinement, order + 4).expect("its size has been checked");
        let system = PotentialSystem::new(NodalSpace::new(EdgeSpace::new(mesh, order)))?;
        let samples: Vec<&[Complex64]> = open.iter().map(|&sample| self.eps[sample].as_slice()).collect();
        let (responses, iterations) = sweep::run(&system, &samples, self.problem.tolerance)?;
        let solution = &mut self.solution;
        solution.iterations += iterations;
        if system.nodal.size > solution.unknowns {
            (solution.unknowns, solution.order, solution.cells) =
                (system.nodal.size, order, system.nodal.space.mesh.cells.len());
        }
        // Each solve takes about as long as all before it.
        self.levels += 1.0;
        self.monitor.progress(self.levels / (self.levels + 2.0));
        Ok(responses)
    }

    /// The error is relative, in the Frobenius norm.
    fn assess(&self, _: usize, level: Level, history: &[Response]) -> Option<Assessment<TensorResult>> {
        let change =
            |pair: &[Response]| norm(&std::array::from_fn::<_, 9, _>(|i| pair[1].tensor[i] - pair[0].tensor[i]));
        let (mut changes, last) = (history.windows(2).rev().map(change), history.last()?);
        // An error that falls as order^-2, as at an edge, is order / 2 times its last change.
        let is_smooth = matches!(self.solid, Solid::Layered(Shape::Sphere { .. } | Shape::Ellipsoid { .. }, _));
        let (latest, of_latest) = (changes.next()?, if is_smooth { 1.0 } else { level.order as f64 / 2.0 });
        let convergence = Convergence { margin: 2.0, of_latest, of_earlier: 0.25 * of_latest };
        let remainder =
            changes.next().map_or(2.0 * of_latest * latest, |earlier| convergence.error_after(earlier, latest));
        let error_estimate = (remainder + last.uncertainty) / last.size().max(f64::MIN_POSITIVE) + FLOOR;
        let answer = TensorResult { tensor: last.tensor, error_estimate };
        Some(Assessment { answer, excess: error_estimate / self.problem.tolerance, is_final: false })
    }
}

pub fn polarizability(problem: &Problem, monitor: &dyn Monitor) -> Result<Solution> {
    let mut search = Search::new(problem, monitor)?;
    let schedule = search.schedule();
    let Refined { answers: lines, too_large } = refine(&mut search, &schedule, problem.eps.len())?;
    if lines.iter().any(|line| !(line.error_estimate + norm(&line.tensor)).is_finite()) {
        let message =
            "the polarisability is not finite. A material without loss may be at a resonance: give it a little.";
        return Err(Error::new(Code::NotConverged, message));
    }
    let obstacle = match (too_large, &search.solid) {
        (Some(error), _) => error.message,
        (None, Solid::Meshed(_)) => "No order can reach it on this mesh: refine the mesh, most of all at edges, or loosen the tolerance.".into(),
        (None, Solid::Layered(..)) => "No automatic mesh and order can reach it. An edge or a resonance may be too sharp: add rounding or loss, or loosen the tolerance.".into(),
    };
    let is_missed = lines.iter().any(|line| line.error_estimate > problem.tolerance);
    Ok(Solution { lines, obstacle: is_missed.then_some(obstacle), ..search.solution })
}
