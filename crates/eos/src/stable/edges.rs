//! The entries of one field that touch matter, numbered in a row so that their work is dense.

use super::filling::Filling;
use super::timing::Family;
use super::yee::Lattice;

/// Neighbours along z.
#[derive(Clone, Copy)]
pub struct Run {
    pub component: usize,
    /// The first one's entry in the grid, and its number among the edges.
    pub entry: usize,
    pub edge: usize,
    pub count: usize,
}

/// Each edge joins two neighbouring sites along its component.
pub struct Edges {
    pub lattice: Lattice,
    pub family: Family,
    pub runs: Vec<Run>,
    pub count: usize,
}

impl Edges {
    pub fn new(lattice: Lattice, family: Family, fillings: &[Filling]) -> Self {
        let mut edges = Self { lattice, family, runs: Vec::new(), count: 0 };
        for component in 0..3 {
            for entry in lattice.strides[0]..lattice.entries() - lattice.strides[0] {
                if edges.ends(component, entry).iter().all(|&site| matches!(fillings[site], Filling::Empty)) {
                    continue;
                }
                match edges.runs.last_mut() {
                    Some(run) if run.component == component && run.entry + run.count == entry => run.count += 1,
                    _ => edges.runs.push(Run { component, entry, edge: edges.count, count: 1 }),
                }
                edges.count += 1;
            }
        }
        edges
    }

    /// The lower and the upper site of an edge.
    pub fn ends(&self, component: usize, entry: usize) -> [usize; 2] {
        let stride = self.lattice.strides[component];
        if self.family == Family::Electric { [entry, entry + stride] } else { [entry - stride, entry] }
    }

    /// The component and the two sites of every edge, in order.
    pub fn all(&self) -> impl Iterator<Item = (usize, [usize; 2])> {
        let each = |run: &Run| {
            (run.entry..run.entry + run.count).map({
                let component = run.component;
                move |entry| (component, entry)
            })
        };
        self.runs.iter().flat_map(each).map(|(component, entry)| (component, self.ends(component, entry)))
    }

    /// The edges below and above a site that holds matter, along each axis.
    pub fn around(&self, site: usize) -> [[u32; 2]; 3] {
        [0, 1, 2].map(|component| {
            let stride = self.lattice.strides[component];
            let lower = if self.family == Family::Electric { site - stride } else { site };
            [lower, lower + stride].map(|entry| {
                let run =
                    self.runs[self.runs.partition_point(|run| (run.component, run.entry) <= (component, entry)) - 1];
                (run.edge + entry - run.entry) as u32
            })
        })
    }
}
