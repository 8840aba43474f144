//! The plane wave `polarization exp(-j k direction . x)`.

use super::{BackgroundField, ComplexVector, Excitation, Field, common_sign, component, larger_part, turned};
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use std::f64::consts::PI;

#[derive(Clone, Copy)]
pub struct PlaneWave {
    /// Of unit length.
    pub direction: Vec3,
    pub polarization: ComplexVector,
}

/// Plane waves of any amplitudes, whose directions are the distinct mirror images of one.
struct Superposition(Vec<PlaneWave>);

impl Excitation for PlaneWave {
    fn travel_direction(&self) -> Option<Vec3> {
        Some(self.direction)
    }

    fn defining_vectors(&self, _: Vec3) -> [Vec3; 2] {
        [self.direction, larger_part(self.polarization)]
    }

    fn in_frame(&self, frame: &Placement, _scale: f64) -> Box<dyn Excitation> {
        let polarization = self.polarization.map(|part| turned(frame, part));
        Box::new(Self { direction: turned(frame, self.direction), polarization })
    }

    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField> {
        let mut waves: Vec<Self> = Vec::new();
        for &(planes, sign) in images {
            let direction = self.direction.reflected(planes);
            let polarization = self.polarization.map(|part| part.reflected(planes) * (sign / images.len() as f64));
            match waves.iter_mut().find(|wave| wave.direction == direction) {
                Some(wave) => wave.polarization = [0, 1].map(|part| wave.polarization[part] + polarization[part]),
                None => waves.push(Self { direction, polarization }),
            }
        }
        Box::new(Superposition(waves))
    }

    fn sign_under(&self, planes: usize) -> Option<f64> {
        common_sign(planes, &[self.direction], &self.polarization)
    }
}

impl BackgroundField for Superposition {
    fn field(&self, k: f64, point: Vec3) -> Field {
        let mut sums = Field::default();
        // The waves are mirror images, so their phases are sums of the same three terms with other signs.
        let first = self.0[0].direction;
        let turns = [0, 1, 2].map(|axis| Complex64::cis(k * first[axis] * point[axis]));
        for &PlaneWave { direction, polarization: [re, im] } in &self.0 {
            let turn = |axis: usize| if direction[axis] == first[axis] { turns[axis] } else { turns[axis].conj() };
            let Complex64 { re: cosine, im: sine } = turn(0) * turn(1) * turn(2);
            let (real, imaginary) = (re * cosine + im * sine, im * cosine - re * sine);
            sums[0] = (sums[0].0 + real, sums[0].1 + direction.cross(imaginary) * k);
            sums[1] = (sums[1].0 + imaginary, sums[1].1 - direction.cross(real) * k);
        }
        sums
    }

    fn forward_directions(&self) -> Vec<Vec3> {
        vec![self.0[0].direction]
    }

    /// `4 pi j conj(polarization) . f / k` (Bohren and Huffman, section 3.4). By symmetry each wave gives the same.
    fn complex_extinction(&self, k: f64, forward: &[ComplexVector], _: &[ComplexVector]) -> Option<Complex64> {
        let [re, im] = self.0[0].polarization.map(|part| component(part, forward[0]));
        Some((re - Complex64::I * im) * Complex64::new(0.0, 4.0 * PI / k * self.0.len() as f64))
    }
}

/// Stands for the waves that [`crate::transition`] brings. They have no symmetry, and the scene knows nothing of their fields.
pub struct AllSides;

impl Excitation for AllSides {
    fn defining_vectors(&self, _: Vec3) -> [Vec3; 2] {
        [Placement::AXES[2], Placement::AXES[0]]
    }

    fn in_frame(&self, _: &Placement, _: f64) -> Box<dyn Excitation> {
        Box::new(Self)
    }

    fn with_parity(&self, _: &[(usize, f64)]) -> Box<dyn BackgroundField> {
        Box::new(Self)
    }

    fn sign_under(&self, planes: usize) -> Option<f64> {
        (planes == 0).then_some(1.0)
    }
}

impl BackgroundField for AllSides {
    fn field(&self, _: f64, _: Vec3) -> Field {
        Field::default()
    }
}
