//! The Green's integral at one wavelength: from the sources on every M to the load of every body.
//!
//! M is a particle's outline, and F the outer boundary of its mesh.

use crate::exterior::waves::{self, OutgoingWaves};
use crate::exterior::{BoundaryPoint, green};
use crate::fem::Load;
use crate::sweep::Model;
use oseen_numerics::dense::{Mat, Scalar};
use oseen_numerics::iteration::inner;
use oseen_numerics::{Complex64, Result, parallel};

pub struct Coupling<'a> {
    model: &'a Model,
    /// Per body, from its M to its F.
    robin: Vec<Mat<Complex64>>,
    /// Per body, the regular waves on its M.
    waves: Vec<Mat<Complex64>>,
    /// As in [`crate::layout::Interactions`].
    near: Vec<Mat<Complex64>>,
    far: Vec<Vec<Vec<Complex64>>>,
}

fn add_product(target: &mut [Complex64], matrix: &Mat<Complex64>, vector: &[Complex64]) {
    for (column, &factor) in vector.iter().enumerate() {
        Complex64::add_scaled(target, factor, matrix.col_as_slice(column));
    }
}

/// The part of a list of waves that is within `degree`.
fn central(count: usize, degree: usize) -> std::ops::RangeInclusive<usize> {
    count / 2 - degree..=count / 2 + degree
}

impl<'a> Coupling<'a> {
    pub fn new(model: &'a Model, k: f64) -> Result<Self> {
        let Model { bodies, members, pairs, .. } = model;
        let mut degrees = vec![0; bodies.len()];
        for (member, partners) in members.iter().zip(&pairs.far) {
            let needed =
                partners.iter().map(|(_, [own, _])| *own).fold(waves::radiating_degree(k * member.radius), usize::max);
            degrees[member.body] = needed.max(degrees[member.body]);
        }
        let near = |&[target, source]: &[usize; 2]| {
            let pose = members[source].pose.within(members[target].pose);
            let sources: Vec<BoundaryPoint> =
                model.body(source).surface.points.iter().map(|point| point.placed(pose)).collect();
            green::transfer_matrix(k, &model.body(target).surface.points, &sources)
        };
        let far = |(index, partners): (usize, &Vec<(usize, [usize; 2])>)| {
            let shift = |&(partner, [own, other]): &(usize, [usize; 2])| {
                waves::outgoing(k, members[index].pose.origin - members[partner].pose.origin, own + other)
            };
            partners.iter().map(shift).collect()
        };
        Ok(Self {
            model,
            robin: parallel::map(bodies, |body| green::robin_matrix(k, &body.outer.points, &body.surface.points)),
            waves: parallel::try_map(bodies.iter().zip(degrees), |(body, degree)| {
                waves::regular_matrix(k, &body.surface.points, degree)
            })?,
            near: parallel::map(&pairs.near, near),
            far: parallel::try_map(pairs.far.iter().enumerate(), far)?,
        })
    }

    /// The outgoing waves of each member, from the strengths on its M.
    pub fn expansions(&self, sources: &[Vec<Complex64>]) -> Vec<OutgoingWaves> {
        parallel::map(self.model.members.iter().zip(sources), |(member, strengths)| {
            let waves = &self.waves[member.body];
            let own = |m: usize| inner(waves.col_as_slice(m), strengths) * Complex64::new(0.0, -0.25);
            let coefficients = waves::turned(&(0..waves.ncols()).map(own).collect::<Vec<_>>(), member.pose.turn.conj());
            OutgoingWaves { origin: member.pose.origin, coefficients }
        })
    }

    /// What the other members' fields and their normal derivatives add up to on one M.
    fn excitation(&self, index: usize, sources: &[Vec<Complex64>], expansions: &[OutgoingWaves]) -> Vec<Complex64> {
        let (member, pairs) = (&self.model.members[index], &self.model.pairs);
        let mut excitation = vec![Complex64::ZERO; sources[index].len()];
        for (&[target, source], matrix) in pairs.near.iter().zip(&self.near) {
            if target == index {
                add_product(&mut excitation, matrix, &sources[source]);
            } else if source == index {
                for (column, value) in excitation.iter_mut().enumerate() {
                    *value += Complex64::dot(matrix.col_as_slice(column), &sources[target]);
                }
            }
        }
        if !pairs.far[index].is_empty() {
            let waves = &self.waves[member.body];
            let mut arriving = vec![Complex64::ZERO; waves.ncols()];
            for (&(partner, [own, other]), shift) in pairs.far[index].iter().zip(&self.far[index]) {
                let radiated = &expansions[partner].coefficients;
                waves::translate(
                    &mut arriving[central(waves.ncols(), own)],
                    shift,
                    &radiated[central(radiated.len(), other)],
                );
            }
            add_product(&mut excitation, waves, &waves::turned(&arriving, member.pose.turn));
        }
        excitation
    }

    /// The load on each member, without the incident field, from the traces of all.
    pub fn loads(&self, traces: &[Vec<Complex64>]) -> Vec<Load> {
        let model = self.model;
        let sources = parallel::map(traces.iter().enumerate(), |(index, traces)| model.body(index).sources(traces));
        let expansions = if model.pairs.far.iter().all(Vec::is_empty) { Vec::new() } else { self.expansions(&sources) };
        parallel::map(model.members.iter().enumerate(), |(index, member)| {
            let mut robin = vec![Complex64::ZERO; self.robin[member.body].nrows()];
            add_product(&mut robin, &self.robin[member.body], &sources[index]);
            model.body(index).load(&self.excitation(index, &sources, &expansions), &robin)
        })
    }
}
