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
use oseen_numerics::error::invalid;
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
    /// One per light, and for each wavelength the index of its own.
    pub excitations: Vec<Box<dyn Excitation>>,
    pub lights: Vec<usize>,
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
        let excitations = problem.excitations().map(|excitation| excitation.in_frame(&frame, scale)).collect();
        let mut lights = vec![0; problem.wavelengths.len()];
        for (index, further) in problem.further_lights.iter().enumerate() {
            further.samples.iter().for_each(|&sample| lights[sample] = index + 1);
        }
        let mut scene =
            Self { problem, frame, objects, bodies, excitations, lights, mirrors: 0, neighbours: Vec::new() };
        if scene.excitations.iter().any(|excitation| excitation.source_point() != scene.source_point()) {
            return Err(invalid(
                "the lights of one solve must all be waves, or dipoles at one point. Solve them one by one.",
            ));
        }
        scene.neighbours = scene.find_neighbours()?;
        scene.mirrors = scene.find_mirrors();
        Ok(scene)
    }

    pub fn sample(&self, index: usize) -> SpectralPoint {
        let media = self.objects.iter().map(|object| object.media(index)).collect();
        SpectralPoint { index, k: self.problem.wavenumber(index), media }
    }

    /// That of all the lights.
    pub fn source_point(&self) -> Option<Vec3> {
        self.excitations[0].source_point()
    }

    /// k r of the smallest particle.
    pub fn size_parameter(&self, index: usize) -> f64 {
        self.problem.wavenumber(index) * self.objects.iter().map(|object| object.radius).fold(f64::MAX, f64::min)
    }

    /// How far the particles' centres and the dipole lie from the origin.
    pub fn spread(&self) -> f64 {
        self.bodies
            .iter()
            .map(|body| body.placement.centre)
            .chain(self.source_point())
            .map(Vec3::length)
            .fold(0.0, f64::max)
    }

    /// Whether particles are lit by more than a plane wave.
    pub fn is_coupled(&self) -> bool {
        self.bodies.len() > 1 || self.source_point().is_some()
    }

    /// The user's mesh, if the particle is one.
    pub fn imported(&self) -> Option<&Mesh> {
        self.objects[0].imported()
    }

    /// The sum of the particles' geometric cross sections in the first light, or 0 if that is a dipole.
    pub fn shadow(&self) -> f64 {
        let Some(direction) = self.excitations[0].travel_direction() else { return 0.0 };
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
    pub fn user_field(&self, sample: usize, vectors: &[ComplexVector]) -> Vec<Complex64> {
        let phase = self.user_phase(sample);
        let components = |parts: &ComplexVector| {
            let [re, im] = parts.map(|part| self.frame.turn_out(part));
            [0, 1, 2].map(|axis| Complex64::new(re[axis], im[axis]) * phase)
        };
        vectors.iter().flat_map(components).collect()
    }

    /// The phase that the user's light has at the scene's origin, at the wavelength of that index.
    pub fn user_phase(&self, sample: usize) -> Complex64 {
        let direction = self.problem.excitations().nth(self.lights[sample]).and_then(Excitation::travel_direction);
        Complex64::cis(direction.map_or(0.0, |it| -self.problem.wavenumber(sample) * it.dot(self.frame.centre)))
    }
}
