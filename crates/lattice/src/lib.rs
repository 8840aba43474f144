//! Periodic Green's functions of the Helmholtz equation, by Ewald's method.
//!
//! With the time factor `exp(+j omega t)`, lattice vectors `a` and Bloch vector `kt`,
//!
//! ```text
//! G(r) = sum_a exp(-j kt.a) g(|r - a|),    (laplacian + k^2) g = -delta.
//! ```
//!
//! Ewald's method splits this at an inverse length `E` into two sums whose terms fall like Gaussians,
//!
//! ```text
//! G(r) = sum_a exp(-j kt.a) S(|r - a|) + (1/size) sum_q exp(-j q.r) F(gamma, h),
//! ```
//!
//! over the sources and over the harmonics `q = kt + b`, with `gamma^2 = q.q - k^2`. The height `h` is the
//! distance from the plane or the axis of the lattice, and `size` is the length or area of its cell.

mod array;
mod batch;
mod block;
mod cell;
mod crystal;
mod field;
mod fits;
mod free_space;
mod green;
mod harmonics;
pub mod multipoles;
mod output;
mod point;
mod problem;
mod profiles;
mod published;
mod screened;
mod spatial;
mod spectral;
mod sums;
mod table;
mod tabulate;
mod tuning;

pub use batch::{CHUNK, Request};
pub use green::{Green, Plan};
pub use output::Output;
pub use problem::{Convention, Lattice, Method, Problem, TableRange};
pub use published::{LeadingTerms, Limits, Recipe, RecipeProblem, recipe};
pub use table::Table;
