//! A material as the solvers of one frequency at a time receive it.

use crate::Complex64;
use serde::Deserialize;

/// Relative to vacuum, one value per wavelength.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Material {
    pub eps: Vec<Complex64>,
    pub mu: Vec<Complex64>,
}
