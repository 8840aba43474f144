//! The finished mesh, with what its refinement and a perfectly matched layer need.

use oseen_geometry::Vec3;
use oseen_mesh::lagrange::nodes;
use oseen_mesh::{Cell, Mesh};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone)]
pub struct GradedMesh {
    /// A cell's region is the index of its solid. Those outside all solids are in the region `mesh.shell`.
    pub mesh: Mesh,
    /// In a matched layer, a vertex stands for the complex point `position - j stretch`.
    pub stretch: Vec<Vec3>,
    /// The sharp edges of the solids and the lines on which three materials meet, ascending. A corner or a tip is its vertex twice.
    pub sharp: BTreeSet<[usize; 2]>,
}

/// The cell with some vertices in any order, whose `map` takes their barycentric coordinates.
pub fn cell_of(vertices: [usize; 4], region: usize, degree: usize, map: impl Fn([f64; 4]) -> Vec3) -> Cell {
    let ranks = vertices.map(|vertex| vertices.iter().filter(|&&other| other < vertex).count());
    let mut sorted = vertices.to_vec();
    sorted.sort_unstable();
    let node = |steps: [usize; 4]| map(ranks.map(|rank| steps[rank] as f64 / degree as f64));
    Cell { vertices: sorted, region, nodes: nodes(degree).into_iter().map(node).collect() }
}

impl GradedMesh {
    pub fn add_vertex(&mut self, position: Vec3, stretch: Vec3) -> usize {
        self.mesh.vertices.push(position);
        self.stretch.push(stretch);
        self.stretch.len() - 1
    }

    /// For the ascending vertices of each face, its one or two cells, each with the corner that is opposite.
    pub fn faces(&self) -> BTreeMap<[usize; 3], Vec<(usize, usize)>> {
        let mut faces = BTreeMap::<_, Vec<_>>::new();
        for (index, cell) in self.mesh.cells.iter().enumerate() {
            for (opposite, corners) in oseen_geometry::simplex::FACES.into_iter().enumerate() {
                faces.entry(corners.map(|corner| cell.vertices[corner])).or_default().push((index, opposite));
            }
        }
        faces
    }

    pub fn is_matched_layer(&self, cell: usize) -> bool {
        self.mesh.cells[cell].vertices.iter().any(|&vertex| self.stretch[vertex] != Vec3::default())
    }
}
