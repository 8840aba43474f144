//! The times that shape a run.

use super::layout::Plan;
use super::timing::Clock;
use crate::messages::rounded;
use crate::problem::{End, Problem};
use crate::source::{Emitter, Source};
use oseen_numerics::{Code, Error, Result};
use std::f64::consts::{PI, TAU};

/// The most steps of a run, and the most that one with no fixed end waits for the field to die away.
const MOST_STEPS: f64 = 1e8;
const MOST_WAITING: f64 = 1e5;
/// Periods of the longest wavelength over which the transforms fade out.
const FADING_PERIODS: f64 = 4.0;

pub struct Schedule {
    /// Steps before time 0, and the most after it.
    pub lead: f64,
    pub steps: f64,
    /// When the pulse has passed everything, and how long light can take from a grid to another or to a probe.
    pub passed: f64,
    pub crossing: f64,
    /// Steps over which the transforms fade out, if they do.
    pub fading: f64,
}

/// The times between which the pulse is within a grid's walls.
pub fn lit(plan: &Plan, source: &Source) -> [f64; 2] {
    let (walls, [start, end]) = (&plan.walls, source.pulse.span());
    let [first, last] = match source.emitter {
        Emitter::Wave { direction, .. } => {
            [-1.0, 1.0].map(|sign| source.lag(walls.frame.centre) + sign * walls.reach(direction))
        }
        Emitter::Dipole { position, .. } => [walls.distance(position), walls.farthest(position)],
    };
    [start + first, end + last]
}

impl Schedule {
    pub fn new(problem: &Problem, plans: &[Plan], clock: Clock) -> Self {
        let source = &problem.source;
        let lit: Vec<[f64; 2]> = plans.iter().map(|plan| lit(plan, source)).collect();
        let [start, end] = source.pulse.span();
        let lags = lit.iter().map(|lit| lit[1] - end).chain(problem.probes.iter().map(|&probe| source.lag(probe)));
        let passed = source.pulse.quiet_after(problem.decay) + lags.fold(f64::MIN, f64::max);
        let places = || plans.iter().map(|plan| plan.walls.frame.centre).chain(problem.probes.iter().copied());
        let crossing =
            plans.iter().flat_map(|plan| places().map(|place| plan.walls.farthest(place))).fold(0.0, f64::max);
        let longest_period = problem.wavenumbers.iter().fold(0.0, |longest, k| (TAU / k).max(longest));
        let fading = (FADING_PERIODS * longest_period / clock.step).ceil().min(MOST_WAITING);
        let steps = match problem.end {
            End::Steps(steps) => steps as f64,
            End::Time(time) => (time / clock.step - 1e-9).ceil().max(1.0),
            End::Decayed => {
                let last = problem.snapshots.times.iter().copied().fold(passed + 10.0 * crossing, f64::max);
                (last / clock.step).ceil() + MOST_WAITING
            }
        };
        // A transform of a dipole's pulse must see all of it, even before its light reaches a grid.
        let emitted = if matches!(source.emitter, Emitter::Dipole { .. }) { start.min(0.0) } else { 0.0 };
        let lead = 1.0 + (-lit.iter().map(|lit| lit[0]).fold(emitted, f64::min) / clock.step).ceil();
        Self { lead, steps, passed, crossing, fading }
    }

    pub fn check_length(&self) -> Result<()> {
        if self.lead + self.steps <= MOST_STEPS + 1e3 {
            return Ok(());
        }
        let fault = format!(
            "The run would take up to {} steps, but the limit is {MOST_STEPS}.",
            rounded(self.lead + self.steps)
        );
        Err(Error::new(Code::TooLarge, format!("{fault} Shorten it or the pulse, or raise cellSize.")))
    }
}

/// A dipole's near field holds far more energy than it radiates, ∫ p″² dt / 6π, which is what must die away.
pub fn energy_ceiling(source: &Source, clock: Clock) -> f64 {
    if matches!(source.emitter, Emitter::Wave { .. }) {
        return f64::MAX;
    }
    let [start, end] = source.pulse.span();
    // A very long pulse is sampled sparsely, which still gives its mean square.
    let interval = clock.step.max((end - start) / 1e5);
    let times = (0..((end - start) / interval) as usize).map(|index| start + index as f64 * interval);
    times.map(|time| source.pulse.at(time)[2].powi(2)).sum::<f64>() * interval / (6.0 * PI)
}
