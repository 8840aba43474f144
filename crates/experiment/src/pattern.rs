//! The far field of a cluster in the user's directions, with its amplitude and Mueller matrices.

use crate::light::Lighting;
use crate::problem::Wanted;
use crate::reply::Line;
use oseen_geometry::Vec3;
use oseen_multipole::basis::{Angles, ComplexVector, along};
use oseen_multipole::cluster::Excited;
use oseen_multipole::far::{amplitude_matrix, amplitudes, mueller_matrix};
use oseen_numerics::packed::{pack, pack_complex};
use oseen_numerics::{Complex64, abort};

/// f of each column in a direction of the light's axes.
pub fn far_fields(k: f64, members: &[Excited], direction: Vec3) -> Vec<ComplexVector> {
    abort::poll();
    let mut sums = vec![[Complex64::ZERO; 3]; members[0].scattered.ncols()];
    for member in members {
        let columns: Vec<_> = (0..sums.len()).map(|column| member.scattered.col_as_slice(column)).collect();
        let own = amplitudes(k, member.basis, &columns, member.centre, direction);
        sums.iter_mut().flatten().zip(own.iter().flatten()).for_each(|(sum, part)| *sum += part);
    }
    sums
}

/// A line that holds only the pattern.
pub fn pattern(k: f64, lighting: &Lighting, wanted: &Wanted, members: &[Excited]) -> Line {
    let (mut fields, mut matrices) = (vec![Vec::new(); lighting.count], Vec::new());
    for (theta, phi) in wanted.theta.iter().flat_map(|theta| wanted.phi.iter().map(move |phi| (theta, phi))) {
        let axes = Angles { theta: theta.to_radians(), phi: phi.to_radians() }.axes();
        let [direction, south, east] = axes.map(|axis| lighting.frame.turn_in(axis));
        let far = far_fields(k, members, direction);
        for (all, &own) in fields.iter_mut().zip(&far) {
            all.extend([along(own, south).conj(), along(own, east).conj()]);
        }
        if let [x, y] = far[lighting.count..] {
            let mut angles = Angles::of(direction);
            // Along the light, the scattering plane is the one that holds the user's unit vector of theta.
            if direction[0].hypot(direction[1]) < 1e-9 {
                angles.phi = Angles::of(south * direction[2]).phi;
            }
            matrices.push(amplitude_matrix(k, [x, y], angles));
        }
    }
    Line {
        pattern: pack_complex(fields.concat()),
        amplitude_matrices: pack_complex(matrices.iter().flatten().map(Complex64::conj).collect()),
        mueller_matrices: pack(matrices.into_iter().flat_map(mueller_matrix)),
        ..Line::default()
    }
}
