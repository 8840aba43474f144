//! Vector spherical waves, and what is built from them: Mie's series, T-matrices, clusters, and the light that falls
//! on them.
//!
//! [`waves`] and [`translation`] have real waves, for finite elements and lattices. All other modules use the complex
//! waves of [`basis`], which are those of the `.tmat.h5` format, with `exp(-i omega t)`.
//!
//! | To get                                                        | Use                             |
//! | ------------------------------------------------------------- | ------------------------------- |
//! | Coefficients of a plane wave, a beam or an electron's field   | [`incident`]                    |
//! | The same coefficients in other axes, or about another point   | [`rotation`], [`addition`]      |
//! | A T-matrix from blocks, from real waves, or of a sphere       | [`tmatrix`], [`mie`]            |
//! | The fields of several particles                               | [`cluster`]                     |
//! | Cross sections, multipole shares, force and torque            | [`observe`]                     |
//! | The far field, and amplitude and Mueller matrices             | [`far`]                         |
//! | Means over all orientations                                   | [`average`]                     |

pub mod addition;
pub mod average;
pub mod basis;
pub mod bessel;
pub mod cluster;
pub mod far;
pub mod incident;
pub mod mie;
pub mod near;
pub mod observe;
pub mod rotation;
pub mod tmatrix;
pub mod translation;
pub mod waves;
