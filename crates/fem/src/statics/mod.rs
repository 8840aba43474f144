//! The quasi-static polarisability, by nodal tetrahedra. See docs/polarizability.md.
//!
//! The order rises, and then a built-in shape is refined, each time for the wavelengths that still miss the tolerance.

mod estimate;
mod exterior;
mod sweep;
mod system;

use crate::problem::Geometry;
use oseen_elements::{nodal::NodalSpace, space::EdgeSpace};
use oseen_geometry::Shape;
use oseen_mesh::Mesh;
use oseen_mesh::solid::{Layer, Layout, Sizing};
use oseen_numerics::{Code, Complex64, Error, Monitor, Result};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use sweep::Response;
use system::PotentialSystem;

/// Stands for a perfect conductor and for any larger |eps|, which changes the result by about its inverse.
const CONDUCTOR: f64 = 1e10;
const MOST_REFINEMENTS: usize = 2;
/// The most that refinement is likely to gain. A wavelength that needs more is reported without it.
const REACH: f64 = 100.0;
/// What each refinement gains at a sharp edge, where the error falls only as a power of the smallest cell.
const SHARP_GAIN: f64 = 4.0;
/// Past this even the count of the unknowns takes seconds.
const MOST_CELLS: f64 = 2e5;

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
#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct TensorResult {
    /// By rows, in nm³ and in the particle's own axes.
    pub tensor: [Complex64; 9],
    pub error_estimate: f64,
}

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
    /// The samples that still miss the tolerance.
    open: Vec<usize>,
    solution: Solution,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem) -> Result<Self> {
        let (solid, regions) = match &problem.geometry {
            Geometry::Layered { shape, radii } => (Solid::Layered(*shape, radii), (0..radii.len()).collect()),
            Geometry::Imported { mesh, is_medium } => {
                let body = mesh.tetrahedral_body(is_medium, 0b111)?;
                (Solid::Meshed(body.mesh), body.regions)
            }
        };
        let bounded = |eps: Option<Complex64>| eps.filter(|eps| eps.norm() < CONDUCTOR).unwrap_or(CONDUCTOR.into());
        let by_region = |eps: &Vec<Option<Complex64>>| regions.iter().map(|&region| bounded(eps[region])).collect();
        let lines = vec![TensorResult { error_estimate: f64::INFINITY, ..TensorResult::default() }; problem.eps.len()];
        let (eps, open) = (problem.eps.iter().map(by_region).collect(), (0..lines.len()).collect());
        Ok(Self { problem, solid, eps, open, solution: Solution { lines, ..Solution::default() } })
    }

    /// The orders that are tried on one mesh. An imported mesh may be so fine that only the lowest fit.
    fn orders(&self) -> RangeInclusive<usize> {
        if matches!(self.solid, Solid::Meshed(_)) { 1..=8 } else { 3..=10 }
    }

    /// Whether the field may be singular, so that the error falls only as a power of the order.
    fn has_edges(&self) -> bool {
        !matches!(self.solid, Solid::Layered(Shape::Sphere { .. } | Shape::Ellipsoid { .. }, _))
    }

    /// The most that the refinements after this one are likely to gain.
    fn reach(&self, refinement: usize) -> f64 {
        match self.solid {
            Solid::Layered(shape, _) if shape.has_sharp_edges() => {
                SHARP_GAIN.powi((MOST_REFINEMENTS - refinement) as i32)
            }
            _ => REACH,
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

    /// The responses of the open samples.
    fn solve(&mut self, refinement: usize, order: usize) -> Result<Vec<Response>> {
        // Geometry and quadrature improve with the order, so that a change of order shows their errors too.
        let mesh = self.mesh(refinement, order + 4).expect("its size has been checked");
        let system = PotentialSystem::new(NodalSpace::new(EdgeSpace::new(mesh, order)))?;
        let samples: Vec<&[Complex64]> = self.open.iter().map(|&sample| self.eps[sample].as_slice()).collect();
        let (responses, iterations) = sweep::run(&system, &samples, self.problem.tolerance)?;
        let solution = &mut self.solution;
        solution.iterations += iterations;
        if system.nodal.size > solution.unknowns {
            (solution.unknowns, solution.order, solution.cells) =
                (system.nodal.size, order, system.nodal.space.mesh.cells.len());
        }
        Ok(responses)
    }

    /// Raises the order on one mesh. It gives the bytes of the first solve that does not fit, if there is one.
    fn climb(&mut self, refinement: usize, monitor: &dyn Monitor) -> Result<Option<f64>> {
        let (mut histories, first) = (vec![Vec::new(); self.eps.len()], *self.orders().start());
        for order in self.orders() {
            // An estimate takes two orders.
            let bytes = self.bytes(refinement, order.max(first + 1));
            if bytes > self.problem.memory_limit {
                return Ok(Some(bytes));
            }
            for (response, &sample) in self.solve(refinement, order)?.into_iter().zip(&self.open) {
                let tensor = response.tensor;
                histories[sample].push(response);
                let error_estimate = estimate::error_of_last(&histories[sample], order, self.has_edges());
                if error_estimate < self.solution.lines[sample].error_estimate {
                    self.solution.lines[sample] = TensorResult { tensor, error_estimate };
                }
            }
            self.open.retain(|&sample| self.solution.lines[sample].error_estimate > self.problem.tolerance);
            // Each solve takes about as long as all before it.
            let steps = refinement * self.orders().count() + order - first + 1;
            monitor.progress(steps as f64 / (steps + 2) as f64);
            if self.open.is_empty() {
                break;
            }
        }
        Ok(None)
    }
}

pub fn polarizability(problem: &Problem, monitor: &dyn Monitor) -> Result<Solution> {
    let mut search = Search::new(problem)?;
    let is_meshed = matches!(search.solid, Solid::Meshed(_));
    let mut obstacle = if is_meshed {
        "No order can reach it on this mesh: refine the mesh, most of all at edges, or loosen the tolerance."
    } else {
        "No automatic mesh and order can reach it. An edge or a resonance may be too sharp: add rounding or loss, or loosen the tolerance."
    }
    .to_string();
    for refinement in 0..=if is_meshed { 0 } else { MOST_REFINEMENTS } {
        if let Some(bytes) = search.climb(refinement, monitor)? {
            if search.solution.unknowns == 0 {
                return Err(Error::new(Code::TooLarge, format!("this problem {}", search.excess(bytes))));
            }
            obstacle = format!("A finer solve {}", search.excess(bytes));
            break;
        }
        let reachable = search.reach(refinement) * problem.tolerance;
        search.open.retain(|&sample| search.solution.lines[sample].error_estimate < reachable);
        if search.open.is_empty() {
            break;
        }
    }
    let lines = &search.solution.lines;
    if lines.iter().any(|line| !line.error_estimate.is_finite()) {
        let message =
            "the polarisability is not finite. A material without loss may be at a resonance: give it a little.";
        return Err(Error::new(Code::NotConverged, message));
    }
    let is_missed = lines.iter().any(|line| line.error_estimate > problem.tolerance);
    Ok(Solution { obstacle: is_missed.then_some(obstacle), ..search.solution })
}
