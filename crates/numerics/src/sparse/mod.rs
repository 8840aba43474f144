//! A direct solver for real or complex matrices that are sums of dense element matrices.
//!
//! [`Pattern`] orders the unknowns by nested dissection, once per mesh. [`Factors`] is the multifrontal
//! `L D transpose(L)` or `L D U` of one matrix on that pattern.

mod dissection;
mod multifrontal;

pub use dissection::{Element, Pattern};
pub use multifrontal::{ElementFront, Factors};
