//! Raises the order until successive results agree. The grading and the harmonics grow with it, so that their
//! differences show every source of error.

use crate::cell::{Cell, Sharpness};
use crate::model::Discretisation;
use crate::obstacle::{self, critical_body, excess_memory, excess_work};
use crate::ridges::Ridges;
use crate::slabs::Slab;
use crate::solid::Solids;
use crate::system::ports::Ports;
use crate::system::{Effort, Outcome, Plan};
use oseen_adapt::control::{Assessment, Level, Refinable, Refined, Schedule, refine};
use oseen_adapt::estimate::Convergence;
use oseen_numerics::{Monitor, Result};
use oseen_stack::powers::{Answer, Powers, Solved};
use oseen_stack::problem::Problem;

/// The highest order that a tolerance leads to, and that with a critical edge.
const HIGHEST_ORDERS: [usize; 2] = [10, 7];
/// Of the tolerance, for the error of a reduced basis.
const SWEEP_SHARE: f64 = 0.1;
/// The error that a unit of residual is taken to cause.
const ERROR_PER_RESIDUAL: f64 = 0.2;
const ROUND_OFF: f64 = 1e-10;

/// Ridges are graded further than solids.
fn convergence(cell: &Cell) -> Convergence {
    let sharpest = cell.bodies.iter().filter(|body| body.has_edges()).map(|body| cell.sharpness(body)).max();
    let has_metal = cell.bodies.iter().any(|body| cell.sharpness(body) == Sharpness::Metal);
    match (sharpest, cell.is_grating()) {
        (Some(Sharpness::Metal), true) => Convergence::METAL_EDGE,
        (Some(Sharpness::Metal), false) => Convergence::ALGEBRAIC,
        _ if has_metal => Convergence::MIXED,
        (_, true) => Convergence::GRADED,
        (_, false) => Convergence::DIELECTRIC_EDGE,
    }
}

/// Phases count too: powers alone may agree by chance, as on both sides of a peak.
fn change(before: &Powers, after: &Powers) -> f64 {
    let turns = before.phasors.iter().zip(&after.phasors).map(|(a, b)| 0.5 * (a - b).norm());
    turns.fold(before.distance(after), f64::max)
}

/// What so many more orders would leave of the error, at the pace of the last three changes.
fn outlook(changes: &[f64], orders: usize) -> f64 {
    let &[.., a, b, _, c, d] = changes else { return 0.0 };
    c.max(d) * (c.max(d) / a.max(b)).min(1.0).powf(orders as f64 / 3.0)
}

/// An order's mesh and plan, without their matrices.
type Prepared<'a> = (Box<dyn Discretisation>, Plan<'a>);

fn prepare<'a>(cell: &'a Cell, slabs: &'a [Slab], order: usize, samples: &[usize]) -> Result<Prepared<'a>> {
    let nepers = (0.75 * order as f64 - cell.problem.tolerance.max(1e-9).ln()).max(2.0 * order as f64) - 2.0;
    let mesh: Box<dyn Discretisation> = if cell.is_grating() {
        // A period with too many harmonics is refused before its mesh, which may be large, is made.
        Ports::new(cell, slabs, nepers)?;
        Box::new(Ridges::new(cell, slabs, order)?)
    } else {
        Box::new(Solids::new(cell, slabs, order)?)
    };
    let plan = Plan::new(cell, slabs, mesh.skeleton(), samples.to_vec(), nepers)?;
    Ok((mesh, plan))
}

struct Refiner<'a> {
    cell: &'a Cell<'a>,
    slabs: &'a [Slab],
    convergence: Convergence,
    /// The first order that has an estimate, and its mesh until its turn comes.
    third: usize,
    early: Option<Prepared<'a>>,
    memory_limit: f64,
    monitor: &'a dyn Monitor,
    effort: Effort,
    solved: Solved,
}

impl Refinable for Refiner<'_> {
    type Solution = Outcome;
    type Answer = Answer;

    fn solve(&mut self, Level { order, .. }: Level, open: &[usize]) -> Result<Vec<Outcome>> {
        let (problem, third) = (self.cell.problem, self.third);
        // Each order costs about as much as all before it.
        let begun = 0.5f64.powi((third + 2).saturating_sub(order).max(1) as i32);
        self.monitor.progress(1.0 - (1.0 - begun) * open.len() as f64 / problem.wavelengths.len() as f64);
        let early = self.early.take_if(|_| order == third);
        let (mesh, plan) = early.map_or_else(|| prepare(self.cell, self.slabs, order, open), Ok)?;
        self.solved.is_cramped = plan.bytes() > self.memory_limit;
        let excess =
            excess_memory(&plan, order, self.memory_limit).or(excess_work(&plan, order).filter(|_| order > third));
        excess.map_or(Ok(()), Err)?;
        (self.solved.unknowns, self.solved.order) = (plan.unknowns(), problem.method.order.unwrap_or(order));
        let model = mesh.model(plan.highest_wavenumber())?;
        plan.solve(&model, SWEEP_SHARE * problem.tolerance / ERROR_PER_RESIDUAL, &mut self.effort)
    }

    fn assess(&self, sample: usize, Level { order, .. }: Level, history: &[Outcome]) -> Option<Assessment<Answer>> {
        let changes: Vec<f64> = history.windows(2).map(|pair| change(&pair[0].powers, &pair[1].powers)).collect();
        let (&[.., earlier, latest], [.., last]) = (changes.as_slice(), history) else { return None };
        let own = last.powers.imbalance() + ERROR_PER_RESIDUAL * last.residual + ROUND_OFF;
        // A fixed order of 1 or 2 has too few below it, and is judged by order 3. No power is wrong by more than 1.
        let (problem, error) = (self.cell.problem, (self.convergence.error_after(earlier, latest) + own).min(1.0));
        let powers = history[history.len() - 1 - problem.method.order.map_or(0, |fixed| order - fixed)].powers.clone();
        let error_estimate = error + powers.distance(&last.powers);
        let left = HIGHEST_ORDERS[usize::from(critical_body(self.cell, sample).is_some())].saturating_sub(order);
        let is_final = left == 0 || outlook(&changes, left) > 3.0 * problem.tolerance;
        Some(Assessment {
            answer: Answer { powers, error_estimate },
            excess: error_estimate / problem.tolerance,
            is_final,
        })
    }
}

/// The powers at all of the problem's wavelengths, which ascend.
pub fn solve(problem: &Problem, memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    let (cell, tolerance, fixed) = (&Cell::new(problem), problem.tolerance, problem.method.order);
    let (slabs, all): (_, Vec<usize>) = (&cell.slabs(), cell.samples().collect());
    // An estimate takes three orders. If the third is too large, none is begun.
    let third = fixed.map_or(if tolerance > 2e-3 { 3 } else { 4 }, |order| order.max(3));
    let early = prepare(cell, slabs, third, &all)?;
    excess_memory(&early.1, third, memory_limit).map_or(Ok(()), Err)?;
    let (convergence, effort, solved) = (convergence(cell), Effort::default(), Solved::default());
    let mut refiner =
        Refiner { cell, slabs, convergence, third, early: Some(early), memory_limit, monitor, effort, solved };
    let schedule = Schedule::of_orders(third - 2, fixed.map_or(HIGHEST_ORDERS[0], |_| third));
    let Refined { answers, too_large } = refine(&mut refiner, &schedule, all.len())?;
    let estimate = |sample: &usize| answers[*sample].error_estimate;
    let worst = cell.samples().max_by(|a, b| estimate(a).total_cmp(&estimate(b))).filter(|it| estimate(it) > tolerance);
    let cause = |sample: usize| match fixed {
        Some(_) => "Raise method.order, or leave it out.".into(),
        None => obstacle::of_stalling(cell, sample),
    };
    let obstacle = too_large.map(|error| error.message).or(worst.map(cause));
    let Effort { factorizations, iterations } = refiner.effort;
    Ok(Solved { answers, factorizations, iterations, obstacle, ..refiner.solved })
}
