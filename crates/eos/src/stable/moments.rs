//! The polarisation of a grid as dipoles on a few nodes.
//!
//! Gathering is the transpose of interpolation, so the dipoles have the polarisation's moments up to the nodes' degree.

use super::edges::Edges;
use super::nodes::{Nodes, Table, add_scaled};
use super::timing::Clock;
use super::yee::Lattice;
use oseen_numerics::simd;

pub struct Gatherer {
    /// For each component: from the grid's indices to the nodes along x, and its transposes along y and z.
    tables: [[Table; 3]; 3],
    /// The last three sets of smoothed moments, the newest first.
    recent: [Vec<f64>; 3],
}

impl Gatherer {
    pub fn new(edges: &Edges, nodes: &Nodes) -> Self {
        let Edges { lattice, family, .. } = edges;
        let tables = [0, 1, 2].map(|component| {
            [0, 1, 2].map(|axis| {
                let is_middle = Lattice::is_middle(*family, component, axis);
                let table =
                    nodes.0[axis].at((0..lattice.cells[axis] + 2).map(|i| lattice.coordinate(axis, i, is_middle)));
                if axis == 0 { table.transposed() } else { table }
            })
        });
        Self { tables, recent: [(); 3].map(|()| vec![0.0; 3 * nodes.counts().iter().product::<usize>()]) }
    }

    pub fn gather(&mut self, edges: &Edges, polarisation: &[f64]) {
        self.recent.rotate_right(1);
        let (moments, volume) = (&mut self.recent[0], edges.lattice.cell_size.powi(3));
        moments.clear();
        simd::widest(
            #[inline(always)]
            || {
                for (component, [x, y, z]) in self.tables.iter().enumerate() {
                    let size = y.columns * z.columns;
                    let (mut planes, mut line) = (vec![0.0; x.columns * size], vec![0.0; z.columns]);
                    for run in edges.runs.iter().filter(|run| run.component == component) {
                        let [i, j, k] = edges.lattice.indices(run.entry);
                        line.fill(0.0);
                        for (offset, &value) in polarisation[run.edge..][..run.count].iter().enumerate() {
                            add_scaled(&mut line, value, z.row(k + offset));
                        }
                        for (target, factor) in planes[i * size..].chunks_exact_mut(z.columns).zip(y.row(j)) {
                            add_scaled(target, factor * volume, &line);
                        }
                    }
                    moments.extend(x.along(&planes, size));
                }
            },
        );
    }

    pub fn smoothed(&self) -> &[f64] {
        &self.recent[0]
    }

    /// The coefficients of the splines, which are one coarse step older than `smoothed`.
    pub fn sharpened(&self, clock: Clock) -> Vec<f64> {
        let ([new, middle, old], weight) = (&self.recent, clock.sharpening());
        (0..new.len()).map(|i| middle[i] - weight * (new[i] - 2.0 * middle[i] + old[i])).collect()
    }
}

/// Gathers moments again, onto fewer nodes.
pub struct Condenser([Table; 3]);

impl Condenser {
    pub fn new(from: &Nodes, to: &Nodes) -> Self {
        Self(to.interpolation(from).map(|table| table.transposed()))
    }

    pub fn apply(&self, moments: &[f64]) -> Vec<f64> {
        let [x, y, z] = &self.0;
        z.along(&y.along(&x.along(moments, y.columns * z.columns), z.columns), 1)
    }
}
