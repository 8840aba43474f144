//! Raises the order until the estimate meets the tolerance. The grading and the harmonics grow with it.

use crate::cell::Cell;
use crate::estimate::{Estimator, Outcome, convergence, outlook};
use crate::model::{Discretisation, Orders};
use crate::obstacle::{self, critical_body, excess_memory, excess_work};
use crate::probes::Probes;
use crate::ridges;
use crate::slabs::Slab;
use crate::solid::Solids;
use crate::system::ports::Ports;
use crate::system::{Effort, Plan, suits_sweep};
use oseen_adapt::control::{Assessment, Level, Refinable, Refined, Schedule, refine};
use oseen_adapt::estimate::Convergence;
use oseen_numerics::{Monitor, Result};
use oseen_stack::powers::{Answer, Solved};
use oseen_stack::problem::Problem;

/// The highest order that a tolerance leads to, and that with a critical edge.
const HIGHEST_ORDERS: [usize; 2] = [10, 7];
/// Of the tolerance, for the error of a reduced basis.
const SWEEP_SHARE: f64 = 0.1;
/// The error that a unit of residual is taken to cause.
const ERROR_PER_RESIDUAL: f64 = 0.2;
const ROUND_OFF: f64 = 1e-10;

/// An order's mesh and plan, without their matrices.
type Prepared<'a> = (Box<dyn Discretisation>, Plan<'a>);

/// The mesh, and the nepers by which a harmonic must decay across the margins for the ports to leave it out.
pub fn discretise(cell: &Cell, slabs: &[Slab], orders: Orders) -> Result<(Box<dyn Discretisation>, f64)> {
    let nepers = (0.75 * orders.all as f64 - cell.problem.tolerance.max(1e-9).ln()).max(2.0 * orders.all as f64) - 2.0;
    let mesh: Box<dyn Discretisation> = if cell.is_grating() {
        // A period with too many harmonics is refused before its mesh, which may be large, is made.
        Ports::new(cell, slabs, nepers)?;
        ridges::discretise(cell, slabs, orders)?
    } else {
        Box::new(Solids::new(cell, slabs, orders)?)
    };
    Ok((mesh, nepers))
}

fn prepare<'a>(
    cell: &'a Cell,
    slabs: &'a [Slab],
    estimator: Estimator,
    order: usize,
    samples: &[usize],
) -> Result<Prepared<'a>> {
    let orders = Orders { solved: order, all: order + usize::from(estimator == Estimator::Residual) };
    let (mesh, nepers) = discretise(cell, slabs, orders)?;
    let plan = Plan::new(cell, slabs, mesh.skeleton(), samples.to_vec(), nepers)?;
    Ok((mesh, plan))
}

struct Refiner<'a> {
    cell: &'a Cell<'a>,
    slabs: &'a [Slab],
    estimator: Estimator,
    /// The first order that has an estimate, and its mesh until its turn comes.
    first: usize,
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
        let (problem, first) = (self.cell.problem, self.first);
        // Each order costs about as much as all before it.
        let begun = 0.5f64.powi((first + 2).saturating_sub(order).max(1) as i32);
        self.monitor.progress(1.0 - (1.0 - begun) * open.len() as f64 / problem.wavelengths.len() as f64);
        let early = self.early.take_if(|_| order == first);
        let (mesh, plan) = early.map_or_else(|| prepare(self.cell, self.slabs, self.estimator, order, open), Ok)?;
        self.solved.is_cramped = plan.bytes() > self.memory_limit;
        let excess = excess_memory(plan.unknowns(), plan.bytes(), order, self.memory_limit).or(excess_work(
            plan.unknowns(),
            plan.work(),
            order,
        )
        .filter(|_| order > first));
        excess.map_or(Ok(()), Err)?;
        (self.solved.unknowns, self.solved.order) = (plan.unknowns(), problem.method.order.unwrap_or(order));
        let model = mesh.model(plan.highest_wavenumber())?;
        let probes = Probes::new(self.cell, self.slabs, mesh.as_ref());
        plan.solve(&model, &probes, SWEEP_SHARE * problem.tolerance / ERROR_PER_RESIDUAL, &mut self.effort)
    }

    fn assess(&self, sample: usize, Level { order, .. }: Level, history: &[Outcome]) -> Option<Assessment<Answer>> {
        let (problem, is_critical) = (self.cell.problem, critical_body(self.cell, sample).is_some());
        let ((changes, error), last) = (self.estimator.judge(self.cell, history, is_critical), history.last()?);
        let own = last.powers.imbalance() + ERROR_PER_RESIDUAL * last.residual + ROUND_OFF;
        // No power is wrong by more than 1.
        let error = (error.filter(|_| order >= self.first)? + own).min(1.0);
        let powers = history[history.len() - 1 - problem.method.order.map_or(0, |fixed| order - fixed)].powers.clone();
        let error_estimate = error + powers.distance(&last.powers, problem);
        let left = HIGHEST_ORDERS[usize::from(is_critical)].saturating_sub(order);
        let is_final = left == 0 || outlook(&changes, left) > 3.0 * problem.tolerance;
        Some(Assessment {
            answer: Answer::new(powers, error_estimate),
            excess: error_estimate / problem.tolerance,
            is_final,
        })
    }
}

/// The results at all of the problem's samples, whose wavelengths ascend.
pub fn solve(problem: &Problem, memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    let (cell, tolerance, fixed) = (&Cell::new(problem), problem.tolerance, problem.method.order);
    let (slabs, all): (_, Vec<usize>) = (&cell.slabs()?, cell.samples().collect());
    // `method.sweep` has no say here, so that it changes neither the mesh nor the order.
    let (estimator, first, lower_orders) = if problem.is_coherent() && !suits_sweep(cell, all.len()) {
        // The order that is enough for most patterns of `npm run bench -- pattern-estimate`. In a lattice, order 2 may
        // be so far off that parts of its error cancel in the change. At a metal's edge they may at any order.
        let usual = 3 + usize::from(tolerance < 5e-5) - usize::from(tolerance >= 5e-3 && cell.is_grating());
        let is_critical = cell.samples().any(|sample| critical_body(cell, sample).is_some());
        let needs_two = is_critical || convergence(cell) == Convergence::ALGEBRAIC;
        (Estimator::Residual, fixed.unwrap_or(usual), usize::from(needs_two))
    } else {
        // A fixed order of 1 or 2 has too few below it, and is judged by order 3.
        let usual = if tolerance > 2e-3 { 3 } else { 4 };
        (Estimator::Extrapolation, fixed.map_or(usual, |order| order.max(3)), 2)
    };
    // If that order is too large, none is begun.
    let early = prepare(cell, slabs, estimator, first, &all)?;
    excess_memory(early.1.unknowns(), early.1.bytes(), first, memory_limit).map_or(Ok(()), Err)?;
    let (effort, solved) = (Effort::default(), Solved::default());
    let mut refiner =
        Refiner { cell, slabs, estimator, first, early: Some(early), memory_limit, monitor, effort, solved };
    let schedule = Schedule::of_orders((first - lower_orders).max(1), fixed.map_or(HIGHEST_ORDERS[0], |_| first));
    let Refined { answers, too_large } = refine(&mut refiner, &schedule, all.len())?;
    let obstacle = obstacle::of_answers(cell, &answers, too_large);
    let Effort { factorizations, iterations } = refiner.effort;
    Ok(Solved { answers, factorizations, iterations, obstacle, ..refiner.solved })
}
