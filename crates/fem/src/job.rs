//! The unit of work that runs on its own: one mesh, one order and one parity, over many wavelengths.

use crate::measured::{Enhancement, Measurements};
use crate::symmetry::Parity;
use oseen_numerics::Complex64;
use oseen_numerics::dense::Scalar;
use serde::{Deserialize, Serialize};
use std::ops::{Add, AddAssign, Mul};

#[oseen_numerics::wire]
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Job {
    /// How many times the first mesh is refined.
    pub refinement: usize,
    pub order: usize,
    pub parity: Parity,
    /// Indices of wavelengths.
    pub samples: Vec<usize>,
    /// Of the sweep, relative to the amplitude that would be scattered if nothing cancelled.
    pub tolerance: f64,
    /// The size at which the reduced basis starts afresh on the wavelengths that are still open.
    pub most_vectors: usize,
    /// How many wavelengths may be solved in full at a time.
    pub side_by_side: usize,
    /// The index of the solved job whose [`CoarseBasis`] its sweep starts from.
    pub predecessor: Option<usize>,
    /// Whether its order may give the result, and is not only there for the error estimate.
    pub is_candidate: bool,
    pub cells: usize,
    pub unknowns: usize,
    /// An estimate of its peak memory.
    pub bytes: f64,
}

/// A cross section, which is a squared norm `conj(x) . W x`, beside `x . W x`.
///
/// The second has a phase. It changes with a shift of a resonance even at the peak, where the first does not.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Power(pub f64, pub Complex64);

impl Power {
    /// Of x, given W x.
    pub fn of(field: &[Complex64], weighted: &[Complex64]) -> Self {
        Self(field.iter().zip(weighted).map(|(x, y)| (x.conj() * y).re).sum(), Complex64::dot(field, weighted))
    }
}

impl Mul<f64> for Power {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }
}

impl Add for Power {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

/// The result at one wavelength, in nm², or for a dipole over its power in the medium alone.
///
/// Parities are orthogonal, so their responses add up.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Response {
    pub absorption: Power,
    /// Its share in each material of each particle, in turn.
    pub absorbed: Vec<f64>,
    pub scattering: Power,
    /// `4 pi j f / k` in the forward direction, or the like of the field at a dipole.
    /// By the optical theorem its real part is the extinction.
    pub forward: Complex64,
    /// A rough size of `forward` if no parts of the particle cancelled one another.
    pub gross: f64,
    /// The total field, three components per probe: E and then any H, for each part of the light in turn.
    #[serde(with = "oseen_numerics::packed::complex")]
    pub field: Vec<Complex64>,
    /// These are no sums over parities. Where they are wanted, there is only one.
    pub measured: Option<Measurements>,
    pub enhancement: Option<Enhancement>,
    /// The relative residual of the discrete equations, or the error of their interpolation in k if that is larger.
    pub residual: f64,
}

impl AddAssign<&Response> for Response {
    fn add_assign(&mut self, other: &Self) {
        self.absorption = self.absorption + other.absorption;
        self.scattering = self.scattering + other.scattering;
        self.absorbed.resize(other.absorbed.len(), 0.0);
        self.absorbed.iter_mut().zip(&other.absorbed).for_each(|(sum, value)| *sum += value);
        self.forward += other.forward;
        self.gross += other.gross;
        self.field.resize(other.field.len(), Complex64::ZERO);
        self.field.iter_mut().zip(&other.field).for_each(|(sum, value)| *sum += value);
        self.measured.clone_from(&other.measured);
        self.enhancement = other.enhancement;
        self.residual = self.residual.max(other.residual);
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Serialize, Deserialize)]
pub struct Solved {
    pub job: Job,
    /// One for each of the job's samples.
    #[serde(with = "oseen_numerics::packed::opaque")]
    pub responses: Vec<Response>,
    pub factorizations: usize,
    /// Steps of the outer loop, and of COCG.
    pub iterations: usize,
}

/// What a job's sweep hands on to that of the next order.
#[oseen_numerics::wire]
#[derive(Serialize, Deserialize)]
pub struct CoarseBasis {
    pub order: usize,
    /// The indices of the wavelengths at which it needed the full solution.
    pub snapshots: Vec<usize>,
    /// A few real vectors that span its fields at all wavelengths.
    #[serde(with = "oseen_numerics::packed::opaque")]
    pub vectors: Vec<Vec<f64>>,
}
