//! Local refinement of tetrahedra. Halving an edge halves every cell around it, so the mesh stays conforming.

use crate::{Cell, Mesh, Vec3, lagrange};
use oseen_numerics::sort::StableSort;
use std::collections::{BTreeMap, BinaryHeap};

/// Two vertices, ascending.
pub type Edge = [usize; 2];

/// An edge waits for those of its cells that are longer by this factor, which keeps the cells in shape.
const LONGER: f64 = 1.4;

/// A part of a cell: its ascending vertices, each with its barycentric coordinates in that cell.
#[derive(Clone)]
struct SubCell {
    parent: usize,
    corners: [(usize, [f64; 4]); 4],
}

impl SubCell {
    fn edges(&self) -> [Edge; 6] {
        [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)].map(|(a, b)| [self.corners[a].0, self.corners[b].0])
    }

    fn middle(&self, edge: Edge) -> [f64; 4] {
        let ends = self.corners.iter().filter(|corner| edge.contains(&corner.0));
        [0, 1, 2, 3].map(|axis| ends.clone().map(|end| end.1[axis] / 2.0).sum())
    }
}

struct Bisector<'a> {
    mesh: &'a Mesh,
    vertices: Vec<Vec3>,
    pieces: Vec<SubCell>,
    around: BTreeMap<Edge, Vec<usize>>,
}

impl<'a> Bisector<'a> {
    fn new(mesh: &'a Mesh) -> Self {
        let mut bisector = Self { mesh, vertices: mesh.vertices.clone(), pieces: Vec::new(), around: BTreeMap::new() };
        for (parent, cell) in mesh.cells.iter().enumerate() {
            let corners = [0, 1, 2, 3].map(|i| (cell.vertices[i], [0, 1, 2, 3].map(|j| f64::from(i == j))));
            bisector.pieces.push(SubCell { parent, corners });
            bisector.enter(parent);
        }
        bisector
    }

    fn enter(&mut self, piece: usize) {
        self.pieces[piece].edges().into_iter().for_each(|edge| self.around.entry(edge).or_default().push(piece));
    }

    /// Rounded, so that equal edges are taken in the same order on every platform.
    fn length(&self, [from, to]: Edge) -> f32 {
        (self.vertices[from] - self.vertices[to]).length() as f32
    }

    /// Returns the edges of the new cells.
    fn halve(&mut self, edge: Edge) -> Vec<Edge> {
        let (halved, vertex) = (self.around[&edge].clone(), self.vertices.len());
        let first = &self.pieces[halved[0]];
        let middle = self.mesh.sampler(&[first.middle(edge)]).map(&self.mesh.cells[first.parent].nodes)[0].position;
        let in_plane = |axis: usize| edge.iter().all(|&end| self.vertices[end][axis] == 0.0);
        self.vertices.push(Vec3([0, 1, 2].map(|axis| if in_plane(axis) { 0.0 } else { middle[axis] })));
        let mut edges = Vec::new();
        for index in halved {
            let whole = self.pieces[index].clone();
            for edge in whole.edges() {
                self.around.entry(edge).or_default().retain(|&other| other != index);
            }
            let [near, far] = edge.map(|end| {
                let mut corners = whole.corners.map(|c| if c.0 == end { (vertex, whole.middle(edge)) } else { c });
                corners.stable_sort_by_key(|corner| corner.0);
                SubCell { parent: whole.parent, corners }
            });
            edges.extend([near.edges(), far.edges()].as_flattened());
            self.pieces[index] = near;
            self.pieces.push(far);
            self.enter(index);
            self.enter(self.pieces.len() - 1);
        }
        self.around.remove(&edge);
        edges
    }

    /// The edge itself, or else a much longer one nearby that must be halved before it.
    fn first_in_turn(&self, edge: Edge) -> Edge {
        let beside = self.around[&edge].iter().flat_map(|&piece| self.pieces[piece].edges());
        let longest = beside.max_by_key(|&other| (self.length(other).to_bits(), other)).unwrap_or(edge);
        if self.length(longest) > LONGER as f32 * self.length(edge) { self.first_in_turn(longest) } else { edge }
    }
}

impl Mesh {
    /// The edges to halve, in turn, until none is longer than `size` along it. It stops after `most_cells` new cells.
    pub fn bisections(&self, size: impl Fn(Vec3) -> f64, most_cells: usize) -> Vec<Edge> {
        let (mut bisector, mut halved) = (Bisector::new(self), Vec::new());
        let mut queue: BinaryHeap<_> = bisector.around.keys().map(|&e| (bisector.length(e).to_bits(), e)).collect();
        while let Some((bits, edge)) = queue.pop().filter(|_| bisector.pieces.len() < self.cells.len() + most_cells) {
            let [from, to] = edge.map(|end| bisector.vertices[end]);
            let is_exceeded = |&point: &Vec3| f64::from(f32::from_bits(bits)) > size(point);
            let is_repeated = queue.peek() == Some(&(bits, edge));
            if is_repeated
                || !bisector.around.contains_key(&edge)
                || ![from, to, (from + to) * 0.5].iter().any(is_exceeded)
            {
                continue;
            }
            let next = bisector.first_in_turn(edge);
            let edges = bisector.halve(next);
            queue.extend(edges.into_iter().chain([edge]).map(|edge| (bisector.length(edge).to_bits(), edge)));
            halved.push(next);
        }
        halved
    }

    /// The mesh after the [`Self::bisections`] of one with the same cells, of any degree. Its shape stays the same.
    pub fn bisected(self, edges: &[Edge]) -> Self {
        if edges.is_empty() {
            return self;
        }
        let mut bisector = Bisector::new(&self);
        edges.iter().for_each(|&edge| drop(bisector.halve(edge)));
        let lattice = lagrange::nodes(self.degree);
        let cell = |SubCell { parent, corners }: &SubCell| {
            let (parent, vertices) = (&self.cells[*parent], corners.map(|corner| corner.0).to_vec());
            if parent.vertices == vertices {
                return parent.clone();
            }
            let in_parent = |weights: &[usize; 4]| {
                let sum = |axis: usize| (0..4).map(|i| weights[i] as f64 * corners[i].1[axis]).sum::<f64>();
                [0, 1, 2, 3].map(|axis| sum(axis) / self.degree as f64)
            };
            let mapped = self.sampler(&lattice.iter().map(in_parent).collect::<Vec<_>>()).map(&parent.nodes);
            Cell { vertices, region: parent.region, nodes: mapped.iter().map(|point| point.position).collect() }
        };
        Self { cells: bisector.pieces.iter().map(cell).collect(), vertices: bisector.vertices, ..self }
    }
}

#[cfg(test)]
mod tests {
    use crate::Vec3;
    use crate::testing::{assert_conforming, octant, volumes};
    use oseen_geometry::Shape;

    const SPHERE: Shape = Shape::Sphere { radius: 40.0 };

    fn size(point: Vec3) -> f64 {
        2.0 + (point - Vec3([0.0, 0.0, 40.0])).length()
    }

    #[test]
    fn grading_meets_the_sizes_and_keeps_the_shape() {
        let coarse = octant(SPHERE, 3);
        let fine = coarse.clone().bisected(&coarse.bisections(size, 10_000));
        assert!((4 * coarse.cells.len()..2000).contains(&fine.cells.len()), "{} cells", fine.cells.len());
        for corners in fine.cells.iter().map(|cell| cell.vertices.iter().map(|&vertex| fine.vertices[vertex])) {
            assert!(corners.clone().all(|a| corners.clone().all(|b| (a - b).length() <= 1.000_001 * size(a))));
        }
        assert!(volumes(&fine).iter().zip(volumes(&coarse)).all(|(a, b)| (a / b - 1.0).abs() < 1e-12));
        assert_conforming(&fine, |point| point.length() > 41.0);
    }

    #[test]
    fn grading_stops_at_its_budget() {
        let coarse = octant(SPHERE, 3);
        let added = coarse.clone().bisected(&coarse.bisections(|_| 0.01, 100)).cells.len() - coarse.cells.len();
        assert!((100..120).contains(&added), "{added} cells");
    }
}
