//! The default method: raises the degree of the elements until two solutions agree within the tolerance.

use crate::axis::{Axis, HIGHEST_DEGREE, unknowns};
use crate::breakdown::Scout;
use crate::cloudy::Cloudy;
use crate::layered::Layered;
use crate::problem::Problem;
use crate::record::{Breakdown, Difference, Recorder, Report};
use crate::relaxation::LEAST_REMAINDER;
use crate::sampling::{Evolution, Sample, State, Total, strength};
use crate::storm::Storm;
use crate::{EPSILON, history, lightning, mesh};
use oseen_numerics::{Code, Result, abort};
use std::cell::OnceCell;
use std::f64::consts::PI;

/// Enough to find where the field peaks.
const SCOUT_DEGREE: usize = 4;
const SCOUT_PRECISION: f64 = 1e-3;
/// Values below this share of the largest in the box are measured against that share.
const FLOOR: f64 = 0.01;

struct Level<'a> {
    axes: &'a [Axis; 3],
    evolution: Box<dyn Evolution + 'a>,
    breakdown: Option<Breakdown>,
    /// Of the course in time and of the search for breakdown.
    precision: f64,
}

fn evolve<'a>(storm: &'a Storm<'a>, axes: &'a [Axis; 3], precision: f64) -> Result<Box<dyn Evolution + 'a>> {
    if storm.problem.clouds.is_empty() {
        Ok(Box::new(Layered::new(storm, axes, precision)?))
    } else {
        Ok(Box::new(Cloudy::new(storm, axes, precision)?))
    }
}

/// Lower bounds on the largest potential and field in the box, from vertical lines through its features. What is left of
/// a charge counts as no less than [`LEAST_REMAINDER`] of it.
fn largest(storm: &Storm, state: &dyn State, heights: &[f64]) -> [f64; 2] {
    let generators = storm.problem.generators.iter().map(|generator| generator.position);
    let centres = generators.chain(storm.problem.clouds.iter().map(|cloud| cloud.center));
    let mut places: Vec<[f64; 2]> = centres.map(|[x, y, _]| [x, y]).chain([[0.0; 2]]).collect();
    places.dedup();
    let samples = places.iter().flat_map(|&[x, y]| state.sample([&[x], &[y], heights]));
    let least = storm.problem.generators.iter().fold([0.0f64; 2], |[v, e], charge| {
        let radius = charge.radii[0].max(charge.radii[2]);
        let potential = LEAST_REMAINDER * charge.current.impulse.abs() / (4.0 * PI * EPSILON * radius);
        [v.max(potential), e.max(0.43 * potential / radius)]
    });
    samples.fold(least, |[v, e], sample| [v.max(sample[0].abs()), e.max(strength(sample))])
}

/// Between two levels at one time.
///
/// At a single point two errors can agree by chance, so each probe is compared over a small box around it.
fn difference(storm: &Storm, coarse: &Level, fine: &Level, time: f64) -> Difference {
    let [old, new] = [coarse, fine].map(|level| Total(vec![level.evolution.at(time)]));
    let floors = largest(storm, &new, &fine.axes[2].nodes).map(|peak| FLOOR * peak + f64::MIN_POSITIVE);
    let mut worst = 0.0f64;
    for probe in &storm.problem.probes {
        let lines = [0, 1, 2].map(|d| {
            let ([low, high], reach) =
                (storm.walls(d), fine.axes[d].element_length(probe[d]) / (3 * fine.axes[d].degree) as f64);
            [probe[d], (probe[d] - reach).max(low), (probe[d] + reach).min(high)]
        });
        let [before, after] = [&old, &new].map(|state| state.sample([&lines[0], &lines[1], &lines[2]]));
        let scales = [after[0][0].abs().max(floors[0]), strength(after[0]).max(floors[1])];
        for (a, b) in before.iter().zip(&after) {
            let change: Sample = std::array::from_fn(|part| a[part] - b[part]);
            worst = worst.max(change[0].abs() / scales[0]).max(strength(change) / scales[1]);
        }
    }
    let supplied: f64 = storm.problem.generators.iter().map(|generator| storm.current_of(generator)).sum();
    let (before, after) = (old.currents(), new.currents());
    // The current that screens a charge can be any number of times that which leaks from it.
    let screening = if storm.has_charges() { after[1].abs() } else { 0.0 };
    let scale = supplied + screening + storm.fair_currents()[0].abs() + f64::MIN_POSITIVE;
    let amperes = (before[0] - after[0]).abs().max((before[1] - after[1]).abs());
    Difference { probes: worst, currents: amperes / scale, amperes }
}

/// The relative change in the time of breakdown. One that only one level finds is put at the last time in the other.
fn breakdown_difference(storm: &Storm, coarse: &Level, fine: &Level) -> f64 {
    let [old, new] = [coarse, fine].map(|level| level.breakdown.map_or(storm.last_time, |breakdown| breakdown.time));
    (old - new).abs() / old.max(new).max(f64::MIN_POSITIVE)
}

/// The largest [`difference`] between fixed and open sides. Clouds are left out, which makes it quick.
fn wall_effect(storm: &Storm, solved: &Level) -> Result<Difference> {
    let is_clear = storm.problem.clouds.is_empty();
    let degree = solved.axes[0].degree + if is_clear { 0 } else { 1 };
    let problems = [false, true].map(|is_open| Problem { is_open, clouds: Vec::new(), ..storm.problem.clone() });
    let storms = [Storm::new(&problems[0], storm.monitor)?, Storm::new(&problems[1], storm.monitor)?];
    let axes = storms.each_ref().map(|it| mesh::elements(it, &mesh::element_edges(it), degree.min(HIGHEST_DEGREE)));
    let solve = |side: usize| -> Result<Level> {
        let evolution = evolve(&storms[side], &axes[side], solved.precision)?;
        Ok(Level { axes: &axes[side], evolution, breakdown: None, precision: solved.precision })
    };
    let (open, clear) = (solve(1)?, (!is_clear).then(|| solve(0)).transpose()?);
    let fixed = clear.as_ref().unwrap_or(solved);
    let changes = storm.problem.times.iter().map(|&time| difference(&storms[0], &open, fixed, time));
    Ok(changes.fold(Difference::default(), |most, change| Difference {
        probes: most.probes.max(change.probes),
        currents: most.currents.max(change.currents),
        amperes: most.amperes.max(change.amperes),
    }))
}

pub fn run(storm: &Storm) -> Result<Report> {
    let problem = storm.problem;
    let digits = -problem.tolerance.log10();
    // Without clouds a degree costs little, so the steps are bold.
    let (first, step, share) = match problem.clouds.is_empty() {
        true => ((1.5 * digits + 0.9).max(4.0), 2, 1e-3),
        false => ((1.5 * digits + 1.4).max(3.0), 1, 1e-2),
    };
    let degrees: Vec<usize> =
        ((first as usize).min(HIGHEST_DEGREE - 2 * step)..=HIGHEST_DEGREE).step_by(step).collect();
    let (edges, grids) = (mesh::element_edges(storm), degrees.iter().map(|_| OnceCell::new()).collect::<Vec<_>>());
    let scout_axes = mesh::elements(storm, &edges, SCOUT_DEGREE);
    let mut scout = match problem.breakdown_field {
        Some(threshold) => {
            Some(Scout::new(storm, &scout_axes, evolve(storm, &scout_axes, SCOUT_PRECISION)?, threshold))
        }
        None => None,
    };
    let mut solve = |index: usize| -> Result<Level> {
        let axes = grids[index].get_or_init(|| mesh::elements(storm, &edges, degrees[index]));
        let precision = (share * problem.tolerance / 2f64.powi(index as i32)).max(1e-12);
        let evolution = evolve(storm, axes, precision)?;
        let breakdown = scout.as_mut().and_then(|scout| scout.find(evolution.as_ref(), precision));
        Ok(Level { axes, evolution, breakdown, precision })
    };

    let mut level = solve(0)?;
    let (mut estimates, mut lateness, mut iterations) = (Vec::<[f64; 2]>::new(), 0.0, level.evolution.iterations());
    let mut obstacle = Some(format!("the elements reached their highest degree, {}", degrees[degrees.len() - 1]));
    for index in 1..degrees.len() {
        storm.monitor.progress(if problem.lightning.is_some() { 0.2 } else { 1.0 } * (1.0 - 0.7f64.powi(index as i32)));
        let finer = match solve(index) {
            Err(error) if index > 1 && matches!(error.code, Code::TooLarge | Code::NotConverged) => {
                obstacle = Some(format!("a finer solve failed ({})", error.message.trim_end_matches('.')));
                break;
            }
            outcome => outcome?,
        };
        // The two levels may share an error as large as their precision.
        let estimate = |change: f64| change + 10.0 * finer.precision;
        let changes = problem.times.iter().map(|&time| difference(storm, &level, &finer, time));
        estimates = changes.map(|change| [change.probes, change.currents].map(estimate)).collect();
        lateness = estimate(breakdown_difference(storm, &level, &finer));
        iterations += finer.evolution.iterations();
        level = finer;
        if estimates.iter().map(|[probes, _]| probes).chain([&lateness]).all(|&estimate| estimate <= problem.tolerance)
        {
            obstacle = None;
            break;
        }
    }

    let mut recorder = Recorder::new(problem, &history::times(storm, level.evolution.as_ref()));
    let breakdown = level.breakdown.map(|found| Breakdown { error_estimate: Some(lateness), ..found });
    let first_flash = breakdown.filter(|_| problem.lightning.is_some());
    while let Some(time) = recorder.next_time().filter(|&time| first_flash.is_none_or(|flash| time < flash.time)) {
        abort::poll();
        recorder.record(&Total(vec![level.evolution.at(time)]));
    }
    if let (Some(start), Some(settings), Some(threshold)) = (first_flash, &problem.lightning, problem.breakdown_field) {
        iterations += lightning::run(storm, level.evolution.as_ref(), settings, threshold, start, &mut recorder)?;
    }
    let [error_estimate, current_error_estimate] = [0, 1].map(|kind| {
        let is_claimed = problem.times.iter().map(|&time| first_flash.is_none_or(|flash| time < flash.time));
        is_claimed.zip(&estimates).map(|(is_claimed, estimate)| is_claimed.then_some(estimate[kind])).collect()
    });
    let unknowns = unknowns(level.axes);
    // A result stands even where that comparison cannot be made.
    let is_checked = problem.checks_walls && !problem.generators.is_empty();
    let wall_effect = is_checked.then(|| wall_effect(storm, &level).ok()).flatten();
    Ok(Report {
        wall_effect,
        error_estimate,
        current_error_estimate,
        obstacle,
        breakdown,
        unknowns,
        iterations,
        ..recorder.report
    })
}
