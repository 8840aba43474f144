//! A scattering problem in the user's coordinates, whose materials have been evaluated.

use crate::light::Light;
use crate::measured::Wanted;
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
    pub probes: Vec<Vec3>,
    /// Whether H follows E in every list of fields at points, and whether the field on the surface is wanted.
    pub magnetic: bool,
    pub surface: bool,
    pub wanted: Wanted,
    /// x and y of lines along z toward which the mesh is graded, as it is toward an electron's path.
    #[serde(skip)]
    pub paths: Vec<[f64; 2]>,
    pub tolerance: f64,
    pub method: Method,
}

impl Problem {
    /// Some particles for [`crate::transition`], which brings its own waves.
    pub fn unlit(
        wavelengths: Vec<f64>,
        medium: Vec<f64>,
        kinds: Vec<Kind>,
        particles: Vec<Particle>,
        tolerance: f64,
        method: Method,
    ) -> Self {
        let (light, wanted, probes, paths) = (Light::Random, Wanted::default(), Vec::new(), Vec::new());
        let (magnetic, surface) = (false, false);
        Self {
            wavelengths,
            medium,
            kinds,
            particles,
            light,
            probes,
            magnetic,
            surface,
            wanted,
            paths,
            tolerance,
            method,
        }
    }

    /// Whether a result is no sum over parities, so that one job must hold the whole field.
    pub(crate) fn needs_whole_field(&self) -> bool {
        self.surface || !self.wanted.is_empty()
    }

    pub fn wavenumbers(&self) -> impl Iterator<Item = f64> + Clone {
        (0..self.wavelengths.len()).map(|index| self.wavenumber(index))
    }

    /// The medium's, at the wavelength of that index.
    pub fn wavenumber(&self, index: usize) -> f64 {
        std::f64::consts::TAU * self.medium[index] / self.wavelengths[index]
    }
}
