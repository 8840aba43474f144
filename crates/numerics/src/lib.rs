//! What every solver shares: errors, progress, aborting, threads, SIMD, quadrature and linear algebra.

// The name by which `#[wire]` knows this crate.
extern crate self as oseen_numerics;

pub mod abort;
pub mod chebyshev;
pub mod csr;
pub mod dense;
pub mod error;
pub mod iteration;
pub mod legendre;
pub mod material;
pub mod method;
pub mod monitor;
pub mod packed;
pub mod parallel;
pub mod poisson;
pub mod quadrature;
pub mod simd;
pub mod sort;
pub mod sparse;
pub mod special;
pub mod trig;
#[cfg(feature = "typescript")]
pub mod typescript;

pub use error::{Code, Error, Result};
pub use monitor::Monitor;
pub use num_complex::Complex64;
pub use oseen_wire::wire;
