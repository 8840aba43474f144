//! A stack of layers with its lattice and inclusions, whose materials have been evaluated.

use oseen_geometry::Vec3;
use oseen_geometry::inclusion::Solid;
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
    pub solid: Solid,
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

/// An anisotropic material: `eps = base + sum of (eps_i - base) a_i transpose(a_i)`. It is not magnetic.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Crystal {
    /// Its entry in [`Problem::materials`] is the base.
    pub material: usize,
    /// Each isotropic material with its unit vector, in x, y and the depth.
    pub axes: Vec<(usize, Vec3)>,
}

/// A polarisation of unit power. Its s part lies along `(-sin phi, cos phi)`, and its p part along `(cos phi, sin phi)`.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct IncidentBeam {
    pub s: Complex64,
    pub p: Complex64,
    /// Its share of the light. One that has none is solved for its amplitudes alone.
    pub weight: f64,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Light {
    /// For each wavelength theta, which may be negative, and phi, in degrees.
    pub angles: Vec<[f64; 2]>,
    /// Their powers add up.
    pub beams: Vec<IncidentBeam>,
    /// In place of the angles: the wave vector along the layers in 1/nm, at every wavelength. Only a search for modes has it.
    pub bloch: Option<[f64; 2]>,
}

/// A depth within a layer, at which the layer's own material or one of its inclusions absorbs.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct ProfilePoint {
    pub layer: usize,
    pub inclusion: Option<usize>,
    /// Below the top of the stack.
    pub depth: f64,
}

/// What is wanted besides the powers.
#[oseen_numerics::wire]
#[derive(Clone, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Outputs {
    /// Whether the orders get their amplitudes, for which the tolerance then holds. All layers must be coherent.
    pub amplitudes: bool,
    /// At which to give the field: x, y and the depth.
    pub points: Vec<Vec3>,
    /// How many of them, from the first, count in the estimate, and with what weight.
    pub probes: usize,
    pub probe_weight: f64,
    pub profile: Vec<ProfilePoint>,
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
///
/// A sample is a wavelength with its angles of incidence, by its index.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Problem {
    /// In vacuum.
    pub wavelengths: Vec<f64>,
    /// `None` is a perfect conductor.
    pub materials: Vec<Option<Material>>,
    /// Only coherent layers and inclusions are made of them.
    pub crystals: Vec<Crystal>,
    /// It is lossless and not magnetic.
    pub above: usize,
    pub below: usize,
    pub layers: Vec<Layer>,
    /// No vector for a flat stack, one along x for a grating, or two.
    pub lattice: Vec<[f64; 2]>,
    pub light: Light,
    pub outputs: Outputs,
    /// Absolute, on fractions of the incident power and on the outputs.
    pub tolerance: f64,
    pub method: Method,
}

/// The problem after a small step of one of its numbers.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Variation {
    /// The clause with which a message about it begins.
    pub name: String,
    pub step: f64,
    /// A change of the number that would be large.
    pub scale: f64,
    pub problem: Problem,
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

    /// The principal directions in which a material differs from its base. An isotropic one has none.
    pub fn axes(&self, material: usize) -> &[(usize, Vec3)] {
        self.crystals.iter().find(|crystal| crystal.material == material).map_or(&[], |crystal| &crystal.axes)
    }

    pub fn is_anisotropic(&self, material: usize) -> bool {
        !self.axes(material).is_empty()
    }

    /// A material itself, and the isotropic ones that a field along each of its axes meets.
    pub fn principal(&self, material: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::once(material).chain(self.axes(material).iter().map(|axis| axis.0))
    }

    /// Zero for a perfect conductor.
    pub fn eps(&self, material: usize, sample: usize) -> Complex64 {
        self.medium(material, sample).map_or(Complex64::ZERO, |medium| medium.eps)
    }

    /// `u . eps v`.
    pub fn eps_between(&self, material: usize, sample: usize, u: Vec3, v: Vec3) -> Complex64 {
        let base = self.eps(material, sample);
        let along = |&(other, axis): &(usize, Vec3)| (self.eps(other, sample) - base) * axis.dot(u) * axis.dot(v);
        base * u.dot(v) + self.axes(material).iter().map(along).sum::<Complex64>()
    }

    /// The power that a field's electric loss takes from each nm of depth, where a unit E in vacuum carries 1.
    pub fn loss_density(&self, material: usize, sample: usize, field: [Complex64; 3]) -> f64 {
        let parts = [Vec3(field.map(|it| it.re)), Vec3(field.map(|it| it.im))];
        -self.wavenumber(sample) * parts.iter().map(|&it| self.eps_between(material, sample, it, it).im).sum::<f64>()
    }

    pub fn is_coherent(&self) -> bool {
        self.layers.iter().all(|layer| layer.coherent)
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
