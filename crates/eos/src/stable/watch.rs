//! Follows the energy on the grids, to tell when the field has died away and whether it grows.

use std::collections::VecDeque;

/// By this factor the energy must exceed what it can be in a passive run.
const GROWTH: f64 = 100.0;
/// Of the peak. Round-off may wander below it.
const NOISE: f64 = 1e-18;

/// The times and values within a span that no later value has exceeded.
#[derive(Default)]
struct Recent(VecDeque<(f64, f64)>);

impl Recent {
    /// Notes a value, and returns the largest of the last `span`.
    fn largest_with(&mut self, time: f64, value: f64, span: f64) -> f64 {
        while self.0.back().is_some_and(|earlier| earlier.1 <= value) {
            self.0.pop_back();
        }
        self.0.push_back((time, value));
        while self.0[0].0 < time - span {
            self.0.pop_front();
        }
        self.0[0].1
    }
}

/// What is on the grids at one time.
pub struct Look {
    pub time: f64,
    pub energy: f64,
    /// A bound on the part of it that oscillates.
    pub moving: f64,
    /// A bound on what the source has put in.
    pub supplied: f64,
}

pub struct Watch {
    /// When the pulse has passed everything.
    passed: f64,
    /// How long light can be under way between the grids, or to a probe, with none of its energy on a grid.
    crossing: f64,
    /// The most that counts as the peak.
    ceiling: f64,
    recent: [Recent; 2],
    peak: f64,
    /// The least that the recent energy has been since the pulse passed.
    trough: f64,
    /// The recent energy and its moving part, over the peak. They are 1 while the pulse is under way.
    pub remainder: f64,
    pub moving_remainder: f64,
}

impl Watch {
    pub fn new(passed: f64, crossing: f64, ceiling: f64) -> Self {
        let recent = Default::default();
        Self { passed, crossing, ceiling, recent, peak: 0.0, trough: f64::MAX, remainder: 1.0, moving_remainder: 1.0 }
    }

    /// Whether the energy has grown beyond all that was supplied, or again after it fell.
    pub fn has_grown(&mut self, Look { time, energy, moving, supplied }: Look) -> bool {
        let recent = self.recent[0].largest_with(time, energy, self.crossing);
        let moving = self.recent[1].largest_with(time, moving.min(energy), self.crossing);
        self.peak = self.peak.max(energy);
        if time > self.passed {
            self.trough = self.trough.min(recent);
            let peak = self.peak.min(self.ceiling).max(f64::MIN_POSITIVE);
            [self.remainder, self.moving_remainder] = [recent, moving].map(|energy| (energy / peak).min(0.99));
        }
        !energy.is_finite() || energy / GROWTH > supplied.min(self.trough.max(NOISE * self.peak))
    }
}
