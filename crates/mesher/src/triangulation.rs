//! Straight tetrahedra that can be changed: by splitting an edge, a face or a cell, and by collapsing an edge.

use oseen_geometry::Vec3;
use oseen_geometry::simplex::{FACES, normal};

/// Names the patches that a face lies on.
pub type Tag = usize;
pub const UNTAGGED: Tag = 0;

/// The pairs of a tetrahedron's corners.
pub const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

#[derive(Clone, Copy)]
pub struct Tetrahedron {
    /// Right-handed.
    pub corners: [usize; 4],
    /// Of the face opposite each corner.
    pub tags: [Tag; 4],
    pub region: usize,
}

impl Tetrahedron {
    pub fn has(&self, vertex: usize) -> bool {
        self.corners.contains(&vertex)
    }

    /// The same with another vertex at one corner.
    pub fn with(mut self, old: usize, new: usize) -> Self {
        self.corners = self.corners.map(|corner| if corner == old { new } else { corner });
        self
    }

    pub fn face(&self, opposite: usize) -> [usize; 3] {
        FACES[opposite].map(|corner| self.corners[corner])
    }

    /// The tag of the face opposite one of its vertices.
    pub fn tag_opposite(&self, vertex: usize) -> Tag {
        (0..4).find(|&corner| self.corners[corner] == vertex).map_or(UNTAGGED, |corner| self.tags[corner])
    }
}

/// Six times the volume, which is negative if the corners are left-handed.
pub fn determinant([a, b, c, d]: [Vec3; 4]) -> f64 {
    normal([a, b, c]).dot(d - a)
}

#[derive(Default)]
pub struct Triangulation {
    pub points: Vec<Vec3>,
    /// Those that are removed stay here until their place is used again.
    pub cells: Vec<Tetrahedron>,
    is_removed: Vec<bool>,
    vacant: Vec<usize>,
    /// The cells at each vertex, and how often they have changed.
    pub around: Vec<Vec<usize>>,
    pub changes: Vec<usize>,
}

impl Triangulation {
    pub fn add_point(&mut self, point: Vec3) -> usize {
        self.points.push(point);
        self.around.push(Vec::new());
        self.changes.push(1);
        self.points.len() - 1
    }

    pub fn add(&mut self, cell: Tetrahedron) {
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.cells.push(cell);
            self.is_removed.push(false);
            self.cells.len() - 1
        });
        (self.cells[index], self.is_removed[index]) = (cell, false);
        for corner in cell.corners {
            self.around[corner].push(index);
            self.changes[corner] += 1;
        }
    }

    pub fn remove(&mut self, index: usize) -> Tetrahedron {
        self.cells[index].corners.iter().for_each(|&corner| self.around[corner].retain(|&cell| cell != index));
        self.is_removed[index] = true;
        self.vacant.push(index);
        self.cells[index]
    }

    pub fn move_point(&mut self, vertex: usize, to: Vec3) {
        self.points[vertex] = to;
        self.around[vertex].iter().flat_map(|&cell| self.cells[cell].corners).for_each(|it| self.changes[it] += 1);
    }

    /// The indices of the cells that are there.
    pub fn live(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|&cell| !self.is_removed[cell])
    }

    pub fn count(&self) -> usize {
        self.cells.len() - self.vacant.len()
    }

    pub fn positions(&self, cell: &Tetrahedron) -> [Vec3; 4] {
        cell.corners.map(|corner| self.points[corner])
    }

    /// The cells that have all these vertices.
    pub fn containing<'a>(&'a self, vertices: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
        self.around[vertices[0]]
            .iter()
            .copied()
            .filter(|&cell| vertices[1..].iter().all(|&it| self.cells[cell].has(it)))
    }

    /// The cell beyond the face opposite a corner.
    pub fn beyond(&self, cell: usize, opposite: usize) -> Option<usize> {
        self.containing(&self.cells[cell].face(opposite)).find(|&other| other != cell)
    }

    /// Ascending.
    pub fn neighbours(&self, vertex: usize) -> Vec<usize> {
        let corners = self.around[vertex].iter().flat_map(|&cell| self.cells[cell].corners);
        let mut all: Vec<usize> = corners.filter(|&other| other != vertex).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Each once, with its lower vertex first.
    pub fn edges(&self) -> Vec<[usize; 2]> {
        let from = |vertex: usize| {
            self.neighbours(vertex).into_iter().filter(move |&it| it > vertex).map(move |it| [vertex, it])
        };
        (0..self.points.len()).flat_map(from).collect()
    }

    /// The tagged faces at a vertex, each once, by their two other vertices.
    pub fn tagged_faces(&self, vertex: usize) -> Vec<([usize; 2], Tag)> {
        let mut faces = Vec::new();
        for cell in self.around[vertex].iter().map(|&cell| &self.cells[cell]) {
            for opposite in (0..4).filter(|&it| cell.tags[it] != UNTAGGED && cell.corners[it] != vertex) {
                let [a, b, c] = cell.face(opposite);
                let [first, second] = if a == vertex {
                    [b, c]
                } else if b == vertex {
                    [a, c]
                } else {
                    [a, b]
                };
                let face = ([first.min(second), first.max(second)], cell.tags[opposite]);
                faces.extend((!faces.contains(&face)).then_some(face));
            }
        }
        faces
    }

    pub fn tag_face(&mut self, face: [usize; 3], tag: Tag) {
        for index in self.containing(&face).collect::<Vec<_>>() {
            let cell = &mut self.cells[index];
            (0..4).filter(|&it| !face.contains(&cell.corners[it])).for_each(|it| cell.tags[it] = tag);
        }
    }

    /// The barycentric coordinates of a point in a cell.
    pub fn weights(&self, cell: usize, point: Vec3) -> [f64; 4] {
        let corners = self.positions(&self.cells[cell]);
        let whole = determinant(corners);
        [0, 1, 2, 3]
            .map(|corner| determinant([0, 1, 2, 3].map(|it| if it == corner { point } else { corners[it] })) / whole)
    }

    /// The height of a cell's corner over the opposite face.
    pub fn height(&self, cell: usize, corner: usize) -> f64 {
        let cell = &self.cells[cell];
        determinant(self.positions(cell)) / normal(cell.face(corner).map(|it| self.points[it])).length()
    }

    /// Puts a new vertex into an edge, a face or a cell, and returns it.
    pub fn split(&mut self, simplex: &[usize], point: Vec3) -> usize {
        let new = self.add_point(point);
        for index in self.containing(simplex).collect::<Vec<_>>() {
            let cell = self.remove(index);
            for &old in simplex {
                let mut part = cell.with(old, new);
                (0..4).filter(|&it| simplex.contains(&part.corners[it])).for_each(|it| part.tags[it] = UNTAGGED);
                self.add(part);
            }
        }
        new
    }

    /// Removes a vertex by moving it onto a neighbour.
    pub fn collapse(&mut self, from: usize, to: usize) {
        let mut merged = Vec::new();
        for index in self.around[from].clone() {
            let cell = self.remove(index);
            if let Some(corner) = cell.corners.iter().position(|&it| it == from).filter(|_| cell.has(to)) {
                merged.push((cell.face(corner), cell.tags[corner].max(cell.tag_opposite(to))));
            } else {
                self.add(cell.with(from, to));
            }
        }
        merged.into_iter().for_each(|(face, tag)| self.tag_face(face, tag));
    }
}
