//! The results, and the measure of their errors.

use oseen_geometry::Vec3;
use oseen_numerics::{Code, Complex64, Error};
pub use oseen_revolution::Enhancement;
use serde::Serialize;
use serde_bytes::ByteBuf;

/// A power below this share of the largest has its error measured against that share.
pub const FLOOR: f64 = 0.01;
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
    /// Electric and magnetic, from l = 1 on.
    pub multipoles: Vec<[f64; 2]>,
    /// By particle. The torque is about its centre.
    pub force: Vec<Vec3>,
    pub torque: Vec<Vec3>,
    /// The scattering times the asymmetry parameter.
    pub forward_scattering: f64,
    pub backscattering: f64,
    /// `conj(a) . p`. Unlike the powers it changes when a resonance shifts, even at the peak.
    pub overlap: Complex64,
}

impl Powers {
    pub fn extinction(&self) -> f64 {
        self.absorbed.iter().sum::<f64>() + self.scattering
    }

    /// All that the tolerance covers.
    fn listed(&self) -> Vec<f64> {
        let ([absorbed, scattered], absorption) = (self.dichroism, self.absorbed.iter().sum());
        let mut all = vec![absorption, self.scattering, self.extinction(), absorbed, scattered, absorbed + scattered];
        all.extend([self.forward_scattering, self.backscattering]);
        all.extend(self.multipoles.iter().flatten());
        all.extend(self.force.iter().chain(&self.torque).flat_map(|vector| vector.0));
        all
    }

    /// The largest change of a power, over itself or [`FLOOR`] times the largest. It is NaN if any is.
    pub fn distance(&self, other: &Self) -> f64 {
        let own = self.listed();
        let floor = own.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(FLOOR * value.abs()));
        let changes = own.iter().zip(other.listed()).map(|(a, b)| (a - b).abs() / a.abs().max(floor));
        let turn = PHASE_WEIGHT * (self.overlap - other.overlap).norm() / self.overlap.norm().max(f64::MIN_POSITIVE);
        changes.fold(turn, |most, change| if change > most || change.is_nan() { change } else { most })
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
    pub amplitude_matrices: ByteBuf,
    pub mueller_matrices: ByteBuf,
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

impl Work {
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
