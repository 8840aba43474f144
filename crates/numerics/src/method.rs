//! The choices of a user's `method` that several finite-element solvers offer.

use serde::Deserialize;

/// How the mesh ends in open space.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Boundary {
    #[default]
    Rbci,
    Pml,
    Absorbing,
}

/// What solves the sparse system.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Solver {
    #[default]
    Direct,
    Cocg,
}

/// The iteration that finds the field on the open boundary.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outer {
    #[default]
    Gmres,
    FixedPoint,
}

/// Whether the wavelengths share a reduced basis, or each is solved in full.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sweep {
    #[default]
    Reduced,
    Every,
}
