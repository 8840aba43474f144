//! The error of the powers at one wavelength, from how they change with the order.

use crate::cell::{Cell, Sharpness};

use oseen_adapt::estimate::Convergence;
use oseen_stack::powers::Powers;
use oseen_stack::problem::Problem;

/// The result of one order at one wavelength.
pub struct Outcome {
    pub powers: Powers,
    /// Of its equations, on the scale of a power.
    pub residual: f64,
    /// Roughly those of the next order, if the model has its surplus.
    pub next: Option<Powers>,
}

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
pub fn change(problem: &Problem, before: &Powers, after: &Powers, weight: f64) -> f64 {
    let turns = before.phasors.iter().zip(&after.phasors).map(|(a, b)| weight * (a - b).norm());
    turns.fold(before.distance(after, problem), f64::max)
}

/// What so many more orders would leave of the error, at the pace of the last three changes.
pub fn outlook(changes: &[f64], orders: usize) -> f64 {
    let &[.., a, b, _, c, d] = changes else { return 0.0 };
    c.max(d) * (c.max(d) / a.max(b)).min(1.0).powf(orders as f64 / 3.0)
}

impl Estimator {
    /// The changes so far, and the error of the last order if they are enough to tell it.
    pub fn judge(self, cell: &Cell, history: &[Outcome], has_critical_edge: bool) -> (Vec<f64>, Option<f64>) {
        /// The weight of phases in each. They were tuned with the constants of [`oseen_adapt::estimate`].
        const PHASES: [f64; 2] = [0.15, 0.5];
        let convergence = convergence(cell);
        let change = |before: &Powers, after: &Powers, weight: f64| change(cell.problem, before, after, weight);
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
