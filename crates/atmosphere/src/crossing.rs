//! The first time at which the strongest reduced field reaches a threshold.

use crate::storm::Storm;
use oseen_numerics::abort;

/// A time, and the strongest field then over the threshold, less 1.
type Reading = (f64, f64);

/// The next time to look at: as far as the field needs to reach the threshold, or as far as it stays smooth.
fn next_time(storm: &Storm, start: f64, (time, excess): Reading, threshold: f64) -> f64 {
    let (mut since, mut until) = (start, storm.last_time);
    for current in storm.problem.generators.iter().map(|generator| &generator.current) {
        let next = current.times.partition_point(|&corner| corner <= time);
        let previous = next.checked_sub(1).map_or(0.0, |index| current.times[index]);
        since = since.max(previous);
        if let Some(&corner) = current.times.get(next) {
            until = until.min(corner).min(time + (corner - previous) / 4.0).max(time);
        }
    }
    let rise_time = threshold / storm.charging_rate;
    let smooth = (time + (0.5 * (time - since)).max(0.03 * rise_time)).min(until);
    // The air screens a charge from the top down, which can strengthen the field below at any age.
    let screened = if storm.has_charges() { (1.5 * time).max(storm.instant()) } else { f64::INFINITY };
    smooth.max(time - excess * rise_time).min(screened).max(time * (1.0 + 1e-12)).min(storm.last_time)
}

/// Searches from `start` to the last time. At the time returned, `strength` is at least `threshold`, and exceeds it
/// by no more than a share `precision` unless it did so from the start.
pub fn first_crossing(
    storm: &Storm,
    start: f64,
    threshold: f64,
    precision: f64,
    mut strength: impl FnMut(f64) -> f64,
) -> Option<f64> {
    let mut read = |time: f64| {
        abort::poll();
        (time, strength(time) / threshold - 1.0)
    };
    let mut latest = read(start);
    if latest.1 >= 0.0 {
        return Some(start);
    }
    let mut earlier = latest;
    while latest.0 < storm.last_time {
        let next = read(next_time(storm, start, latest, threshold));
        if next.1 >= 0.0 {
            return Some(narrow(&mut read, latest, next, precision));
        }
        // The field may have touched the threshold between two readings.
        if latest.1 > -0.1 && latest.1 > earlier.1 && latest.1 > next.1 + precision {
            let top = climb(&mut read, [earlier, latest, next]);
            if top.1 >= 0.0 {
                return Some(narrow(&mut read, earlier, top, precision));
            }
        }
        (earlier, latest) = (latest, next);
    }
    None
}

/// Golden-section search for the maximum in a bracket. It stops once the threshold is reached.
fn climb(read: &mut impl FnMut(f64) -> Reading, [mut left, mut top, mut right]: [Reading; 3]) -> Reading {
    for _ in 0..16 {
        let far = if top.0 - left.0 > right.0 - top.0 { left.0 } else { right.0 };
        let trial = read(top.0 + 0.382 * (far - top.0));
        match (trial.1 > top.1, trial.0 < top.0) {
            (true, true) => (right, top) = (top, trial),
            (true, false) => (left, top) = (top, trial),
            (false, true) => left = trial,
            (false, false) => right = trial,
        }
        if top.1 >= 0.0 {
            break;
        }
    }
    top
}

/// The Illinois method, aimed at the middle of the accepted band.
fn narrow(read: &mut impl FnMut(f64) -> Reading, mut below: Reading, mut above: Reading, precision: f64) -> f64 {
    let aim = precision / 2.0;
    let (mut weights, mut last_side) = ([aim - below.1, above.1 - aim], None);
    for _ in 0..60 {
        if above.1 <= precision || above.0 - below.0 <= 1e-3 * precision * above.0 {
            break;
        }
        let trial = read(below.0 + (above.0 - below.0) * weights[0] / (weights[0] + weights[1]));
        let side = usize::from(trial.1 >= 0.0);
        *[&mut below, &mut above][side] = trial;
        weights[side] = (trial.1 - aim).abs();
        if last_side.replace(side) == Some(side) {
            weights[1 - side] /= 2.0;
        }
    }
    above.0
}
