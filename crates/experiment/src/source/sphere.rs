//! The T-matrix of a layered sphere, from Mie's series.

use super::{Demand, Graded, Source};
use crate::problem::Problem;
use crate::reply::Work;
use crate::sizes::degree_in_range;
use oseen_adapt::estimate::Convergence;
use oseen_fem::problem::{Geometry, Material};
use oseen_geometry::Shape;
use oseen_multipole::mie::Sphere;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result};

/// The range of size parameters `|n| k r`. The work grows in proportion, and below the range squares underflow.
const SIZES: std::ops::RangeInclusive<f64> = 1e-12..=1e6;
/// In a cluster. Two spheres of this degree make 6,720 unknowns.
pub const HIGHEST_DEGREE: usize = 40;

pub struct Layered<'a> {
    problem: &'a Problem,
    radii: &'a [f64],
    materials: &'a [Option<Material>],
    degree: usize,
}

impl<'a> Layered<'a> {
    /// `None` if the kind is no sphere.
    pub fn new(problem: &'a Problem, kind: usize) -> Option<Self> {
        let kind = problem.kinds[kind].solid.as_ref().filter(|_| problem.kinds[kind].given.is_empty())?;
        let Geometry::Layered { shape: Shape::Sphere { .. }, radii } = &kind.geometry else { return None };
        Some(Self { problem, radii, materials: &kind.materials, degree: 0 })
    }

    pub fn radius(&self) -> f64 {
        self.radii[self.radii.len() - 1]
    }

    /// With its size and its contrasts changed by the relative `perturbation`.
    pub fn at(&self, sample: usize, perturbation: f64) -> Sphere {
        let k = self.problem.wavenumber(sample) * (1.0 + perturbation);
        let varied = |value: Complex64| (value + (value - 1.0) * perturbation).conj();
        let relative =
            |it: &Material| (varied(it.eps[sample] / self.problem.medium[sample].powi(2)), varied(it.mu[sample]));
        let layer = |(radius, material): (&f64, &Option<Material>)| (k * radius, material.as_ref().map(relative));
        Sphere { k, layers: self.radii.iter().zip(self.materials).map(layer).collect() }
    }

    /// Refuses a sphere that is too small or too large for the series.
    pub fn checked(self) -> Result<Self> {
        for (sample, wavelength) in self.problem.wavelengths.iter().enumerate() {
            for (radius, (outside, material)) in self.radii.iter().zip(self.at(sample, 0.0).layers) {
                let inside = outside * material.map_or(1.0, |(eps, mu)| (eps * mu).norm().sqrt());
                if let Some(size) = [outside, inside].into_iter().find(|size| !SIZES.contains(size)) {
                    let message = format!(
                        "a radius of {radius:?} nm has the size parameter |n| k r = {size:.1e} at {wavelength:?} nm, but the \
                         series takes {:e} to {:e}. Check that both are in nanometres.",
                        SIZES.start(),
                        SIZES.end(),
                    );
                    return Err(Error::new(if size < 1.0 { Code::InvalidInput } else { Code::TooLarge }, message));
                }
            }
        }
        Ok(self)
    }
}

impl Source for Layered<'_> {
    fn highest_degree(&self) -> usize {
        degree_in_range(self.problem.least_wavenumber() * self.radius(), HIGHEST_DEGREE)
    }

    fn prepare(&mut self, demand: &Demand, _: &dyn Monitor) -> Result<Work> {
        self.degree = demand.degree;
        Ok(Work::default())
    }

    fn graded(&self, sample: usize) -> Result<Graded> {
        let matrices = vec![self.at(sample, 0.0).t_matrix(self.degree)];
        Ok(Graded { matrices, convergence: Convergence::SMOOTH, residual: 0.0 })
    }

    fn refine(&mut self, _: f64) -> bool {
        false
    }
}
