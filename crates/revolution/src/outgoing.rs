//! The exact boundary for bodies without a substrate: the mesh ends on a sphere, beyond which the field is a sum of
//! outgoing vector spherical waves. This is the electric-to-magnetic Calderón operator of Monk (Finite Element Methods for
//! Maxwell's Equations, section 9.4).
//!
//! Each wave adds `gamma (U . a) (U . a')` to the weak form, where U is its unit tangential field on the sphere. With the
//! medium's wavenumber kappa, and the logarithmic derivative D of `x h_l(x)` at `x = kappa R`, the admittance gamma is
//! `kappa / D` for an electric wave and `-kappa D` for a magnetic one.

use crate::exterior::Ball;
use crate::scene::SpectralPoint;
use crate::space::{PointFunctions, Space};
use oseen_geometry::planar::{Point, length};
use oseen_mesh::planar::{Location, on_side};
use oseen_multipole::waves::polar;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, add_to_rows, gather_rows, product};
use oseen_numerics::legendre::{Legendre, place};
use oseen_numerics::quadrature::gauss_legendre;
use std::f64::consts::TAU;
use std::ops::Range;

/// A quadrature point on the sphere.
struct SurfacePoint {
    cell: usize,
    functions: PointFunctions,
    /// The unit vector along theta.
    south: Point,
    weight: f64,
    /// [`polar`] there.
    harmonics: Vec<[f64; 3]>,
}

/// The sphere as the mesh has it.
pub struct SphericalBoundary {
    ball: Ball,
    points: Vec<SurfacePoint>,
}

/// The waves of one azimuthal order: by degree, and then electric before magnetic.
pub struct OutgoingWaves {
    radius: f64,
    degrees: Range<usize>,
    /// The product of each wave's U with each of the functions [`Space::outer_unknowns`].
    pub traces: Mat<f64>,
}

impl SphericalBoundary {
    pub fn new(ball: Ball, space: &Space) -> Self {
        let (legendre, mut points) = (Legendre::new(ball.degree), Vec::new());
        for side in &space.outer_sides {
            let (map, angle) =
                (space.mesh.map(&space.mesh.cells[side.cell]), space.mesh.chord_length(side.edge) / ball.radius);
            for (share, weight) in gauss_legendre(space.order + 3 + (0.5 * angle * ball.degree as f64) as usize) {
                let [position, tangent] = map.along(side.index, share);
                let outward = (position - ball.centre) / length(position - ball.centre);
                points.push(SurfacePoint {
                    cell: side.cell,
                    functions: space
                        .functions_at(Location { cell: side.cell, reference: on_side(3, side.index, share) }),
                    south: -Point::I * outward,
                    weight: weight * length(tangent) * position.re,
                    harmonics: polar(&legendre, outward.im, outward.re),
                });
            }
        }
        Self { ball, points }
    }

    pub fn waves(&self, space: &Space, m: usize) -> OutgoingWaves {
        let Ball { radius, degree, .. } = self.ball;
        let degrees = m.clamp(1, degree + 1)..degree + 1;
        let mut traces = Mat::zeros(space.size, 2 * degrees.len());
        for side in self.points.chunk_by(|a, b| a.cell == b.cell) {
            let unknowns = &space.cells[side[0].cell].unknowns;
            let mut tables = Mat::zeros(unknowns.len(), 3 * side.len());
            let mut fields = Mat::zeros(3 * side.len(), traces.ncols());
            for (point, SurfacePoint { functions, south, weight, harmonics, .. }) in side.iter().enumerate() {
                tables.as_mut().subcols_mut(3 * point, 3).copy_from(functions.table(m, 3));
                for index in 0..fields.ncols() {
                    let [_, slope, across] = harmonics[place(degrees.start + index / 2, m)];
                    let parts = if index.is_multiple_of(2) { [slope, across] } else { [across, slope] };
                    let [theta, phi] = parts.map(|part| part * weight * TAU.sqrt() / radius);
                    fields.col_as_slice_mut(index)[3 * point..][..3].copy_from_slice(&[
                        theta * south.re,
                        phi,
                        theta * south.im,
                    ]);
                }
            }
            let local = product(tables.as_ref(), fields.as_ref());
            add_to_rows(traces.as_mut(), unknowns, local.as_ref());
        }
        OutgoingWaves { radius, degrees, traces: gather_rows(traces.as_ref(), &space.outer_unknowns) }
    }
}

impl OutgoingWaves {
    /// kappa, which is complex for a mode, and D for each l from 1 on.
    fn derivatives(&self, sample: &SpectralPoint) -> (Complex64, impl Iterator<Item = (usize, Complex64)>) {
        let kappa = sample.k * sample.layers[0].eps.sqrt();
        let over = (kappa * self.radius).inv();
        let next = move |derivative: &mut Complex64, l: usize| {
            *derivative = (over * l as f64 - *derivative).inv() - over * l as f64;
            Some((l, *derivative))
        };
        (kappa, (1..self.degrees.end).scan(-Complex64::I, next))
    }

    /// The gamma of each.
    pub fn admittances(&self, sample: &SpectralPoint) -> Vec<Complex64> {
        let (kappa, all) = self.derivatives(sample);
        all.filter(|(l, _)| self.degrees.contains(l)).flat_map(|(_, it)| [kappa / it, -kappa * it]).collect()
    }

    /// The logarithm of a polynomial whose zeros are the poles of gamma: those of the electric waves, and of the magnetic
    /// ones, as far as `kinds` has them. They lie near `x = l`, so degrees far beyond the `largest` kappa are left out.
    pub fn log_denominator(&self, sample: &SpectralPoint, kinds: [bool; 2], largest: f64) -> Complex64 {
        let ((kappa, all), mut sum) = (self.derivatives(sample), Complex64::ZERO);
        // That of `x^(l + 1) h_l(x) exp(j x)`.
        let (x, mut logarithm) = (kappa * self.radius, Complex64::ZERO);
        for (l, derivative) in all.take((1.6 * largest * self.radius) as usize + 1) {
            logarithm += (x / (derivative + l as f64 / x)).ln();
            let both = [logarithm + (x * derivative).ln(), logarithm].into_iter().zip(kinds);
            sum += both.filter(|it| it.1 && self.degrees.contains(&l)).map(|it| it.0).sum::<Complex64>();
        }
        sum
    }
}
