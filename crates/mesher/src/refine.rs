//! Refinement by splitting edges. The parts keep their parent's map, so the body stays exactly the same and no cell folds.

use crate::graded::{GradedMesh, cell_of};
use crate::triangulation::EDGES;
use oseen_geometry::Vec3;
use std::collections::{BTreeMap, BTreeSet};

/// The share of an edge that is cut off toward a sharp edge or a corner.
const GRADING: f64 = 0.25;

/// A part of a cell: its vertices, and the barycentric coordinates that they have in that cell.
#[derive(Clone, Copy)]
struct Part {
    parent: usize,
    vertices: [usize; 4],
    weights: [[f64; 4]; 4],
}

impl GradedMesh {
    fn corners(&self, cell: usize) -> [usize; 4] {
        [0, 1, 2, 3].map(|corner| self.mesh.cells[cell].vertices[corner])
    }

    fn edges(&self, cell: usize) -> [[usize; 2]; 6] {
        EDGES.map(|edge| edge.map(|end| self.corners(cell)[end]))
    }

    fn length(&self, [from, to]: [usize; 2]) -> f64 {
        (self.mesh.vertices[to] - self.mesh.vertices[from]).length()
    }

    pub fn sharp_vertices(&self) -> BTreeSet<usize> {
        self.sharp.iter().flatten().copied().collect()
    }

    /// The edges to split, each as (from, to) with the share of its length at which it is split.
    fn cuts(&self, toward: &BTreeSet<usize>, halved: &[usize]) -> BTreeMap<[usize; 2], f64> {
        let (sharp, mut cuts) = (self.sharp_vertices(), BTreeMap::new());
        let (length, edges) = (|edge: [usize; 2]| self.length(edge), |cell: usize| self.edges(cell));
        for &cell in halved {
            cuts.extend(
                edges(cell).into_iter().max_by(|&a, &b| length(a).total_cmp(&length(b))).map(|edge| (edge, 0.5)),
            );
        }
        for edge in (0..self.mesh.cells.len()).flat_map(edges) {
            // Along a sharp edge the field is smooth, but for its corners.
            let attracts =
                |end: usize| toward.contains(&end) && (!self.sharp.contains(&edge) || self.sharp.contains(&[end; 2]));
            let is_between = !self.sharp.contains(&edge) && edge.iter().all(|end| sharp.contains(end));
            match edge.map(attracts) {
                [false, false] => {}
                [true, false] if !is_between => _ = cuts.insert(edge, GRADING),
                [false, true] if !is_between => _ = cuts.insert(edge, 1.0 - GRADING),
                _ => _ = cuts.insert(edge, 0.5),
            }
        }
        cuts
    }

    /// Adds a layer of cells `toward` some sharp vertices, and splits the longest edge of the cells that are `halved`.
    /// Returns the cell that each new one is a part of.
    pub fn refine(&mut self, toward: &BTreeSet<usize>, halved: &[usize]) -> Vec<usize> {
        self.split(self.cuts(toward, halved))
    }

    /// Halves each edge that joins two of some vertices and is not sharp. Returns the same.
    pub fn separate(&mut self, vertices: &BTreeSet<usize>) -> Vec<usize> {
        let edges = (0..self.mesh.cells.len()).flat_map(|cell| self.edges(cell));
        let joining = edges.filter(|edge| edge.iter().all(|end| vertices.contains(end)) && !self.sharp.contains(edge));
        self.split(joining.map(|edge| (edge, 0.5)).collect())
    }

    fn split(&mut self, cuts: BTreeMap<[usize; 2], f64>) -> Vec<usize> {
        let mut cuts = Vec::from_iter(cuts);
        cuts.sort_unstable_by(|a, b| self.length(b.0).total_cmp(&self.length(a.0)).then(a.0.cmp(&b.0)));
        let identity = [0, 1, 2, 3].map(|corner| [0, 1, 2, 3].map(|other| f64::from(corner == other)));
        let whole = |parent: usize| Part { parent, vertices: self.corners(parent), weights: identity };
        let mut parts: Vec<Part> = (0..self.mesh.cells.len()).map(whole).collect();
        let (lagrange, known) = (self.mesh.lagrange(self.mesh.degree), self.stretch.len());
        let mut around = vec![Vec::new(); known];
        parts.iter().enumerate().for_each(|(index, part)| part.vertices.iter().for_each(|&it| around[it].push(index)));
        for (edge @ [from, to], share) in cuts {
            let between = |start: Vec3, end: Vec3| start + (end - start) * share;
            let chord = between(self.mesh.vertices[from], self.mesh.vertices[to]);
            let new = self.add_vertex(chord, between(self.stretch[from], self.stretch[to]));
            if self.sharp.remove(&edge) {
                self.sharp.extend([[from, new], [to, new]]);
            }
            for index in around[from].clone() {
                let part = parts[index];
                let [Some(start), Some(end)] = edge.map(|vertex| part.vertices.iter().position(|&it| it == vertex))
                else {
                    continue;
                };
                let weights =
                    [0, 1, 2, 3].map(|it| part.weights[start][it] * (1.0 - share) + part.weights[end][it] * share);
                // A vertex in a plane keeps its exact coordinate.
                let offset = lagrange.map(&self.mesh.cells[part.parent].nodes, weights).position - chord;
                self.mesh.vertices[new] = chord + oseen_geometry::cleaned(offset, 1e3 * chord.length());
                let [near, far] = [end, start].map(|corner| {
                    let mut half = part;
                    (half.vertices[corner], half.weights[corner]) = (new, weights);
                    half
                });
                far.vertices.iter().filter(|&&it| it < known).for_each(|&it| around[it].push(parts.len()));
                parts[index] = near;
                parts.push(far);
            }
        }
        let cell = |part: &Part| {
            let parent = &self.mesh.cells[part.parent];
            let in_parent =
                |weights: [f64; 4]| [0, 1, 2, 3].map(|it| (0..4).map(|own| weights[own] * part.weights[own][it]).sum());
            match part.weights == identity {
                true => parent.clone(),
                false => cell_of(part.vertices, parent.region, self.mesh.degree, |it| {
                    lagrange.map(&parent.nodes, in_parent(it)).position
                }),
            }
        };
        self.mesh.cells = parts.iter().map(cell).collect();
        parts.iter().map(|part| part.parent).collect()
    }
}
