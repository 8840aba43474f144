//! From a tolerance to an answer: the part that all frequency-domain solvers share, whatever their equations.
//!
//! [`control`] raises the order and refines the mesh until the [`estimate`] meets the tolerance. At each order a
//! [`sweep`] gives the solutions at all wavelengths from a few full solves, which span a [`basis`].
//! [`surplus`] finds what the next order would change, without solving it. [`poles`] finds the modes of the same equations.

pub mod basis;
pub mod control;
pub mod estimate;
pub mod poles;
pub mod surplus;
pub mod sweep;
