//! Solvers for a square matrix in compressed rows, real or complex.

mod direct;
pub mod kernels;
mod matrix;
mod ordering;
mod precondition;
mod solve;

pub use direct::solve_entries;
pub use matrix::Matrix;
pub use precondition::Preconditioner;
pub use solve::{Method, Settings, solve_complex, solve_real};
