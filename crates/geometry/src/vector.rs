//! Points and directions in space.

use serde::{Deserialize, Serialize};
use std::iter::Sum;
use std::ops::{Add, Index, Mul, Sub};

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Vec3(pub [f64; 3]);

impl Vec3 {
    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self[0] * other[0] + self[1] * other[1] + self[2] * other[2]
    }

    #[inline]
    pub fn cross(self, other: Self) -> Self {
        let minor = |i: usize, j: usize| self[i] * other[j] - self[j] * other[i];
        Self([minor(1, 2), minor(2, 0), minor(0, 1)])
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    #[inline]
    pub fn unit(self) -> Self {
        self * (1.0 / self.length())
    }

    /// The mirror image in the coordinate planes whose bits are set in `planes`: 1 for x = 0, 2 for y, 4 for z.
    #[inline]
    pub fn reflected(self, planes: usize) -> Self {
        Self([0, 1, 2].map(|axis| if planes >> axis & 1 == 1 { -self[axis] } else { self[axis] }))
    }
}

impl Index<usize> for Vec3 {
    type Output = f64;

    #[inline]
    fn index(&self, axis: usize) -> &f64 {
        &self.0[axis]
    }
}

impl Add for Vec3 {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self([self[0] + other[0], self[1] + other[1], self[2] + other[2]])
    }
}

impl Sub for Vec3 {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self([self[0] - other[0], self[1] - other[1], self[2] - other[2]])
    }
}

impl Mul<f64> for Vec3 {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self([self[0] * factor, self[1] * factor, self[2] * factor])
    }
}

impl Sum for Vec3 {
    fn sum<I: Iterator<Item = Self>>(vectors: I) -> Self {
        vectors.fold(Self::default(), Add::add)
    }
}

/// The lowest and the highest corner of the box around some points.
pub fn bounds(points: impl IntoIterator<Item = Vec3>) -> (Vec3, Vec3) {
    points.into_iter().fold((Vec3([f64::MAX; 3]), Vec3([f64::MIN; 3])), |(low, high), point| {
        (
            Vec3([0, 1, 2].map(|axis| low[axis].min(point[axis]))),
            Vec3([0, 1, 2].map(|axis| high[axis].max(point[axis]))),
        )
    })
}
