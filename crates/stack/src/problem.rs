//! A stack of layers with its lattice and inclusions, whose materials have been evaluated.

use oseen_geometry::Shape;
use oseen_numerics::Complex64;
use oseen_numerics::material::Material;
use oseen_numerics::method::Sweep;
use serde::Deserialize;

/// A material at one wavelength. Loss makes the imaginary parts negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    pub eps: Complex64,
    pub mu: Complex64,
}

impl Medium {
    pub fn index(self) -> Complex64 {
        (self.eps * self.mu).sqrt()
    }

    pub fn is_lossless(self) -> bool {
        self.eps.im == 0.0 && self.mu.im == 0.0
    }
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Inclusion {
    /// A ridge, a box and a cylinder are as high as the layer, and sharp. None is a rod.
    pub shape: Shape,
    /// x, y and the depth below its layer's top.
    pub centre: [f64; 3],
    /// Radians about z, from x toward y.
    pub rotation: f64,
    pub material: usize,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Layer {
    pub thickness: f64,
    pub material: usize,
    pub coherent: bool,
    pub inclusions: Vec<Inclusion>,
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Illumination {
    S,
    P,
    Unpolarized,
}

/// In degrees. `theta` may be negative.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Light {
    pub theta: f64,
    pub phi: f64,
    pub polarization: Illumination,
}

/// The user's overrides.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Method {
    pub order: Option<usize>,
    pub mesh_size: Option<f64>,
    pub sweep: Sweep,
    pub symmetry: Option<bool>,
}

/// A material is an index into `materials`. Equal materials have the same one.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Problem {
    /// In vacuum.
    pub wavelengths: Vec<f64>,
    /// `None` is a perfect conductor.
    pub materials: Vec<Option<Material>>,
    /// It is lossless and not magnetic.
    pub above: usize,
    pub below: usize,
    pub layers: Vec<Layer>,
    /// No vector for a flat stack, one along x for a grating, or two.
    pub lattice: Vec<[f64; 2]>,
    pub light: Light,
    /// Absolute, on fractions of the incident power.
    pub tolerance: f64,
    pub method: Method,
}

impl Problem {
    /// In vacuum, at the wavelength of that index.
    pub fn wavenumber(&self, sample: usize) -> f64 {
        std::f64::consts::TAU / self.wavelengths[sample]
    }

    /// `None` for a perfect conductor.
    pub fn medium(&self, material: usize, sample: usize) -> Option<Medium> {
        self.materials[material].as_ref().map(|values| Medium { eps: values.eps[sample], mu: values.mu[sample] })
    }

    /// The depth of each layer's top, and of the last one's bottom.
    pub fn faces(&self) -> Vec<f64> {
        let bottoms = self.layers.iter().scan(0.0, |depth, layer| {
            *depth += layer.thickness;
            Some(*depth)
        });
        std::iter::once(0.0).chain(bottoms).collect()
    }
}
