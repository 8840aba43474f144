//! One octant of a built-in shape, with its coatings and its shell.

mod deform;
mod edged;
mod grading;
mod round;
mod sizing;

pub use sizing::{Layer, Sizing};

use crate::Mesh;
use grading::EdgedLayout;
use oseen_geometry::Shape;
use sizing::RoundLayout;

/// The subdivision of a particle, from which [`Layout::mesh`] makes cells.
pub struct Layout(Family);

enum Family {
    Round(RoundLayout),
    Edged(EdgedLayout),
}

impl Layout {
    /// `layers` are in order from the core outward.
    pub fn new(shape: Shape, layers: &[Layer], sizing: Sizing) -> Self {
        assert!(!matches!(shape, Shape::Hemisphere { .. }), "only a layer holds this shape");
        Self(match shape.skeleton() {
            Some(skeleton) => Family::Edged(EdgedLayout::new(skeleton, layers, sizing)),
            None => Family::Round(RoundLayout::new(shape, layers, sizing)),
        })
    }

    /// The number of cells in the octant.
    pub fn cell_count(&self) -> f64 {
        match &self.0 {
            Family::Round(round) => round.cell_count(),
            Family::Edged(edged) => edged.cell_count(),
        }
    }

    /// The mesh of the octant x, y, z >= 0, with cells of the given degree.
    pub fn mesh(&self, degree: usize) -> Mesh {
        match &self.0 {
            Family::Round(round) => round.mesh(degree),
            Family::Edged(edged) => edged.mesh(degree),
        }
    }
}
