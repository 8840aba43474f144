//! A scattering problem in the user's coordinates, whose materials have been evaluated.

use crate::excitation::Excitation;
pub use crate::excitation::{BackgroundField, Dipole, PlaneWave};
use oseen_geometry::Shape;
use oseen_mesh::Vec3;
use oseen_mesh::import::Imported;
pub use oseen_numerics::material::Material;
pub use oseen_numerics::method::{Boundary, Outer, Solver, Sweep};
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Geometry {
    /// `radii` are those of the layers from the core outward: the shape's inner radius, plus the coatings so far.
    Layered { shape: Shape, radii: Vec<f64> },
    /// It stands where its nodes are, and is the only particle. `is_medium` tells which regions match the surroundings.
    Imported { mesh: Imported, is_medium: Vec<bool> },
}

/// What equal particles have in common.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Kind {
    pub geometry: Geometry,
    /// One per layer or region. `None` is a perfect conductor, and so is every layer inside one.
    pub materials: Vec<Option<Material>>,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Particle {
    pub kind: usize,
    pub centre: Vec3,
    /// The shape's x, y and z axes in space.
    pub axes: [Vec3; 3],
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Light {
    Wave(PlaneWave),
    Dipole(Dipole),
}

impl Light {
    pub(crate) fn excitation(&self) -> &dyn Excitation {
        match self {
            Self::Wave(wave) => wave,
            Self::Dipole(dipole) => dipole,
        }
    }
}

/// A light that takes the place of [`Problem::light`] at some samples. It must have the same source point, or none.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct FurtherLight {
    pub light: Light,
    /// Indices of wavelengths.
    pub samples: Vec<usize>,
}

/// The user's overrides.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Method {
    pub boundary: Boundary,
    pub order: Option<usize>,
    pub mesh_size: Option<f64>,
    pub solver: Solver,
    pub outer: Outer,
    pub sweep: Sweep,
    pub symmetry: Option<bool>,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    /// In vacuum.
    pub wavelengths: Vec<f64>,
    /// The medium's real index at each wavelength.
    pub medium: Vec<f64>,
    pub kinds: Vec<Kind>,
    pub particles: Vec<Particle>,
    pub light: Light,
    /// A wavelength is listed once for each light that it has. They all share its factorisations.
    #[serde(default)]
    pub further_lights: Vec<FurtherLight>,
    pub probes: Vec<Vec3>,
    pub tolerance: f64,
    pub method: Method,
}

impl Problem {
    pub(crate) fn excitations(&self) -> impl Iterator<Item = &dyn Excitation> {
        [&self.light].into_iter().chain(self.further_lights.iter().map(|it| &it.light)).map(Light::excitation)
    }

    /// The medium's, at the wavelength of that index.
    pub fn wavenumber(&self, index: usize) -> f64 {
        std::f64::consts::TAU * self.medium[index] / self.wavelengths[index]
    }
}
