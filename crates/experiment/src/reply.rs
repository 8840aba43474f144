//! The results, and the measure of their errors.

use oseen_fem::job::Job;
pub use oseen_fem::measured::Enhancement;
use oseen_fem::measured::{Measurements, largest_change, worse};
use oseen_fem::transition::{SweepResult, Transition};
use oseen_numerics::{Code, Complex64, Error};
use oseen_revolution::transition::Effort;
use serde::Serialize;
use serde_bytes::ByteBuf;

/// A shift of a resonance that turns the forward amplitude by an angle changes a power by at most half of it.
const PHASE_WEIGHT: f64 = 0.6;

/// The powers at one wavelength, in nm², or for an electron the probabilities per eV. What is not wanted is 0 or empty.
#[oseen_numerics::wire]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Powers {
    /// By particle.
    pub absorbed: Vec<f64>,
    pub scattering: f64,
    /// Of the absorption and of the scattering.
    pub dichroism: [f64; 2],
    pub measured: Measurements,
    /// `conj(a) . p`. Unlike the powers it changes when a resonance shifts, even at the peak.
    pub overlap: Complex64,
}

impl Powers {
    pub fn extinction(&self) -> f64 {
        self.absorbed.iter().sum::<f64>() + self.scattering
    }

    /// All that the tolerance covers.
    fn listed(&self) -> impl Iterator<Item = f64> + Clone {
        let ([absorbed, scattered], absorption) = (self.dichroism, self.absorbed.iter().sum());
        let own = [absorption, self.scattering, self.extinction(), absorbed, scattered, absorbed + scattered];
        own.into_iter().chain(self.measured.listed())
    }

    /// The largest relative change of a power, or of the phase. It is NaN if any is.
    pub fn distance(&self, other: &Self) -> f64 {
        let turn = PHASE_WEIGHT * (self.overlap - other.overlap).norm() / self.overlap.norm().max(f64::MIN_POSITIVE);
        worse(turn, largest_change(self.listed(), other.listed(), 0.0))
    }
}

/// The result at one wavelength. Fields are doubles, and come for each polarisation in turn. Their squares add up.
#[oseen_numerics::wire]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Line {
    pub powers: Powers,
    pub error_estimate: f64,
    /// The theta and phi components of the far field in each direction.
    pub pattern: ByteBuf,
    /// S1 to S4 in each direction, and the Mueller matrix by rows.
    pub matrices: [ByteBuf; 2],
    /// E and H at the probes.
    pub fields: [ByteBuf; 2],
    pub field_error_estimate: f64,
    pub enhancement: Enhancement,
}

/// The surface charge over the vacuum's permittivity, on a grid of angles with phi fastest.
#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Charge {
    pub sample: usize,
    pub theta: Vec<f64>,
    pub phi: Vec<f64>,
    pub values: ByteBuf,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Matrices {
    pub degree: usize,
    /// For each wavelength, T by rows.
    pub entries: Vec<ByteBuf>,
    /// For each wavelength, the Frobenius norm of the entries that are left out, over that of all.
    pub truncation: Vec<f64>,
}

/// The size of the largest system, and the work of all.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Serialize)]
pub struct Work {
    pub unknowns: usize,
    pub order: usize,
    pub cells: usize,
    pub factorizations: usize,
    pub iterations: usize,
}

impl From<Effort> for Work {
    fn from(Effort { unknowns, order, cells, factorizations }: Effort) -> Self {
        Self { unknowns, order, cells, factorizations, iterations: 0 }
    }
}

impl Work {
    /// Of a sweep of the finite elements in three dimensions.
    pub fn of_job(job: &Job, swept: &SweepResult<Transition>) -> Self {
        let (Job { unknowns, order, cells, .. }, SweepResult { factorizations, iterations, .. }) = (job, swept);
        Self {
            unknowns: *unknowns,
            order: *order,
            cells: *cells,
            factorizations: *factorizations,
            iterations: *iterations,
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self {
            unknowns: self.unknowns.max(other.unknowns),
            order: self.order.max(other.order),
            cells: self.cells.max(other.cells),
            factorizations: self.factorizations + other.factorizations,
            iterations: self.iterations + other.iterations,
        }
    }
}

#[oseen_numerics::wire]
#[derive(Default, Serialize)]
pub struct Reply {
    pub lines: Vec<Line>,
    /// Why the tolerance is missed, with the remedy, if it is.
    pub obstacle: Option<String>,
    /// The sum of the geometric cross sections: along the light, or their mean over all orientations.
    pub shadow: f64,
    /// E and H, by plane and then by its wavelengths.
    pub planes: Vec<Vec<[ByteBuf; 2]>>,
    pub charge: Option<Charge>,
    pub matrices: Option<Matrices>,
    pub work: Work,
}

/// The error for a result that is not a number.
pub fn not_finite(wavelength: f64) -> Error {
    let message = format!(
        "the result at {wavelength} nm is not finite. Check the sizes and the materials; one without loss may need a little."
    );
    Error::new(Code::NotConverged, message)
}
