//! Curved meshes of a particle and the shell around it: their generators, and the import of those made elsewhere.

mod boxes;
mod extrude;
mod facets;
pub mod import;
pub mod lagrange;
mod locate;
mod mesh;
mod refine;
pub mod solid;
mod stretch;
#[cfg(test)]
mod testing;

pub use facets::Facet;
pub use locate::{Location, Locator};
pub use mesh::{Cell, Mesh};
pub use oseen_geometry::{Vec3, bounds};
pub use stretch::PRISM;
