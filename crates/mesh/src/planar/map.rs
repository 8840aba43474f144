//! The map from a reference cell, the unit triangle or square, to a curved one, by Gordon and Hall's blending:
//!
//! `x = sum over the corners of N_i x_i + sum over the sides of B_i d_i(2 s_i - 1)`.
//!
//! N are the functions of lowest order, and `s (1 - s) d` is how far an edge departs from its chord. B is `s (1 - s)` on
//! its own side and 0 on the others, so neighbours agree on their common edge.

use crate::dual::Dual;
use oseen_geometry::planar::{Point, cross, length};
use std::f64::consts::PI;

/// The reference point at `s` along a side. Indices wrap round.
pub fn on_side(sides: usize, index: usize, s: f64) -> Point {
    let third = if sides == 3 { Point::I } else { Point::new(1.0, 1.0) };
    let corners = [Point::ZERO, Point::ONE, third, Point::I];
    corners[index % sides] * (1.0 - s) + corners[(index + 1) % sides] * s
}

/// The functions that blend the corners and edges of a cell. A triangle uses the first three of each.
struct BlendingFunctions {
    /// N.
    corner: [Dual<3>; 4],
    /// B.
    blend: [Dual<3>; 4],
    /// Each side's parameter `s`, continued into the cell.
    along: [Dual<3>; 4],
}

impl BlendingFunctions {
    fn new(sides: usize, point: Point) -> Self {
        let ([x, y], one) = (Dual::coordinates(point), Dual::ONE);
        if sides == 3 {
            let corner = [one - x - y, x, y, Dual::ZERO];
            let pairs = [(0, 1), (1, 2), (2, 0), (3, 3)].map(|(from, to)| (corner[from], corner[to]));
            return Self { corner, blend: pairs.map(|(a, b)| a * b), along: pairs.map(|(a, b)| (one + b - a) * 0.5) };
        }
        let (left, below) = (one - x, one - y);
        Self {
            corner: [left * below, x * below, x * y, left * y],
            blend: [x * left * below, y * below * x, x * left * y, y * below * left],
            along: [x, y, left, below],
        }
    }
}

/// An edge is a polynomial of degree `TERMS + 1`, which follows an arc of 60° to round-off.
const TERMS: usize = 10;

/// The shape of an edge, wherever it lies: the coefficients of d.
#[derive(Clone, Copy)]
pub struct CurvedEdge([Point; TERMS]);

impl CurvedEdge {
    /// `None` for an edge that is straight to round-off.
    pub fn fit(curve: impl Fn(f64) -> Point) -> Option<Self> {
        let (from, to) = (curve(0.0), curve(1.0));
        let nodes: [f64; TERMS] = std::array::from_fn(|i| (PI * (i + 1) as f64 / (TERMS + 1) as f64).cos());
        let mut terms =
            nodes.map(|x| (curve((1.0 + x) / 2.0) - (from + to + (to - from) * x) / 2.0) * (4.0 / (1.0 - x * x)));
        if terms.iter().all(|&term| length(term) < 1e-12 * (length(from) + length(to))) {
            return None;
        }
        // Divided differences, and from Newton's form to powers (Björck and Pereyra).
        for level in 1..TERMS {
            (level..TERMS).rev().for_each(|i| terms[i] = (terms[i] - terms[i - 1]) / (nodes[i] - nodes[i - level]));
        }
        for level in (0..TERMS - 1).rev() {
            (level..TERMS - 1).for_each(|i| terms[i] -= terms[i + 1] * nodes[level]);
        }
        Some(Self(terms))
    }

    /// The same edge, from its other end.
    pub fn reversed(self) -> Self {
        Self(std::array::from_fn(|power| if power % 2 == 0 { self.0[power] } else { -self.0[power] }))
    }

    /// d and its derivative.
    fn at(&self, x: f64) -> (Point, Point) {
        self.0
            .iter()
            .rev()
            .fold((Point::ZERO, Point::ZERO), |(value, slope), term| (value * x + term, slope * x + value))
    }
}

/// A point of a cell, and the derivatives of the cell's map there along the two reference axes.
pub struct Mapped {
    pub position: Point,
    pub tangents: [Point; 2],
}

impl Mapped {
    /// The Jacobian determinant.
    pub fn determinant(&self) -> f64 {
        cross(self.tangents[0], self.tangents[1])
    }

    /// The gradients of the two reference coordinates.
    pub fn gradients(&self) -> [Point; 2] {
        [-Point::I * self.tangents[1], Point::I * self.tangents[0]].map(|normal| normal / self.determinant())
    }
}

#[derive(Clone)]
pub struct CellMap {
    pub corners: Vec<Point>,
    /// From each corner to the next. A straight one is `None`.
    pub(super) edges: Vec<Option<CurvedEdge>>,
}

impl CellMap {
    /// That of a cell whose side from each corner to the next is at `at(side, s)`, for `s` from 0 to 1.
    pub fn of_sides(count: usize, at: impl Fn(usize, f64) -> Point) -> Self {
        let (corners, edges) = (0..count).map(|side| (at(side, 0.0), CurvedEdge::fit(|s| at(side, s)))).unzip();
        Self { corners, edges }
    }

    pub fn is_curved(&self) -> bool {
        self.edges.iter().any(Option::is_some)
    }

    pub fn at(&self, point: Point) -> Mapped {
        let weights = BlendingFunctions::new(self.corners.len(), point);
        let mut image = [self.corners[0], Point::ZERO, Point::ZERO];
        let mut add = |weight: Dual<3>, vector: Point| (0..3).for_each(|i| image[i] += vector * weight.0[i]);
        for (side, edge) in self.edges.iter().enumerate() {
            // Differences keep the Jacobian of a tiny cell accurate.
            add(weights.corner[side], self.corners[side] - self.corners[0]);
            if let Some(edge) = edge {
                let Dual([x, dx, dy]) = weights.along[side] * 2.0 - Dual::ONE;
                let (value, slope) = edge.at(x);
                add(weights.blend[side], value);
                add(Dual([0.0, dx, dy]) * weights.blend[side].0[0], slope);
            }
        }
        Mapped { position: image[0], tangents: [image[1], image[2]] }
    }

    /// The point at `s` along a side, and its derivative by `s`.
    pub fn along(&self, side: usize, s: f64) -> [Point; 2] {
        let sides = self.corners.len();
        let step = on_side(sides, side, 1.0) - on_side(sides, side, 0.0);
        let Mapped { position, tangents: [first, second] } = self.at(on_side(sides, side, s));
        [position, first * step.re + second * step.im]
    }
}
