//! What TypeScript sends: particles whose materials have been evaluated, the light, and what is wanted.

use oseen_fem::light::Light;
use oseen_fem::measured;
use oseen_fem::problem::{self as fem, Method, Particle};
use oseen_geometry::Vec3;
use oseen_revolution::problem as revolution;
use serde::Deserialize;
use serde_bytes::ByteBuf;

/// What equal particles share, in their own coordinates. It has at least one of two descriptions.
#[oseen_numerics::wire]
#[derive(Default, Deserialize)]
pub struct Kind {
    /// For Mie's series, or the finite elements in three dimensions.
    pub solid: Option<fem::Kind>,
    /// For those on the meridian plane.
    pub bodies: Vec<revolution::Particle>,
    /// Of a particle that is known by its T-matrices alone: the entries by rows, at each wavelength. Its solid is a sphere that
    /// holds it.
    #[serde(default)]
    pub given: Vec<ByteBuf>,
    /// Solids that the finite elements in three dimensions take as one, in the user's coordinates. `kinds` sets it.
    #[serde(skip)]
    pub group: Option<fem::Problem>,
    /// Of its circumscribing sphere about the origin, and the point that the user calls its centre. `kinds` sets both.
    #[serde(skip)]
    pub radius: f64,
    #[serde(skip)]
    pub centre: Vec3,
}

/// Points on a plane, the second axis fastest.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Grid {
    pub normal: usize,
    pub offset: f64,
    pub axes: [Vec<f64>; 2],
    /// Indices of wavelengths. None stands for that of the largest extinction.
    pub samples: Vec<usize>,
}

/// Besides the cross sections. Fields near the particle are given only for one sphere.
#[oseen_numerics::wire]
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Wanted {
    pub measured: measured::Wanted,
    /// The directions of the pattern, in degrees.
    pub theta: Vec<f64>,
    pub phi: Vec<f64>,
    pub mueller: bool,
    pub probes: Vec<Vec3>,
    pub planes: Vec<Grid>,
    pub surface: bool,
    /// The T-matrix about the origin. The light must be random.
    pub matrix: bool,
    /// Its degree, unless the tolerance chooses that.
    pub degree: Option<usize>,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    /// In vacuum.
    pub wavelengths: Vec<f64>,
    /// The medium's real index at each wavelength.
    pub medium: Vec<f64>,
    pub kinds: Vec<Kind>,
    pub particles: Vec<Particle>,
    pub light: Light,
    pub wanted: Wanted,
    pub tolerance: f64,
    pub method: Method,
    pub memory_limit: f64,
}

impl Problem {
    /// Some bodies alone, for the route for bodies of revolution.
    pub fn revolved(&self, particles: Vec<revolution::Particle>) -> revolution::Problem {
        revolution::Problem {
            wavelengths: self.wavelengths.clone(),
            medium: self.medium.clone(),
            particles,
            substrate: None,
            light: Light::Random,
            collection: None,
            probes: Vec::new(),
            magnetic: false,
            surface: false,
            wanted: Default::default(),
            view: Default::default(),
            tolerance: self.tolerance,
            order: self.method.order,
            mesh_size: self.method.mesh_size,
            sweep: self.method.sweep,
            memory_limit: self.memory_limit,
        }
    }

    /// Some solids alone, for the finite elements in three dimensions.
    pub fn unlit(&self, kinds: Vec<fem::Kind>, particles: Vec<Particle>) -> fem::Problem {
        fem::Problem::unlit(
            self.wavelengths.clone(),
            self.medium.clone(),
            kinds,
            particles,
            self.tolerance,
            self.method,
        )
    }

    /// All its particles for those, if they are solids.
    pub fn solids(&self) -> Option<fem::Problem> {
        let kinds = self.kinds.iter().map(|kind| kind.solid.clone().filter(|_| kind.given.is_empty()));
        Some(self.unlit(kinds.collect::<Option<_>>()?, self.particles.clone()))
    }

    /// The medium's, at the wavelength of that index.
    pub fn wavenumber(&self, sample: usize) -> f64 {
        std::f64::consts::TAU * self.medium[sample] / self.wavelengths[sample]
    }

    pub fn largest_wavenumber(&self) -> f64 {
        (0..self.wavelengths.len()).map(|sample| self.wavenumber(sample)).fold(0.0, f64::max)
    }

    pub fn least_wavenumber(&self) -> f64 {
        (0..self.wavelengths.len()).map(|sample| self.wavenumber(sample)).fold(f64::MAX, f64::min)
    }
}

impl Grid {
    /// By its indices along the two axes.
    pub fn point(&self, indices: [usize; 2]) -> Vec3 {
        let coordinate = |axis: usize| {
            let own = axis - usize::from(axis > self.normal);
            if axis == self.normal { self.offset } else { self.axes[own][indices[own]] }
        };
        Vec3([0, 1, 2].map(coordinate))
    }
}
