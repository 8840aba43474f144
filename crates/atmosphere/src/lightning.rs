//! The storm from its first flash on.
//!
//! The equation is linear, so the potential is that of the storm without lightning plus what the flashes have left.
//! Only that remainder lives on the grid of arcs, where it decays between flashes.

use crate::crossing::first_crossing;
use crate::history::{self, Reading};
use crate::plates::Plates;
use crate::problem::{Lightning, Threshold};
use crate::record::{Breakdown, Flash, Recorder};
use crate::relaxation::{Drive, Goal, Relaxation, Span};
use crate::sampling::{Evolution, Nodal, State, Total};
use crate::storm::Storm;
use crate::volume::{Volume, WORK_ARRAYS, gathered};
use crate::{discharge, inner_field, mesh};
use oseen_numerics::{Code, Error, Result, abort};

/// Of the decay and of the time of a flash. The error of the grid is far larger.
const PRECISION: f64 = 1e-4;
const MOST_VECTORS: usize = 40;

/// Records every flash and all that is still pending. Returns the number of fast solves for the decay.
pub fn run(
    storm: &Storm,
    smooth: &dyn Evolution,
    settings: &Lightning,
    threshold: Threshold,
    first: Breakdown,
    recorder: &mut Recorder,
) -> Result<usize> {
    let check_memory = |nodes: [f64; 3]| {
        let bytes = 8.0 * nodes.iter().product::<f64>() * (WORK_ARRAYS + MOST_VECTORS) as f64;
        storm.check_memory(nodes, bytes, "Raise lightning.spacing")
    };
    let regions = [0, 1, 2].map(|axis| mesh::channel_region(storm, axis, settings.spacing, first.position));
    check_memory(regions.map(|[low, high]| (high - low) / settings.spacing + 1.0))?;
    let axes = &mesh::arcs(storm, settings.spacing, first.position);
    check_memory(axes.each_ref().map(|axis| axis.size() as f64))?;
    let volume = Volume::new(storm, axes)?;
    let mut fast = volume.electrostatics()?;

    let on_grid = |time: f64, remainder: &[f64]| -> Vec<f64> {
        let samples = Total(vec![smooth.at(time)]).sample(axes.each_ref().map(|axis| axis.nodes.as_slice()));
        samples.iter().zip(remainder).map(|(sample, rest)| sample[0] + rest).collect()
    };
    let plates = &Plates::new(storm, axes);
    let on_arcs = |potential: Vec<f64>| {
        let gather = Box::new(move |nodes: [&[usize]; 3]| gathered(axes, nodes, &potential));
        Nodal { storm, axes, plates, gather, currents: None }
    };
    let state = |time: f64, remainder: Vec<f64>| Total(vec![smooth.at(time), on_arcs(remainder)]);

    let size = axes.iter().map(|axis| axis.size()).product();
    let (mut time, mut remainder, mut iterations) = (first.time, vec![0.0; size], 0);
    let mut room = history::most_added(storm);
    loop {
        if recorder.report.flashes.len() == settings.max_flashes {
            let message = format!(
                "The storm has flashed {} times by {time:.4} s. Ask for earlier times, or raise lightning.maxFlashes.",
                settings.max_flashes
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        storm.monitor.progress(0.2 + 0.8 * time / storm.last_time.max(f64::MIN_POSITIVE));
        recorder.extend_history(time, &state(time, remainder.clone()));
        let before = on_grid(time, &remainder);
        let (flash, change) = match settings.inner_field {
            Some(inner) => inner_field::flash(axes, &mut fast, &before, threshold, inner, time)?,
            None => discharge::flash(axes, &mut fast, &before, threshold, time)?,
        };
        remainder.iter_mut().zip(&change).for_each(|(value, step)| *value += step);
        let change = on_arcs(change);
        let field_change = storm.problem.probes.iter().map(|&probe| change.probe(probe)).map(|[_, x, y, z]| [x, y, z]);
        recorder.report.flashes.push(Flash { field_change: field_change.collect(), ..flash });
        recorder.extend_history(time, &state(time, remainder.clone()));

        let shortest = 0.02 * threshold.sea_level / storm.charging_rate;
        let span = Span { ages: [shortest, shortest.max(storm.last_time - time)], rates: storm.decay_rates() };
        let goal = Goal { span, tolerance: PRECISION, most_vectors: MOST_VECTORS };
        let decay = Relaxation::new(&volume, Drive::Release(remainder), goal)?;
        iterations += decay.iterations;
        let remainder_at = |later: f64| {
            let mut values = vec![0.0; size];
            decay.add_to(&mut values, |rate| (-rate * (later - time)).exp());
            values
        };
        let strongest = if settings.inner_field.is_some() { inner_field::strongest } else { discharge::strongest };
        let strength = |later: f64| strongest(axes, threshold, &on_grid(later, &remainder_at(later)));
        let next = first_crossing(storm, time, threshold.sea_level, PRECISION, strength);
        // High above the storm the field of a flash is gone in milliseconds.
        if let Some(end) = recorder.next_history_time() {
            let read = |later: f64| Reading::of(storm, later, &state(later, remainder_at(later)));
            let limit = next.map_or(end, |next| next.min(end));
            let ends = [storm.instant().min(shortest), shortest].map(|age| read(limit.min(time + age)));
            let mut added = history::divide([ends.clone()].into(), &[], room, read);
            if !added.is_empty() {
                let [first, last] = ends;
                added.insert(0, first);
                added.extend(Some(last).filter(|last| last.time < limit));
            }
            room = room.saturating_sub(added.len());
            recorder.report.history.extend(added.into_iter().map(|reading| (reading.time, reading.samples)));
        }
        while let Some(wanted) = recorder.next_time().filter(|&wanted| next.is_none_or(|next| wanted < next)) {
            abort::poll();
            recorder.record(&state(wanted, remainder_at(wanted)));
        }
        let Some(next) = next else { return Ok(iterations) };
        (remainder, time) = (remainder_at(next), next);
    }
}
