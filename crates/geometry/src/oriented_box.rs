//! Boxes that are turned in space.

use crate::placement::Placement;
use crate::vector::Vec3;

#[derive(Clone, Copy)]
pub struct OrientedBox {
    pub frame: Placement,
    /// Half the sides, along the frame's axes.
    pub halves: Vec3,
}

impl OrientedBox {
    /// How far it reaches from its centre along a unit vector.
    pub fn reach(&self, direction: Vec3) -> f64 {
        Vec3(self.frame.turn_in(direction).0.map(f64::abs)).dot(self.halves)
    }

    /// By how much a point lies beyond it along each of its axes. Negative within.
    pub fn beyond(&self, point: Vec3) -> Vec3 {
        Vec3(self.frame.point_in(point).0.map(f64::abs)) - self.halves
    }

    pub fn distance(&self, point: Vec3) -> f64 {
        Vec3(self.beyond(point).0.map(|part| part.max(0.0))).length()
    }

    /// The greatest distance from a point to one of its own.
    pub fn farthest(&self, point: Vec3) -> f64 {
        (self.beyond(point) + self.halves * 2.0).length()
    }

    /// A lower bound on the distance between two boxes.
    pub fn separation(&self, other: &Self) -> f64 {
        let offset = other.frame.centre - self.frame.centre;
        let gap = |direction: Vec3| offset.dot(direction).abs() - self.reach(direction) - other.reach(direction);
        // `max` passes over the NaN of boxes with one centre.
        self.frame.axes.into_iter().chain(other.frame.axes).chain([offset.unit()]).map(gap).fold(f64::MIN, f64::max)
    }
}
