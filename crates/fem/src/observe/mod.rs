//! From solutions to what the user asked for. Each [`Observable`] reads them, and none needs a solve of its own.

mod cross_sections;
mod far;
mod force;
mod near;
mod pattern;
mod surface;

use crate::job::{Job, Power, Response};
use crate::light::Light;
use crate::measured::Measurements;
use crate::problem::Problem;
use crate::system::{ClusterSources, ScatteringSystem};
use cross_sections::CrossSections;
use near::NearField;
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, Scalar};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result, parallel};
use pattern::RadiationPattern;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;
pub use surface::{Charge, peak};

/// The solution at one wavelength in one light. Each matrix has a real and an imaginary column.
pub struct FieldSolution {
    /// The index of the wavelength, and the medium's wavenumber there.
    pub sample: usize,
    pub k: f64,
    /// Which of the incoherent parts of the light it belongs to.
    pub light: usize,
    /// The unknowns with the incident wave, and without it.
    pub total: Mat<f64>,
    pub scattered: Mat<f64>,
    /// The source coefficients of each block.
    pub currents: Vec<Mat<f64>>,
    /// They are made when they are first wanted.
    pub cluster_sources: OnceLock<Vec<ClusterSources>>,
    /// The loss integral over the meshed part of each region of each independent body.
    pub losses: Vec<Vec<Power>>,
}

impl FieldSolution {
    /// For each body.
    fn sources(&self, system: &ScatteringSystem) -> &[ClusterSources] {
        // Not `get_or_init`, within which a waiting thread could take up a piece of work that asks again.
        if self.cluster_sources.get().is_none() {
            let sources = parallel::map(0..system.images.len(), |body| system.cluster_sources(body, &self.currents));
            self.cluster_sources.set(sources).ok();
        }
        self.cluster_sources.get().map_or(&[], Vec::as_slice)
    }
}

/// A quantity that follows from the field of one parity.
trait Observable {
    type Value;

    /// Its value for each solution. They come together, so that they can share what does not depend on the wavelength.
    fn read(&self, system: &ScatteringSystem, solutions: &[&FieldSolution]) -> Result<Vec<Self::Value>>;
}

/// A grid of points in the user's coordinates.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Plane {
    /// The axis along which they all lie at `offset`, and their coordinates along the other two.
    normal: usize,
    offset: f64,
    axes: [Vec<f64>; 2],
    /// Indices of wavelengths.
    pub samples: Vec<usize>,
}

impl Plane {
    pub fn points(&self) -> impl Iterator<Item = Vec3> {
        let point = |first: f64, second: f64| match self.normal {
            0 => Vec3([self.offset, first, second]),
            1 => Vec3([first, self.offset, second]),
            _ => Vec3([first, second, self.offset]),
        };
        self.axes[0].iter().flat_map(move |&first| self.axes[1].iter().map(move |&second| point(first, second)))
    }

    pub fn corners(&self) -> impl Iterator<Item = Vec3> {
        let ends = |along: &Vec<f64>| vec![along[0], along[along.len() - 1]];
        Self { axes: self.axes.each_ref().map(ends), samples: Vec::new(), ..*self }
            .points()
            .collect::<Vec<_>>()
            .into_iter()
    }
}

/// What a job gives besides its responses. The error estimate does not look at it.
#[oseen_numerics::wire]
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct FieldRequest {
    /// The angles of the radiation pattern, in degrees.
    pub theta: Vec<f64>,
    pub phi: Vec<f64>,
    pub planes: Vec<Plane>,
    /// The index of the wavelength at which the surface charge is wanted.
    pub charge: Option<usize>,
}

impl FieldRequest {
    pub(crate) fn is_empty(&self) -> bool {
        self.theta.is_empty() && self.planes.is_empty() && self.charge.is_none()
    }

    /// At how many points a job gives the field, summed over its wavelengths.
    pub(crate) fn field_values(&self, problem: &Problem, job: &Job) -> usize {
        let on_plane = |plane: &Plane| plane.axes[0].len() * plane.axes[1].len() * plane.samples.len();
        problem.probes.len() * job.samples.len() + self.planes.iter().map(on_plane).sum::<usize>()
    }
}

/// The answer to a [`FieldRequest`] at one wavelength. Each list of fields has those of the light's incoherent parts in turn.
#[oseen_numerics::wire]
#[derive(Serialize, Deserialize)]
pub struct FieldSamples {
    /// The theta and phi components of the far field in each direction.
    #[serde(with = "oseen_numerics::packed::complex")]
    pub pattern: Vec<Complex64>,
    /// Three components per point, for the planes that want this wavelength.
    pub planes: Vec<FieldOnPlane>,
    pub charge: Option<Charge>,
}

#[oseen_numerics::wire]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FieldOnPlane(#[serde(with = "oseen_numerics::packed::complex")] Vec<Complex64>);

impl FieldSamples {
    /// The whole field at one wavelength, from its parities.
    pub fn sum(parities: Vec<Self>) -> Result<Self> {
        let add = |sums: &mut [Complex64], values: &[Complex64]| Complex64::add_scaled(sums, Complex64::ONE, values);
        let whole = parities.into_iter().reduce(|mut sum, part| {
            add(&mut sum.pattern, &part.pattern);
            sum.planes.iter_mut().zip(&part.planes).for_each(|(sum, part)| add(&mut sum.0, &part.0));
            sum
        });
        whole.ok_or_else(|| invalid("a field needs at least one parity."))
    }
}

/// The total field at the user's points, along the user's axes, as three components per point. Any H follows E.
struct UserField(NearField);

impl UserField {
    fn new(system: &ScatteringSystem, points: impl Iterator<Item = Vec3>) -> Self {
        Self(NearField::new(
            system,
            points.map(|point| system.scene.frame.point_in(point)),
            system.scene.problem.magnetic,
        ))
    }
}

impl Observable for UserField {
    type Value = Vec<Complex64>;

    fn read(&self, system: &ScatteringSystem, solutions: &[&FieldSolution]) -> Result<Vec<Self::Value>> {
        let fields = self.0.read(system, solutions)?.into_iter().zip(solutions);
        Ok(fields.map(|(field, solution)| system.scene.user_field(solution.sample, &field)).collect())
    }
}

/// All the observables of one job.
pub struct Observer<'a> {
    system: &'a ScatteringSystem<'a>,
    cross_sections: CrossSections,
    probes: UserField,
    pattern: RadiationPattern,
    /// Each with the indices of its wavelengths.
    planes: Vec<(UserField, &'a [usize])>,
    charge: Option<usize>,
}

impl<'a> Observer<'a> {
    pub fn new(system: &'a ScatteringSystem<'a>, request: &'a FieldRequest) -> Self {
        let plane = |plane: &'a Plane| (UserField::new(system, plane.points()), plane.samples.as_slice());
        Self {
            system,
            cross_sections: CrossSections::new(system),
            probes: UserField::new(system, system.scene.problem.probes.iter().copied()),
            pattern: RadiationPattern::new(system, &request.theta, &request.phi),
            planes: request.planes.iter().map(plane).collect(),
            charge: request.charge,
        }
    }

    /// [`Response::gross`], from the product of the norms of the load and the incident wave. An electron has none.
    pub fn gross(&self, k: f64, overlap: f64) -> f64 {
        let ScatteringSystem { images, members, operators, .. } = self.system;
        if matches!(self.system.scene.problem.light, Light::Electron { .. }) {
            return 0.0;
        }
        // The errors of different particles add up at random.
        (images.len() as f64).sqrt() / members.len() as f64 * operators[0].patches.len() as f64 * overlap / k
    }

    /// From the whole field at one wavelength, in each part of the light.
    fn measurements(&self, parts: &[&FieldSolution]) -> Measurements {
        let (system, problem, k) = (self.system, self.system.scene.problem, parts[0].k);
        let pattern = |theta: &[f64], phi: &[f64]| {
            let directions = RadiationPattern::new(system, theta, phi);
            parts.iter().flat_map(|part| directions.of(system, part)).collect()
        };
        let extent = system.scene.extent(k, system.reach());
        let mut all = problem.wanted.of_pattern(k, extent, problem.light.direction(), &pattern);
        if problem.wanted.force {
            (all.force, all.torque) = force::on_bodies(system, parts).into_iter().unzip();
        }
        all
    }

    /// For each wavelength, from its solutions in each part of the light.
    pub fn observe(&self, solutions: &[FieldSolution]) -> Result<Vec<(Response, FieldSamples)>> {
        let (system, solutions) = (self.system, &solutions.iter().collect::<Vec<_>>());
        let (problem, count) = (system.scene.problem, system.backgrounds.len());
        let (responses, fields) = (self.cross_sections.read(system, solutions)?, self.probes.read(system, solutions)?);
        let at_wavelength = |(index, parts): (usize, &[&FieldSolution])| {
            let mut response = Response::default();
            responses[index * count..][..count].iter().for_each(|part| response += part);
            response.field = fields[index * count..][..count].concat();
            response.measured = (!problem.wanted.is_empty()).then(|| self.measurements(parts));
            response.enhancement = problem.surface.then(|| surface::enhancement(system, parts));
            let samples = FieldSamples {
                pattern: parts.iter().flat_map(|part| self.pattern.of(system, part)).collect(),
                planes: vec![FieldOnPlane::default(); self.planes.len()],
                charge: (self.charge == Some(parts[0].sample)).then(|| surface::charge(system, parts[0])),
            };
            (response, samples)
        };
        let mut all: Vec<_> = solutions.chunks(count).enumerate().map(at_wavelength).collect();
        for (number, (plane, samples)) in self.planes.iter().enumerate() {
            let wanted = solutions.chunks(count).zip(&mut all).filter(|(parts, _)| samples.contains(&parts[0].sample));
            let (solutions, results): (Vec<&[&FieldSolution]>, Vec<_>) = wanted.unzip();
            for ((_, result), fields) in results.into_iter().zip(plane.read(system, &solutions.concat())?.chunks(count))
            {
                result.planes[number] = FieldOnPlane(fields.concat());
            }
        }
        Ok(all)
    }
}
