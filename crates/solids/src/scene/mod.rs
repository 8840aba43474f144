//! A problem in coordinates that follow its mirror planes.

pub mod dipole;
pub mod light;

use crate::bodies::{Solid, solids};
use crate::mirrors::Symmetry;
use crate::problem::Problem;
use crate::scene::light::Source;
use oseen_fem::light::Light;
use oseen_fem::measured::Extent;
use oseen_geometry::{Vec3, bounds};
use oseen_mesh::shadow_of;
use oseen_mesher::boundary::{Boundary, Resolution};
use oseen_numerics::material::Material;
use oseen_numerics::{Complex64, Result};
use oseen_revolution::scene::{Constants, SpectralPoint};
use oseen_stack::problem::Medium;
use std::f64::consts::{FRAC_PI_4, FRAC_PI_6, PI, TAU};

/// A perfectly conducting layer has no cells. For the light in the bare substrate it is a material with this `-eps = 1 / mu`.
const CONDUCTOR: f64 = 1e12;
/// The directions over which the shadow of a random orientation is averaged.
const SHADOWS: usize = 48;

pub struct Scene<'a> {
    pub problem: &'a oseen_revolution::problem::Problem,
    pub solids: Vec<Solid<'a>>,
    /// The length of the list of absorbed powers.
    pub shares: usize,
    pub symmetry: Symmetry,
    /// Of each solid, with as few facets as the cells need.
    pub resolution: Resolution,
    pub boundaries: Vec<Boundary>,
    /// The heights of the substrate's faces, from the top down.
    pub faces: Vec<f64>,
    pub source: Source,
}

impl<'a> Scene<'a> {
    pub fn new(whole: &'a Problem) -> Result<Self> {
        let (problem, solids) = (&whole.common, solids(whole)?);
        let turn = if problem.tolerance < 1e-5 { FRAC_PI_6 } else { FRAC_PI_4 };
        let resolution = Resolution { turn, fineness: 1 };
        let symmetry = Symmetry::of(whole, &solids, resolution)?;
        let boundaries =
            solids.iter().map(|solid| solid.boundary(&symmetry.frame, resolution)).collect::<Result<Vec<_>>>()?;
        let mut faces = Vec::new();
        if let Some(substrate) = &problem.substrate {
            faces.push(0.0);
            substrate.thicknesses.iter().for_each(|thickness| faces.push(faces[faces.len() - 1] - thickness));
        }
        let shares = whole.mesh.as_ref().map_or(solids.len(), |mesh| mesh.fillings.len());
        let mut scene = Self {
            problem,
            solids,
            shares,
            symmetry,
            resolution,
            boundaries,
            faces,
            source: Source::Waves(Vec::new()),
        };
        scene.source = Source::new(&scene)?;
        Ok(scene)
    }

    /// The materials at one wavelength. Its fillings go by solid, and their eps by the solid's optical axes.
    pub fn sample(&self, index: usize) -> SpectralPoint {
        let medium = |material: &Option<Material>| match material {
            Some(material) => Medium { eps: material.eps[index], mu: material.mu[index] },
            None => Medium { eps: (-CONDUCTOR).into(), mu: CONDUCTOR.recip().into() },
        };
        let filling = |Solid { filling, .. }: &Solid| {
            let mut constants = Constants::from(medium(&filling.material));
            constants.eps[1] = filling.along_y.as_ref().map_or(constants.eps[1], |eps| eps[index]);
            constants.eps[2] = filling.extraordinary.as_ref().map_or(constants.eps[2], |(_, eps)| eps[index]);
            constants
        };
        let above = Medium { eps: self.problem.medium[index].powi(2).into(), mu: Complex64::ONE };
        let below = self.problem.substrate.iter().flat_map(|substrate| &substrate.materials).map(medium);
        let wavelength = self.problem.wavelengths[index];
        SpectralPoint {
            index,
            wavelength,
            k: TAU / wavelength,
            layers: [above].into_iter().chain(below).collect(),
            fillings: self.solids.iter().map(filling).collect(),
        }
    }

    /// 0 is the medium. A point on a face lies just above it.
    pub fn layer_at(&self, height: f64) -> usize {
        self.faces.partition_point(|&face| face > height)
    }

    pub fn is_conductor(&self, layer: usize) -> bool {
        self.problem.substrate.as_ref().is_some_and(|substrate| layer > 0 && substrate.materials[layer - 1].is_none())
    }

    /// Of the solids.
    pub fn bounds(&self) -> (Vec3, Vec3) {
        bounds(self.boundaries.iter().flat_map(|boundary| <[Vec3; 2]>::from(boundary.bounds())))
    }

    /// Whether the scattered power is found from the far field, and not from what the matched layer and the substrate take up.
    /// The first depends far less on that layer, but misses guided waves and takes long for light from all sides.
    pub fn is_by_far_field(&self, sample: &SpectralPoint) -> bool {
        sample.radiates_all() && !matches!(self.problem.light, Light::Random)
    }

    /// How many copies of the meshed part make the whole.
    pub fn copies(&self) -> f64 {
        f64::from(1 << self.symmetry.mirrors.count_ones())
    }

    /// The sum of the particles' geometric cross sections in a wave or a beam, and else 0. That of a mean over orientations is
    /// the mean over some directions.
    pub fn shadow(&self) -> Result<f64> {
        let Source::Waves(waves) = &self.source else { return Ok(0.0) };
        let (resolution, mut sum) = (Resolution { fineness: 6, ..self.resolution }, 0.0);
        // Points of equal area on half of a sphere, each turned from the last by the golden angle.
        let spiral = |index: usize| {
            let (height, turn) = ((index as f64 + 0.5) / SHADOWS as f64, index as f64 * PI * (3.0 - 5f64.sqrt()));
            let radius = (1.0 - height * height).sqrt();
            Vec3([radius * turn.cos(), radius * turn.sin(), height])
        };
        let is_random = matches!(self.problem.light, Light::Random);
        let directions = if is_random { (0..SHADOWS).map(spiral).collect() } else { vec![waves[0].direction] };
        for solids in self.solids.chunk_by(|a, b| a.particle == b.particle) {
            let boundaries = solids
                .iter()
                .map(|solid| solid.boundary(&self.symmetry.frame, resolution))
                .collect::<Result<Vec<_>>>()?;
            let facets: Vec<_> =
                boundaries.iter().flat_map(|own| own.facets.iter().map(|facet| own.corners(facet))).collect();
            sum += directions.iter().map(|&it| shadow_of(&facets, it)).sum::<f64>() / directions.len() as f64;
        }
        Ok(sum)
    }

    /// How far the solids and any dipole reach, at a wavenumber.
    pub fn extent(&self, k: f64) -> Extent {
        let (low, high) = self.bounds();
        let reach = [low, high].into_iter().chain(self.source.point()).map(Vec3::length).fold(0.0, f64::max);
        Extent { from_middle: k * reach, from_origin: k * (reach + self.symmetry.frame.centre.length()) }
    }
}
