//! The focused Gaussian beam of [`oseen_multipole::incident::Beam`], in any direction.

use super::{
    BackgroundField, ComplexVector, Excitation, Field, Fields, common_sign, component, larger_part, moved, turned,
};
use crate::measured::radiated_degree;
use oseen_geometry::Placement;
use oseen_mesh::Vec3;
use oseen_multipole::basis::{self, Angles, Basis, combined, parts_of};
use oseen_multipole::rotation::Rotation;
use oseen_multipole::{incident, near};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, MatRef};

/// With more radians in its waist, a beam holds no waves near grazing, whose cut makes it depend on k.
const PARAXIAL_PHASE: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Beam {
    pub direction: Vec3,
    pub polarization: ComplexVector,
    pub focus: Vec3,
    pub waist: f64,
}

struct Superposition(Vec<Beam>);

/// From E and H with `exp(-i omega t)`.
fn with_curl(k: f64, [electric, magnetic]: [basis::ComplexVector; 2]) -> Field {
    let ([a, b], [c, d]) = (parts_of(electric), parts_of(magnetic));
    [(a, d * -k), (b * -1.0, c * -k)]
}

impl Beam {
    /// In which it travels along z.
    fn axes(&self) -> [Vec3; 3] {
        let [ahead, x, y] = Angles::of(self.direction).axes();
        [x, y, ahead]
    }

    /// Of the regular waves about a point, in its own axes.
    fn coefficients(&self, k: f64, point: Vec3, basis: Basis) -> Vec<Complex64> {
        let frame = Placement { centre: self.focus, axes: self.axes() };
        let jones = [0, 1].map(|axis| component(frame.axes[axis], self.polarization).conj());
        incident::Beam { waist: self.waist, focus: Vec3::default() }.coefficients(
            k,
            jones,
            frame.point_in(point),
            basis,
        )
    }
}

impl Excitation for Beam {
    fn defining_vectors(&self, _: Vec3) -> [Vec3; 2] {
        [self.direction, larger_part(self.polarization)]
    }

    fn extra_path(&self, least: f64, _: f64) -> f64 {
        self.focus.length() + if least * self.waist < PARAXIAL_PHASE { self.waist / 2.0 } else { 0.0 }
    }

    fn in_frame(&self, frame: &Placement, scale: f64) -> Box<dyn Excitation> {
        let (direction, polarization) = (turned(frame, self.direction), self.polarization.map(|it| turned(frame, it)));
        Box::new(Self { direction, polarization, focus: moved(frame, self.focus, scale), ..*self })
    }

    fn with_parity(&self, images: &[(usize, f64)]) -> Box<dyn BackgroundField> {
        let mut beams: Vec<Self> = Vec::new();
        for &(planes, sign) in images {
            let [direction, focus] = [self.direction, self.focus].map(|it| it.reflected(planes));
            let polarization = self.polarization.map(|part| part.reflected(planes) * (sign / images.len() as f64));
            match beams.iter_mut().find(|beam| (beam.direction, beam.focus) == (direction, focus)) {
                Some(beam) => beam.polarization = [0, 1].map(|part| beam.polarization[part] + polarization[part]),
                None => beams.push(Self { direction, polarization, focus, ..*self }),
            }
        }
        Box::new(Superposition(beams))
    }

    fn sign_under(&self, planes: usize) -> Option<f64> {
        common_sign(planes, &[self.direction, self.focus], &self.polarization)
    }
}

impl BackgroundField for Superposition {
    fn field(&self, k: f64, point: Vec3) -> Field {
        let mut sums = [[Complex64::ZERO; 3]; 2];
        for beam in &self.0 {
            let own =
                near::at_centre(&beam.coefficients(k, point, Basis::full(1))).map(|it| combined(&it, &beam.axes()));
            sums.iter_mut().flatten().zip(own.iter().flatten()).for_each(|(sum, part)| *sum += part);
        }
        with_curl(k, sums)
    }

    /// One sum of spherical waves holds all the images, and is far cheaper than their integrals over angles.
    fn near_origin<'a>(&'a self, wavenumbers: &'a [f64], reach: f64) -> Fields<'a> {
        let basis = Basis::full(radiated_degree(reach * wavenumbers.iter().copied().fold(0.0, f64::max)) + 4);
        let mut sums = Mat::<Complex64>::zeros(basis.size(), wavenumbers.len());
        for beam in &self.0 {
            let own: Vec<_> = wavenumbers.iter().flat_map(|&k| beam.coefficients(k, Vec3::default(), basis)).collect();
            let own = MatRef::from_column_major_slice(&own, basis.size(), wavenumbers.len());
            sums += Rotation::new(beam.axes(), basis.degree).apply(own);
        }
        let of = move |point: Vec3, (index, &k): (usize, &f64)| {
            with_curl(k, near::regular(basis, sums.col_as_slice(index), point * k))
        };
        Box::new(move |point| wavenumbers.iter().enumerate().flat_map(|knot| of(point, knot)).collect())
    }
}
