//! What TypeScript asks for, and what it gets for each wavelength.

pub use oseen_geometry::outline::Shape;
pub use oseen_geometry::planar::Point;
use oseen_mesh::import::Imported;
pub use oseen_numerics::material::Material;
pub use oseen_numerics::method::{Boundary, Outer, Solver, Sweep};
use oseen_numerics::{Code, Complex64, Error, Result};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// Values at points converge more slowly than powers, so their tolerance is this much wider.
const FIELD_MARGIN: f64 = 20.0;

/// The core or a coating.
#[oseen_numerics::wire]
#[derive(Clone, Copy, PartialEq, Deserialize)]
pub struct Layer {
    /// The distance of its outer surface from the core.
    pub offset: f64,
    /// An index into [`Problem::materials`]. A perfect conductor has none, nor has what lies under one.
    pub material: Option<usize>,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Particle {
    pub shape: Shape,
    pub center: Point,
    /// Radians, counterclockwise.
    pub rotation: f64,
    /// From the core outward.
    pub layers: Vec<Layer>,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct UserMesh {
    pub mesh: Imported,
    /// Of each region, as in [`Layer`].
    pub materials: Vec<Option<usize>>,
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
pub enum Polarization {
    Ez,
    Hz,
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Source {
    /// `exp(-j k direction . x)`, with a unit direction.
    Plane { direction: Point },
    /// `H0(kR)`, or with a unit axis `sqrt(2) H1(kR) axis . R/|R|`. Both radiate the same power.
    Line { position: Point, axis: Option<Point> },
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Method {
    pub boundary: Boundary,
    pub order: Option<usize>,
    pub mesh_size: Option<f64>,
    pub solver: Solver,
    pub outer: Outer,
    pub sweep: Sweep,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Problem {
    /// In vacuum.
    pub wavelengths: Vec<f64>,
    /// The real index of the medium, per wavelength.
    pub medium: Vec<f64>,
    /// Equal materials occur once, so that equal particles are recognised.
    pub materials: Vec<Material>,
    /// Empty if there is a mesh.
    pub particles: Vec<Particle>,
    pub mesh: Option<UserMesh>,
    pub polarization: Polarization,
    pub source: Source,
    pub probes: Vec<Point>,
    /// Of the pattern, in radians from the x axis.
    pub angles: Vec<f64>,
    pub tolerance: f64,
    pub method: Method,
}

/// `a` and `b` of the wave equation.
#[derive(Clone, Copy)]
pub(crate) struct Coefficients {
    pub a: Complex64,
    pub b: Complex64,
}

impl Coefficients {
    pub const MEDIUM: Self = Self { a: Complex64::ONE, b: Complex64::ONE };

    /// The relative refractive index, on the branch that decays.
    pub fn index(self) -> Complex64 {
        let root = (self.b / self.a).sqrt();
        if root.im > 0.0 { -root } else { root }
    }
}

/// The least and the greatest wavenumber of some samples.
pub(crate) struct Band {
    pub low: f64,
    pub high: f64,
}

impl Problem {
    pub(crate) fn wavenumber(&self, sample: usize) -> f64 {
        TAU * self.medium[sample] / self.wavelengths[sample]
    }

    pub(crate) fn band(&self, samples: &[usize]) -> Band {
        let all = samples.iter().map(|&sample| self.wavenumber(sample));
        Band { low: all.clone().fold(f64::INFINITY, f64::min), high: all.fold(0.0, f64::max) }
    }

    pub(crate) fn coefficients(&self, material: usize, sample: usize) -> Coefficients {
        let eps = self.materials[material].eps[sample] / self.medium[sample].powi(2);
        let mu = self.materials[material].mu[sample];
        match self.polarization {
            Polarization::Ez => Coefficients { a: mu.inv(), b: eps },
            Polarization::Hz => Coefficients { a: eps.inv(), b: mu },
        }
    }

    /// Whether a material cannot be told from the medium at one wavelength.
    pub(crate) fn is_medium(&self, material: usize, sample: usize) -> bool {
        let Coefficients { a, b } = self.coefficients(material, sample);
        (a - 1.0).norm() + (b - 1.0).norm() < 1e-14
    }

    /// Whether nothing scatters at one wavelength.
    pub(crate) fn is_invisible(&self, sample: usize) -> bool {
        let layers = self.particles.iter().flat_map(|particle| &particle.layers).map(|layer| &layer.material);
        let mut materials = layers.chain(self.mesh.iter().flat_map(|user| &user.materials));
        materials.all(|material| material.is_some_and(|material| self.is_medium(material, sample)))
    }

    /// The layers of all particles in turn, or the regions of the mesh.
    pub(crate) fn region_count(&self) -> usize {
        let layers: usize = self.particles.iter().map(|particle| particle.layers.len()).sum();
        self.mesh.as_ref().map_or(layers, |user| user.materials.len())
    }

    /// What turns a power over the intensity of a unit wave into the result: a width, or a relative decay rate.
    pub(crate) fn power_unit(&self, k: f64) -> f64 {
        match self.source {
            Source::Plane { .. } => 1.0,
            Source::Line { .. } => k / 4.0,
        }
    }
}

/// The result at one wavelength: widths in nm, or decay rates for a line source.
#[oseen_numerics::wire]
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct PlanarResult {
    /// Per region.
    pub absorption: Vec<f64>,
    pub scattering: f64,
    /// The total field at each probe.
    pub field: Vec<Complex64>,
    /// At each angle. Its square is `scattering` per radian.
    pub pattern: Vec<Complex64>,
    pub error_estimate: f64,
    pub field_error_estimate: f64,
}

impl PlanarResult {
    /// What the errors of absorption and of scattering are measured against.
    pub(crate) fn scales(&self) -> [f64; 2] {
        let absorption: f64 = self.absorption.iter().sum();
        let floor = ((absorption + self.scattering).abs() / 100.0).max(f64::MIN_POSITIVE);
        [absorption.abs().max(floor), self.scattering.max(floor)]
    }

    /// The change from `other` in the measure of the tolerance: of the powers, and of the field.
    pub(crate) fn distance(&self, other: &Self) -> [f64; 2] {
        let absorbed: f64 = self.absorption.iter().zip(&other.absorption).map(|(a, b)| (a - b).abs()).sum();
        let [absorption, scattering] = self.scales();
        let fields = self.field.iter().zip(&other.field).map(|(a, b)| (a - b).norm() / a.norm().max(1.0));
        [
            (absorbed / absorption).max((self.scattering - other.scattering).abs() / scattering),
            fields.fold(0.0, f64::max),
        ]
    }

    /// The larger of its two estimates, each over what the tolerance allows it.
    pub(crate) fn excess(&self, tolerance: f64) -> f64 {
        self.error_estimate.max(self.field_error_estimate / FIELD_MARGIN) / tolerance
    }

    /// Itself, if all its values are finite.
    pub(crate) fn checked(self, wavelength: f64) -> Result<Self> {
        let power = self.absorption.iter().sum::<f64>() + self.scattering;
        if power.is_finite() && self.field.iter().chain(&self.pattern).all(|value| value.is_finite()) {
            return Ok(self);
        }
        let message = format!("The field at {wavelength} nm is not finite. Give the materials a small loss.");
        Err(Error::new(Code::NotConverged, message))
    }
}
