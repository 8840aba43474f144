//! A solid in its place in a stack of layers. It is turned only about z, which is the depth.

use crate::curve::Curve;
use crate::lattice::Lattice;
use crate::planar::{Point, at_depth, cross, dot, in_plane, length, segment_distance, unit};
use crate::shape::Shape;
use crate::vector::Vec3;
use serde::Deserialize;

/// The shape of an inclusion, in its own axes.
///
/// All but the round ones fill their layer's height. Their pairs hold at its top and at its bottom, and the walls run
/// straight between.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Solid {
    /// A sphere, an ellipsoid or a hemisphere.
    Round { shape: Shape },
    /// Endless along y, between two values of x.
    Ridge { sides: [[f64; 2]; 2] },
    /// Each side at the top is parallel to that at the bottom, so that the walls are flat.
    Polygon { vertices: [Vec<Point>; 2] },
    /// The ellipse is scaled at each end. `hole` is the share of its size that a ring leaves empty.
    Elliptic { semi_axes: [f64; 2], scales: [f64; 2], hole: f64 },
}

/// Its outline is its shadow along z.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub solid: &'a Solid,
    pub centre: Vec3,
    /// The direction of its own x axis.
    pub axis: Point,
    /// Of its top and its bottom.
    pub depths: [f64; 2],
    pub material: usize,
    pub layer: usize,
    /// Its number in that layer.
    pub inclusion: usize,
}

/// A round body, as the rays from a point within it see it.
#[derive(Clone, Copy)]
pub struct RoundBody {
    shape: Shape,
    centre: Vec3,
    axis: Point,
}

fn between<T: std::ops::Mul<f64, Output = T> + std::ops::Add<Output = T>>([top, bottom]: [T; 2], share: f64) -> T {
    top * (1.0 - share) + bottom * share
}

/// The ends of each side of a polygon, at a share of the way from its top to its bottom.
fn sides_at([top, bottom]: &[Vec<Point>; 2], share: f64) -> impl Iterator<Item = [Point; 2]> {
    (0..top.len()).map(move |i| [i, (i + 1) % top.len()].map(|end| between([top[end], bottom[end]], share)))
}

impl Body<'_> {
    /// As the user knows it.
    pub fn path(&self) -> String {
        format!("layers[{}].inclusions[{}]", self.layer, self.inclusion)
    }

    /// The shape of one that has a depth of its own.
    pub fn shape(&self) -> Option<Shape> {
        if let Solid::Round { shape } = *self.solid { Some(shape) } else { None }
    }

    pub fn round(&self) -> Option<RoundBody> {
        Some(RoundBody { shape: self.shape()?, centre: self.centre, axis: self.axis })
    }

    pub fn is_round(&self) -> bool {
        self.shape().is_some()
    }

    pub fn is_ridge(&self) -> bool {
        matches!(self.solid, Solid::Ridge { .. })
    }

    /// Whether its cross section is the same at every depth.
    pub fn is_upright(&self) -> bool {
        match self.solid {
            Solid::Round { .. } => false,
            Solid::Ridge { sides: [top, bottom] } => top == bottom,
            Solid::Polygon { vertices: [top, bottom] } => top == bottom,
            Solid::Elliptic { scales: [top, bottom], .. } => top == bottom,
        }
    }

    pub fn has_edges(&self) -> bool {
        self.shape().is_none_or(|shape| shape.has_sharp_edges())
    }

    /// How far it reaches along its own x and y axes. A ridge has no end along y.
    pub fn half_sizes(&self) -> [f64; 2] {
        let along = |own: Point| self.own_reach(at_depth(own, 0.0)).max(self.own_reach(at_depth(-own, 0.0)));
        [along(Point::ONE), along(Point::I)]
    }

    /// The radius of a circle about its centre that holds its outline. For a ridge, one that reaches its sides.
    pub fn radius(&self) -> f64 {
        match self.solid {
            Solid::Round { shape } => shape.half_sizes()[0].max(shape.half_sizes()[1]),
            Solid::Ridge { sides } => sides.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most)),
            Solid::Polygon { vertices } => vertices.iter().flatten().map(Point::norm_sqr).fold(0.0, f64::max).sqrt(),
            Solid::Elliptic { semi_axes: [a, b], scales: [top, bottom], .. } => a.max(*b) * top.max(*bottom),
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        Self { centre: self.centre + at_depth(by, 0.0), ..*self }
    }

    /// A point in its own axes.
    fn own(&self, point: Point) -> Point {
        (point - in_plane(self.centre)) * self.axis.conj()
    }

    fn placed(&self, own: Point) -> Point {
        in_plane(self.centre) + self.axis * own
    }

    /// The share of the way from its top to its bottom.
    fn share(&self, depth: f64) -> f64 {
        (depth - self.depths[0]) / (self.depths[1] - self.depths[0])
    }

    /// The factor by which its outline must grow to reach a point. A polygon counts as the rectangle around it.
    pub fn outline_factor(&self, point: Point) -> f64 {
        let (own, [a, b]) = (self.own(point), self.half_sizes());
        match self.solid {
            Solid::Ridge { .. } | Solid::Polygon { .. } => (own.re / a).abs().max((own.im / b).abs()),
            _ => length(Point::new(own.re / a, own.im / b)),
        }
    }

    fn own_reach(&self, direction @ Vec3([x, y, _]): Vec3) -> f64 {
        match self.solid {
            Solid::Round { shape } => shape.reach(direction),
            // Round-off must not make it endless along x.
            Solid::Ridge { .. } if y.abs() >= 1e-12 => f64::INFINITY,
            Solid::Ridge { sides } => sides.as_flattened().iter().map(|side| side * x).fold(f64::MIN, f64::max),
            Solid::Polygon { vertices } => {
                vertices.iter().flatten().map(|&it| dot(it, in_plane(direction))).fold(f64::MIN, f64::max)
            }
            Solid::Elliptic { semi_axes: [a, b], scales, .. } => {
                length(Point::new(a * x, b * y)) * scales[0].max(scales[1])
            }
        }
    }

    /// How far it reaches from its centre along a unit vector, which only for a round body may leave the plane.
    pub fn reach_in_space(&self, direction: Vec3) -> f64 {
        self.own_reach(at_depth(in_plane(direction) * self.axis.conj(), direction[2]))
    }

    /// The same for its outline.
    pub fn reach(&self, direction: Point) -> f64 {
        self.reach_in_space(at_depth(direction, 0.0))
    }

    /// Whether it fills its layer's height and holds the point.
    pub fn is_prism_around(&self, point: Vec3) -> bool {
        let (own, share) = (self.own(in_plane(point)), self.share(point[2]));
        if share <= 0.0 || share >= 1.0 {
            return false;
        }
        match self.solid {
            Solid::Round { .. } => false,
            Solid::Ridge { .. } => self.beyond_wall(0, point) < 0.0 && self.beyond_wall(1, point) > 0.0,
            Solid::Polygon { vertices } => {
                let is_passed = |&[from, to]: &[Point; 2]| {
                    (from.im > own.im) != (to.im > own.im) && (cross(to - from, own - from) > 0.0) == (to.im > from.im)
                };
                sides_at(vertices, share).filter(is_passed).count() % 2 == 1
            }
            &Solid::Elliptic { semi_axes: [a, b], scales, hole } => {
                (hole..1.0).contains(&(length(Point::new(own.re / a, own.im / b)) / between(scales, share)))
            }
        }
    }

    /// The ellipse of a round or an elliptic body's outline, enlarged.
    pub fn ellipse(&self, factor: f64) -> Curve {
        let [a, b] = self.half_sizes().map(|half| self.axis * half * factor);
        Curve::Ellipse { centre: in_plane(self.centre), axes: [a, b * Point::I] }
    }

    /// Its sharp edges, seen from above. Those of a ridge are cut to a length.
    pub fn edges(&self, ridge_length: f64) -> Vec<Curve> {
        let ends = if self.is_upright() { 0..1 } else { 0..2 };
        let segment = |ends: [Point; 2]| (ends[0] != ends[1]).then(|| Curve::Segment(ends.map(|end| self.placed(end))));
        match self.solid {
            Solid::Round { .. } => self.has_edges().then(|| self.ellipse(1.0)).into_iter().collect(),
            Solid::Ridge { sides } => {
                let line = |x: f64| segment([-0.5, 0.5].map(|y| Point::new(x, y * ridge_length)));
                ends.flat_map(|end| sides[end]).filter_map(line).collect()
            }
            Solid::Polygon { vertices } => {
                let creases = vertices[0].iter().zip(&vertices[1]).map(|(&top, &bottom)| [top, bottom]);
                ends.flat_map(|end| sides_at(vertices, end as f64)).chain(creases).filter_map(segment).collect()
            }
            &Solid::Elliptic { scales, hole, .. } => {
                let factors = ends.map(|end| scales[end] / scales[0].max(scales[1])).chain([hole]);
                factors.filter(|&factor| factor > 0.0).map(|factor| self.ellipse(factor)).collect()
            }
        }
    }

    /// How many of its surfaces meet at a point of a sharp edge: two, or three at a corner. Elsewhere it is less.
    pub fn surfaces_at(&self, point: Vec3, margin: f64) -> usize {
        let (own, share) = (self.own(in_plane(point)), self.share(point[2]).clamp(0.0, 1.0));
        let count = |distances: &[f64]| distances.iter().filter(|distance| distance.abs() <= margin).count();
        if point[2] < self.depths[0] - margin || point[2] > self.depths[1] + margin {
            return 0;
        }
        let faces = count(&self.depths.map(|depth| point[2] - depth));
        match self.solid {
            &Solid::Round { shape: Shape::Hemisphere { radius, .. } } => {
                count(&[length(own) - radius, point[2] - self.centre[2]])
            }
            Solid::Round { .. } => 0,
            Solid::Ridge { .. } => faces + count(&[0, 1].map(|wall| self.beyond_wall(wall, point))).min(1),
            Solid::Polygon { vertices } => {
                let is_on = |side: &[Point; 2]| length(own - side[0]).min(segment_distance(own, *side)) <= margin;
                faces + sides_at(vertices, share).filter(is_on).count()
            }
            &Solid::Elliptic { semi_axes: [a, b], scales, hole } => {
                let (size, scale) = (length(Point::new(own.re / a, own.im / b)), between(scales, share));
                // At the apex of a cone both count.
                let walls = [size - scale, if hole > 0.0 { size - hole * scale } else { size + scale }];
                faces + count(&walls.map(|distance| distance * a.min(b)))
            }
        }
    }

    /// How many walls it has, unless they are all upright.
    pub fn sloped_walls(&self) -> usize {
        match self.solid {
            _ if self.is_upright() => 0,
            Solid::Round { .. } => 0,
            Solid::Ridge { .. } => 2,
            Solid::Polygon { vertices } => vertices[0].len(),
            Solid::Elliptic { .. } => 1,
        }
    }

    /// About the distance of a point from a wall along the layer, with a sign for its side. Flat walls count as endless.
    pub fn beyond_wall(&self, wall: usize, point: Vec3) -> f64 {
        let (own, share) = (self.own(in_plane(point)), self.share(point[2]));
        match self.solid {
            Solid::Round { .. } => f64::INFINITY,
            Solid::Ridge { sides } => between(sides.map(|ends| ends[wall]), share) - own.re,
            Solid::Polygon { vertices } => {
                let side = |share: f64| sides_at(vertices, share).nth(wall).unwrap_or_default();
                cross(unit(side(0.5)[1] - side(0.5)[0]), own - side(share)[0])
            }
            &Solid::Elliptic { semi_axes: [a, b], scales, .. } => {
                (length(Point::new(own.re / a, own.im / b)) - between(scales, share)) * a.min(b)
            }
        }
    }

    /// Whether a sloped wall passes over or under a point.
    pub fn is_under_wall(&self, wall: usize, point: Point) -> bool {
        let [top, bottom] = self.depths.map(|depth| self.beyond_wall(wall, at_depth(point, depth)));
        let is_within = |[from, to]: [Point; 2]| (0.0..=1.0).contains(&((self.own(point) - from) / (to - from)).re);
        top * bottom < 0.0
            && match self.solid {
                Solid::Polygon { vertices } => {
                    sides_at(vertices, top / (top - bottom)).nth(wall).is_some_and(is_within)
                }
                _ => true,
            }
    }

    /// Whether a rotation or a reflection about the origin makes it one of its own copies on a lattice.
    pub fn is_kept_by(&self, map: impl Fn(Point) -> Point, lattice: Lattice) -> bool {
        let (centre, margin) = (in_plane(self.centre), lattice.margin());
        let image = |own: Point| map(self.axis * own) * self.axis.conj();
        let is_aligned = image(Point::ONE).im.abs() < 1e-9;
        let is_same = match self.solid {
            Solid::Ridge { sides } => {
                is_aligned && (image(Point::ONE).re > 0.0 || sides.iter().all(|[left, right]| left + right == 0.0))
            }
            Solid::Polygon { vertices } => [0.0, 1.0].into_iter().all(|end| {
                let points = || sides_at(vertices, end).flat_map(|[from, to]| [from, (from + to) / 2.0]);
                points().all(|point| points().any(|other| length(image(point) - other) <= margin))
            }),
            _ => is_aligned || self.half_sizes()[0] == self.half_sizes()[1],
        };
        is_same && lattice.shift_at(map(centre) - centre).is_some()
    }
}

impl RoundBody {
    /// The point from which all its surface is in good view.
    pub fn core(&self) -> Vec3 {
        match self.shape {
            Shape::Hemisphere { radius, dome } => self.centre + Vec3([0.0, 0.0, 0.45 * radius * dome]),
            _ => self.centre,
        }
    }

    /// Where the ray from the core toward a point leaves it.
    pub fn surface_toward(&self, point: Vec3) -> Vec3 {
        let (core, ray) = (self.core(), point - self.core());
        let share = match self.shape {
            Shape::Hemisphere { radius, dome } => {
                let (start, square) = (core - self.centre, ray.dot(ray));
                let along = start.dot(ray) / square;
                let to_dome = (along * along + (radius * radius - start.dot(start)) / square).sqrt() - along;
                if ray[2] * dome < 0.0 { to_dome.min(-start[2] / ray[2]) } else { to_dome }
            }
            _ => {
                let (own, [a, b, c]) = (in_plane(ray) * self.axis.conj(), self.shape.half_sizes());
                1.0 / Vec3([own.re / a, own.im / b, ray[2] / c]).length()
            }
        };
        core + ray * share
    }
}
