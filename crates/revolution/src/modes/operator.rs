//! The matrix of one azimuthal order at complex wavenumbers.

use super::materials::Continuation;
use crate::scene::SpectralPoint;
use crate::space::Family;
use crate::system::MeridianSystem;
use oseen_adapt::poles::operator::{AffineOperator, Inverse, Weights};
use oseen_numerics::dense::{join_parts, product, split_parts};
use oseen_numerics::{Complex64, Result};

pub struct MeridianOperator<'a> {
    pub system: MeridianSystem<'a>,
    pub continuation: &'a Continuation<'a>,
    metric: Vec<f64>,
    /// The medium's largest wavenumber.
    largest: f64,
}

impl<'a> MeridianOperator<'a> {
    pub fn new(system: MeridianSystem<'a>, continuation: &'a Continuation<'a>, samples: &[SpectralPoint]) -> Self {
        let largest = samples.iter().map(SpectralPoint::medium_wavenumber).fold(0.0, f64::max);
        Self { metric: system.energies(&samples[samples.len() / 2..][..1]), system, continuation, largest }
    }
}

impl AffineOperator for MeridianOperator<'_> {
    fn metric(&self) -> &[f64] {
        &self.metric
    }

    fn rows(&self) -> Vec<&[usize]> {
        self.system.terms.iter().map(|term| term.matrix.rows.unknowns.as_slice()).collect()
    }

    fn images(&self, x: &[Complex64]) -> Vec<Vec<Complex64>> {
        let parts = split_parts(x);
        self.system.terms.iter().map(|term| join_parts(term.matrix.apply(parts.as_ref()).as_ref(), 0)).collect()
    }

    fn traces(&self, x: &[Complex64]) -> Vec<Complex64> {
        let Some(outgoing) = &self.system.outgoing else { return Vec::new() };
        let outer: Vec<_> = self.system.space.outer_unknowns.iter().map(|&row| x[row]).collect();
        join_parts(product(outgoing.traces.transpose(), split_parts(&outer).as_ref()).as_ref(), 0)
    }

    fn add_waves(&self, amplitudes: &[Complex64], sum: &mut [Complex64]) {
        let Some(outgoing) = self.system.outgoing.as_ref().filter(|_| !amplitudes.is_empty()) else { return };
        let loads = join_parts(product(outgoing.traces.as_ref(), split_parts(amplitudes).as_ref()).as_ref(), 0);
        self.system.space.outer_unknowns.iter().zip(loads).for_each(|(&row, load)| sum[row] += load);
    }

    fn weights(&self, k: Complex64, _: f64) -> Weights {
        let (sample, MeridianSystem { terms, outgoing, family, .. }) = (self.continuation.sample(k), &self.system);
        let kinds = [*family != Family::Nodal, *family != Family::Edge];
        Weights {
            terms: terms.iter().map(|term| term.weight(&sample)).collect(),
            waves: outgoing.as_ref().map_or(Vec::new(), |it| it.admittances(&sample)),
            log_denominator: outgoing
                .as_ref()
                .map_or(Complex64::ZERO, |it| it.log_denominator(&sample, kinds, self.largest)),
        }
    }

    fn inverse(&self, k: Complex64, _: f64) -> Result<Inverse<'_>> {
        let factors = self.system.factor(&self.continuation.sample(k))?;
        Ok(Box::new(move |vector| factors.solve(vector)))
    }

    fn may_be_degenerate(&self) -> bool {
        false
    }
}
