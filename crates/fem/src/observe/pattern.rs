//! The radiation pattern: the theta and phi components of the far-field amplitude, about the user's origin.

use super::{FieldSolution, far};
use crate::excitation::{ComplexVector, component};
use crate::system::ScatteringSystem;
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;

/// Its vectors are along the scene's axes, with phi fastest.
pub struct RadiationPattern {
    pub directions: Vec<Vec3>,
    /// For each direction the unit vectors of theta and phi, and how far the scene's origin lies along it.
    frames: Vec<([Vec3; 2], f64)>,
}

impl RadiationPattern {
    /// The angles are in degrees.
    pub fn new(system: &ScatteringSystem, theta: &[f64], phi: &[f64]) -> Self {
        Self::about(&system.scene.frame, theta, phi)
    }

    /// About the origin and the axes of other coordinates, among which the scene's have that `frame`.
    pub fn about(frame: &Placement, theta: &[f64], phi: &[f64]) -> Self {
        let unit_vectors = |theta: f64, phi: f64| {
            let ((sin_theta, cos_theta), (sin_phi, cos_phi)) =
                (theta.to_radians().sin_cos(), phi.to_radians().sin_cos());
            let (ray, along_phi) =
                (Vec3([sin_theta * cos_phi, sin_theta * sin_phi, cos_theta]), Vec3([-sin_phi, cos_phi, 0.0]));
            (frame.turn_in(ray), ([along_phi.cross(ray), along_phi].map(|it| frame.turn_in(it)), ray.dot(frame.centre)))
        };
        let (directions, frames) =
            theta.iter().flat_map(|&theta| phi.iter().map(move |&phi| unit_vectors(theta, phi))).unzip();
        Self { directions, frames }
    }

    /// From the far field in each of its directions.
    pub fn components(&self, k: f64, amplitudes: Vec<ComplexVector>) -> impl Iterator<Item = Complex64> {
        let of = move |((vectors, path), amplitude): (&([Vec3; 2], f64), _)| {
            vectors.map(|vector| component(vector, amplitude) * Complex64::cis(k * path))
        };
        self.frames.iter().zip(amplitudes).flat_map(of)
    }

    pub fn of(&self, system: &ScatteringSystem, solution: &FieldSolution) -> Vec<Complex64> {
        if self.directions.is_empty() {
            return Vec::new();
        }
        let unit = system.backgrounds[solution.light].power_unit(solution.k).sqrt();
        let (factor, amplitudes) =
            (system.scene.user_phase(solution.sample) * unit, far::amplitudes(system, solution, &self.directions));
        self.components(solution.k, amplitudes).map(|it| it * factor).collect()
    }
}
