//! A curved triangle of a periodic plan.

use super::curve::Arc;
use oseen_geometry::lattice::Shift;
use oseen_geometry::planar::Point;

/// A point and all its copies have one number. The shift says which copy is meant.
///
/// Moving two vertices by one lattice vector keeps their order, so all copies of an edge or a face point the same way.
pub type Vertex = (usize, Shift);

pub fn shifted((number, [m, n]): Vertex, by: Shift) -> Vertex {
    (number, [m + by[0], n + by[1]])
}

pub fn opposite([m, n]: Shift) -> Shift {
    [-m, -n]
}

/// What all copies of an edge, a face or a cell with these ascending vertices have in common.
pub fn key(vertices: &[Vertex]) -> Vec<Vertex> {
    vertices.iter().map(|&vertex| shifted(vertex, opposite(vertices[0].1))).collect()
}

/// The corners at the ends of each side.
pub const SIDES: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

#[derive(Clone)]
pub struct Triangle {
    /// Ascending.
    pub vertices: [Vertex; 3],
    pub corners: [Point; 3],
    /// Of the [`SIDES`] that are curved. Only their shape counts, not their position.
    pub arcs: [Option<Arc>; 3],
}

impl Triangle {
    /// The point with these barycentric coordinates. A side's bulge fades as the product of those of its ends.
    pub fn at(&self, weights: [f64; 3]) -> Point {
        let mut point: Point = (0..3).map(|corner| self.corners[corner] * weights[corner]).sum();
        for ([from, to], arc) in SIDES.iter().zip(&self.arcs) {
            let (share, fade) = ((1.0 + weights[*to] - weights[*from]) / 2.0, weights[*from] * weights[*to]);
            if let Some(arc) = arc.filter(|_| fade != 0.0) {
                point += arc.bulge(share) * (fade / (share * (1.0 - share)));
            }
        }
        point
    }

    pub fn centre(&self) -> Point {
        self.at([1.0 / 3.0; 3])
    }

    /// Signed, and as if its sides were straight.
    pub fn area(&self) -> f64 {
        ((self.corners[1] - self.corners[0]).conj() * (self.corners[2] - self.corners[0])).im / 2.0
    }

    pub fn length(&self, side: usize) -> f64 {
        (self.corners[SIDES[side][0]] - self.corners[SIDES[side][1]]).norm()
    }

    /// Whether its curved sides leave its map far from folding. At a corner it may close up, as between touching circles.
    pub fn is_sound(&self) -> bool {
        const STEP: f64 = 1e-5;
        let stretch = |[a, b, c]: [f64; 3]| {
            let [first, second] =
                [[a - STEP, b + STEP, c], [a - STEP, b, c + STEP]].map(|it| self.at(it) - self.at([a, b, c]));
            (first.conj() * second).im / (2.0 * self.area() * STEP * STEP)
        };
        let probes =
            [([0.98, 0.01, 0.01], 0.0), ([0.8, 0.19, 0.01], 0.08), ([0.8, 0.01, 0.19], 0.08), ([0.5, 0.49, 0.01], 0.2)];
        let is_open = |(weights, least): ([f64; 3], f64)| {
            (0..3).all(|turn| stretch([0, 1, 2].map(|i| weights[(i + turn) % 3])) > least)
        };
        self.arcs.iter().all(Option::is_none) || probes.into_iter().all(is_open)
    }
}
