//! A problem in coordinates of its own, which are centred on the particles and follow their mirror planes.

mod gaps;
mod mirrors;
mod object;
mod silhouette;

pub use object::{Medium, ParticleGeometry, SURROUNDINGS, Solid};
pub use silhouette::Silhouette;

use crate::excitation::{AllSides, Beam, ComplexVector, Electron, Excitation, PlaneWave};
use crate::light::{Focus, Light};
use crate::measured::Extent;
use crate::problem::Problem;
use gaps::Neighbour;
use oseen_geometry::{Placement, cleaned};
use oseen_mesh::{Mesh, Vec3};
use oseen_multipole::basis::parts_of;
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
    /// The incoherent parts of the light, whose powers add up. They share every factorisation.
    pub excitations: Vec<Box<dyn Excitation>>,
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

/// The incoherent parts of a problem's light, in the user's coordinates.
fn excitations(problem: &Problem) -> Vec<Box<dyn Excitation>> {
    match problem.light {
        Light::Wave { direction, ref polarizations, focus } => {
            let of = |&vector| -> Box<dyn Excitation> {
                let polarization = parts_of(vector).map(|part| part * (polarizations.len() as f64).sqrt().recip());
                match focus {
                    Some(Focus { waist, point }) => Box::new(Beam { direction, polarization, focus: point, waist }),
                    None => Box::new(PlaneWave { direction, polarization }),
                }
            };
            polarizations.iter().map(of).collect()
        }
        Light::Dipole(dipole) => vec![Box::new(dipole)],
        Light::Electron { energy, position } => {
            vec![Box::new(Electron::new(energy, position, problem.wavenumbers().zip(problem.medium.iter().copied())))]
        }
        Light::Random => vec![Box::new(AllSides)],
    }
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let objects =
            problem.kinds.iter().map(|kind| ParticleGeometry::new(problem, kind)).collect::<Result<Vec<_>>>()?;
        let centres: Vec<_> =
            problem.particles.iter().map(|particle| particle.centre + objects[particle.kind].origin).collect();
        let given = excitations(problem);
        let frame = mirrors::choose_frame(problem, given[0].as_ref(), &objects, &centres);
        let scale = centres.iter().map(|&centre| (centre - frame.centre).length()).fold(0.0, f64::max);
        let body = |(particle, &centre): (&crate::problem::Particle, &Vec3)| {
            let turned = particle.axes.map(|axis| cleaned(frame.turn_in(axis), 1.0));
            let axes = if objects[particle.kind].is_sphere() { Placement::AXES } else { turned };
            Body { kind: particle.kind, placement: Placement { centre: cleaned(frame.point_in(centre), scale), axes } }
        };
        let bodies = problem.particles.iter().zip(&centres).map(body).collect();
        let excitations = given.iter().map(|excitation| excitation.in_frame(&frame, scale)).collect();
        let mut scene = Self { problem, frame, objects, bodies, excitations, mirrors: 0, neighbours: Vec::new() };
        scene.neighbours = scene.find_neighbours()?;
        scene.mirrors = scene.find_mirrors();
        Ok(scene)
    }

    pub fn sample(&self, index: usize) -> SpectralPoint {
        let media = self.objects.iter().map(|object| object.media(index)).collect();
        SpectralPoint { index, k: self.problem.wavenumber(index), media }
    }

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

    pub fn has_electron(&self) -> bool {
        matches!(self.problem.light, Light::Electron { .. }) || !self.problem.paths.is_empty()
    }

    /// The user's mesh, if the particle is one.
    pub fn imported(&self) -> Option<&Mesh> {
        self.objects[0].imported()
    }

    /// How far sources within `reach` of the particles' centres lie from the scene's origin and from the user's.
    pub fn extent(&self, k: f64, reach: f64) -> Extent {
        let from_middle = k * (reach + self.spread());
        Extent { from_middle, from_origin: from_middle + k * self.frame.centre.length() }
    }

    /// The sum of the particles' geometric cross sections in a wave or a beam, and else 0.
    pub fn shadow(&self) -> f64 {
        self.problem.light.direction().map_or(0.0, |direction| self.shadow_along(direction))
    }

    /// The same along any of the user's directions.
    pub fn shadow_along(&self, direction: Vec3) -> f64 {
        let direction = cleaned(self.frame.turn_in(direction), 1.0);
        let of = |body: &Body| match &self.objects[body.kind].solid {
            Solid::Layered { shape, radii } => {
                shape.shadow(body.placement.turn_in(direction), radii[radii.len() - 1] - radii[0])
            }
            Solid::Meshed { mesh, .. } => mesh.shadow(direction),
        };
        self.bodies.iter().map(of).sum()
    }

    /// A particle, as the user knows it.
    pub fn name_of(&self, body: usize) -> String {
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
        let direction = self.excitations[0].travel_direction().map(|it| self.frame.turn_out(it));
        Complex64::cis(direction.map_or(0.0, |it| -self.problem.wavenumber(sample) * it.dot(self.frame.centre)))
    }
}
