//! The error of a result, from how it changed with the order.

use crate::cell::{Cell, Sharpness};
use crate::system::Outcome;
use oseen_stack::powers::{Answer, Powers};

/// The error that a unit of residual is taken to cause.
pub const ERROR_PER_RESIDUAL: f64 = 0.2;
const ROUND_OFF: f64 = 1e-10;

/// The results at one wavelength, order after order.
pub struct History {
    /// The least share of the change before that is taken to remain, in case the last one is small by chance.
    caution: f64,
    outcomes: Vec<Outcome>,
    changes: Vec<f64>,
}

/// Phases count too: powers alone may agree by chance, as on both sides of a peak.
fn change(before: &Powers, after: &Powers) -> f64 {
    let turns = before.phasors.iter().zip(&after.phasors).map(|(a, b)| 0.5 * (a - b).norm());
    turns.fold(before.distance(after), f64::max)
}

impl History {
    /// One for each wavelength.
    pub fn all(cell: &Cell) -> Vec<Self> {
        let edged = cell.bodies.iter().filter(|body| body.has_edges());
        // At a sharp edge the error falls only as a power of the order. Ridges are graded further than solids.
        let caution = match edged.map(|body| cell.sharpness(body)).max() {
            Some(Sharpness::Metal) if cell.is_grating() => 0.1,
            Some(Sharpness::Metal) => 0.3,
            _ => 0.05,
        };
        cell.samples().map(|_| Self { caution, outcomes: Vec::new(), changes: Vec::new() }).collect()
    }

    pub fn add(&mut self, outcome: Outcome) {
        self.changes.extend(self.outcomes.last().map(|last| change(&last.powers, &outcome.powers)));
        self.outcomes.push(outcome);
    }

    /// Of the last result. No power is wrong by more than 1.
    pub fn estimate(&self) -> f64 {
        let (Some(outcome), &[.., before, last]) = (self.outcomes.last(), self.changes.as_slice()) else { return 1.0 };
        // The rest of a geometric series is ratio / (1 - ratio) of its last term. Three times that allows for slowing down.
        let ratio = (last / before).min(2.0 / 3.0);
        let order = (last * (3.0 * ratio / (1.0 - ratio)).max(1.0)).max(before * self.caution);
        (order + outcome.powers.imbalance() + ERROR_PER_RESIDUAL * outcome.residual + ROUND_OFF).min(1.0)
    }

    /// Whether so many more orders, at the pace of the last three, would leave it far from the tolerance.
    pub fn is_hopeless(&self, orders: usize, tolerance: f64) -> bool {
        let &[.., a, b, _, c, d] = self.changes.as_slice() else { return false };
        c.max(d) * (c.max(d) / a.max(b)).min(1.0).powf(orders as f64 / 3.0) > 3.0 * tolerance
    }

    /// The result with that place in the list, or else the last, judged by the last.
    pub fn answer(mut self, place: Option<usize>) -> Answer {
        let last = self.outcomes.len() - 1;
        let place = place.unwrap_or(last);
        let error_estimate = self.estimate() + self.outcomes[place].powers.distance(&self.outcomes[last].powers);
        Answer { powers: self.outcomes.swap_remove(place).powers, error_estimate }
    }
}
