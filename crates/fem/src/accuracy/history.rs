//! The responses at one wavelength on one mesh, by parity and order.
//!
//! Parities are independent, and a weak one reaches its share of the tolerance at a lower order. It then rests, and its
//! own error is added to that of the others.

use super::SpectralResult;
use super::estimate::{Errors, round_off};
use crate::job::{Response, Solved};
use crate::scene::Scene;
use crate::symmetry::Parity;
use oseen_numerics::sort::StableSort;
use std::collections::BTreeMap;

/// The share of the tolerance that the resting parities may have together.
const RESTING_SHARE: f64 = 0.2;
/// The same after only two orders. The whole change between them then counts as the error, which overstates it.
const EARLY_RESTING_SHARE: f64 = 0.5;
/// The most that a parity may add to either cross section, if it is to rest after only two orders.
const WEAK: f64 = 0.25;

/// Of one parity, by rising order: the index of each solved job, and its response.
type Series<'a> = Vec<(usize, &'a Response)>;

#[derive(Clone, Default)]
pub struct History<'a>(BTreeMap<Parity, Series<'a>>);

/// For each wavelength, a history on each of its meshes.
pub fn histories(wavelengths: usize, solved: &[Solved]) -> Vec<Vec<History<'_>>> {
    let mut all = vec![Vec::<History>::new(); wavelengths];
    let mut by_order: Vec<_> = solved.iter().enumerate().collect();
    by_order.stable_sort_by_key(|(_, solved)| (solved.job.refinement, solved.job.order));
    for (index, Solved { job, responses, .. }) in by_order {
        for (&sample, response) in job.samples.iter().zip(responses) {
            all[sample].resize_with(job.refinement + 1, History::default);
            all[sample][job.refinement].0.entry(job.parity).or_default().push((index, response));
        }
    }
    all
}

impl History<'_> {
    fn orders(&self) -> usize {
        self.0.values().map(Vec::len).max().unwrap_or(0)
    }

    /// The sums over all parities at successive orders, in which only the chosen ones move and the rest have their last.
    fn sums(&self, moves: impl Fn(Parity, &Series) -> bool) -> Vec<Response> {
        let moving = self.0.iter().filter(|(parity, series)| moves(**parity, series));
        let mut sums = vec![Response::default(); moving.map(|(_, series)| series.len()).max().unwrap_or(0)];
        for (&parity, series) in &self.0 {
            for (step, sum) in sums.iter_mut().enumerate() {
                *sum += series[if moves(parity, series) { step } else { series.len() - 1 }].1;
            }
        }
        sums
    }

    /// [`Self::sums`] in which the parities move that do not rest.
    fn active_sums(&self) -> Vec<Response> {
        let orders = self.orders();
        self.sums(|_, series| series.len() == orders)
    }

    fn own_errors(&self, scene: &Scene, index: usize, parity: Parity) -> Errors {
        Errors::of_changes(&self.sums(|other, _| other == parity), scene, index)
    }

    /// See [`Response::cancellation`].
    pub fn cancellation(&self, k: f64) -> f64 {
        self.active_sums().last().map_or(1.0, |last| last.cancellation(k))
    }

    /// The result of the last order, or of the first if the user fixed so low an order.
    pub fn assess(&self, scene: &Scene, index: usize) -> SpectralResult {
        let sums = self.active_sums();
        let resting = self.0.iter().filter(|(_, series)| series.len() < self.orders());
        let changes = resting.fold(Errors::of_changes(&sums, scene, index), |sum, (&parity, _)| {
            sum + self.own_errors(scene, index, parity)
        });
        let errors = changes.with_residuals(&sums[sums.len() - 1], scene, index);
        let (step, margin) =
            if matches!(scene.problem.method.order, Some(1 | 2)) { (0, 2.0) } else { (sums.len() - 1, 1.0) };
        SpectralResult {
            cross_sections: sums[step].cross_sections(),
            absorbed: sums[step].absorbed.iter().map(|part| part.max(0.0)).collect(),
            jobs: self.0.values().map(|series| series[step.min(series.len() - 1)].0).collect(),
            error_estimate: (margin * errors.cross_sections).hypot(round_off(scene.size_parameter(index))),
            field: sums[step].field.clone(),
            measured: sums[step].measured.clone().unwrap_or_default(),
            enhancement: sums[step].enhancement,
            field_error_estimate: margin * errors.field,
        }
    }

    /// The parities that go on to the next order: the one with the largest error, and those that may not rest.
    pub fn unsettled(&self, scene: &Scene, index: usize) -> Vec<Parity> {
        let sums = self.active_sums();
        let (total, k) = (&sums[sums.len() - 1], scene.problem.wavenumber(index));
        let share = if self.orders() < 3 { EARLY_RESTING_SHARE } else { RESTING_SHARE };
        // Where waves cancel, every parity needs a tighter sweep.
        let mut left = if total.cancellation(k) > 1.0 { 0.0 } else { share * scene.problem.tolerance };
        let mut active = Vec::new();
        for (&parity, series) in &self.0 {
            let last = series[series.len() - 1].1;
            let error = self.own_errors(scene, index, parity).worst().max(last.imbalance(total));
            let is_weak = total.cross_sections().relative(last.absorption.0, last.scattering.0) < WEAK;
            // Two orders are too few to tell how the changes fall, which on an imported mesh may be very slowly.
            let may_rest = series.len() > 2 || is_weak && scene.imported().is_none();
            if series.len() == self.orders() {
                active.push((if may_rest { error } else { f64::INFINITY }, parity));
            } else {
                left -= error;
            }
        }
        active.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        while let [_, .., (error, _)] = active[..]
            && error < left
        {
            left -= error;
            active.pop();
        }
        active.into_iter().map(|(_, parity)| parity).collect()
    }
}
