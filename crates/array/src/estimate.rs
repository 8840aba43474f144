//! The error at one wavelength, from how the result moves when each truncation is made coarser.

use crate::errors::Errors;
use crate::layout::Layout;
use crate::plan::Plan;
use crate::responses::Responses;
use oseen_adapt::estimate::Convergence;
use oseen_fem::transition::Scatterer;
use oseen_numerics::Result;

/// The slowest fall from one degree to the next that is taken from the results.
const SLOWEST_FALL: f64 = 0.85;
/// The error of a power over the sweep's residual, times the power that a wave exchanges with the particle.
const SWEEP_ERROR: f64 = 1.0;

#[derive(Clone, Copy)]
pub enum Variant {
    /// With that one of [`Plan::orders`].
    Order(usize),
    /// Without so many of the last degrees.
    Degree(usize),
    /// Without the outermost ring of harmonics.
    Ring,
    /// Without the last two degrees of the Taylor series on ellipsoids.
    Taylor,
}

pub const VARIANTS: [Variant; 6] =
    [Variant::Order(1), Variant::Order(2), Variant::Degree(1), Variant::Degree(2), Variant::Ring, Variant::Taylor];

/// Fractions of the incident power.
pub struct Changes {
    /// The largest change of a figure in each of the [`VARIANTS`].
    pub variants: [f64; VARIANTS.len()],
    /// What the outermost ring of harmonics takes.
    pub ring: f64,
    /// What the waves exchange with the particles, each times the relative residual of its sweep.
    pub sweep: f64,
    pub round_off: f64,
}

/// The sum of all later terms of a geometric series over one term, with a margin. It is at least 1.
fn tail(fall: f64) -> f64 {
    (2.0 * fall / (1.0 - fall)).max(1.0)
}

impl Errors {
    /// `imbalance` is how far the powers are from adding up to 1.
    pub fn new(
        layout: &Layout,
        plan: &Plan,
        responses: &Responses,
        sample: usize,
        changes: &Changes,
        imbalance: f64,
    ) -> Result<Self> {
        let [next_order, last_order, one_degree, two_degrees, ring, taylor] = changes.variants;
        let mut elements = if plan.orders()[1] > plan.level.order { 2.0 * next_order.max(last_order) } else { 0.0 };
        for problem in &responses.problems {
            elements = elements.max(
                Scatterer::new(problem)?
                    .convergence(sample)
                    .at_least(Convergence::MIXED)
                    .error_after(last_order, next_order),
            );
        }
        let [ratio, taylor_ratio] = (layout.kinds.iter())
            .fold([0.0f64; 2], |most, kind| [most[0].max(kind.ratio.powi(2)), most[1].max(kind.taylor_ratio.powi(2))]);
        let seen = (one_degree / (two_degrees - one_degree).abs().max(f64::MIN_POSITIVE)).min(SLOWEST_FALL);
        Ok(Self {
            elements: elements.max(imbalance),
            degree: one_degree.max(two_degrees * ratio / (1.0 + ratio)) * tail(ratio.max(seen)),
            taylor: taylor * tail(taylor_ratio),
            harmonics: ring + changes.ring,
            sweep: SWEEP_ERROR * changes.sweep,
            round_off: changes.round_off,
        })
    }
}
