//! Reflections in the coordinate planes, and the tests of whether something is its own image in one.
//!
//! A set of planes is written as bits: 1 for x = 0, 2 for y = 0 and 4 for z = 0. Each solver adds what its light and
//! its materials allow.

use crate::lattice::Lattice;
use crate::placement::Placement;
use crate::planar::Point;

/// The three planes, and the two that stand upright on a layer.
pub const ALL: usize = 0b111;
pub const UPRIGHT: usize = 0b011;

/// How far, relative to their size, two placements may be from mirror images and still count as such.
const SLACK: f64 = 1e-10;

/// The normal of each of these planes.
pub fn axes(planes: usize) -> impl Iterator<Item = usize> {
    (0..3).filter(move |axis| planes >> axis & 1 == 1)
}

/// Those of some planes whose normal passes a test.
pub fn among(planes: usize, is_mirror: impl Fn(usize) -> bool) -> usize {
    axes(planes).filter(|&axis| is_mirror(axis)).map(|axis| 1 << axis).sum()
}

/// Every choice of some of these planes, none first.
pub fn subsets(mirrors: usize) -> impl Iterator<Item = usize> + Clone {
    (0..8).filter(move |planes| planes & !mirrors == 0)
}

/// The sign that the reflection in `planes` gives to what is odd in the planes `odd`, and even in the others.
#[inline(always)]
pub fn sign(odd: usize, planes: usize) -> f64 {
    const BY_SHARED_PLANES: [f64; 8] = [1.0, -1.0, -1.0, 1.0, -1.0, 1.0, 1.0, -1.0];
    BY_SHARED_PLANES[odd & planes & 7]
}

/// The image of a point in the plane where that coordinate is zero.
pub fn reflected(point: Point, axis: usize) -> Point {
    if axis == 0 { -point.conj() } else { point.conj() }
}

impl Placement {
    /// Those of its own `mirrors` in which a body of that size must be reflected to stand at `other`, if that is enough.
    pub fn flips_to(&self, other: &Self, mirrors: usize, size: f64) -> Option<usize> {
        if (self.centre - other.centre).length() > SLACK * size {
            return None;
        }
        subsets(mirrors)
            .find(|&planes| self.flipped(planes).axes.iter().zip(other.axes).all(|(&a, b)| (a - b).length() < SLACK))
    }
}

impl Lattice {
    /// `slack` is relative to the shorter vector.
    pub fn is_own_image(&self, axis: usize, slack: f64) -> bool {
        let images = self.vectors.map(|vector| reflected(vector, axis));
        images.iter().all(|&image| (image - self.vector(self.cell_of(image))).norm() <= slack * self.shortest())
    }
}
