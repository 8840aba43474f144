//! What a run will need, before any of it is allocated.

use super::closure::Closure;
use super::layout::Plan;
use super::retarded::History;
use super::timing::{Clock, Family};
use crate::messages::check_memory;
use crate::problem::{Particle, Problem};
use crate::transform::Transform;
use oseen_numerics::Result;

/// Six field values, and three fillings while the matter is set up.
const CELL_BYTES: f64 = 6.0 * 8.0 + 4.0 * 24.0;
/// Three edges with seven numbers each: six for E, and one for H.
const MATTER_BYTES: f64 = 3.0 * 8.0 * 8.0;
/// A system with poles, and each of its poles.
const SYSTEM_BYTES: f64 = 120.0;
const POLE_BYTES: f64 = 16.0;
/// A field in the kernel, in its reply, and in the result.
const FIELD_BYTES: f64 = 4.0 * 24.0;

/// How far from a grid's dipoles their field is wanted: at other grids, and at points outside.
#[derive(Clone, Copy)]
pub struct Ranges {
    pub links: Option<f64>,
    pub points: Option<f64>,
}

/// Bounds on the sites that a particle fills, and on its systems with poles. It is taken to fill its box.
fn extent(particle: &Particle, cell: f64) -> (f64, f64) {
    let [x, y, z] = particle.extent().halves.0.map(|half| 2.0 * half / cell + 1.0);
    (x * y * z, 3.0 * x * y * z + 6.0 * 2.0 * (x * y + y * z + z * x) * particle.layers.len() as f64)
}

/// `steps` is the most that the run can take.
pub fn check(problem: &Problem, plans: &[Plan], ranges: &[Ranges], clock: Clock, steps: f64) -> Result<()> {
    let (mut grids, mut histories, mut transformed) = (0.0, 0.0, 0.0);
    for (plan, Ranges { links, points }) in plans.iter().zip(ranges) {
        let [weights, history] = Closure::bytes(plan, clock);
        grids += CELL_BYTES * plan.cell_count() + weights;
        histories += history;
        for (counts, range) in [(plan.far, links), (plan.near, points)] {
            histories +=
                range.map_or(0.0, |range| History::bytes(counts.source_nodes(), plan.families.len(), range, clock));
        }
        transformed += 3.0 * plan.far.source_nodes() * plan.families.len() as f64;
    }
    for particle in &problem.particles {
        let (sites, systems) = extent(particle, problem.cell_size);
        grids += MATTER_BYTES * sites;
        for family in Family::BOTH {
            let poles = particle.layers.iter().map(|layer| family.poles(&layer.material).count()).max().unwrap_or(0);
            if particle.layers.iter().any(|layer| family.has_systems(&layer.material)) {
                // A nonlinear polarisation takes as much as four poles.
                let nonlinear = family.nonlinear(&particle.layers[0].material).map_or(0, |_| 4);
                grids += systems * (SYSTEM_BYTES + POLE_BYTES * (poles + nonlinear) as f64);
                transformed += systems;
            }
        }
    }
    let wavenumbers = problem.wavenumbers.len();
    let spectra = Transform::bytes(transformed, wavenumbers);
    let pictures = problem.snapshots.points.len() as f64 * problem.snapshots.times.len() as f64;
    let traces = FIELD_BYTES * (steps * (problem.probes.len() as f64 + 0.5) + pictures);
    check_memory(
        problem.memory_limit,
        &[
            ("the grids", grids, "Raise cellSize"),
            (
                "the history of the retarded sums",
                histories,
                "Bring the particles and the probes closer, raise cellSize or timeStep",
            ),
            ("the spectra", spectra, "Ask for fewer wavelengths"),
            ("the history of the probes and the snapshots", traces, "Ask for fewer of them or for a shorter run"),
        ],
    )
}
