//! The entries of one field that touch matter, numbered in a row so that their work is dense.

use super::filling::{Filling, Fillings};
use super::threads;
use super::timing::Family;
use super::yee::{Field, Lattice};

/// Neighbours along z.
#[derive(Clone, Copy)]
pub struct Run {
    pub component: usize,
    /// The first one's entry in the grid, and its number among the edges.
    pub entry: usize,
    pub edge: usize,
    pub count: usize,
    /// The first one's indices along the axes.
    pub indices: [u32; 3],
}

pub struct Edges {
    pub lattice: Lattice,
    pub family: Family,
    pub runs: Vec<Run>,
    pub count: usize,
}

impl Edges {
    /// Those that hold matter, or end at a `cut` site.
    pub fn new(lattice: Lattice, family: Family, fillings: &Fillings, cut: &[bool]) -> Self {
        let mut edges = Self { lattice, family, runs: Vec::new(), count: 0 };
        for (component, cubes) in fillings.cubes.iter().enumerate() {
            for entry in lattice.inner() {
                if matches!(cubes[entry], Filling::Empty)
                    && !lattice.ends(family, component, entry).iter().any(|&site| cut[site])
                {
                    continue;
                }
                match edges.runs.last_mut() {
                    Some(run) if run.component == component && run.entry + run.count == entry => run.count += 1,
                    _ => edges.runs.push(Run {
                        component,
                        entry,
                        edge: edges.count,
                        count: 1,
                        indices: lattice.indices(entry).map(|i| i as u32),
                    }),
                }
                edges.count += 1;
            }
        }
        edges
    }

    /// The component and the entry of every edge, in order.
    pub fn all(&self) -> impl Iterator<Item = (usize, usize)> {
        self.runs.iter().flat_map(|run| (run.entry..run.entry + run.count).map(|entry| (run.component, entry)))
    }

    /// The number of an entry that is among them.
    pub fn number(&self, component: usize, entry: usize) -> usize {
        let run = self.runs[self.runs.partition_point(|run| (run.component, run.entry) <= (component, entry)) - 1];
        run.edge + entry - run.entry
    }

    /// The runs in pieces for the threads, each within one component.
    pub fn pieces(&self) -> Vec<&[Run]> {
        let ends = [0, 1, 2, 3].map(|component| self.runs.partition_point(|run| run.component < component));
        let components = ends.windows(2).map(|ends| &self.runs[ends[0]..ends[1]]);
        components.flat_map(|runs| runs.chunks(runs.len().div_ceil(threads::pieces(self.count)).max(1))).collect()
    }
}

/// The values of each piece's edges, from a list that has one for every edge or none at all.
pub fn split_edges<'a>(pieces: &[&[Run]], mut values: &'a mut [f64]) -> Vec<&'a mut [f64]> {
    let count = |runs: &[Run]| runs[runs.len() - 1].edge + runs[runs.len() - 1].count - runs[0].edge;
    pieces.iter().map(|runs| values.split_off_mut(..count(runs)).unwrap_or_default()).collect()
}

/// The entries of a field from each piece's first edge on.
pub fn split_field<'a>(pieces: &[&[Run]], field: &'a mut Field) -> Vec<&'a mut [f64]> {
    let mut rest = field.each_mut().map(Vec::as_mut_slice);
    let tails =
        pieces.iter().rev().map(|runs| rest[runs[0].component].split_off_mut(runs[0].entry..).unwrap_or_default());
    let mut parts: Vec<_> = tails.collect();
    parts.reverse();
    parts
}
