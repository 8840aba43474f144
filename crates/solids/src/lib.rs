//! Scattering by solids of any shape, alone or on flat layers. See docs/solids-method.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. `k` is the wavenumber of vacuum. The unknown is the scattered
//! field, in a box with a perfectly matched layer. A cross section comes about in these steps, with a module for each:
//!
//! 1. [`problem`] is what TypeScript sends, and `bodies` lists its solids.
//! 2. `scene` holds them in coordinates that follow their `mirrors`, and `layout` meshes the box.
//! 3. `topology` lists the edges and faces, `singular` crowds cells toward sharp edges,
//!    and `space` gives each its own order, with `tables` of the shape functions.
//! 4. `operator` is the matrix, as fixed terms with a weight for each wavelength. `dissection` orders its unknowns.
//! 5. The light is sampled on a `grid` as the `background`. That, or a dipole, gives the `loads`.
//! 6. `sweep` solves each parity at all wavelengths in a `reduced` basis, and then corrects it with the next order.
//! 7. `observe` reads both solutions, with `far`, `near`, `shares` and `surface`. Their difference is the estimate.
//! 8. `refinement` raises orders and splits cells where the correction is large, until `band` finds the tolerance met.
//!
//! [`modes`] takes the steps up to the fourth, and finds the quasinormal modes.

mod background;
mod band;
mod bodies;
mod dissection;
mod far;
mod grid;
mod layout;
mod loads;
mod mirrors;
pub mod modes;
mod near;
mod observe;
mod operator;
pub mod problem;
mod reduced;
mod refinement;
mod scene;
mod shares;
mod singular;
mod solve;
mod space;
mod surface;
pub mod surface_file;
mod sweep;
mod tables;
mod topology;

pub use solve::solve;
