//! Refinement until the tolerance is met, and the estimate of the error.

pub use crate::layout::Level;
use crate::layout::{Subject, TRUNCATION, Task, Unresolved};
use crate::problem::{Boundary, Method, PlanarResult, Problem};
use crate::sweep::{HelmholtzSystem, Model, Work};
use oseen_geometry::planar::Point;
use oseen_geometry::wording::spelled;
use oseen_numerics::{Code, Complex64, Monitor, Result};
use serde::Serialize;

const LAST_ORDER: usize = 12;
/// Of all cells into four, when the order is free and when it is fixed.
const MOST_SPLITS: [usize; 2] = [2, 6];
/// The share of the tolerance for the solution that a fixed order or an absorbing boundary is compared with.
const REFERENCE_SHARE: f64 = 0.2;

/// The best result so far at one wavelength.
#[derive(Clone, Serialize)]
pub struct Entry {
    pub line: PlanarResult,
    pub level: Level,
    pub unknowns: usize,
    pub cells: usize,
    /// Why the tolerance is missed, if it is.
    pub obstacle: Option<String>,
    /// The part of the estimate that no refinement lessens.
    #[serde(skip)]
    floor: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Solved {
    /// For each sample.
    pub entries: Vec<Entry>,
    pub factorizations: usize,
    pub iterations: usize,
    /// Whether more memory might have given a better result.
    pub is_cramped: bool,
}

/// The error of the last of three successive orders, from the change before it and its own.
fn extrapolate(earlier: f64, last: f64) -> f64 {
    // Slow convergence leaves more to come, and the last change may be small by chance.
    let tail = if last > 0.4 * earlier { 6.0 } else { 2.0 };
    (tail * last).max(earlier / 4.0)
}

impl Task<'_> {
    /// Such a result is judged by a solution with the default method, since its own changes say too little.
    fn needs_reference(&self) -> bool {
        self.method.order.is_some() || self.method.boundary == Boundary::Absorbing
    }

    fn reference(&self) -> Self {
        let method = Method { sweep: self.method.sweep, ..Method::default() };
        Self { method, tolerance: REFERENCE_SHARE * self.tolerance, ..*self }
    }

    /// The lowest of the orders that are compared. A mesh that the user has sized may be fine enough for the first.
    fn first_order(&self) -> usize {
        let is_sized = self.method.mesh_size.is_some() || self.problem.mesh.is_some();
        if is_sized { 1 } else { (1.3 - 0.7 * self.tolerance.log10()).max(2.0) as usize }
    }

    /// The first level that can give a result.
    fn first_level(&self) -> Level {
        Level { order: self.method.order.unwrap_or(self.first_order() + 2), splits: 0, reach: 1.0 }
    }

    /// The memory without which there is no result.
    pub(crate) fn least_bytes(&self, memory_limit: f64) -> Result<f64> {
        let own = self.affordable(self.first_level(), memory_limit)?.1;
        Ok(if self.needs_reference() { own.max(self.reference().least_bytes(memory_limit)?) } else { own })
    }

    fn round_off(&self, sample: usize) -> f64 {
        1e-12 + 1e-14 / (self.problem.wavenumber(sample) * self.size).powi(2)
    }
}

struct Refiner<'a> {
    memory_limit: f64,
    monitor: &'a dyn Monitor,
    work: Work,
    /// How many levels have been solved.
    rounds: f64,
    is_cramped: bool,
}

/// Keeps the better of two entries.
fn keep(best: &mut Option<Entry>, entry: Entry) {
    if best.as_ref().is_none_or(|known| entry.line.excess(1.0) < known.line.excess(1.0)) {
        *best = Some(entry);
    }
}

/// Gives each entry that misses the tolerance a reason, and the others none.
fn conclude(best: Vec<Option<Entry>>, tolerance: f64, reason: &str) -> Vec<Entry> {
    let explained = |entry: Entry| {
        let is_missed = entry.line.excess(tolerance) > 1.0;
        Entry { obstacle: is_missed.then(|| entry.obstacle.clone().unwrap_or_else(|| reason.into())), ..entry }
    };
    best.into_iter().flatten().map(explained).collect()
}

impl Refiner<'_> {
    /// Solves the task's samples at the places `open`. The estimates hold all but the error of the discretisation.
    fn attempt(&mut self, task: &Task, level: Level, open: &[usize]) -> Result<Vec<Entry>> {
        let (mut layout, _) = task.affordable(level, self.memory_limit)?;
        let unresolved = std::mem::take(&mut layout.unresolved);
        let model = Model::new(task, layout)?;
        let samples: Vec<usize> = open.iter().map(|&place| task.samples[place]).collect();
        // The number of levels is not known beforehand, so each takes a share of what is left.
        let advance = |share: f64| self.monitor.progress(1.0 - 0.7_f64.powf(self.rounds + share));
        let lines = model.sweep(task, &samples, &mut self.work, advance)?;
        self.rounds += 1.0;
        // These errors are the same at every level, so no comparison shows them.
        let is_cut_off = task.method.boundary == Boundary::Pml || model.members.len() > 1;
        let truncation = if is_cut_off { 2.0 * TRUNCATION * task.tolerance } else { 0.0 };
        let entry = |(mut line, &place): (PlanarResult, &usize)| {
            let (Unresolved { share, place: corner }, round_off) =
                (unresolved[place], task.round_off(task.samples[place]));
            let obstacle = if share > 0.1 * task.tolerance {
                Some(format!(
                    "The field at the sharp corner near {} has no limit, or nearly none, because eps or mu is negative \
                     there. Give the shape a rounding.",
                    spelled(corner)
                ))
            } else if round_off > 0.5 * task.tolerance {
                Some("Round-off limits a particle this small. Loosen the tolerance.".into())
            } else {
                None
            };
            line.error_estimate += share + truncation + round_off;
            line.field_error_estimate += share + truncation + 1e-12;
            Entry { line, level, unknowns: model.unknowns(), cells: model.cells(), obstacle, floor: share + round_off }
        };
        Ok(lines.into_iter().zip(open).map(entry).collect())
    }

    /// `None` if the level is too large although there is a result already. Then `reason` says so.
    fn attempt_further(
        &mut self,
        task: &Task,
        level: Level,
        open: &[usize],
        has_result: bool,
        reason: &mut String,
    ) -> Result<Option<Vec<Entry>>> {
        match self.attempt(task, level, open) {
            Err(error) if error.code == Code::TooLarge && has_result => {
                (*reason, self.is_cramped) = (format!("The next refinement is too large. {error}"), true);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// Raises the order, and then starts again on finer meshes. Three successive orders give the estimate.
    fn raise_order(&mut self, task: &Task) -> Result<Vec<Entry>> {
        let (count, tolerance) = (task.samples.len(), task.tolerance);
        let (mut best, mut open): (Vec<Option<Entry>>, Vec<usize>) = (vec![None; count], (0..count).collect());
        let is_sized = task.method.mesh_size.is_some();
        let mut reason: String = match is_sized {
            true => "The highest order is not enough on this mesh. Use a smaller method.meshSize.".into(),
            false => {
                "The finest mesh is not enough, as near a resonance without loss. Add loss, or loosen the tolerance."
                    .into()
            }
        };
        'levels: for splits in 0..=if is_sized { 0 } else { MOST_SPLITS[0] } {
            let mut history: Vec<Vec<PlanarResult>> = vec![Vec::new(); count];
            for order in (task.first_order() + 3 * splits).min(LAST_ORDER - 4)..=LAST_ORDER {
                let level = Level { order, splits, reach: 1.0 };
                let Some(entries) = self.attempt_further(task, level, &open, best[0].is_some(), &mut reason)? else {
                    break 'levels;
                };
                for (mut entry, &place) in entries.into_iter().zip(&open) {
                    history[place].push(entry.line.clone());
                    if let [first, second, third] = &history[place][..] {
                        let (earlier, last) = (second.distance(first), third.distance(second));
                        entry.line.error_estimate += extrapolate(earlier[0], last[0]);
                        entry.line.field_error_estimate += extrapolate(earlier[1], last[1]);
                        keep(&mut best[place], entry);
                        history[place].remove(0);
                    }
                }
                let is_open = |entry: &Entry| {
                    let is_stuck = entry.floor > tolerance && entry.line.error_estimate < 3.0 * entry.floor;
                    entry.line.excess(tolerance) > 1.0 && !is_stuck && (order < LAST_ORDER || entry.obstacle.is_none())
                };
                open.retain(|&place| best[place].as_ref().is_none_or(is_open));
                if open.is_empty() {
                    break 'levels;
                }
            }
        }
        Ok(conclude(best, tolerance, &reason))
    }

    /// Refines whatever the method leaves free, until the result is close enough to `reference`.
    fn approach(&mut self, task: &Task, reference: &[Entry]) -> Result<Vec<Entry>> {
        let (count, method) = (task.samples.len(), task.method);
        let (mut best, mut open): (Vec<Option<Entry>>, Vec<usize>) = (vec![None; count], (0..count).collect());
        let mut reason = String::from("The method allows no more. Raise method.order, or leave it to the tolerance.");
        let mut level = task.first_level();
        while let Some(entries) = self.attempt_further(task, level, &open, best[0].is_some(), &mut reason)? {
            for (mut entry, &place) in entries.into_iter().zip(&open) {
                let Entry { line: exact, obstacle, .. } = &reference[place];
                let [powers, field] = exact.distance(&entry.line);
                // The distance is relative to the reference, which itself is a little off.
                entry.line.error_estimate = 1.02 * powers + exact.error_estimate * (1.0 + powers);
                entry.line.field_error_estimate = 1.02 * field + exact.field_error_estimate * (1.0 + field);
                entry.obstacle.clone_from(obstacle);
                keep(&mut best[place], entry);
            }
            open.retain(|&place| {
                let least = (2.0 * reference[place].line.excess(task.tolerance)).max(1.0);
                best[place].as_ref().is_some_and(|entry| entry.line.excess(task.tolerance) > least)
            });
            if open.is_empty() {
                break;
            } else if method.order.is_none() && level.order < LAST_ORDER {
                level.order += 1;
            } else if method.order.is_some() && method.mesh_size.is_none() && level.splits < MOST_SPLITS[1] {
                level.splits += 1;
            } else {
                break;
            }
            level.reach *= 1.2;
        }
        if method.boundary == Boundary::Absorbing && method.order.is_none() && !self.is_cramped {
            reason = "The absorbing boundary reflects too much. Use method.boundary \"rbci\".".into();
        }
        Ok(conclude(best, task.tolerance, &reason))
    }
}

/// Solves some wavelengths of a problem on the same meshes.
pub fn solve(problem: &Problem, samples: &[usize], memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    let subject = Subject::new(problem)?;
    let task = Task::new(problem, &subject, samples);
    let mut refiner = Refiner { memory_limit, monitor, work: Work::default(), rounds: 0.0, is_cramped: false };
    let entries = if task.needs_reference() {
        let reference = refiner.raise_order(&task.reference())?;
        refiner.approach(&task, &reference)?
    } else {
        refiner.raise_order(&task)?
    };
    let Work { factorizations, iterations } = refiner.work;
    Ok(Solved { entries, factorizations, iterations, is_cramped: refiner.is_cramped })
}

/// The total field at one of the samples of an earlier [`solve`], at the level where that ended.
pub fn field(
    problem: &Problem,
    samples: &[usize],
    sample: usize,
    level: Level,
    points: &[Point],
) -> Result<Vec<Complex64>> {
    let subject = Subject::new(problem)?;
    let task = Task::new(problem, &subject, samples);
    let model = Model::new(&task, task.layout(level)?)?;
    let system = HelmholtzSystem::new(&model, &task, sample)?;
    Ok(system.fields(&system.solve(&mut Work::default())?.0, points))
}
