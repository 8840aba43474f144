//! A solid in its place in a stack of layers. It is turned only about z, which is the depth.

use crate::planar::{Point, at_depth, in_plane};
use crate::shape::Shape;
use crate::vector::Vec3;

/// Its outline is its shadow along z. One that is not round fills its layer's height, and has sharp edges.
#[derive(Clone, Copy)]
pub struct Body {
    pub shape: Shape,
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

impl Body {
    /// As the user knows it.
    pub fn path(&self) -> String {
        format!("layers[{}].inclusions[{}]", self.layer, self.inclusion)
    }

    pub fn is_round(&self) -> bool {
        self.shape.skeleton().is_none()
    }

    pub fn has_edges(&self) -> bool {
        self.shape.has_sharp_edges()
    }

    /// How far it reaches along its own x and y axes. A ridge has no end along y.
    pub fn half_sizes(&self) -> [f64; 2] {
        let [a, b, _] = self.shape.half_sizes();
        [a, b]
    }

    /// The radius of a circle about its centre that holds its outline. For a ridge, one that reaches its sides.
    pub fn radius(&self) -> f64 {
        let [a, b] = self.half_sizes();
        match self.shape {
            Shape::Ridge { .. } => a,
            Shape::Box { .. } => a.hypot(b),
            _ => a.max(b),
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        Self { centre: self.centre + at_depth(by, 0.0), ..*self }
    }

    /// A point in its own axes, over its half sizes.
    pub fn scaled(&self, point: Point) -> Point {
        let (own, [a, b]) = ((point - in_plane(self.centre)) * self.axis.conj(), self.half_sizes());
        Point::new(own.re / a, own.im / b)
    }

    /// The factor by which its outline must grow to reach a point.
    pub fn outline_factor(&self, point: Point) -> f64 {
        let own = self.scaled(point);
        match self.shape {
            Shape::Ridge { .. } | Shape::Box { .. } => own.re.abs().max(own.im.abs()),
            _ => own.norm(),
        }
    }

    /// How far it reaches from its centre along a unit vector.
    pub fn reach_in_space(&self, direction: Vec3) -> f64 {
        self.shape.reach(at_depth(in_plane(direction) * self.axis.conj(), direction[2]))
    }

    /// The same for its outline.
    pub fn reach(&self, direction: Point) -> f64 {
        self.reach_in_space(at_depth(direction, 0.0))
    }

    /// Whether it fills its layer's height and holds the point.
    pub fn is_prism_around(&self, point: Vec3) -> bool {
        let is_level = self.depths[0] < point[2] && point[2] < self.depths[1];
        !self.is_round() && is_level && self.outline_factor(in_plane(point)) < 1.0
    }

    /// How many of its surfaces meet at a point of a sharp edge: two, or three at a corner. Elsewhere it is less.
    pub fn surfaces_at(&self, point: Vec3, margin: f64) -> usize {
        let ([a, b], own) = (self.half_sizes(), self.scaled(in_plane(point)));
        let heights = [point[2] - self.depths[1], self.depths[0] - point[2]];
        let level = heights[0].max(heights[1]);
        let beyond = match self.shape {
            Shape::Ridge { .. } => [(own.re.abs() - 1.0) * a, level, f64::MIN],
            Shape::Box { .. } => [(own.re.abs() - 1.0) * a, (own.im.abs() - 1.0) * b, level],
            Shape::Cylinder { .. } => [(own.norm() - 1.0) * a, level, f64::MIN],
            Shape::Hemisphere { .. } => [(own.norm() - 1.0) * a, (point[2] - self.centre[2]).abs(), f64::MIN],
            Shape::Sphere { .. } | Shape::Ellipsoid { .. } | Shape::Rod { .. } => return 0,
        };
        if beyond.iter().any(|&by| by > margin) { 0 } else { beyond.iter().filter(|&&by| by > -margin).count() }
    }

    /// The point of a round body from which all its surface is in good view.
    pub fn core(&self) -> Vec3 {
        match self.shape {
            Shape::Hemisphere { radius, dome } => self.centre + Vec3([0.0, 0.0, 0.45 * radius * dome]),
            _ => self.centre,
        }
    }

    /// Where the ray from the core of a round body toward a point leaves it.
    pub fn surface_toward(&self, point: Vec3) -> Vec3 {
        let (core, ray) = (self.core(), point - self.core());
        let share = match self.shape {
            Shape::Hemisphere { radius, dome } => {
                let (start, square) = (core - self.centre, ray.dot(ray));
                let along = start.dot(ray) / square;
                let to_dome = (along * along + (radius * radius - start.dot(start)) / square).sqrt() - along;
                if ray[2] * dome < 0.0 { to_dome.min(-start[2] / ray[2]) } else { to_dome }
            }
            _ => 1.0 / self.scaled(in_plane(point)).norm().hypot(2.0 * ray[2] / (self.depths[1] - self.depths[0])),
        };
        core + ray * share
    }
}
