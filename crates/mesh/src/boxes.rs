//! A search tree of bounding boxes.

use crate::{Vec3, bounds};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// Finds, among many figures, those whose boxes meet a given one.
pub struct Boxes(RTree<GeomWithData<Rectangle<[f64; 3]>, usize>>);

impl Boxes {
    pub fn new<Figure: IntoIterator<Item = Vec3>>(figures: impl Iterator<Item = Figure>) -> Self {
        let entry = |(index, (low, high)): (usize, (Vec3, Vec3))| {
            GeomWithData::new(Rectangle::from_corners(low.0, high.0), index)
        };
        Self(RTree::bulk_load(figures.map(bounds).enumerate().map(entry).collect()))
    }

    /// Those within `margin` of the box around `points`.
    pub fn near(&self, points: &[Vec3], margin: f64) -> Vec<usize> {
        let (low, high) = bounds(points.iter().copied());
        let region = AABB::from_corners(low.0.map(|part| part - margin), high.0.map(|part| part + margin));
        self.0.locate_in_envelope_intersecting(region).map(|entry| entry.data).collect()
    }
}
