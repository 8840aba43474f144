//! The polarisation of a grid as dipoles on a few nodes.
//!
//! Gathering is the transpose of interpolation, so the dipoles have the polarisation's moments up to the nodes' degree.

use super::edges::Edges;
use super::nodes::Nodes;
use super::tables::{Padded, Table};
use super::threads;
use super::timing::Clock;
use super::yee::Lattice;

pub struct Gatherer {
    /// For each component, the nodes' polynomials at the grid's indices along each axis. Those for x are transposed.
    tables: [(Table, Table, Padded); 3],
    /// The last three sets of smoothed moments, the newest first.
    recent: [Vec<f64>; 3],
}

impl Gatherer {
    pub fn new(edges: &Edges, nodes: &Nodes) -> Self {
        let Edges { lattice, family, .. } = edges;
        let tables = [0, 1, 2].map(|component| {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                let is_middle = Lattice::is_middle(*family, component, axis);
                nodes.0[axis].at((0..lattice.cells[axis] + 2).map(|i| lattice.coordinate(axis, i, is_middle)))
            });
            (x.transposed(), y, z.padded())
        });
        Self { tables, recent: [(); 3].map(|()| vec![0.0; 3 * nodes.counts().iter().product::<usize>()]) }
    }

    pub fn gather(&mut self, edges: &Edges, polarisation: &[f64]) {
        self.recent.rotate_right(1);
        let volume = edges.lattice.cell_size.powi(3);
        let components = threads::each(
            edges.count,
            self.tables.iter().enumerate(),
            #[inline(always)]
            |(component, (x, y, z))| {
                let size = y.columns * z.width;
                let (mut planes, mut line) = (vec![[0.0; 8]; x.columns * size], vec![[0.0; 8]; z.width]);
                for run in edges.runs.iter().filter(|run| run.component == component) {
                    let [i, j, k] = run.indices;
                    z.blend(k as usize, &polarisation[run.edge..][..run.count], &mut line);
                    for (group, line) in line.iter().enumerate() {
                        for (node, factor) in y.row(j as usize).iter().enumerate() {
                            let target = &mut planes[i as usize * size + node * z.width + group];
                            *target = std::array::from_fn(|lane| target[lane] + factor * line[lane]);
                        }
                    }
                }
                let gathered = x.along(planes.as_flattened(), 8 * size);
                let rows = gathered.chunks_exact(8 * z.width).flat_map(|row| &row[..z.columns]);
                rows.map(|sum| sum * volume).collect::<Vec<f64>>()
            },
        );
        self.recent[0] = components.concat();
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
