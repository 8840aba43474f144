//! Scattering by bodies of revolution, alone or on flat layers. See docs/revolution-method.md.
//!
//! Fields vary as `exp(+j omega t)` and lengths are in nm. `k` is the wavenumber of vacuum. A point of the meridian
//! plane is the complex number `rho + j z`. A cross section comes about in these steps, with a module for each:
//!
//! 1. [`problem`] is what TypeScript sends.
//! 2. `axis` finds the common axis, and `scene` holds the problem in coordinates about it.
//! 3. `layout` meshes the meridian plane, out to the end of a perfectly matched layer.
//! 4. `space` has the shape functions, and `system` the matrix of one azimuthal order.
//! 5. `background` gives the light without the particles, and `sampling` makes loads of it.
//! 6. `sweep` solves one azimuthal order at every wavelength, and `series` sums the orders.
//! 7. `far` and `near` read the fields.
//! 8. `accuracy` compares successive orders of the elements, and ends or asks for more.

mod accuracy;
mod axis;
mod background;
mod far;
mod layout;
mod near;
pub mod problem;
mod profile;
mod sampling;
mod scene;
mod series;
mod solve;
mod space;
mod sweep;
mod system;

pub use solve::{solve, survey};
