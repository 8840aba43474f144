//! Absorption, scattering and extinction (Bohren and Huffman, section 3.4).
//!
//! Absorption is the loss integral over the particles, and scattering the integral of `|f|^2` over all directions, for
//! the far-field amplitude f. The optical theorem gives the extinction once more, as a check on their sum.

use super::near::NearField;
use super::{FieldSolution, Observable, far};
use crate::excitation::ComplexVector;
use crate::job::{Power, Response};
use crate::system::ScatteringSystem;
use oseen_mesh::Vec3;
use oseen_numerics::{Complex64, Result};

pub struct CrossSections {
    /// The directions that integrate the scattered power, and their weights.
    directions: Vec<Vec3>,
    weights: Vec<f64>,
    at_source: NearField,
}

impl CrossSections {
    pub fn new(system: &ScatteringSystem) -> Self {
        let scene = system.scene;
        let (directions, weights) =
            far::sphere_rule(scene.extent(system.band[1], system.reach()).from_middle, scene.mirrors);
        Self { directions, weights, at_source: NearField::new(system, scene.source_point().into_iter(), false) }
    }

    fn response(&self, system: &ScatteringSystem, solution: &FieldSolution, at_source: &[ComplexVector]) -> Response {
        let background = &system.backgrounds[solution.light];
        let (mut response, unit) = (Response::default(), background.power_unit(solution.k));
        for (index, (image, body)) in system.images.iter().zip(&system.scene.bodies).enumerate() {
            let (object, first) = (&system.scene.objects[body.kind], response.absorbed.len());
            response.absorbed.resize(first + object.kind.materials.len(), 0.0);
            for (&loss, filling) in solution.losses[image.member].iter().zip(&object.fillings) {
                let whole = loss * (unit * system.operator_of(index).patches.len() as f64);
                response.absorption = response.absorption + whole;
                response.absorbed[first + filling] += whole.0;
            }
        }
        let amplitudes =
            far::amplitudes(system, solution, &[self.directions.as_slice(), &background.forward_directions()].concat());
        for ([re, im], weight) in amplitudes.iter().zip(&self.weights) {
            let [real, imaginary] = [re.dot(*re), im.dot(*im)];
            let power = Power(real + imaginary, Complex64::new(real - imaginary, 2.0 * re.dot(*im)));
            response.scattering = response.scattering + power * (unit * weight);
        }
        let forward = background.complex_extinction(solution.k, &amplitudes[self.weights.len()..], at_source);
        response.forward = forward.unwrap_or((response.absorption.0 + response.scattering.0).into());
        response
    }
}

impl Observable for CrossSections {
    type Value = Response;

    fn read(&self, system: &ScatteringSystem, solutions: &[&FieldSolution]) -> Result<Vec<Response>> {
        let at_source = self.at_source.read(system, solutions)?;
        Ok(solutions.iter().zip(at_source).map(|(solution, field)| self.response(system, solution, &field)).collect())
    }
}
