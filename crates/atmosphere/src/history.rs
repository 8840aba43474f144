//! The times of the history: the even ones, and more where a flash or a quick change of current moves the field between them.

use crate::sampling::{Evolution, Sample, State, Total, strength};
use crate::storm::Storm;
use oseen_numerics::abort;
use oseen_numerics::sort::StableSort;
use std::collections::VecDeque;

/// A straight line between two readings may miss the field by this share of the probe's strongest.
const SAG: f64 = 0.01;
/// A probe whose field stays below this share of another's reads mostly error.
const FAINTEST: f64 = 1e-7;
const MOST_TIMES: usize = 2000;
/// The most times that are added, multiplied by the probes.
const MOST_READINGS: usize = 200_000;

#[derive(Clone)]
pub struct Reading {
    pub time: f64,
    pub samples: Vec<Sample>,
}

impl Reading {
    pub fn of(storm: &Storm, time: f64, state: &dyn State) -> Self {
        abort::poll();
        Self { time, samples: storm.problem.probes.iter().map(|&probe| state.probe(probe)).collect() }
    }
}

/// The most readings that may be added.
pub fn most_added(storm: &Storm) -> usize {
    MOST_TIMES.min(MOST_READINGS / storm.problem.probes.len().max(1))
}

/// How far `middle` lies from the line between the ends, over the scale of each probe, at the worst of them.
fn sag([start, end]: &[Reading; 2], middle: &Reading, scales: &[f64]) -> f64 {
    let share = (middle.time - start.time) / (end.time - start.time);
    let at_probe = |(probe, scale): (usize, &f64)| {
        let [a, b, c] = [start, end, middle].map(|reading| reading.samples[probe]);
        strength(std::array::from_fn(|part| a[part] + share * (b[part] - a[part]) - c[part])) / scale
    };
    scales.iter().enumerate().map(at_probe).fold(0.0, f64::max)
}

/// Divides the even intervals in which a current has a corner or a charge appears, and those that follow them.
pub fn times(storm: &Storm, evolution: &dyn Evolution) -> Vec<f64> {
    let (even, most) = (&storm.problem.history, most_added(storm));
    let events: Vec<f64> = storm.corners().into_iter().filter(|&time| time > 0.0 || storm.has_charges()).collect();
    if even.is_empty() || events.is_empty() {
        return even.clone();
    }
    let read = |time: f64| Reading::of(storm, time, &Total(vec![evolution.at(time)]));
    let corners: Vec<Reading> = events.iter().step_by(events.len().div_ceil(most)).map(|&time| read(time)).collect();
    let events_before = |time: f64| events.partition_point(|&event| event < time);
    let eventful = (1..even.len()).filter(|&i| events_before(even[i]) > events_before(even[i.saturating_sub(2)]));
    let intervals = eventful.take(most).map(|i| [read(even[i - 1]), read(even[i])]).collect();
    let added = divide(intervals, &corners, most, read);
    let mut times: Vec<f64> = even.iter().copied().chain(added.iter().map(|reading| reading.time)).collect();
    times.stable_sort_by(f64::total_cmp);
    times
}

/// The readings, by time, that some intervals need within them. Each is the worst of the corners and two trials.
pub fn divide(
    mut open: VecDeque<[Reading; 2]>,
    corners: &[Reading],
    most: usize,
    read: impl Fn(f64) -> Reading,
) -> Vec<Reading> {
    let mut scales = vec![f64::MIN_POSITIVE; open.front().map_or(0, |ends| ends[0].samples.len())];
    let widen = |scales: &mut [f64], reading: &Reading| {
        let floor = FAINTEST * reading.samples.iter().map(|&sample| strength(sample)).fold(0.0, f64::max);
        scales.iter_mut().zip(&reading.samples).for_each(|(scale, &it)| *scale = scale.max(strength(it)).max(floor));
    };
    corners.iter().chain(open.iter().flatten()).for_each(|reading| widen(&mut scales, reading));
    let mut added = Vec::new();
    while let Some(ends) = open.pop_front().filter(|_| added.len() < most) {
        let [from, to] = [ends[0].time, ends[1].time];
        // A pulse that rises and falls can cross the line halfway, so an early time is tried too.
        let trials = [0.125, 0.5].map(|share| read(from + share * (to - from)));
        trials.iter().for_each(|trial| widen(&mut scales, trial));
        let candidates = corners.iter().chain(&trials).filter(|it| from < it.time && it.time < to);
        let worst = candidates.map(|it| (sag(&ends, it, &scales), it)).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, reading)) = worst.filter(|(sag, _)| *sag > SAG) {
            added.push(reading.clone());
            let [start, end] = ends;
            open.extend([[start, reading.clone()], [reading.clone(), end]]);
        }
    }
    added.stable_sort_by(|a, b| a.time.total_cmp(&b.time));
    added
}
