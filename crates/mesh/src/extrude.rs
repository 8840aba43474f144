//! Layers of cells around a mesh of tetrahedra, along the rays from the origin, which end on a sphere.

use crate::prism::{self, PRISM};
use crate::{Cell, Mesh, Vec3};
use oseen_geometry::simplex::FACES;
use oseen_numerics::sort::StableSort;
use std::collections::BTreeMap;

impl Mesh {
    /// The faces that belong to one cell and to no mirror plane, as the cell and the three corners in it.
    fn open_faces(&self) -> Vec<(usize, [usize; 3])> {
        let mut faces = BTreeMap::new();
        for (index, cell) in self.cells.iter().enumerate() {
            for corners in FACES {
                let vertices = corners.map(|corner| cell.vertices[corner]);
                let planes = vertices.iter().fold(!0, |all, &vertex| all & self.planes_through(vertex));
                if planes == 0 && faces.remove(&vertices).is_none() {
                    faces.insert(vertices, (index, corners));
                }
            }
        }
        faces.into_values().collect()
    }

    /// Whether every ray from the origin leaves the mesh once, and not at a glancing angle.
    pub fn is_star_shaped(&self) -> bool {
        self.open_faces().into_iter().all(|(cell, corners)| {
            let [a, b, c] = corners.map(|corner| self.vertices[self.cells[cell].vertices[corner]]);
            let normal = (b - a).cross(c - a).unit();
            normal.dot(a.unit()) * normal.dot(a - self.centre(cell)).signum() > 0.02
        })
    }

    /// Adds layers to the shell. Each ends at its share of the way from the mesh's surface to the sphere of `radius`.
    ///
    /// The old cells keep their numbers. Returns for each new cell how far each node is from that surface, as a vector.
    pub fn extrude(&mut self, radius: f64, shares: &[f64]) -> Vec<Vec<Vec3>> {
        let offset = |foot: Vec3, share: f64| foot * (share * (radius / foot.length() - 1.0));
        let (faces, levels) = (self.open_faces(), [&[0.0], shares].concat());
        let mut feet: Vec<usize> =
            faces.iter().flat_map(|(cell, corners)| corners.map(|c| self.cells[*cell].vertices[c])).collect();
        feet.sort_unstable();
        feet.dedup();
        let first = self.vertices.len();
        for &share in shares {
            let level: Vec<Vec3> = feet.iter().map(|&v| self.vertices[v] + offset(self.vertices[v], share)).collect();
            self.vertices.extend(level);
        }
        let number = |foot: usize, level: usize| match level {
            0 => foot,
            _ => first + (level - 1) * feet.len() + feet.partition_point(|&other| other < foot),
        };
        let mut offsets = Vec::new();
        for (base, face) in faces {
            let base = self.cells[base].clone();
            for (layer, mut corners) in (0..shares.len()).flat_map(|layer| PRISM.map(|corners| (layer, corners))) {
                corners.stable_sort_by_key(|&(corner, end)| (end, corner));
                let node = |(foot, height): (Vec3, f64)| {
                    let moved = offset(foot, levels[layer] * (1.0 - height) + levels[layer + 1] * height);
                    (foot + moved, moved)
                };
                let (nodes, moved) = prism::feet(&base, face, corners, self.degree).into_iter().map(node).unzip();
                let vertices = corners.map(|(corner, end)| number(base.vertices[face[corner]], layer + end)).to_vec();
                self.cells.push(Cell { vertices, region: self.shell, nodes });
                offsets.push(moved);
            }
        }
        offsets
    }
}

#[cfg(test)]
mod tests {
    use crate::Vec3;
    use crate::testing::{assert_conforming, octant, volumes};
    use oseen_geometry::Shape;
    use std::f64::consts::PI;

    const ROD: Shape = Shape::Rod { radius: 20.0, length: 70.0 };

    #[test]
    fn layers_fill_the_sphere() {
        let mut mesh = octant(ROD, 8);
        let first = mesh.cells.len();
        let offsets = mesh.extrude(200.0, &[0.3, 1.0]);
        let filled = volumes(&mesh).iter().sum::<f64>() / (4.0 / 3.0 * PI * 200f64.powi(3));
        assert!((filled - 1.0).abs() < 1e-4, "{filled}");
        assert_conforming(&mesh, |point| (point.length() - 200.0).abs() < 1e-9);
        // Each offset leads back to the old outer surface, which is at one distance from the rod.
        let nodes = mesh.cells[first..].iter().flat_map(|cell| &cell.nodes);
        let feet: Vec<f64> = nodes.zip(offsets.concat()).map(|(&node, offset)| ROD.radius_at(node - offset)).collect();
        assert!(feet[0] > 20.0 && feet.iter().all(|radius| (radius - feet[0]).abs() < 1e-9));
    }

    #[test]
    fn a_body_beside_the_origin_is_not_star_shaped() {
        let mut mesh = octant(ROD, 1).unfolded();
        assert!(mesh.is_star_shaped());
        mesh.vertices.iter_mut().for_each(|vertex| *vertex = *vertex + Vec3([100.0, 0.0, 0.0]));
        assert!(!mesh.is_star_shaped());
    }
}
