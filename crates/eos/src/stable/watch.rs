//! Follows the energy on the grids, to tell when the field has died away and whether it grows.

use std::collections::VecDeque;

/// By this factor the energy must exceed what it can be in a passive run.
const GROWTH: f64 = 100.0;
/// Of the peak. Round-off may wander below it.
const NOISE: f64 = 1e-18;

pub struct Watch {
    /// When the pulse has passed everything.
    passed: f64,
    /// How long light can be under way between the grids, or to a probe, with none of its energy on a grid.
    crossing: f64,
    /// The times and energies of the last `crossing` that no later one has exceeded.
    recent: VecDeque<(f64, f64)>,
    time: f64,
    peak: f64,
    /// The least that the recent peak has been since the pulse passed.
    trough: f64,
    /// The most that counts as the peak.
    ceiling: f64,
}

impl Watch {
    pub fn new(passed: f64, crossing: f64, ceiling: f64) -> Self {
        Self { passed, crossing, recent: VecDeque::new(), time: f64::MIN, peak: 0.0, trough: f64::MAX, ceiling }
    }

    /// Notes the energy at a time, and tells whether it has grown beyond all that the source has `supplied`, or again
    /// after it fell.
    pub fn has_grown(&mut self, time: f64, energy: f64, supplied: f64) -> bool {
        while self.recent.back().is_some_and(|earlier| earlier.1 <= energy) {
            self.recent.pop_back();
        }
        self.recent.push_back((time, energy));
        while self.recent[0].0 < time - self.crossing {
            self.recent.pop_front();
        }
        (self.time, self.peak) = (time, self.peak.max(energy));
        if time > self.passed {
            self.trough = self.trough.min(self.recent[0].1);
        }
        !energy.is_finite() || energy / GROWTH > supplied.min(self.trough.max(NOISE * self.peak))
    }

    /// The recent energy over the peak, or 1 while the pulse is under way.
    pub fn remainder(&self) -> f64 {
        match self.recent.front() {
            Some(&(_, energy)) if self.time > self.passed => {
                (energy / self.peak.min(self.ceiling).max(f64::MIN_POSITIVE)).min(0.99)
            }
            _ => 1.0,
        }
    }
}
