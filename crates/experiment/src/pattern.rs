//! The far field of a cluster in the user's directions, with its amplitude and Mueller matrices.

use crate::light::Lighting;
use crate::problem::Wanted;
use crate::reply::Line;
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::basis::{Angles, ComplexVector, along, combined};
use oseen_multipole::cluster::Excited;
use oseen_multipole::far::{amplitude_matrix, amplitudes, mueller_matrix};
use oseen_numerics::packed::{pack, pack_complex, unpack};
use oseen_numerics::{Complex64, abort};
use serde::Deserialize;
use serde_bytes::ByteBuf;

/// f of each column in a direction of the light's axes.
pub(crate) fn far_fields(k: f64, members: &[Excited], direction: Vec3) -> Vec<ComplexVector> {
    abort::poll();
    let mut sums = vec![[Complex64::ZERO; 3]; members[0].scattered.ncols()];
    for member in members {
        let columns: Vec<_> = (0..sums.len()).map(|column| member.scattered.col_as_slice(column)).collect();
        let own = amplitudes(k, member.basis, &columns, member.centre, direction);
        sums.iter_mut().flatten().zip(own.iter().flatten()).for_each(|(sum, part)| *sum += part);
    }
    sums
}

/// For each of the user's directions, the unit vectors of r, theta and phi in the light's axes.
fn directions(frame: Placement, theta: &[f64], phi: &[f64]) -> impl Iterator<Item = [Vec3; 3]> {
    let axes = move |theta: &f64, phi: &f64| {
        Angles { theta: theta.to_radians(), phi: phi.to_radians() }.axes().map(|it| frame.turn_in(it))
    };
    theta.iter().flat_map(move |theta| phi.iter().map(move |phi| axes(theta, phi)))
}

/// From f in light that is polarised along x, and along y.
fn matrix_toward([direction, south, _]: [Vec3; 3], k: f64, far: [ComplexVector; 2]) -> [Complex64; 4] {
    let mut angles = Angles::of(direction);
    // Along the light, the scattering plane is the one that holds the user's unit vector of theta.
    if direction[0].hypot(direction[1]) < 1e-9 {
        angles.phi = Angles::of(south * direction[2]).phi;
    }
    amplitude_matrix(k, far, angles)
}

/// The amplitude matrices with `exp(+j omega t)`, and the Mueller matrices.
fn packed(matrices: Vec<[Complex64; 4]>) -> [ByteBuf; 2] {
    [
        pack_complex(matrices.iter().flatten().map(Complex64::conj).collect()),
        pack(matrices.into_iter().flat_map(mueller_matrix)),
    ]
}

/// A line that holds only the pattern.
pub(crate) fn pattern(k: f64, lighting: &Lighting, wanted: &Wanted, members: &[Excited]) -> Line {
    let (mut fields, mut matrices) = (vec![Vec::new(); lighting.count], Vec::new());
    for axes in directions(lighting.frame, &wanted.theta, &wanted.phi) {
        let far = far_fields(k, members, axes[0]);
        for (all, &own) in fields.iter_mut().zip(&far) {
            all.extend([along(own, axes[1]).conj(), along(own, axes[2]).conj()]);
        }
        if let [x, y] = far[lighting.count..] {
            matrices.push(matrix_toward(axes, k, [x, y]));
        }
    }
    Line { pattern: pack_complex(fields.concat()), matrices: packed(matrices), ..Line::default() }
}

/// The patterns that the finite elements give in unpolarised light.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct UnpolarizedPatterns {
    direction: Vec3,
    polarizations: [Vec3; 2],
    /// In degrees.
    theta: Vec<f64>,
    phi: Vec<f64>,
    /// For each wavelength: the medium's wavenumber, and the pattern of each half of the light in turn.
    patterns: Vec<(f64, ByteBuf)>,
}

/// [`Line::matrices`] at each wavelength.
pub fn matrices(
    UnpolarizedPatterns { direction, polarizations, theta, phi, patterns }: UnpolarizedPatterns,
) -> Vec<[ByteBuf; 2]> {
    let [ahead, x, y] = Angles::of(direction).axes();
    let frame = Placement { centre: Vec3::default(), axes: [x, y, ahead] };
    let at_wavelength = |(k, pattern): (f64, ByteBuf)| {
        let parts = unpack(pattern, f64::from_le_bytes);
        let values: Vec<_> = parts.chunks(2).map(|it| Complex64::new(it[0], -it[1]) * 2f64.sqrt()).collect();
        let (first, second) = values.split_at(values.len() / 2);
        let of = |(axes, (a, b)): ([Vec3; 3], (&[Complex64], &[Complex64]))| {
            abort::poll();
            let in_light =
                |unit: Vec3| [0, 1].map(|i| a[i] * unit.dot(polarizations[0]) + b[i] * unit.dot(polarizations[1]));
            matrix_toward(axes, k, [x, y].map(|unit| combined(&in_light(unit), &axes[1..])))
        };
        packed(directions(frame, &theta, &phi).zip(first.chunks(2).zip(second.chunks(2))).map(of).collect())
    };
    patterns.into_iter().map(at_wavelength).collect()
}
