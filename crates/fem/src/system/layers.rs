//! The boundaries that need no Green's integral: a perfectly matched layer, and a far sphere that absorbs.
//!
//! Both grow with the order, so that the change between orders shows their reflections too.

use crate::problem::Boundary;
use crate::scene::Scene;
use oseen_adapt::control::Level;
use oseen_mesh::{Mesh, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// Radians of the shortest wave across a layer of cells.
const PHASE: f64 = 2.2;
/// A layer's thickness over its radius, where the near field decides.
const GROWTH: f64 = 0.6;
/// More layers than could ever be solved.
const MOST_LAYERS: usize = 1000;

/// A kind's mesh with its boundary.
pub struct Domain {
    pub mesh: Mesh,
    /// The cells of the particle and its shell, which come before the layers.
    pub inner_cells: usize,
    /// For each node of each cell of a matched layer, minus the imaginary part of its position.
    pub stretch: Vec<Vec<Vec3>>,
    /// The largest distance from the origin of the particle, and of its shell.
    pub reach: [f64; 2],
}

/// The distance from the shell to the end of each layer of cells.
fn depths(boundary: Boundary, radius: f64, [low, high]: [f64; 2], order: usize) -> Vec<f64> {
    let order = order as f64;
    // A matched layer reflects exp(-2 k depth), and a sphere about 1 / (2 (k r)^2).
    let (depth, decay) = match boundary {
        Boundary::Pml => ((1.0 + 1.1 * order) / low, 0.5),
        _ => (3.0 * 1.8f64.powf(order) * (1.0 / low).max(radius), 0.0),
    };
    let (mut depths, mut reached) = (Vec::new(), 0.0);
    while reached < depth && depths.len() < MOST_LAYERS {
        reached += (GROWTH * (radius + reached)).min(PHASE / high + decay * reached);
        depths.push(reached);
    }
    depths
}

impl Domain {
    /// `band` is the least and the largest wavenumber.
    pub fn new(scene: &Scene, kind: usize, level: Level, degree: usize, band: [f64; 2]) -> Result<Self> {
        let mut mesh = scene.mesh(kind, level.refinement, degree);
        let reach = [mesh.reach(mesh.shell), mesh.reach(mesh.shell + 1)];
        let (boundary, inner_cells, mut stretch) = (scene.problem.method.boundary, mesh.cells.len(), Vec::new());
        if boundary != Boundary::Rbci {
            if mesh.is_hexahedral() || !mesh.is_star_shaped() {
                let message = "method.boundary needs a mesh of tetrahedra whose whole outer surface is in view from its \
                               centre. Use the default, \"rbci\".";
                return Err(invalid(message));
            }
            let radius = mesh.vertices.iter().map(|vertex| vertex.length()).fold(0.0, f64::max);
            let depths = depths(boundary, radius, band, level.order);
            let depth = depths[depths.len() - 1];
            let offsets = mesh.extrude(radius + depth, &depths.iter().map(|part| part / depth).collect::<Vec<_>>());
            stretch = if boundary == Boundary::Pml { offsets } else { stretch };
        }
        Ok(Self { mesh, inner_cells, stretch, reach })
    }
}
