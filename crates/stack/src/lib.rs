//! Flat layers, exactly, and the Floquet harmonics that a pattern sends through them. See docs/periodic.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. z is the depth below the top of the first layer.

mod anisotropic;
pub mod chain;
mod flat;
pub mod harmonic;
pub mod network;
pub mod pattern;
pub mod powers;
pub mod problem;
pub mod section;
pub mod transfer_matrix;

pub use flat::{round_off, solve_flat};
