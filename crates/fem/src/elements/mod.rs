//! Edge elements of any order on curved tetrahedra and hexahedra, and nodal ones on tetrahedra.

pub mod basis;
#[cfg(test)]
mod convergence;
mod cube;
pub(crate) mod nodal;
pub(crate) mod reference;
pub(crate) mod space;
mod stretched;
pub(crate) mod surface;
pub(crate) mod term;
pub mod volume;
