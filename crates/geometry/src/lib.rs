//! Shapes, with their places, distances and symmetry. Lengths are in any one unit, and messages call it nm.
//!
//! [`Shape`] is the list of solids for every solver, and [`outline::Shape`] that of figures in the plane. All else
//! here knows a solid through its half sizes, its support function and its distance function.

pub mod curve;
pub mod gap;
pub mod inclusion;
pub mod lattice;
pub mod mirrors;
mod oriented_box;
pub mod outline;
mod placement;
pub mod planar;
mod shape;
pub mod simplex;
mod vector;
pub mod wording;

pub use oriented_box::OrientedBox;
pub use placement::{Placement, cleaned};
pub use shape::{Shape, Skeleton};
pub use vector::{Vec3, bounds};
