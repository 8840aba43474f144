//! The open boundary: sources on the particle's surface M, and the field that they radiate.
//!
//! With n outward, p = n x curl E, m = n x E and g = exp(-jkR) / (4 pi R), the scattered field outside M is
//!
//! ```text
//! E      = integral of  g p + grad g (div p) / k^2 + grad g x m
//! curl E = integral of  grad g x p + k^2 g m + grad g (div m)
//! ```
//!
//! p and m are the equivalent electric and magnetic currents, up to constant factors. In this form (Stratton and Chu)
//! no kernel is steeper than 1 / R^2, and none grows as k falls.
//!
//! [`robin`] makes matrices of these integrals, for a small mesh's own outer surface. Everywhere else they are sums over
//! the points of a [`quadrature`], which a [`tree`] compresses and [`radiate`] evaluates.

pub mod currents;
pub mod lanes;
pub mod quadrature;
pub mod radiate;
pub mod robin;
mod robin_kernel;
pub mod tree;
