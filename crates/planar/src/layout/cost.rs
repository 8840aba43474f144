//! The memory that a layout will take, known before any matrix is made.

use super::{Layout, Level, Task};
use crate::exterior::waves;
use crate::fem::{node_count, points_per_edge};
use crate::mesh::{Subdomain, is_outer, is_surface};
use crate::problem::Solver;
use oseen_numerics::{Code, Error, Result};

/// The most vectors of a reduced basis, and of the outer iteration.
pub const MOST_SNAPSHOTS: usize = 40;
pub const MOST_OUTER_STEPS: usize = 600;

impl Task<'_> {
    /// The most memory that solving on a layout takes.
    fn bytes(&self, Layout { meshes, members, pairs, order, .. }: &Layout) -> f64 {
        let (mut numbers, mut vectors, mut points) = (0.0, Vec::new(), Vec::new());
        let k = self.problem.band(self.samples).high;
        for mesh in meshes {
            let cells = mesh.cells.iter().filter(|cell| cell.subdomain != Subdomain::Conductor);
            let nodes: Vec<f64> = cells.map(|cell| node_count(cell.corners.len(), *order) as f64).collect();
            let (size, entries) = (nodes.iter().sum::<f64>(), nodes.iter().map(|n| n * n + 100.0).sum::<f64>());
            // Nested dissection fills in n log n numbers.
            let inverse = match self.method.solver {
                Solver::Direct => entries + 3.0 * size * (nodes.len() as f64).log2(),
                Solver::Cocg => 8.0 * entries,
            };
            let sides = mesh.sides();
            let [surface, outer] = [is_surface, is_outer].map(|is_wanted| {
                (sides.iter().filter(|side| is_wanted(side)).count() * points_per_edge(*order)) as f64
            });
            let waves = 2.0 * waves::radiating_degree(k * members[0].radius.max(self.size)) as f64 + 100.0;
            numbers += 1.5 * entries + inverse + 2.0 * surface * (outer + waves);
            vectors.push(
                size * (4 + self.samples.len().min(MOST_SNAPSHOTS)) as f64 + 2.0 * surface * MOST_OUTER_STEPS as f64,
            );
            points.push(surface);
        }
        numbers += members.iter().map(|member| vectors[member.body]).sum::<f64>();
        numbers +=
            pairs.near.iter().map(|pair| pair.map(|i| 2.0 * points[members[i].body])).map(|[a, b]| a * b).sum::<f64>();
        numbers += pairs.far.iter().flatten().map(|(_, [own, other])| 2.0 * (own + other + 3) as f64).sum::<f64>();
        let results = self.samples.len() * (self.problem.probes.len() + self.problem.angles.len());
        16.0 * (numbers + 5.0 * results as f64)
    }

    /// A layout that fits into `memory_limit`, and its bytes.
    pub fn affordable(&self, level: Level, memory_limit: f64) -> Result<(Layout, f64)> {
        let layout = self.layout(level)?;
        let bytes = self.bytes(&layout);
        if bytes <= memory_limit {
            return Ok((layout, bytes));
        }
        let cells: usize = layout.meshes.iter().map(|mesh| mesh.cells.len()).sum();
        let message = format!(
            "Order {} on {cells} cells needs {:.3} GB, but the limit is {:.3} GB. Use fewer or smaller particles or a \
             looser tolerance, or raise memoryLimit with configure.",
            level.order,
            bytes / 1e9,
            memory_limit / 1e9
        );
        Err(Error::new(Code::TooLarge, message))
    }

    /// The lowest of the orders that are compared. A mesh that the user has sized may be fine enough for the first.
    pub fn first_order(&self) -> usize {
        let is_sized = self.method.mesh_size.is_some() || self.problem.mesh.is_some();
        if is_sized { 1 } else { (1.3 - 0.7 * self.tolerance.log10()).max(2.0) as usize }
    }

    /// The first level that can give a result.
    pub fn first_level(&self) -> Level {
        Level { order: self.method.order.unwrap_or(self.first_order() + 2), refinement: 0 }
    }
}
