//! Refinement until the tolerance is met, and the estimate of the error.

pub use crate::layout::Level;
use crate::layout::{Subject, TRUNCATION, Task, Unresolved};
use crate::problem::{Boundary, Method, PlanarResult, Problem};
use crate::sweep::{HelmholtzSystem, Model, Work};
use oseen_adapt::control::{Assessment, Refinable, Refined, Schedule, refine};
use oseen_adapt::estimate::Convergence;
use oseen_geometry::planar::Point;
use oseen_geometry::wording::spelled;
use oseen_numerics::{Complex64, Monitor, Result};
use serde::Serialize;

/// At a corner the error falls slowly, and high orders cost little in two dimensions.
const CONVERGENCE: Convergence = Convergence { margin: 6.0, of_latest: 2.0, of_earlier: 0.25 };
const LAST_ORDER: usize = 12;
/// Of all cells into four, when the order is free and when it is fixed.
const MOST_SPLITS: [usize; 2] = [2, 6];
/// The share of the tolerance for the solution that a fixed order or an absorbing boundary is compared with.
const REFERENCE_SHARE: f64 = 0.2;

/// The best result so far at one wavelength.
#[oseen_numerics::wire]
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

#[oseen_numerics::wire]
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

impl Task<'_> {
    /// Such a result is judged by a solution with the default method, since its own changes say too little.
    fn needs_reference(&self) -> bool {
        self.method.order.is_some() || self.method.boundary == Boundary::Absorbing
    }

    fn reference(&self) -> Self {
        let method = Method { sweep: self.method.sweep, ..Method::default() };
        Self { method, tolerance: REFERENCE_SHARE * self.tolerance, ..*self }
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
    task: Task<'a>,
    /// The solution that the task's own is judged by, if it needs one.
    reference: Option<Vec<Entry>>,
    memory_limit: f64,
    monitor: &'a dyn Monitor,
    work: Work,
    /// How many levels have been solved.
    rounds: f64,
    is_cramped: bool,
}

impl Refinable for Refiner<'_> {
    /// Its estimates hold all but the error of the discretisation.
    type Solution = Entry;
    type Answer = Entry;

    fn solve(&mut self, level: Level, open: &[usize]) -> Result<Vec<Entry>> {
        let task = &self.task;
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

    fn assess(&self, place: usize, level: Level, history: &[Entry]) -> Option<Assessment<Entry>> {
        let (mut entry, tolerance) = (history.last()?.clone(), self.task.tolerance);
        let is_final = if let Some(reference) = &self.reference {
            let Entry { line: exact, obstacle, .. } = &reference[place];
            let [powers, field] = exact.distance(&entry.line);
            // The distance is relative to the reference, which itself is a little off.
            entry.line.error_estimate = 1.02 * powers + exact.error_estimate * (1.0 + powers);
            entry.line.field_error_estimate = 1.02 * field + exact.field_error_estimate * (1.0 + field);
            entry.obstacle.clone_from(obstacle);
            entry.line.excess(tolerance) <= 2.0 * exact.excess(tolerance)
        } else {
            let [.., first, second, third] = history else { return None };
            let (earlier, latest) = (second.line.distance(&first.line), third.line.distance(&second.line));
            entry.line.error_estimate += CONVERGENCE.error_after(earlier[0], latest[0]);
            entry.line.field_error_estimate += CONVERGENCE.error_after(earlier[1], latest[1]);
            let is_stuck = entry.floor > tolerance && entry.line.error_estimate < 3.0 * entry.floor;
            is_stuck || level.order == LAST_ORDER && entry.obstacle.is_some()
        };
        Some(Assessment { excess: entry.line.excess(tolerance), answer: entry, is_final })
    }
}

impl Refiner<'_> {
    /// Whatever the method leaves free is refined. It comes with the reason for a miss at its end.
    fn schedule(&self) -> (Schedule, &'static str) {
        let (task, method) = (&self.task, self.task.method);
        let splits = |count: usize| vec![f64::INFINITY; if method.mesh_size.is_some() { 0 } else { count }];
        let exhausted = "The method allows no more. Raise method.order, or leave it to the tolerance.";
        if let Some(order) = method.order {
            return (Schedule { gains: splits(MOST_SPLITS[1]), ..Schedule::of_orders(order, order) }, exhausted);
        }
        if method.boundary == Boundary::Absorbing {
            let reason = "The absorbing boundary reflects too much. Use method.boundary \"rbci\".";
            return (Schedule::of_orders(task.first_level().order, LAST_ORDER), reason);
        }
        let reason = match method.mesh_size {
            Some(_) => "The highest order is not enough on this mesh. Use a smaller method.meshSize.",
            None => {
                "The finest mesh is not enough, as near a resonance without loss. Add loss, or loosen the tolerance."
            }
        };
        let first_order = task.first_order().min(LAST_ORDER - 4);
        (Schedule { first_order, highest_order: LAST_ORDER, head_start: 3, gains: splits(MOST_SPLITS[0]) }, reason)
    }

    /// Gives each entry that misses the tolerance a reason, and the others none.
    fn run(&mut self) -> Result<Vec<Entry>> {
        let ((schedule, reason), samples) = (self.schedule(), self.task.samples.len());
        let Refined { answers, too_large } = refine(self, &schedule, samples)?;
        self.is_cramped |= too_large.is_some();
        let reason = too_large.map_or(reason.into(), |error| format!("The next refinement is too large. {error}"));
        let explained = |entry: Entry| {
            let is_missed = entry.line.excess(self.task.tolerance) > 1.0;
            Entry { obstacle: is_missed.then(|| entry.obstacle.clone().unwrap_or_else(|| reason.clone())), ..entry }
        };
        Ok(answers.into_iter().map(explained).collect())
    }
}

/// Solves some wavelengths of a problem on the same meshes.
pub fn solve(problem: &Problem, samples: &[usize], memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    let subject = Subject::new(problem)?;
    let (task, work) = (Task::new(problem, &subject, samples), Work::default());
    let mut refiner = Refiner { task, reference: None, memory_limit, monitor, work, rounds: 0.0, is_cramped: false };
    if refiner.task.needs_reference() {
        let reference = refiner.task.reference();
        let own = std::mem::replace(&mut refiner.task, reference);
        (refiner.reference, refiner.task) = (Some(refiner.run()?), own);
    }
    let entries = refiner.run()?;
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
