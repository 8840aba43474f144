//! The Delaunay triangulation of points in a box, by Bowyer and Watson's insertion.
//!
//! Points of a symmetric body often lie on one sphere or in one plane. So no test is exact: a cavity shrinks until the new
//! point sees each of its faces clearly, which always leaves a valid mesh.

use crate::triangulation::{Tetrahedron, Triangulation, UNTAGGED, determinant};
use oseen_geometry::Vec3;
use oseen_geometry::simplex::normal;

/// The least height of a new cell, over its width, unless it must be there.
const FLATTEST: f64 = 1e-4;

fn is_in_circumsphere([a, b, c, d]: [Vec3; 4], point: Vec3) -> bool {
    let [u, v, w, p] = [b, c, d, point].map(|it| it - a);
    let centre = v.cross(w) * u.dot(u) + w.cross(u) * v.dot(v) + u.cross(v) * w.dot(w);
    p.dot(p) * determinant([a, b, c, d]) < (1.0 - 1e-9) * centre.dot(p)
}

impl Triangulation {
    /// Kuhn's six tetrahedra.
    pub fn of_box([low, high]: [Vec3; 2]) -> Self {
        let mut mesh = Self::default();
        for corner in 0..8 {
            mesh.add_point(Vec3([0, 1, 2].map(|axis| if corner >> axis & 1 == 0 { low[axis] } else { high[axis] })));
        }
        for [first, second] in [[1, 3], [3, 2], [2, 6], [6, 4], [4, 5], [5, 1]] {
            mesh.add(Tetrahedron { corners: [0, first, second, 7], tags: [UNTAGGED; 4], region: 0 });
        }
        mesh
    }

    /// A cell that holds a point, by a walk from some vertex.
    pub fn locate(&self, point: Vec3, start: usize) -> usize {
        let mut cell = self.around[start][0];
        for step in 0..500 {
            let weights = self.weights(cell, point);
            // The first face that is tried changes, so that the walk does not go round in circles.
            let mut exits = (0..4).map(|it| (it + step * step / 3) % 4).filter(|&it| weights[it] < -1e-12);
            match exits.find_map(|opposite| self.beyond(cell, opposite)) {
                Some(next) => cell = next,
                None => return cell,
            }
        }
        let depth = |cell: usize| self.weights(cell, point).into_iter().fold(f64::MAX, f64::min);
        self.live().max_by(|&a, &b| depth(a).total_cmp(&depth(b))).unwrap_or(cell)
    }

    /// The fewest vertices of a cell whose hull comes within `slack` of a point in it, and the point of that hull.
    pub fn support(&self, cell: usize, point: Vec3, slack: f64) -> (Vec<usize>, Vec3) {
        let (corners, weights) = (self.cells[cell].corners, self.weights(cell, point));
        let onto = |kept: usize| {
            let kept: Vec<usize> = (0..4).filter(|corner| kept >> corner & 1 == 1).collect();
            let [origin, first, second] = [0, 1, 2].map(|it| self.points[corners[kept[it % kept.len()]]]);
            let (u, v, offset) = (first - origin, second - origin, point - origin);
            // Sums of edges keep a coordinate exact if all the corners share it.
            let (shares, foot) = match kept.len() {
                1 => ([0.3; 2], origin),
                2 => ([offset.dot(u) / u.dot(u), f64::MIN_POSITIVE], origin + u * (offset.dot(u) / u.dot(u))),
                _ => {
                    let up = u.cross(v);
                    let [a, b] = [offset.cross(v), u.cross(offset)].map(|it| it.dot(up) / up.dot(up));
                    ([a, b], origin + u * a + v * b)
                }
            };
            let is_on =
                (foot - point).length() <= slack && shares[0] > 0.0 && shares[1] > 0.0 && shares[0] + shares[1] < 1.0;
            is_on.then(|| (kept.iter().map(|&corner| corners[corner]).collect(), foot))
        };
        let is_near = (0..4).any(|corner| weights[corner] * self.height(cell, corner) <= slack);
        let subsets = [1, 2, 4, 8, 3, 5, 6, 9, 10, 12, 7, 11, 13, 14].into_iter().filter(|_| is_near);
        subsets.filter_map(onto).next().unwrap_or((corners.to_vec(), point))
    }

    /// Returns the point's vertex. It adds none if a vertex lies within `spacing`, and then returns that.
    pub fn insert(&mut self, point: Vec3, slack: f64, spacing: f64) -> usize {
        let (simplex, _) = self.support(self.locate(point, self.points.len() - 1), point, slack);
        if let [vertex] = simplex[..] {
            return vertex;
        }
        let mut cavity: Vec<usize> = self.containing(&simplex).collect();
        let (core, mut next) = (cavity.len(), 0);
        while let Some(&cell) = cavity.get(next) {
            next += 1;
            for other in (0..4).filter_map(|opposite| self.beyond(cell, opposite)) {
                if !cavity.contains(&other) && is_in_circumsphere(self.positions(&self.cells[other]), point) {
                    cavity.push(other);
                }
            }
        }
        let mut corners = cavity.iter().flat_map(|&cell| self.cells[cell].corners);
        if let Some(vertex) = corners.find(|&vertex| (self.points[vertex] - point).length() < spacing) {
            return vertex;
        }
        let walls = loop {
            let (mut walls, mut hidden) = (Vec::new(), None);
            for (place, &cell) in cavity.iter().enumerate() {
                let weights = self.weights(cell, point);
                for (opposite, &weight) in weights.iter().enumerate() {
                    let (beyond, height) = (self.beyond(cell, opposite), weight * self.height(cell, opposite));
                    let face = self.cells[cell].face(opposite).map(|it| self.points[it]);
                    // A point on a side of the box makes no cell with that side.
                    if beyond.map_or(height <= slack, |other| cavity.contains(&other)) {
                        continue;
                    } else if place >= core && height < slack.max(FLATTEST * normal(face).length().sqrt()) {
                        hidden = Some(place);
                    }
                    walls.push((self.cells[cell], opposite));
                }
            }
            let Some(place) = hidden else { break walls };
            cavity.swap_remove(place);
        };
        let vertex = self.add_point(point);
        cavity.into_iter().for_each(|cell| _ = self.remove(cell));
        walls.into_iter().for_each(|(cell, opposite)| self.add(cell.with(cell.corners[opposite], vertex)));
        vertex
    }
}
