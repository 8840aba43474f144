//! Rows of prisms on flat faces of a mesh, each cut into three tetrahedra: thin layers, and the perfectly matched layer.

use crate::graded::{GradedMesh, cell_of};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::FACES;
use oseen_mesh::Cell;
use oseen_numerics::Complex64;
use std::collections::BTreeMap;

/// Each corner is one of the base's, at the near or the far end of the prism. Neighbours agree on the diagonals.
const PARTS: [[(usize, usize); 4]; 3] =
    [[(0, 0), (1, 0), (2, 0), (2, 1)], [(0, 0), (1, 0), (1, 1), (2, 1)], [(0, 0), (0, 1), (1, 1), (2, 1)]];

impl GradedMesh {
    /// Moves some faces, given as (cell, opposite corner), by `depth * factor * direction` for each of the `depths`. The
    /// imaginary part of that is minus the stretch. Returns the last copy of each vertex.
    fn extrude(
        &mut self,
        faces: &[(usize, usize)],
        direction: impl Fn(Vec3) -> Vec3,
        depths: &[f64],
        factor: Complex64,
    ) -> BTreeMap<usize, usize> {
        let (lagrange, mut columns) = (self.mesh.lagrange(self.mesh.degree), BTreeMap::<usize, Vec<usize>>::new());
        for &(cell, opposite) in faces {
            let Cell { vertices, nodes, .. } = self.mesh.cells[cell].clone();
            let base = FACES[opposite].map(|corner| vertices[corner]);
            for vertex in base {
                let (position, step) = (self.mesh.vertices[vertex], direction(self.mesh.vertices[vertex]));
                let copy =
                    |depth: &f64| self.add_vertex(position + step * (depth * factor.re), step * (-depth * factor.im));
                columns.entry(vertex).or_insert_with(|| [vertex].into_iter().chain(depths.iter().map(copy)).collect());
            }
            for (row, part) in (0..depths.len()).flat_map(|row| PARTS.map(|part| (row, part))) {
                let corners = part.map(|(corner, end)| columns[&base[corner]][row + end]);
                let map = |weights: [f64; 4]| {
                    let mut on_face = [0.0; 4];
                    (0..4).for_each(|it| on_face[FACES[opposite][part[it].0]] += weights[it]);
                    let shift = |it: usize| {
                        (self.mesh.vertices[corners[it]] - self.mesh.vertices[base[part[it].0]]) * weights[it]
                    };
                    lagrange.map(&nodes, on_face).position + (0..4).map(shift).sum()
                };
                self.mesh.cells.push(cell_of(corners, self.mesh.shell, self.mesh.degree, map));
            }
        }
        columns.into_iter().map(|(vertex, column)| (vertex, column[depths.len()])).collect()
    }

    /// Opens the mesh at a height that faces of it lie at, and puts layers in that end at some `depths` under it. What lay
    /// below moves down.
    pub fn insert_layers(&mut self, height: f64, depths: &[f64]) {
        let Some(&thickness) = depths.last() else { return };
        let (lagrange, down) = (self.mesh.lagrange(self.mesh.degree), Vec3([0.0, 0.0, -1.0]));
        let is_below = |point: Vec3| point[2] < height;
        let on_plane =
            self.faces().into_iter().filter(|(face, _)| face.iter().all(|&it| self.mesh.vertices[it][2] == height));
        let tops: Vec<_> =
            on_plane.flat_map(|face| face.1).filter(|side| !is_below(self.mesh.centre(side.0))).collect();
        let lower: Vec<usize> = (0..self.mesh.cells.len()).filter(|&cell| is_below(self.mesh.centre(cell))).collect();
        self.mesh.vertices.iter_mut().filter(|point| is_below(**point)).for_each(|point| point.0[2] -= thickness);
        let copies = self.extrude(&tops, |_| down, depths, Complex64::ONE);
        for index in lower {
            let Cell { vertices, nodes, region } = &self.mesh.cells[index];
            let corners = [0, 1, 2, 3].map(|corner| *copies.get(&vertices[corner]).unwrap_or(&vertices[corner]));
            let map = |weights: [f64; 4]| lagrange.map(nodes, weights).position + down * thickness;
            self.mesh.cells[index] = cell_of(corners, *region, self.mesh.degree, map);
        }
    }

    /// Adds a matched layer on the outer faces that are `open`. Lengths across it are multiplied by the complex `factor`.
    pub fn add_matched_layer(
        &mut self,
        is_open: impl Fn([Vec3; 3]) -> bool,
        direction: impl Fn(Vec3) -> Vec3,
        depths: &[f64],
        factor: Complex64,
    ) {
        let outer = self
            .faces()
            .into_iter()
            .filter(|(face, sides)| sides.len() == 1 && is_open(face.map(|it| self.mesh.vertices[it])));
        let faces: Vec<_> = outer.map(|face| face.1[0]).collect();
        self.extrude(&faces, direction, depths, factor);
    }
}
