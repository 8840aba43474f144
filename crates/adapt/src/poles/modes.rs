//! The result of a search for modes.

use super::resonator::{Properties, Work};
use oseen_numerics::Complex64;
use serde::Serialize;

/// Beyond it the loss is round-off.
pub const HIGHEST_Q: f64 = 1e12;

#[oseen_numerics::wire("Field")]
#[derive(Serialize)]
#[serde(transparent)]
pub struct Values(#[serde(with = "oseen_numerics::packed::complex")] pub Vec<Complex64>);

/// One mode, or several that are degenerate. The properties are those of the first sector.
#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Mode {
    pub wavelength: f64,
    pub q: f64,
    pub multiplicity: usize,
    /// Relative, of k and of Q.
    pub error_estimate: f64,
    pub q_error_estimate: f64,
    pub sectors: Vec<usize>,
    pub properties: Properties,
    /// One for each of its multiplicity, if there are points.
    pub fields: Vec<Values>,
}

/// Wavelengths and values of Q, between which modes are left out.
#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Omission {
    pub band: [f64; 2],
    pub q: [f64; 2],
    /// A clause that follows "where".
    pub cause: String,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Modes {
    /// From the shortest wavelength.
    pub modes: Vec<Mode>,
    pub omitted: Vec<Omission>,
    /// The wavelength and Q of each pole that has not settled, and may be a mode.
    pub unsettled: Vec<[f64; 2]>,
    /// Why the order rose no further, if that was the size.
    pub too_large: Option<String>,
    pub work: Work,
}

pub fn quality(k: Complex64) -> f64 {
    0.5 / (k.im / k.re).max(0.5 / HIGHEST_Q)
}
