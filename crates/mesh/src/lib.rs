//! Curved meshes of a particle and the shell around it: their generators, and the import of those made elsewhere.

mod boxes;
mod extrude;
mod facets;
pub mod import;
pub mod lagrange;
mod locate;
mod mesh;
pub mod planes;
mod refine;
pub mod solid;
mod stretch;
#[cfg(test)]
mod testing;
mod vector;

pub use facets::Facet;
pub use locate::{Location, Locator};
pub use mesh::{Cell, Mesh};
pub use stretch::PRISM;
pub use vector::{Vec3, bounds};
