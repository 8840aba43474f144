//! The light of a problem in the user's coordinates, as every route in three dimensions takes it.

pub use crate::excitation::Dipole;
use oseen_geometry::Vec3;
use oseen_multipole::basis::ComplexVector;
use oseen_multipole::incident::{Beam, electron_speed};
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Error, Result};
use serde::Deserialize;

/// Of [`Beam::panels`]. The work grows as their square.
const MOST_PANELS: f64 = 300.0;

/// Of the Gaussian beam of [`Beam`].
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Focus {
    pub waist: f64,
    pub point: Vec3,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Light {
    /// A plane wave, or with a focus a beam. All vectors have unit length. Unpolarised light has two polarisations at right
    /// angles, whose powers are averaged.
    Wave {
        direction: Vec3,
        polarizations: Vec<ComplexVector>,
        focus: Option<Focus>,
    },
    Dipole(Dipole),
    /// In keV, and along z.
    Electron {
        energy: f64,
        position: [f64; 2],
    },
    /// Waves from all sides, which stand for all orientations.
    Random,
}

impl Light {
    /// In which a wave or a beam travels.
    pub fn direction(&self) -> Option<Vec3> {
        if let Self::Wave { direction, .. } = self { Some(*direction) } else { None }
    }

    /// How many incoherent parts it has.
    pub fn parts(&self) -> usize {
        if let Self::Wave { polarizations, .. } = self { polarizations.len() } else { 1 }
    }

    /// Refuses a point at which a beam would take too long to sum. `k` is the largest wavenumber.
    pub fn check_reach(&self, k: f64, point: Vec3, name: &str) -> Result<()> {
        let &Self::Wave { direction, focus: Some(Focus { waist, point: focus }), .. } = self else { return Ok(()) };
        let (offset, beam) = (point - focus, Beam { waist, focus: Vec3::default() });
        if beam.panels(k, Vec3([offset.cross(direction).length(), 0.0, offset.dot(direction)]), 1) <= MOST_PANELS {
            return Ok(());
        }
        let message = format!(
            "{name} lies {:.3e} nm from light.focus, which is too far outside a beam with a waist of {waist} nm. Check that \
             both are in nanometres, or use a plane wave.",
            offset.length()
        );
        Err(Error::new(Code::TooLarge, message))
    }

    /// Refuses an electron that radiates by itself. `medium` is the index at each wavelength.
    pub fn check_speed(&self, wavelengths: &[f64], medium: &[f64]) -> Result<()> {
        let &Self::Electron { energy, .. } = self else { return Ok(()) };
        medium.iter().position(|index| index * electron_speed(energy) > 0.9999).map_or(Ok(()), |sample| {
            Err(invalid(format!(
                "light.energy is {energy} keV, at which the electron outruns light of {} nm in the medium. Its Cherenkov \
                 radiation cannot be told from the particle's: lower the energy, or the medium's index.",
                wavelengths[sample]
            )))
        })
    }
}

/// The error for an electron that comes nearer to a particle than `least`.
pub fn electron_hits(name: &str, least: f64) -> Error {
    invalid(format!(
        "the electron hits {name}, or passes within {least:.2} nm of it. The loss inside a material depends on the \
         microscope's aperture, and is not computed. Move light.position beside the particle, or into a hole."
    ))
}

/// Refuses an electron whose field falls by so many nepers on its way to the nearest surface that its square would underflow.
pub fn check_decay(nepers: f64, wavelength: f64) -> Result<()> {
    if nepers <= 200.0 {
        return Ok(());
    }
    Err(invalid(format!(
        "at {wavelength} nm the electron's field falls by exp(-{nepers:.0}) before it reaches a particle. Check that \
         light.energy is in keV and light.position in nanometres."
    )))
}
