//! Patterned layers by edge elements in one cell of their lattice. See docs/periodic-method.md.
//!
//! The field obeys `curl(curl E / mu) - k² eps E = 0` and Bloch's condition `E(x + R) = E(x) exp(-j q . R)` for each
//! lattice vector R. [`solve`] meshes slabs around the inclusions, whose faces are ports for Floquet harmonics.
//! [`modal`] meshes only the cross section, for layers that do not change with depth. [`modes`] finds the quasinormal modes.
//!
//! The conventions are those of `oseen_stack`, which is exact for all that lies outside the slabs.

mod accuracy;
mod cell;
mod cutting;
mod estimate;
pub mod modal;
mod model;
pub mod modes;
mod obstacle;
mod outlines;
mod parity;
mod probes;
mod ridges;
mod slabs;
mod solid;
mod system;
mod triangle;

pub use accuracy::solve;
