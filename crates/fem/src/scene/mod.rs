//! A problem in coordinates of its own, which are centred on the particles and follow their mirror planes.

mod gaps;
mod mirrors;
mod object;

pub use object::{Medium, ParticleGeometry, SURROUNDINGS, Solid};

use crate::excitation::{ComplexVector, Excitation};
use crate::problem::Problem;
use gaps::Neighbour;
use oseen_geometry::{Placement, cleaned};
use oseen_mesh::{Mesh, Vec3};
use oseen_numerics::{Complex64, Result};

/// A particle in the scene's coordinates.
pub struct Body {
    pub kind: usize,
    pub placement: Placement,
}

pub struct Scene<'a> {
    pub problem: &'a Problem,
    /// The scene's coordinates among the user's.
    pub frame: Placement,
    /// One per kind, and one per particle.
    pub objects: Vec<ParticleGeometry<'a>>,
    pub bodies: Vec<Body>,
    pub excitation: Box<dyn Excitation>,
    /// The coordinate planes in which the problem is split by parity.
    pub mirrors: usize,
    neighbours: Vec<Vec<Neighbour>>,
}

/// The materials at one wavelength.
pub struct SpectralPoint {
    /// Of the wavelength.
    pub index: usize,
    pub k: f64,
    /// By kind and region.
    pub media: Vec<Vec<Medium>>,
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let objects =
            problem.kinds.iter().map(|kind| ParticleGeometry::new(problem, kind)).collect::<Result<Vec<_>>>()?;
        let centres: Vec<_> =
            problem.particles.iter().map(|particle| particle.centre + objects[particle.kind].origin).collect();
        let frame = mirrors::choose_frame(problem, &objects, &centres);
        let scale = centres.iter().map(|&centre| (centre - frame.centre).length()).fold(0.0, f64::max);
        let body = |(particle, &centre): (&crate::problem::Particle, &Vec3)| {
            let turned = particle.axes.map(|axis| cleaned(frame.turn_in(axis), 1.0));
            let axes = if objects[particle.kind].is_sphere() { Placement::AXES } else { turned };
            Body { kind: particle.kind, placement: Placement { centre: cleaned(frame.point_in(centre), scale), axes } }
        };
        let bodies = problem.particles.iter().zip(&centres).map(body).collect();
        let excitation = problem.light.excitation().in_frame(&frame, scale);
        let mut scene = Self { problem, frame, objects, bodies, excitation, mirrors: 0, neighbours: Vec::new() };
        scene.neighbours = scene.find_neighbours()?;
        scene.mirrors = scene.find_mirrors();
        Ok(scene)
    }

    pub fn sample(&self, index: usize) -> SpectralPoint {
        let media = self.objects.iter().map(|object| object.media(index)).collect();
        SpectralPoint { index, k: self.problem.wavenumber(index), media }
    }

    /// k r of the smallest particle.
    pub fn size_parameter(&self, index: usize) -> f64 {
        self.problem.wavenumber(index) * self.objects.iter().map(|object| object.radius).fold(f64::MAX, f64::min)
    }

    /// How far the particles' centres and the dipole lie from the origin.
    pub fn spread(&self) -> f64 {
        let source = self.excitation.source_point();
        self.bodies.iter().map(|body| body.placement.centre).chain(source).map(Vec3::length).fold(0.0, f64::max)
    }

    /// Whether particles are lit by more than a plane wave.
    pub fn is_coupled(&self) -> bool {
        self.bodies.len() > 1 || self.excitation.source_point().is_some()
    }

    /// The user's mesh, if the particle is one.
    pub fn imported(&self) -> Option<&Mesh> {
        self.objects[0].imported()
    }

    /// The sum of the particles' geometric cross sections in a plane wave, and 0 for a dipole.
    pub fn shadow(&self) -> f64 {
        let Some(direction) = self.excitation.travel_direction() else { return 0.0 };
        let of = |body: &Body| match &self.objects[body.kind].solid {
            Solid::Layered { shape, radii } => {
                shape.shadow(body.placement.turn_in(direction), radii[radii.len() - 1] - radii[0])
            }
            Solid::Meshed { mesh, .. } => mesh.shadow(direction),
        };
        self.bodies.iter().map(of).sum()
    }

    /// A particle, as the user knows it.
    fn name_of(&self, body: usize) -> String {
        self.imported().map_or(format!("particles[{body}]"), |_| "the meshed particle".into())
    }

    /// The components of some field vectors along the user's axes, with the phase of the user's light.
    pub fn user_field(&self, k: f64, vectors: &[ComplexVector]) -> Vec<Complex64> {
        let phase = self.user_phase(k);
        let components = |parts: &ComplexVector| {
            let [re, im] = parts.map(|part| self.frame.turn_out(part));
            [0, 1, 2].map(|axis| Complex64::new(re[axis], im[axis]) * phase)
        };
        vectors.iter().flat_map(components).collect()
    }

    /// The phase that the user's light has at the scene's origin.
    pub fn user_phase(&self, k: f64) -> Complex64 {
        let direction = self.problem.light.excitation().travel_direction();
        Complex64::cis(direction.map_or(0.0, |direction| -k * direction.dot(self.frame.centre)))
    }
}
