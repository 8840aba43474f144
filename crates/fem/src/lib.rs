//! Scattering by edge elements with Robin boundary condition iteration (FEM-RBCI). See docs/scattering-method.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. `k` is the wavenumber of the medium, and `eps` is relative
//! to the medium. Only [`series`], [`statics`], the scene and the mesh generator know a particle's shape.

pub mod accuracy;
mod boundary;
pub mod elements;
pub mod job;
mod light;
mod observe;
pub mod problem;
mod scene;
pub mod series;
pub mod statics;
mod sweep;
mod symmetry;
mod system;
pub mod transition;
