//! The powers of a cluster, from the coefficients of the fields at its members.
//!
//! The scattering is the sum of `Re conj(p_i) . (p_i + e_i - a_i)` over the members: the Hermitian part of their coupling
//! is the overlap of their far fields. So neither it nor the absorption is a difference of larger powers.

use crate::light::Lighting;
use crate::pattern::far_fields;
use crate::problem::Wanted;
use crate::reply::Powers;
use oseen_fem::measured::Measurements;
use oseen_geometry::Vec3;
use oseen_multipole::addition::Addition;
use oseen_multipole::average::{Mean, forward_scattering};
use oseen_multipole::basis::Basis;
use oseen_multipole::cluster::{Excited, gathered};
use oseen_multipole::observe;
use oseen_numerics::Complex64;
use oseen_numerics::dense::Mat;
use oseen_numerics::iteration::inner;
use std::f64::consts::{PI, TAU};

/// A point, and a degree that holds all of the cluster's waves about it.
#[derive(Clone, Copy)]
pub struct Enclosure {
    pub centre: Vec3,
    pub degree: usize,
}

pub struct Meter<'a> {
    pub wanted: &'a Wanted,
    pub addition: &'a Addition,
    pub k: f64,
    /// One particle is its own.
    pub enclosure: Option<Enclosure>,
}

/// `p + e - a`
fn radiating(member: &Excited) -> Mat<Complex64> {
    let (rows, columns) = member.scattered.shape();
    Mat::from_fn(rows, columns, |i, j| member.scattered[(i, j)] + (member.exciting[(i, j)] - member.incident[(i, j)]))
}

impl Meter<'_> {
    /// What the columns of the fields have in common, when each of the first `count` has a `weight`.
    fn common(&self, members: &[Excited], count: usize, weight: f64) -> Powers {
        let sum = |left: &Mat<Complex64>, right: &Mat<Complex64>| -> Complex64 {
            (0..count).map(|column| inner(left.col_as_slice(column), right.col_as_slice(column))).sum()
        };
        let (unit, mut multipoles) = (weight / self.k.powi(2), vec![[0.0; 2]; self.wanted.measured.multipoles]);
        if !multipoles.is_empty() {
            let basis = Basis::full(multipoles.len());
            let fields = gathered(self.k, members, self.addition, Vec3::default(), basis.degree);
            for column in 0..count {
                let shares = observe::multipole_shares(self.k, basis, fields.col_as_slice(column));
                multipoles
                    .iter_mut()
                    .flatten()
                    .zip(shares.iter().flatten())
                    .for_each(|(sum, share)| *sum += weight * share);
            }
        }
        Powers {
            absorbed: members.iter().map(|it| (unit * sum(&it.exciting, &it.absorbed).re).max(0.0)).collect(),
            scattering: unit * members.iter().map(|it| sum(&it.scattered, &radiating(it)).re).sum::<f64>(),
            overlap: members.iter().map(|it| sum(&it.incident, &it.scattered)).sum(),
            measured: Measurements { multipoles, ..Measurements::default() },
            ..Powers::default()
        }
    }

    /// The scattered fields of all members as one.
    pub fn enclosed(&self, members: &[Excited]) -> (Basis, Mat<Complex64>) {
        self.enclosure.map_or_else(
            || (members[0].basis, members[0].scattered.clone()),
            |Enclosure { centre, degree }| {
                (Basis::full(degree), gathered(self.k, members, self.addition, centre, degree))
            },
        )
    }

    /// In one light.
    pub fn fixed(&self, lighting: &Lighting, members: &[Excited]) -> Powers {
        let (k, lights, mut powers) = (self.k, 0..lighting.count, self.common(members, lighting.count, 1.0));
        if self.wanted.measured.force {
            [powers.measured.force, powers.measured.torque] = [observe::force, observe::torque].map(|taken| {
                let on = |it: &Excited| {
                    let of =
                        |light| taken(k, it.basis, it.exciting.col_as_slice(light), it.scattered.col_as_slice(light));
                    lighting.frame.turn_out(lights.clone().map(of).sum())
                };
                members.iter().map(on).collect()
            });
        }
        if self.wanted.measured.asymmetry {
            let (basis, fields) = self.enclosed(members);
            let of = |light| observe::scattered_momentum(k, basis, fields.col_as_slice(light))[2];
            powers.measured.forward_scattering = lights.clone().map(of).sum();
        }
        if self.wanted.measured.backscattering {
            let fields = far_fields(k, members, Vec3([0.0, 0.0, -1.0]));
            powers.measured.backscattering =
                4.0 * PI * fields[lights].iter().flatten().map(Complex64::norm_sqr).sum::<f64>();
        }
        powers
    }

    /// The means over all orientations, from the fields in each regular wave of the enclosure.
    pub fn random(&self, members: &[Excited]) -> Powers {
        let mut powers = self.common(members, members[0].scattered.ncols(), TAU);
        for member in members {
            powers.dichroism[0] += Mean::of(self.k, &member.exciting, &member.absorbed).dichroism;
            powers.dichroism[1] += Mean::of(self.k, &member.scattered, &radiating(member)).dichroism;
        }
        if self.wanted.measured.asymmetry {
            let (basis, matrix) = self.enclosed(members);
            powers.measured.forward_scattering = forward_scattering(self.k, basis, &matrix);
        }
        powers
    }
}
