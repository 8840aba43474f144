//! Lengthening a mesh at one of its mirror planes, which makes a rod of a sphere.

use crate::prism::{self, PRISM};
use crate::{Cell, Mesh, Vec3};
use oseen_geometry::simplex::FACES;

impl Mesh {
    /// Moves the mesh by `length` along `axis`, and fills the gap with `count` layers of its own cross section.
    pub fn elongated(&self, axis: usize, length: f64, count: usize) -> Self {
        let lift = |point: Vec3, layer: f64| {
            let mut moved = point;
            moved.0[axis] += length * layer / count as f64;
            moved
        };
        let in_plane = |vertex: usize| self.planes_through(vertex) >> axis & 1 == 1;
        // Each vertex of the plane becomes a run of count + 1 numbers, so the vertices of a cell still ascend.
        let (mut vertices, mut last) = (Vec::new(), Vec::new());
        for (vertex, &position) in self.vertices.iter().enumerate() {
            vertices
                .extend((if in_plane(vertex) { 0 } else { count }..=count).map(|layer| lift(position, layer as f64)));
            last.push(vertices.len() - 1);
        }
        let mut cells = Vec::new();
        for cell in &self.cells {
            let nodes = cell.nodes.iter().map(|&node| lift(node, count as f64)).collect();
            cells.push(Cell {
                vertices: cell.vertices.iter().map(|&vertex| last[vertex]).collect(),
                region: cell.region,
                nodes,
            });
            let Some(face) = FACES.into_iter().find(|face| face.iter().all(|&at| in_plane(cell.vertices[at]))) else {
                continue;
            };
            for (layer, corners) in (0..count).flat_map(|layer| PRISM.map(|corners| (layer, corners))) {
                let feet = prism::feet(cell, face, corners, self.degree);
                let nodes = feet.into_iter().map(|(foot, height)| lift(foot, layer as f64 + height)).collect();
                let vertices = corners.map(|(corner, end)| last[cell.vertices[face[corner]]] - count + layer + end);
                cells.push(Cell { vertices: vertices.to_vec(), region: cell.region, nodes });
            }
        }
        Self { vertices, cells, ..*self }
    }
}
