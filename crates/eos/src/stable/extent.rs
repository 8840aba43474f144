//! Boxes that are turned in space.

use oseen_mesh::Vec3;

#[derive(Clone, Copy)]
pub struct Extent {
    pub centre: Vec3,
    /// Unit vectors in space.
    pub axes: [Vec3; 3],
    /// Half the sides, along those axes.
    pub halves: Vec3,
}

impl Extent {
    pub fn direction_within(&self, direction: Vec3) -> Vec3 {
        Vec3(self.axes.map(|axis| axis.dot(direction)))
    }

    /// A point in space, in the box's own coordinates.
    pub fn within(&self, point: Vec3) -> Vec3 {
        self.direction_within(point - self.centre)
    }

    pub fn direction_in_space(&self, direction: Vec3) -> Vec3 {
        (0..3).map(|axis| self.axes[axis] * direction[axis]).sum()
    }

    pub fn in_space(&self, point: Vec3) -> Vec3 {
        self.centre + self.direction_in_space(point)
    }

    /// How far it reaches from its centre along a unit vector.
    pub fn reach(&self, direction: Vec3) -> f64 {
        (0..3).map(|axis| self.axes[axis].dot(direction).abs() * self.halves[axis]).sum()
    }

    /// By how much a point lies beyond it along each of its axes. Negative within.
    pub fn beyond(&self, point: Vec3) -> Vec3 {
        Vec3(self.within(point).0.map(f64::abs)) - self.halves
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
        let offset = other.centre - self.centre;
        let gap = |direction: Vec3| offset.dot(direction).abs() - self.reach(direction) - other.reach(direction);
        // `max` passes over the NaN of boxes with one centre.
        self.axes.into_iter().chain(other.axes).chain([offset.unit()]).map(gap).fold(f64::MIN, f64::max)
    }
}
