//! What a caller asks for. All lengths share one unit, and wavenumbers are in its inverse.

use oseen_numerics::Complex64;
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Lattice {
    /// Lines parallel to y, repeated along x.
    LineSources { period: f64 },
    /// Points on the x axis.
    PointChain { period: f64 },
    /// Points in the xy plane.
    PointGrid { vectors: [[f64; 2]; 2] },
    /// Points throughout space.
    PointCrystal { vectors: [[f64; 3]; 3] },
}

/// The time factor of complex inputs and outputs.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Convention {
    /// `exp(+j omega t)`
    Engineering,
    /// `exp(-i omega t)`
    Physics,
}

impl Convention {
    /// Converts to the engineering convention, or back from it.
    pub(crate) fn convert(self, value: Complex64) -> Complex64 {
        if self == Self::Physics { value.conj() } else { value }
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(tag = "scheme", rename_all = "lowercase", rename_all_fields = "camelCase")]
pub enum Method {
    /// One split for all points, chosen for speed and accuracy unless it is given.
    Planned { split: Option<f64> },
    /// The split and summation limits of Celepcikay et al. (2008), found anew for every point.
    Published { lost_digits: f64 },
}

/// What an interpolation table covers.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct TableRange {
    /// The least and greatest distance from the lattice's plane or axis. They may be equal.
    pub heights: [f64; 2],
    pub derivatives: usize,
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub lattice: Lattice,
    pub k: Complex64,
    pub bloch: [f64; 2],
    pub bloch_imag: [f64; 2],
    /// The third component of the Bloch vector, which only a crystal has.
    pub bloch_z: Complex64,
    pub convention: Convention,
    pub digits: u32,
    pub method: Method,
    /// The bytes that a plan, or its table, may take.
    pub memory_limit: f64,
}
