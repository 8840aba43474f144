//! The radiation pattern: the theta and phi components of the far-field amplitude, about the user's origin.

use super::{FieldSolution, Observable, far};
use crate::excitation::component;
use crate::system::ScatteringSystem;
use oseen_mesh::Vec3;
use oseen_numerics::{Complex64, Result};

/// Its vectors are along the scene's axes, with phi fastest.
pub struct RadiationPattern {
    directions: Vec<Vec3>,
    /// For each direction the unit vectors of theta and phi, and how far the scene's origin lies along it.
    frames: Vec<([Vec3; 2], f64)>,
}

impl RadiationPattern {
    /// The angles are in degrees.
    pub fn new(system: &ScatteringSystem, theta: &[f64], phi: &[f64]) -> Self {
        let frame = &system.scene.frame;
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
}

impl Observable for RadiationPattern {
    type Value = Vec<Complex64>;

    fn read(&self, system: &ScatteringSystem, solutions: &[&FieldSolution]) -> Result<Vec<Self::Value>> {
        let pattern = |solution: &&FieldSolution| {
            let k = solution.k;
            let factor =
                system.scene.user_phase(solution.sample) * system.background(solution.sample).power_unit(k).sqrt();
            let amplitudes = if self.directions.is_empty() {
                Vec::new()
            } else {
                far::amplitudes(system, solution, &self.directions)
            };
            let components = |((vectors, path), amplitude): (&([Vec3; 2], f64), _)| {
                vectors.map(|vector| component(vector, amplitude) * factor * Complex64::cis(k * path))
            };
            self.frames.iter().zip(amplitudes).flat_map(components).collect()
        };
        Ok(solutions.iter().map(pattern).collect())
    }
}
