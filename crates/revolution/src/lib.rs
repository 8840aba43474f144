//! Scattering by bodies of revolution, alone or on flat layers. See docs/revolution-method.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. `k` is the wavenumber of vacuum. A point of the meridian
//! plane is the complex number `rho + j z`. A cross section comes about in these steps, with a module for each:
//!
//! 1. [`problem`] is what TypeScript sends.
//! 2. `axis` finds the common axis, and `scene` holds the problem in coordinates about it.
//! 3. `layout` meshes the meridian plane, out to the sphere or the perfectly matched layer that `exterior` chooses.
//! 4. `space` has the shape functions, `system` the matrix of one azimuthal order, and `outgoing` its part on that sphere.
//! 5. An `excitation` gives the light without the particles: a plane wave from `background`, a `beam`, a dipole or an
//!    `electron`. One that is `crossing` a substrate has its field from `sommerfeld`.
//!    `sampling` and `region_basis` make loads of it.
//! 6. `sweep` solves one azimuthal order at every wavelength, with the tools of `reduction`.
//! 7. `harmonic` reads its powers, `series` sums the orders, `far`, `near` and `surface` give the fields, and `stress`
//!    the forces.
//! 8. `gradient` differentiates the powers, with the adjoint solutions of the sweep.
//! 9. `accuracy` compares successive orders of the elements as `regularity` allows, and ends or asks for more.
//!
//! [`transition`] takes the steps up to the sixth with spherical waves, and reads a T-matrix. [`scan`] gives what
//! a map over an electron's positions needs. [`modes`] takes the steps up to the fourth, and finds the quasinormal modes.

mod accuracy;
mod axis;
pub mod background;
pub mod beam;
mod crossing;
mod electron;
mod excitation;
pub mod exterior;
pub mod far;
mod gradient;
mod harmonic;
mod layout;
pub mod modes;
mod near;
mod outgoing;
pub mod problem;
pub mod profile;
pub mod reduction;
mod region_basis;
mod regularity;
mod sampling;
pub mod scan;
pub mod scene;
mod series;
mod solve;
mod sommerfeld;
mod space;
mod stress;
mod surface;
mod sweep;
mod system;
pub mod transition;

pub use solve::{Solved, Values, solve, survey};
