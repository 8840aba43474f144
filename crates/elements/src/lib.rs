//! Finite elements of any order, for every frequency-domain solver: bases, the numbering of unknowns, and integrals.
//!
//! | Cells                   | H(curl), after Nédélec            | H1         |
//! | ----------------------- | --------------------------------- | ---------- |
//! | Tetrahedra, hexahedra   | [`tetrahedron`], [`hexahedron`]   | [`nodal`]  |
//! | Triangles, quadrangles  |                                   | [`planar`] |
//! | Triangles, as a pair    | [`triangle`]                      | the same   |
//! | Rectangles, as products | [`interval`]                      | the same   |
//!
//! A function u of the reference cell is mapped covariantly, as `J^-T u`, and its curl as `J curl u / det J`, where J
//! is the Jacobian of the cell's map (Monk, Finite Element Methods for Maxwell's Equations, chapters 3 and 5).

#[cfg(test)]
mod convergence;
pub mod hexahedron;
pub mod interpolation;
pub mod interval;
pub mod matrix;
pub mod nodal;
pub mod numbering;
pub mod planar;
pub mod reference;
pub mod space;
mod stretched;
pub mod surface;
pub mod tables;
pub mod tetrahedron;
pub mod triangle;
pub mod volume;
