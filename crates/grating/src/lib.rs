//! Patterned layers by edge elements in one cell of their lattice. See docs/periodic.md.
//!
//! The conventions are those of `oseen_stack`, which is exact for all that lies outside the mesh.

mod accuracy;
mod cell;
mod model;
mod obstacle;
mod ridges;
mod slabs;
mod solid;
mod system;

pub use accuracy::solve;
