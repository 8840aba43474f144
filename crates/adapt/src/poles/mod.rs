//! Quasinormal modes: the complex wavenumbers k of vacuum at which `T(k) = sum of f_j(k) A_j` is singular. The matrices are
//! fixed, and the weights analytic. Fields vary as `exp(+j omega t)`, so a mode that decays has `Im k > 0`, and
//! `Q = Re k / (2 Im k)`.
//!
//! 1. [`dispersion`] continues the materials to complex k, and [`endless`] finds where they make modes pile up.
//! 2. The rest of the band is cut into [`tile`]s.
//! 3. In each, [`subspace`] projects an [`operator`] on a few vectors, and `roots` counts and finds the zeros of that
//!    projection's determinant.
//! 4. [`track`] follows the modes as the order of the elements rises, which gives their errors and tells the false ones.
//!    It takes any [`resonator`], and gives its [`modes`].

pub mod dispersion;
pub mod endless;
pub mod modes;
pub mod operator;
pub mod resonator;
mod roots;
pub mod subspace;
pub mod tile;
pub mod track;
