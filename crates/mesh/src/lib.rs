//! Curved meshes of a particle and the shell around it: their generators, and the import of those made elsewhere.
//! Those of the plane are in [`planar`].

mod boxes;
pub mod dual;
mod elongate;
mod extrude;
mod facets;
pub mod import;
pub mod lagrange;
mod limit;
mod locate;
mod mesh;
pub mod planar;
mod prism;
mod refine;
pub mod solid;
#[cfg(test)]
mod testing;

pub use boxes::Boxes;
pub use facets::{Facet, shadow_of};
pub use limit::Limit;
pub use locate::{Location, Locator};
pub use mesh::{Cell, Mesh};
pub use oseen_geometry::{Vec3, bounds};
pub use prism::PRISM;
