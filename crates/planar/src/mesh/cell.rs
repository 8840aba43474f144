//! The map from a reference cell, the unit triangle or square, to a curved one.

use oseen_elements::{dual::Dual, planar::on_side};
use oseen_geometry::planar::{Point, length};
use std::f64::consts::PI;

/// The functions that blend the corners and edges of a cell. A triangle uses the first three of each.
struct Weights {
    /// 1 at one corner and 0 at the others.
    corner: [Dual<3>; 4],
    /// `s (1 - s)` on one side and 0 on the others.
    blend: [Dual<3>; 4],
    /// That side's parameter `s`, continued into the cell.
    along: [Dual<3>; 4],
}

impl Weights {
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

/// An edge is a polynomial of degree `TERMS + 1`, which follows an arc of 30° to round-off.
const TERMS: usize = 10;

/// How far an edge departs from its chord, over `s (1 - s)`, in powers of `2s - 1`.
#[derive(Clone, Copy)]
pub struct Bulge([Point; TERMS]);

impl Bulge {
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

    /// The value and its derivative by `x`.
    fn at(&self, x: f64) -> (Point, Point) {
        self.0
            .iter()
            .rev()
            .fold((Point::ZERO, Point::ZERO), |(value, slope), term| (value * x + term, slope * x + value))
    }
}

pub struct CellMap {
    pub corners: Vec<Point>,
    /// Per side, with whether the side runs against its edge.
    pub(super) bulges: Vec<Option<(Bulge, bool)>>,
}

impl CellMap {
    pub fn is_curved(&self) -> bool {
        self.bulges.iter().any(Option::is_some)
    }

    /// The image of a reference point, and its derivatives by the two reference coordinates.
    pub fn at(&self, point: Point) -> [Point; 3] {
        let weights = Weights::new(self.corners.len(), point);
        let mut image = [self.corners[0], Point::ZERO, Point::ZERO];
        let mut add = |weight: Dual<3>, vector: Point| (0..3).for_each(|i| image[i] += vector * weight.0[i]);
        for (side, bulge) in self.bulges.iter().enumerate() {
            // Differences keep the Jacobian of a tiny cell accurate.
            add(weights.corner[side], self.corners[side] - self.corners[0]);
            if let Some((bulge, is_reversed)) = bulge {
                let Dual([x, dx, dy]) = (weights.along[side] * 2.0 - Dual::ONE) * if *is_reversed { -1.0 } else { 1.0 };
                let (value, slope) = bulge.at(x);
                add(weights.blend[side], value);
                add(Dual([0.0, dx, dy]) * weights.blend[side].0[0], slope);
            }
        }
        image
    }

    /// The point at `s` along a side, and its derivative by `s`.
    pub fn along(&self, side: usize, s: f64) -> [Point; 2] {
        let sides = self.corners.len();
        let step = on_side(sides, side, 1.0) - on_side(sides, side, 0.0);
        let [point, first, second] = self.at(on_side(sides, side, s));
        [point, first * step.re + second * step.im]
    }

    /// Eight points on each side.
    pub fn outline(&self) -> impl Iterator<Item = Point> + '_ {
        (0..8 * self.corners.len()).map(|i| self.along(i / 8, (i % 8) as f64 / 8.0)[0])
    }
}
