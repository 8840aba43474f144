//! Points and placements in the plane. A point is the complex number `x + jy`, so a product is a rotation.

use crate::vector::Vec3;
use oseen_numerics::Complex64;

pub type Point = Complex64;

pub fn in_plane(point: Vec3) -> Point {
    Point::new(point[0], point[1])
}

pub fn at_depth(point: Point, depth: f64) -> Vec3 {
    Vec3([point.re, point.im, depth])
}

pub fn dot(a: Point, b: Point) -> f64 {
    a.re * b.re + a.im * b.im
}

pub fn cross(a: Point, b: Point) -> f64 {
    a.re * b.im - a.im * b.re
}

/// Faster than `norm`, which guards against an overflow that lengths in nm cannot reach.
pub fn length(a: Point) -> f64 {
    a.norm_sqr().sqrt()
}

pub fn unit(a: Point) -> Point {
    a / length(a)
}

pub fn segment_distance(point: Point, [from, to]: [Point; 2]) -> f64 {
    let along = to - from;
    length(point - from - along * (dot(point - from, along) / along.norm_sqr()).clamp(0.0, 1.0))
}

/// The lowest and the highest corner of the box around some points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let empty = [Point::new(f64::MAX, f64::MAX), Point::new(f64::MIN, f64::MIN)];
    points.into_iter().fold(empty, |[low, high], p| {
        [Point::new(low.re.min(p.re), low.im.min(p.im)), Point::new(high.re.max(p.re), high.im.max(p.im))]
    })
}

/// Triangles that fill a simple counterclockwise polygon, by cutting off its ears.
pub fn ears(points: &[Point]) -> Vec<[usize; 3]> {
    let (mut left, mut triangles) = (Vec::from_iter(0..points.len()), Vec::new());
    while left.len() >= 3 {
        let ear = |at: usize| [left.len() - 1, 0, 1].map(|step| left[(at + step) % left.len()]);
        let is_ear = |&at: &usize| {
            let [a, b, c] = ear(at).map(|corner| points[corner]);
            let slack = 1e-9 * (c - a).norm_sqr();
            let holds =
                |p: Point| [(a, b), (b, c), (c, a)].iter().all(|&(from, to)| cross(to - from, p - from) >= -slack);
            cross(b - a, c - b) > slack && !left.iter().any(|it| !ear(at).contains(it) && holds(points[*it]))
        };
        let span = |at: usize| length(points[ear(at)[2]] - points[ear(at)[0]]);
        let Some(at) = (0..left.len()).filter(is_ear).min_by(|&a, &b| span(a).total_cmp(&span(b))) else { break };
        triangles.push(ear(at));
        left.remove(at);
    }
    triangles
}

/// A rotation followed by a shift.
#[derive(Clone, Copy)]
pub struct Pose {
    pub origin: Point,
    /// Of unit length.
    pub turn: Point,
}

impl Pose {
    pub fn at(origin: Point) -> Self {
        Self { origin, turn: Point::ONE }
    }

    pub fn outward(self, local: Point) -> Point {
        self.origin + self.turn * local
    }

    pub fn inward(self, point: Point) -> Point {
        (point - self.origin) * self.turn.conj()
    }

    /// The same pose in the coordinates of `frame`. Distant pairs keep their digits this way.
    pub fn within(self, frame: Self) -> Self {
        Self { origin: frame.inward(self.origin), turn: self.turn * frame.turn.conj() }
    }
}
