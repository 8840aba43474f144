//! Scattering in two dimensions by nodal elements.
//!
//! The axial field obeys `div(a grad u) + k² b u = 0`. For Ez, `a = 1/mu` and `b = eps`; for Hz the two swap. Both are
//! relative to the medium, whose wavenumber is `k`. Fields vary as `exp(+j omega t)`, and lengths are in nm.

pub mod accuracy;
#[cfg(test)]
mod convergence;
mod exterior;
mod fem;
mod incident;
mod layout;
mod mesh;
pub mod problem;
mod scene;
pub mod series;
pub mod survey;
mod sweep;
