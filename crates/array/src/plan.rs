//! Where each series is cut: a first guess from the geometry, and the next one from the errors.

use crate::errors::Errors;
use crate::layout::{Kind, Layout};
use oseen_adapt::control::{Level, Schedule};
use oseen_fem::accuracy::GAINS;
use oseen_multipole::waves::electric_size;
use oseen_stack::problem::Method;
use std::f64::consts::PI;

/// The highest degree of the waves on a sphere and on an ellipsoid, and of the Taylor series on the latter.
const HIGHEST_DEGREES: [usize; 2] = [30, 18];
const HIGHEST_TAYLOR: usize = 30;
/// The highest order that a tolerance chooses.
const HIGHEST_ORDER: usize = 8;
/// Past these, round-off sets the error.
const LARGEST_DECAY: f64 = 36.0;
const LEAST_SWEEP_TOLERANCE: f64 = 1e-11;
/// The share of the tolerance above which a cause of error is worked on.
const SHARE: f64 = 0.15;
/// What the next order is likely to leave of the elements' error.
const ORDER_GAIN: f64 = 0.25;

#[derive(Clone, PartialEq)]
pub struct Plan {
    /// For each kind, the degree of its waves and that of its Taylor series.
    pub degrees: Vec<[usize; 2]>,
    /// That of the result.
    pub level: Level,
    pub sweep_tolerance: f64,
    /// Harmonics end about where their echoes have fallen by `exp(-decay)`.
    pub decay: f64,
}

/// How many factors `fall` take 1 down to `goal`.
fn steps(fall: f64, goal: f64) -> usize {
    (goal.ln() / fall.ln()).ceil() as usize
}

fn limited(kind: &Kind, [degree, taylor]: [usize; 2]) -> [usize; 2] {
    let degree = degree.min(HIGHEST_DEGREES[usize::from(!kind.is_sphere())]);
    [degree, if kind.is_sphere() { degree } else { taylor.clamp(degree + 2, HIGHEST_TAYLOR) }]
}

fn first_order(layout: &Layout) -> usize {
    // Each order gains about one digit.
    let chosen = (0.9 - layout.problem.tolerance.log10()).ceil() as usize;
    layout.problem.method.order.unwrap_or(chosen.clamp(3, HIGHEST_ORDER))
}

impl Plan {
    pub fn first(layout: &Layout) -> Self {
        let tolerance = layout.problem.tolerance.min(1e-2);
        // At its resonance a particle takes the light from several times its own area.
        let goal = |kind: &Kind| (tolerance / (5.0 * PI * kind.radius().powi(2) / layout.area()).min(1.0)).min(0.1);
        let degrees = |kind: &Kind| {
            let goal = goal(kind);
            let size = kind.radius() * layout.band[1];
            let is_negligible = |&l: &usize| l as f64 > size && electric_size(l, size).powi(2) < 0.1 * goal;
            let for_size = (3..HIGHEST_TAYLOR).find(is_negligible).unwrap_or(HIGHEST_TAYLOR);
            let degree = for_size.max(steps(kind.ratio.powi(2), goal).saturating_add(1));
            limited(kind, [degree, steps(kind.taylor_ratio, goal).saturating_add(2)])
        };
        Self {
            degrees: layout.kinds.iter().map(degrees).collect(),
            level: Level { refinement: 0, order: first_order(layout) },
            sweep_tolerance: (0.3 * tolerance).max(LEAST_SWEEP_TOLERANCE),
            decay: 3.0 - layout.kinds.iter().map(goal).fold(1.0, f64::min).ln(),
        }
    }

    /// That of the result, and the two that it is compared with. The lowest have too few below them.
    pub fn orders(&self) -> [usize; 3] {
        [0, 1, 2].map(|step| if self.level.order < 3 { self.level.order + step } else { self.level.order - step })
    }

    /// How much the residual of a wave of degree `l` counts in the sweep of a kind.
    pub fn weight(&self, layout: &Layout, kind: usize, l: usize) -> f64 {
        let kind = &layout.kinds[kind];
        let amplitude = kind.ratio.powi(l as i32 - 1).max(1.5 * electric_size(l, kind.radius() * layout.band[1]));
        // A weak wave's error counts with its amplitude squared, or in part only once. None may be left without digits.
        (amplitude * amplitude.sqrt().min(1.0)).max(10.0 * self.sweep_tolerance)
    }

    /// Whether the particles' responses under this plan serve another, order for order.
    pub fn shares_responses_with(&self, other: &Self) -> bool {
        (&self.degrees, self.level.refinement, self.sweep_tolerance)
            == (&other.degrees, other.level.refinement, other.sweep_tolerance)
    }

    /// The next level, for an error of `excess` times the tolerance. If that `is_far`, an order is skipped.
    fn level_after(&self, method: Method, excess: f64, is_far: bool) -> Option<Level> {
        let gains = if method.mesh_size.is_none() { GAINS.to_vec() } else { Vec::new() };
        let [first, highest] = method.order.map_or([HIGHEST_ORDER - 1, HIGHEST_ORDER], |order| [order; 2]);
        let next = Schedule { gains, ..Schedule::of_orders(first, highest) }.after(self.level, excess)?;
        Some(Level {
            order: highest.min(next.order + usize::from(is_far && next.refinement == self.level.refinement)),
            ..next
        })
    }

    /// One that lowers the larger of these errors, as far as the limits allow.
    pub fn next(&self, layout: &Layout, errors: Errors) -> Self {
        let (tolerance, mut next) = (layout.problem.tolerance, self.clone());
        // An error that nothing lowers makes it idle to work on much smaller ones.
        let allowed = (SHARE * tolerance).max(0.01 * errors.total());
        let goal = |error: f64| if error > allowed { 0.5 * allowed / error } else { 1.0 };
        next.decay = (self.decay - 1.3 * goal(errors.harmonics).ln()).min(LARGEST_DECAY);
        // A higher order alone keeps two of the three responses.
        let others = errors.degree + errors.taylor + errors.sweep + errors.harmonics.min(allowed);
        let gain = if errors.elements > allowed { ORDER_GAIN } else { 1.0 };
        if others + gain * errors.elements.min(tolerance) > tolerance {
            for (degrees, kind) in next.degrees.iter_mut().zip(&layout.kinds) {
                let more = steps(kind.ratio.powi(2).max(0.2), goal(errors.degree)).min(degrees[0]);
                let further = steps(kind.taylor_ratio.max(0.2), goal(errors.taylor));
                *degrees = limited(kind, [degrees[0] + more, degrees[1].saturating_add(further)]);
            }
            next.sweep_tolerance = (self.sweep_tolerance * goal(errors.sweep)).max(LEAST_SWEEP_TOLERANCE);
        }
        let left = if self.shares_responses_with(&next) { others } else { others.min(2.0 * allowed) };
        if errors.elements > allowed && (left + errors.elements > 0.9 * tolerance || next == *self) {
            let is_far = errors.elements > tolerance / ORDER_GAIN.powi(2) && !self.shares_responses_with(&next);
            next.level =
                self.level_after(layout.problem.method, errors.total() / tolerance, is_far).unwrap_or(self.level);
        }
        next
    }
}
