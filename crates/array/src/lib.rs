//! A lattice of spheres and ellipsoids in a flat stack, with no mesh of the cell. See docs/periodic-array.md.
//!
//! Each particle keeps its one shell of finite elements, which gives its answer `b = T a` to the regular waves of
//! amplitudes a. The lattice and the stack send back `a = a0 + W b`. Fields vary as `exp(+j omega t)`, lengths are in
//! nm, z is the depth, and `k` is the wavenumber of the host.

mod accuracy;
mod basis;
mod channels;
mod coupling;
mod errors;
mod estimate;
mod fit;
mod layout;
mod plan;
mod responses;
mod route;
mod wavelength;

pub use accuracy::{first_bytes, solve};
pub use route::obstacle;
