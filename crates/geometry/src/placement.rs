//! Where a body stands: a shift, and a rotation or a reflection.

use crate::vector::Vec3;
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Placement {
    pub centre: Vec3,
    /// The body's own x, y and z axes.
    pub axes: [Vec3; 3],
}

/// Round-off in a rotation would hide that something lies in a mirror plane.
pub fn cleaned(vector: Vec3, scale: f64) -> Vec3 {
    Vec3(vector.0.map(|part| if part.abs() < 1e-13 * scale { 0.0 } else { part }))
}

impl Placement {
    pub const AXES: [Vec3; 3] = [Vec3([1.0, 0.0, 0.0]), Vec3([0.0, 1.0, 0.0]), Vec3([0.0, 0.0, 1.0])];

    /// A vector's components along the body's axes.
    pub fn turn_in(&self, vector: Vec3) -> Vec3 {
        Vec3(self.axes.map(|axis| axis.dot(vector)))
    }

    pub fn turn_out(&self, vector: Vec3) -> Vec3 {
        self.axes[0] * vector[0] + self.axes[1] * vector[1] + self.axes[2] * vector[2]
    }

    pub fn point_in(&self, point: Vec3) -> Vec3 {
        self.turn_in(point - self.centre)
    }

    pub fn point_out(&self, point: Vec3) -> Vec3 {
        self.centre + self.turn_out(point)
    }

    /// Another placement in the coordinates of this one.
    pub fn view(&self, other: &Self) -> Self {
        Self { centre: self.point_in(other.centre), axes: other.axes.map(|axis| self.turn_in(axis)) }
    }

    /// Its image in planes of the surrounding coordinates.
    pub fn reflected(&self, planes: usize) -> Self {
        Self { centre: self.centre.reflected(planes), axes: self.axes.map(|axis| axis.reflected(planes)) }
    }

    /// Its image in planes of its own.
    pub fn flipped(&self, planes: usize) -> Self {
        let signs = Vec3([1.0; 3]).reflected(planes);
        Self { axes: [0, 1, 2].map(|axis| self.axes[axis] * signs[axis]), ..*self }
    }

    /// -1 if it includes a reflection, under which axial vectors change sign.
    pub fn handedness(&self) -> f64 {
        self.axes[0].cross(self.axes[1]).dot(self.axes[2]).signum()
    }
}
