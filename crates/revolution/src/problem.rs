//! A scattering problem in the user's coordinates, whose materials have been evaluated.

use crate::profile::Profile;
use oseen_fem::FieldRequest;
use oseen_fem::light::Light;
use oseen_fem::measured::Wanted;
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::Complex64;
use oseen_numerics::material::Material;
use oseen_numerics::method::Sweep;
use oseen_numerics::sort::StableSort;
use serde::Deserialize;

/// The most wavelengths of a band, and the ratio of its longest to its shortest.
const LARGEST_BAND: usize = 250;
const WIDEST_BAND: f64 = 3.0;

/// The core of a part, or a coating.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Filling {
    /// The distance of its outer surface from that of the core.
    pub offset: f64,
    /// `None` is a perfect conductor.
    pub material: Option<Material>,
    /// Of a uniaxial material: its axis among the part's own, and eps along it.
    pub extraordinary: Option<(Vec3, Vec<Complex64>)>,
    /// Of a biaxial one: eps along the part's y. `material` then holds that along x, and `extraordinary` that along z.
    pub along_y: Option<Vec<Complex64>>,
}

/// One shape with its coatings.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Part {
    /// What messages call it.
    pub path: String,
    pub shape: Profile,
    pub placement: Placement,
    /// From the core outward.
    pub fillings: Vec<Filling>,
}

#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
pub struct Particle {
    /// Where they overlap, the later one holds.
    pub parts: Vec<Part>,
    /// Whether it is moved along z until it rests on the substrate.
    pub rests: bool,
    /// The point that its torque is about.
    pub centre: Vec3,
}

/// Its top face is z = 0.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Substrate {
    /// Of the layers, from the top down.
    pub thicknesses: Vec<f64>,
    /// Of the layers, and then of the half-space below. `None` is a perfect conductor.
    pub materials: Vec<Option<Material>>,
}

/// The directions that an objective takes in.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Collection {
    pub is_below: bool,
    /// The least and the largest `n sin(theta)`.
    pub aperture: [f64; 2],
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    /// In vacuum.
    pub wavelengths: Vec<f64>,
    /// The medium's real index at each wavelength.
    pub medium: Vec<f64>,
    pub particles: Vec<Particle>,
    pub substrate: Option<Substrate>,
    pub light: Light,
    pub collection: Option<Collection>,
    pub probes: Vec<Vec3>,
    /// Whether H follows E in every list of fields at points, and whether the field on the surface is wanted.
    pub magnetic: bool,
    pub surface: bool,
    pub wanted: Wanted,
    /// A plane that names no wavelength gets that of the largest extinction.
    pub view: FieldRequest,
    pub tolerance: f64,
    pub order: Option<usize>,
    pub mesh_size: Option<f64>,
    #[serde(default)]
    pub sweep: Sweep,
    pub memory_limit: f64,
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

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Request {
    pub problem: Problem,
    /// By which the cross sections are differentiated.
    #[serde(default)]
    pub variations: Vec<Variation>,
}

impl Problem {
    /// The indices of the wavelengths, from the shortest, in runs that can share their meshes.
    pub fn bands(&self) -> Vec<Vec<usize>> {
        let (mut sorted, mut bands): (Vec<usize>, Vec<Vec<usize>>) =
            ((0..self.wavelengths.len()).collect(), Vec::new());
        sorted.stable_sort_by(|&a, &b| self.wavelengths[a].total_cmp(&self.wavelengths[b]));
        for index in sorted {
            let fits = |band: &&mut Vec<usize>| {
                band.len() < LARGEST_BAND && self.wavelengths[index] <= WIDEST_BAND * self.wavelengths[band[0]]
            };
            match bands.last_mut().filter(fits) {
                Some(band) => band.push(index),
                None => bands.push(vec![index]),
            }
        }
        bands
    }

    /// The bands that hold some wavelengths, each with the places of those in it. `indices` ascend.
    pub fn bands_with(&self, indices: &[usize]) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
        self.bands().into_iter().filter_map(|band| {
            let open: Vec<usize> = (0..band.len()).filter(|&it| indices.binary_search(&band[it]).is_ok()).collect();
            (!open.is_empty()).then_some((band, open))
        })
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part> {
        self.particles.iter().flat_map(|particle| &particle.parts)
    }
}
