//! Patterned layers by edge elements in one cell of their lattice. See docs/periodic.md.
//!
//! The field obeys `curl(curl E / mu) - k² eps E = 0` and Bloch's condition `E(x + R) = E(x) exp(-j q . R)` for each
//! lattice vector R. Only slabs around the inclusions are meshed, and their faces are ports for Floquet harmonics.
//!
//! The conventions are those of `oseen_stack`, which is exact for all that lies outside the mesh.

mod accuracy;
mod cell;
mod estimate;
mod model;
mod obstacle;
mod ridges;
mod slabs;
mod solid;
mod system;

pub use accuracy::solve;
