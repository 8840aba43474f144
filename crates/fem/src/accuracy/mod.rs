//! From a tolerance to meshes and orders.
//!
//! [`plan`] looks at the jobs solved so far and asks for more, or ends. It follows a [`Schedule`], but keeps
//! no state, so that the jobs can run in separate workers.

pub(crate) mod cost;
pub(crate) mod estimate;
mod excess;
mod history;
mod limits;
mod spectrum;

pub use spectrum::{CrossSections, SpectralResult, Spectrum, field_distance};

pub use estimate::is_critical_contrast;
pub use excess::Excess;
pub use limits::NEAREST_PATH;

use crate::job::{Job, Solved};
use crate::problem::Problem;
use crate::scene::Scene;
use crate::symmetry::Parity;
use cost::Wanted;
use history::History;
use oseen_adapt::control::{Level, Schedule};
use oseen_adapt::estimate::Convergence;
use oseen_numerics::{Error, Result};
use serde::Serialize;
use std::collections::HashSet;
use std::ops::RangeInclusive;

/// The highest order that a tolerance chooses. Beyond it a finer mesh is cheaper.
const HIGHEST_ORDER: usize = 9;
/// See [`Schedule::gains`].
pub const GAINS: [f64; 2] = [300.0; 2];
/// The most that the next order is likely to gain at a critical edge, where none past [`HIGHEST_AT_EDGE`] is tried.
const REACH_AT_EDGE: f64 = 10.0;
const HIGHEST_AT_EDGE: usize = 6;

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Step {
    /// Independent jobs, the longest first.
    Jobs(Vec<Job>),
    Done {
        spectrum: Spectrum,
        /// Why the tolerance is missed, with the remedy, if it is.
        obstacle: Option<String>,
        /// The geometric cross section in a plane wave, and 0 for a dipole.
        shadow: f64,
    },
}

/// The orders with which each mesh begins.
fn first_orders(scene: &Scene) -> RangeInclusive<usize> {
    // Each order gains about one digit.
    let (problem, chosen) = (scene.problem, (0.9 - scene.problem.tolerance.log10()).ceil() as usize);
    match problem.method.order.unwrap_or(chosen.clamp(4, HIGHEST_ORDER)) {
        // An imported mesh may be so fine that the lowest orders are enough, and the only ones that fit.
        _ if problem.method.order.is_none() && scene.imported().is_some() => 1..=2,
        // The lowest orders have too little below them, so they are compared with the next one up.
        order @ (1 | 2) => order..=order + 1,
        order => order - 2..=order,
    }
}

fn schedule(scene: &Scene) -> Schedule {
    let (method, orders) = (scene.problem.method, first_orders(scene));
    let gains = if method.mesh_size.is_none() && scene.imported().is_none() { GAINS.to_vec() } else { Vec::new() };
    Schedule { gains, ..Schedule::of_orders(*orders.start(), method.order.map_or(HIGHEST_ORDER, |_| *orders.end())) }
}

/// The most accurate result at each wavelength.
fn best_so_far(scene: &Scene, histories: &[Vec<History>]) -> Vec<SpectralResult> {
    let best = |(index, by_mesh): (usize, &Vec<History>)| {
        let rank = |line: &SpectralResult| if line.is_finite() { line.worst_estimate() } else { f64::INFINITY };
        let lines = by_mesh.iter().map(|history| history.assess(scene, index));
        lines.min_by(|a, b| rank(a).total_cmp(&rank(b))).expect("the first jobs cover every wavelength")
    };
    histories.iter().enumerate().map(best).collect()
}

/// Every parity that the light excites, at some wavelengths.
fn all_parities(scene: &Scene, samples: &[usize]) -> Wanted {
    let parities = scene.excitations.iter().flat_map(|it| Parity::excited_by(it.as_ref(), scene.mirrors));
    parities.map(|parity| (parity, samples.to_vec())).collect()
}

/// Whether the last of the first orders waits for the other two, which show the parities that do not need it.
///
/// Of more than two parities most are weak. In a pattern or a map they interfere with the strong ones, and so count for more.
fn spares_weak_parities(scene: &Scene, parities: usize, wants_fields: bool) -> bool {
    let is_smooth = |index: usize| estimate::convergence(scene, index) == Convergence::SMOOTH;
    parities > 2
        && !wants_fields
        && scene.problem.method.order.is_none()
        && (0..scene.problem.wavelengths.len()).all(is_smooth)
}

/// The parities that go on to the next order at some wavelengths.
fn unsettled_parities(scene: &Scene, histories: &[Vec<History>], samples: &[usize]) -> Wanted {
    let mut wanted = Wanted::new();
    for &index in samples {
        for parity in histories[index][histories[index].len() - 1].unsettled(scene, index) {
            wanted.entry(parity).or_default().push(index);
        }
    }
    wanted
}

/// The jobs of some orders on one mesh, or else what the largest would need.
fn jobs_of(
    scene: &Scene,
    refinement: usize,
    orders: RangeInclusive<usize>,
    wanted: &Wanted,
    cancellation: f64,
    memory_limit: f64,
) -> Result<cost::Affordable> {
    // Most of the load that a dipole or an electron puts on a particle never reaches the far field.
    let is_near = scene.source_point().is_some() || scene.has_electron();
    let share = if is_near { 0.1 } else { 1.0 } / scene.problem.wanted.amplification();
    let tolerance = (share * scene.problem.tolerance.min(1e-2) / cancellation).max(1e-11);
    let (candidate, mut all) = (scene.problem.method.order.unwrap_or(*orders.end()), Vec::new());
    for order in orders.clone().rev() {
        // The lowest of three orders only tells how fast the changes fall, for which a rough sweep is enough.
        let tolerance = if order + 2 == *orders.end() { (10.0 * tolerance).min(1e-2) } else { tolerance };
        match cost::jobs(scene, Level { refinement, order }, wanted, tolerance, memory_limit)? {
            Ok(jobs) => all.extend(jobs.into_iter().map(|job| Job { is_candidate: order == candidate, ..job })),
            Err(excess) => return Ok(Err(excess)),
        }
    }
    Ok(Ok(all))
}

/// The error for a problem whose first orders cannot be afforded.
fn refusal(scene: &Scene, excess: Excess, memory_limit: f64) -> Error {
    let (method, is_of_cells) = (scene.problem.method, matches!(excess, Excess::Cells(_)));
    let remedy = if scene.imported().is_some() {
        if is_of_cells { "Use a coarser mesh" } else { "Use a coarser mesh or a lower method.order" }
    } else if is_of_cells {
        "Check that sizes are in nanometres, choose a larger method.meshSize, or use mie for a sphere"
    } else if method.mesh_size.is_some() || method.order.is_some() {
        "Choose a larger method.meshSize or a lower method.order"
    } else {
        "Check that sizes are in nanometres, loosen the tolerance, use mie for a sphere"
    };
    excess.refusal("problem", remedy, memory_limit)
}

/// The solved job of the order below that shares the most wavelengths with a job.
fn predecessor(job: &Job, solved: &[Solved]) -> Option<usize> {
    let own: HashSet<_> = job.samples.iter().collect();
    let candidates = solved.iter().map(|solved| &solved.job).enumerate().filter(|(_, other)| {
        (other.parity, other.refinement, other.order + 1) == (job.parity, job.refinement, job.order)
    });
    candidates
        .max_by_key(|(_, other)| other.samples.iter().filter(|sample| own.contains(sample)).count())
        .map(|it| it.0)
}

/// The next step of a solve. No job that it asks for needs more than `memory_limit` bytes.
///
/// `wants_fields` says whether a pattern or a map will be read from the jobs.
pub fn plan(problem: &Problem, solved: &[Solved], wants_fields: bool, memory_limit: f64) -> Result<Step> {
    let mut step = next_step(problem, solved, wants_fields, memory_limit)?;
    if let Step::Jobs(jobs) = &mut step {
        jobs.iter_mut().for_each(|job| job.predecessor = predecessor(job, solved));
    }
    Ok(step)
}

fn next_step(problem: &Problem, solved: &[Solved], wants_fields: bool, memory_limit: f64) -> Result<Step> {
    let (scene, method) = (&Scene::new(problem)?, problem.method);
    let (all, third): (Vec<usize>, _) = ((0..problem.wavelengths.len()).collect(), *first_orders(scene).end());
    let first_jobs = |orders: RangeInclusive<usize>, wanted: &Wanted| {
        jobs_of(scene, 0, orders, wanted, 1.0, memory_limit)?.map_err(|excess| refusal(scene, excess, memory_limit))
    };
    let Some((refinement, order)) = solved.iter().map(|solved| (solved.job.refinement, solved.job.order)).max() else {
        limits::check(scene)?;
        let wanted = all_parities(scene, &all);
        let mut jobs = first_jobs(first_orders(scene), &wanted)?;
        // In a spectrum the last of these orders waits, so that it can start from the fields of the one before.
        if all.len() > 2 || spares_weak_parities(scene, wanted.len(), wants_fields) {
            jobs.retain(|job| job.order < third);
        }
        return Ok(Step::Jobs(jobs));
    };
    let histories = history::histories(all.len(), solved);
    if refinement == 0 && order < third {
        let mut wanted = all_parities(scene, &all);
        if spares_weak_parities(scene, wanted.len(), wants_fields) {
            wanted = unsettled_parities(scene, &histories, &all);
        }
        return first_jobs(third..=third, &wanted).map(Step::Jobs);
    }
    let latest = |index: usize| &histories[index][histories[index].len() - 1];
    let spectrum = Spectrum::of(&problem.wavelengths, problem.tolerance, best_so_far(scene, &histories))?;
    let done = |spectrum: Spectrum, obstacle: Option<String>| {
        let shadow = scene.shadow();
        Ok(Step::Done { spectrum, obstacle, shadow })
    };
    let mut open = spectrum.missed.clone();
    let is_missed = !open.is_empty();
    open.retain(|&index| {
        spectrum.lines[index].worst_estimate() > 1.1 * estimate::round_off(scene.size_parameter(index))
    });
    if open.is_empty() {
        let obstacle = "The particle is so much smaller than the wavelength that round-off sets the limit: loosen the tolerance, or use mie for a sphere.";
        return done(spectrum, is_missed.then(|| obstacle.into()));
    }
    open.retain(|&index| {
        let is_in_reach =
            order < HIGHEST_AT_EDGE && spectrum.lines[index].worst_estimate() < REACH_AT_EDGE * problem.tolerance;
        is_in_reach && method.order.is_none() || !estimate::has_critical_edge(scene, index)
    });
    if open.is_empty() {
        return done(spectrum, Some("The field at a sharp edge is out of reach: give the particle a rounding.".into()));
    }
    // A wavelength that was out of reach of a finer mesh stays behind.
    open.retain(|&index| histories[index].len() > refinement);
    let (schedule, mut wanted) = (schedule(scene), Wanted::new());
    let after = |index: usize| {
        schedule.after(Level { refinement, order }, spectrum.lines[index].worst_estimate() / problem.tolerance)
    };
    open.retain(|&index| after(index).is_some());
    let next = open.first().and_then(|&index| after(index)).map(|level| {
        if level.refinement > refinement {
            wanted = all_parities(scene, &open);
            return (level.refinement, first_orders(scene));
        }
        wanted = unsettled_parities(scene, &histories, &open);
        (refinement, level.order..=level.order)
    });
    let cancellation =
        open.iter().map(|&index| latest(index).cancellation(problem.wavenumber(index))).fold(1.0, f64::max);
    let obstacle = match next.map(|(refinement, orders)| jobs_of(scene, refinement, orders, &wanted, cancellation, memory_limit)).transpose()? {
        Some(Ok(jobs)) => return Ok(Step::Jobs(jobs)),
        Some(Err(excess)) => excess.obstacle(memory_limit),
        None if method.mesh_size.is_some() || method.order.is_some() => {
            "Leave method.order and method.meshSize out, so that the tolerance can choose them.".into()
        }
        None if scene.imported().is_some() => "Refine the mesh, most of all at edges and in gaps, or loosen the tolerance.".into(),
        None => "No automatic mesh and order can reach it. A resonance may be too sharp, or eps too near 0: add loss, or loosen the tolerance.".into(),
    };
    done(spectrum, Some(obstacle))
}
