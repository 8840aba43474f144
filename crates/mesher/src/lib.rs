//! Curved tetrahedra that fill a box, and conform to any solids and to flat layers. See docs/solids-method.md.
//!
//! A mesh comes about in these steps, with a module for each:
//!
//! 1. Each solid has a [`boundary`] of flat facets, whose corners lie on smooth patches, each a `surface`.
//! 2. `delaunay` triangulates those corners, and further points that follow the `sizing`.
//! 3. `recover` splits cells until the layers' faces and all facets are made of their faces, and finds what fills each.
//! 4. `improve` removes all the vertices that it can, and mends slivers. Vertices keep to their `patches`. `gaps` matches
//!    the two sides of thin gaps.
//! 5. `untangle` bends inner edges so that no curved cell folds, and `curve` makes the cells' maps.
//! 6. `extrude` adds thin layers and the perfectly matched layer, and `refine` splits cells where a solver asks for it.

pub mod boundary;
mod curve;
mod delaunay;
mod domain;
mod extrude;
mod gaps;
mod graded;
mod improve;
mod patches;
mod quality;
mod recover;
mod refine;
mod sizing;
mod smoothed;
mod surface;
mod triangulation;
mod untangle;
mod weld;

pub use domain::Domain;
pub use graded::GradedMesh;
