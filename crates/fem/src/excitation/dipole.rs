//! An electric point dipole. Its field is `4 pi / k` times the dyadic Green's function, so that a unit one has
//! `exp(-jkr) / kr` far broadside. Powers are given over that which it radiates in the medium alone.

use super::{BackgroundField, ComplexVector, Excitation, Field, common_sign, component, moved, turned};
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_numerics::Complex64;
use serde::Deserialize;
use std::f64::consts::PI;

/// In nm. A point that is nearer is the dipole's own.
const COINCIDENT: f64 = 1e-6;

#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Dipole {
    pub position: Vec3,
    pub orientation: Vec3,
}

impl Excitation for Dipole {
    fn source_point(&self) -> Option<Vec3> {
        Some(self.position)
    }

    fn defining_vectors(&self, centre: Vec3) -> [Vec3; 2] {
        [self.position - centre, self.orientation]
    }

    fn sign_under(&self, planes: usize) -> Option<f64> {
        common_sign(planes, &[self.position], &[self.orientation])
    }

    fn in_frame(&self, frame: &Placement, scale: f64) -> Box<dyn Excitation> {
        Box::new(Self { position: moved(frame, self.position, scale), orientation: turned(frame, self.orientation) })
    }

    /// It lies in all the mirror planes, so its images differ in their orientation alone.
    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField> {
        let image = |&(planes, sign): &(usize, f64)| self.orientation.reflected(planes) * (sign / images.len() as f64);
        Box::new(Self { orientation: images.iter().map(image).sum(), ..*self })
    }
}

impl BackgroundField for Dipole {
    /// At the dipole itself the infinite field is left out.
    fn field(&self, k: f64, point: Vec3) -> Field {
        let offset = point - self.position;
        if offset.length() <= COINCIDENT {
            return Field::default();
        }
        let (ray, phase) = (offset.unit(), k * offset.length());
        let (wave, near) = (Complex64::cis(-phase) / phase, Complex64::new(phase.recip(), 1.0) / phase);
        let (along, across) = (ray * ray.dot(self.orientation), ray.cross(self.orientation));
        let [direct, radial, curl] = [wave * (1.0 - near), wave * (3.0 * near - 1.0), -wave * near * k * phase];
        [
            (self.orientation * direct.re + along * radial.re, across * curl.re),
            (self.orientation * direct.im + along * radial.im, across * curl.im),
        ]
    }

    fn far_field(&self, k: f64, direction: Vec3) -> ComplexVector {
        let (sine, cosine) = (k * direction.dot(self.position)).sin_cos();
        [self.orientation * (cosine / k), self.orientation * (sine / k)]
    }

    fn power_unit(&self, k: f64) -> f64 {
        3.0 * k * k / (8.0 * PI)
    }

    /// Its real part is the total decay rate: the dipole's own, and the work that it does on the scattered field.
    fn complex_extinction(&self, _k: f64, _: &[ComplexVector], at_source: &[ComplexVector]) -> Option<Complex64> {
        let work = component(self.orientation, at_source[0]) * Complex64::new(0.0, 1.5);
        Some(self.orientation.dot(self.orientation) + work)
    }
}
