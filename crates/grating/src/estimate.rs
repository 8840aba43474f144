//! The error of the powers at one wavelength, from how they change with the order.

use crate::cell::{Cell, Sharpness};
use crate::system::Outcome;
use oseen_adapt::estimate::Convergence;
use oseen_stack::powers::Powers;

/// Where the estimate comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Estimator {
    /// From what the next order would change, by the residual in its space.
    Residual,
    /// From the changes between three orders. It is far less sharp, but a correction for each wavelength of a reduced
    /// basis, or for each beam that an incoherent layer sends back, costs more than the order that it would save.
    Extrapolation,
}

/// Ridges are graded further than solids.
pub fn convergence(cell: &Cell) -> Convergence {
    let sharpest = cell.bodies.iter().filter(|body| body.has_edges()).map(|body| cell.sharpness(body)).max();
    let has_metal = cell.bodies.iter().any(|body| cell.sharpness(body) == Sharpness::Metal);
    match (sharpest, cell.is_grating()) {
        (Some(Sharpness::Metal), true) => Convergence::METAL_EDGE,
        (Some(Sharpness::Metal), false) => Convergence::ALGEBRAIC,
        _ if has_metal => Convergence::MIXED,
        (_, true) => Convergence::GRADED,
        (_, false) => Convergence::DIELECTRIC_EDGE,
    }
}

/// Phases count too, with that weight: powers alone may agree by chance, as on both sides of a peak.
fn change(before: &Powers, after: &Powers, weight: f64) -> f64 {
    let turns = before.phasors.iter().zip(&after.phasors).map(|(a, b)| weight * (a - b).norm());
    turns.fold(before.distance(after), f64::max)
}

impl Estimator {
    /// The changes so far, and the error of the last order if they are enough to tell it.
    pub fn judge(
        self,
        convergence: Convergence,
        history: &[Outcome],
        has_critical_edge: bool,
    ) -> (Vec<f64>, Option<f64>) {
        /// The weight of phases in each. They were tuned with the constants of [`oseen_adapt::estimate`].
        const PHASES: [f64; 2] = [0.15, 0.5];
        if self == Self::Extrapolation {
            let changes: Vec<_> =
                history.windows(2).map(|pair| change(&pair[0].powers, &pair[1].powers, PHASES[1])).collect();
            let error = changes.last_chunk().map(|&[earlier, latest]| convergence.error_after(earlier, latest));
            return (changes, error);
        }
        let pairs: Vec<_> = history.iter().map(|it| (&it.powers, it.next.as_ref().unwrap_or(&it.powers))).collect();
        let mut changes: Vec<_> = pairs.iter().map(|(own, next)| change(own, next, PHASES[0])).collect();
        if has_critical_edge {
            // Much of the error lies within the cells at the edge, and shows only as each order grades them further.
            for (own, pair) in changes[1..].iter_mut().zip(pairs.windows(2)) {
                *own = own.max(change(pair[0].1, pair[1].1, PHASES[0]));
            }
        }
        let error =
            changes.split_last().map(|(&next, earlier)| convergence.error_before(earlier.last().copied(), next));
        (changes, error)
    }
}
