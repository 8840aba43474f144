//! Results, and the measures of their errors.

use super::estimate::Errors;
use crate::measured::{Enhancement, Measurements};
use oseen_numerics::{Code, Complex64, Error, Result, dense::norm};
use serde::Serialize;

/// In nm², or a dipole's nonradiative and radiative rates. The extinction is their sum.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct CrossSections {
    pub absorption: f64,
    pub scattering: f64,
}

impl CrossSections {
    /// The worst relative size of errors in the two. One below 1 % of the extinction is measured against that 1 %.
    pub fn relative(self, absorption_error: f64, scattering_error: f64) -> f64 {
        let floor = ((self.absorption + self.scattering) / 100.0).max(f64::MIN_POSITIVE);
        (absorption_error / self.absorption.max(floor)).max(scattering_error / self.scattering.max(floor))
    }

    pub fn distance(self, other: Self) -> f64 {
        self.relative((self.absorption - other.absorption).abs(), (self.scattering - other.scattering).abs())
    }
}

/// The largest change of the field at a probe, against the field there or the incident one, whichever is stronger.
pub fn field_distance(field: &[Complex64], other: &[Complex64]) -> f64 {
    let at_probe =
        |(a, b): (&[Complex64], &[Complex64])| norm(&[0, 1, 2].map(|axis| a[axis] - b[axis])) / norm(a).max(1.0);
    field.chunks(3).zip(other.chunks(3)).map(at_probe).fold(0.0, f64::max)
}

/// The result at one wavelength.
#[oseen_numerics::wire]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SpectralResult {
    pub cross_sections: CrossSections,
    /// The absorption in each material of each particle, in turn.
    pub absorbed: Vec<f64>,
    /// The indices of the solved jobs that gave it.
    pub jobs: Vec<usize>,
    pub error_estimate: f64,
    /// Three components per probe.
    pub field: Vec<Complex64>,
    pub field_error_estimate: f64,
    pub measured: Measurements,
    pub enhancement: Option<Enhancement>,
}

impl SpectralResult {
    pub fn worst_estimate(&self) -> f64 {
        Errors { cross_sections: self.error_estimate, field: self.field_error_estimate }.worst()
    }

    pub fn is_finite(&self) -> bool {
        let CrossSections { absorption, scattering } = self.cross_sections;
        (absorption + scattering + self.error_estimate + norm(&self.field) + self.field_error_estimate).is_finite()
    }
}

/// One line per wavelength, all of them finite.
#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Spectrum {
    pub lines: Vec<SpectralResult>,
    /// The indices of those that miss the tolerance.
    pub missed: Vec<usize>,
}

impl Spectrum {
    pub fn of(wavelengths: &[f64], tolerance: f64, lines: Vec<SpectralResult>) -> Result<Self> {
        if let Some(index) = lines.iter().position(|line| !line.is_finite()) {
            let message = format!(
                "the result at {} nm is not finite. Check the sizes and the materials; one without loss may need a little.",
                wavelengths[index]
            );
            return Err(Error::new(Code::NotConverged, message));
        }
        let missed = (0..lines.len()).filter(|&index| lines[index].worst_estimate() > tolerance).collect();
        Ok(Self { lines, missed })
    }
}
