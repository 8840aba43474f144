//! Scattering by edge elements with Robin boundary condition iteration (FEM-RBCI). See docs/scattering-method.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. `k` is the wavenumber of the medium, and `eps` is relative
//! to the medium. A cross section comes about in these steps, with a module for each:
//!
//! 1. [`problem`] is what TypeScript sends, with its [`light`], and `excitation` has the field of each kind of light.
//! 2. `scene` turns it into coordinates that follow its mirror planes, and meshes each kind of particle.
//! 3. [`accuracy::plan`] asks for [`job`]s, each of one mesh, one order and one parity. [`run_job`] takes steps 4 to 6.
//! 4. `system` assembles the equations, and `boundary` closes them with the Green's integral.
//! 5. `sweep` solves them at every wavelength in a reduced basis.
//! 6. `observe` reads cross sections, fields and what else is [`measured`] from the solutions.
//! 7. [`accuracy::plan`] compares successive orders, and ends or asks for more.
//!
//! [`series`] is the exact answer for a sphere, [`statics`] the limit of long waves, and [`transition`] the particles'
//! answer to many waves at once.

pub mod accuracy;
mod boundary;
mod excitation;
pub mod job;
pub mod light;
pub mod measured;
mod observe;
pub mod problem;
mod scene;
pub mod series;
pub mod sharp_edges;
pub mod statics;
mod sweep;
pub mod symmetry;
mod system;
pub mod transition;

pub use excitation::{BackgroundField, ElectronPath};
pub use observe::{Charge, FieldRequest, FieldSamples, peak};
pub use sweep::{JobOutput, run as run_job};
