//! The fields in and around a sphere at one wavelength.

use crate::light::Lighting;
use crate::problem::Grid;
use oseen_fem::measured::worse;
use oseen_geometry::Vec3;
use oseen_multipole::basis::{Angles, Basis, ComplexVector, combined};
use oseen_multipole::cluster::Excited;
use oseen_multipole::mie::Sphere;
use oseen_multipole::near;
use oseen_numerics::dense::{Mat, norm};
use oseen_numerics::packed::pack_complex;
use oseen_numerics::{Complex64, parallel};
use serde_bytes::ByteBuf;

/// For each point and polarisation, E and H in the user's axes.
pub type Fields = Vec<Vec<[ComplexVector; 2]>>;

pub struct Lit<'a> {
    pub lighting: &'a Lighting<'a>,
    pub sample: usize,
    pub sphere: Sphere,
    /// In the light's axes.
    pub centre: Vec3,
    pub basis: Basis,
    pub incident: &'a Mat<Complex64>,
}

impl Lit<'_> {
    /// Where only the waves up to a degree are scattered.
    pub fn excited(&self, degree: usize) -> Excited {
        let [scattered, absorbed] = self.sphere.entries(degree).map(|entries| {
            let entry = |l: usize, kind: usize| entries.get(l - 1).map_or(Complex64::ZERO, |pair| pair[kind]);
            let diagonal: Vec<_> =
                self.basis.modes().map(|mode| entry(mode.l, usize::from(mode.is_magnetic))).collect();
            Mat::from_fn(diagonal.len(), self.incident.ncols(), |row, light| {
                diagonal[row] * self.incident[(row, light)]
            })
        });
        let (incident, exciting) = (self.incident.clone(), self.incident.clone());
        Excited { centre: self.centre, basis: self.basis, incident, exciting, scattered, absorbed }
    }

    /// At a point in the user's axes. The light itself is its expansion of degree 1 about that point.
    fn at(&self, point: Vec3) -> Vec<[ComplexVector; 2]> {
        let (frame, point) = (self.lighting.frame, self.lighting.frame.point_in(point));
        let (distance, angles) = ((point - self.centre).length(), Angles::of(point - self.centre));
        let radial = self.sphere.radial(distance, self.basis.degree);
        let outside =
            self.sphere.is_outside(distance).then(|| self.lighting.coefficients(self.sample, point, Basis::full(1)));
        let of = |light: usize| {
            let mut fields = near::fields(self.basis, self.incident.col_as_slice(light), &radial, angles);
            if let Some(dipoles) = &outside {
                let own = near::at_centre(dipoles.col_as_slice(light));
                fields.iter_mut().flatten().zip(own.iter().flatten()).for_each(|(sum, part)| *sum += part);
            }
            fields.map(|field| combined(&field, &frame.axes))
        };
        (0..self.lighting.count).map(of).collect()
    }

    pub fn fields(&self, points: &[Vec3]) -> Fields {
        parallel::map(points, |&point| self.at(point))
    }

    pub fn map(&self, grid: &Grid) -> [ByteBuf; 2] {
        let [rows, columns] = grid.axes.each_ref().map(Vec::len);
        packed(&self.fields(&(0..rows * columns).map(|i| grid.point([i / columns, i % columns])).collect::<Vec<_>>()))
    }
}

/// E and H with `exp(+j omega t)`, each by polarisation and then by point.
pub fn packed(fields: &Fields) -> [ByteBuf; 2] {
    [0, 1].map(|kind| {
        let lights = 0..fields.first().map_or(0, Vec::len);
        pack_complex(
            lights.flat_map(|light| fields.iter().flat_map(move |at| at[light][kind])).map(|x| x.conj()).collect(),
        )
    })
}

/// The largest change of a field, against its size or the incident one, whichever is larger. It is NaN if any is.
pub fn distance(first: &Fields, second: &Fields) -> f64 {
    let vectors = first.iter().flatten().flatten().zip(second.iter().flatten().flatten());
    let changes = vectors.map(|(a, b)| norm(&[0, 1, 2].map(|axis| a[axis] - b[axis])) / norm(a).max(1.0));
    changes.fold(0.0, worse)
}
