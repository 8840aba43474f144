//! The plane wave `polarization exp(-j k direction . x)`.

use super::{BackgroundField, ComplexVector, Excitation, Field, component};
use oseen_geometry::{Placement, cleaned};
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use serde::Deserialize;
use std::f64::consts::PI;

/// Both vectors have unit length.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct PlaneWave {
    pub direction: Vec3,
    pub polarization: Vec3,
}

/// Plane waves of any amplitudes, whose directions are the distinct mirror images of one.
struct Superposition(Vec<PlaneWave>);

impl Excitation for PlaneWave {
    fn travel_direction(&self) -> Option<Vec3> {
        Some(self.direction)
    }

    fn defining_vectors(&self) -> [Vec3; 2] {
        [self.direction, self.polarization]
    }

    fn in_frame(&self, frame: &Placement, _scale: f64) -> Box<dyn Excitation> {
        let [direction, polarization] = self.defining_vectors().map(|vector| cleaned(frame.turn_in(vector), 1.0));
        Box::new(Self { direction, polarization })
    }

    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField> {
        let mut waves: Vec<Self> = Vec::new();
        for &(planes, sign) in images {
            let direction = self.direction.reflected(planes);
            let polarization = self.polarization.reflected(planes) * (sign / images.len() as f64);
            match waves.iter_mut().find(|wave| wave.direction == direction) {
                Some(wave) => wave.polarization = wave.polarization + polarization,
                None => waves.push(Self { direction, polarization }),
            }
        }
        Box::new(Superposition(waves))
    }
}

impl BackgroundField for Superposition {
    fn field(&self, k: f64, point: Vec3) -> Field {
        let mut sums = Field::default();
        // The waves are mirror images, so their phases are sums of the same three terms with other signs.
        let first = self.0[0].direction;
        let turns = [0, 1, 2].map(|axis| Complex64::cis(k * first[axis] * point[axis]));
        for &PlaneWave { direction, polarization } in &self.0 {
            let turn = |axis: usize| if direction[axis] == first[axis] { turns[axis] } else { turns[axis].conj() };
            let (Complex64 { re: cosine, im: sine }, curl) =
                (turn(0) * turn(1) * turn(2), direction.cross(polarization) * k);
            sums[0] = (sums[0].0 + polarization * cosine, sums[0].1 - curl * sine);
            sums[1] = (sums[1].0 - polarization * sine, sums[1].1 - curl * cosine);
        }
        sums
    }

    fn forward_directions(&self) -> Vec<Vec3> {
        vec![self.0[0].direction]
    }

    /// `4 pi j polarization . f / k` (Bohren and Huffman, section 3.4). By symmetry each wave gives the same.
    fn complex_extinction(&self, k: f64, forward: &[ComplexVector], _: &[ComplexVector]) -> Complex64 {
        component(self.0[0].polarization, forward[0]) * Complex64::new(0.0, 4.0 * PI / k * self.0.len() as f64)
    }
}
