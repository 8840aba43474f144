//! Raises the order until successive results agree. The grading and the harmonics grow with it, so that their
//! differences show every source of error.

use crate::cell::Cell;
use crate::estimate::{ERROR_PER_RESIDUAL, History};
use crate::model::Discretisation;
use crate::obstacle::{self, critical_body, excess_memory, excess_work};
use crate::ridges::Ridges;
use crate::slabs::Slab;
use crate::solid::Solids;
use crate::system::{Effort, Plan};
use oseen_numerics::{Code, Monitor, Result};
use oseen_stack::powers::Solved;
use oseen_stack::problem::Problem;

/// The highest order that a tolerance leads to, and that with a critical edge.
const HIGHEST_ORDERS: [usize; 2] = [10, 7];
/// Of the tolerance, for the error of a reduced basis.
const SWEEP_SHARE: f64 = 0.1;

fn highest_order(cell: &Cell, sample: usize) -> usize {
    HIGHEST_ORDERS[usize::from(critical_body(cell, sample).is_some())]
}

/// An order's mesh and plan, without their matrices.
fn prepare<'a>(
    cell: &'a Cell,
    slabs: &'a [Slab],
    order: usize,
    samples: &[usize],
) -> Result<(Box<dyn Discretisation>, Plan<'a>)> {
    let mesh: Box<dyn Discretisation> = if cell.is_grating() {
        Box::new(Ridges::new(cell, slabs, order)?)
    } else {
        Box::new(Solids::new(cell, slabs, order)?)
    };
    let nepers = (0.75 * order as f64 - cell.problem.tolerance.max(1e-9).ln()).max(2.0 * order as f64) - 2.0;
    let plan = Plan::new(cell, slabs, mesh.skeleton(), samples.to_vec(), nepers)?;
    Ok((mesh, plan))
}

/// The powers at all of the problem's wavelengths, which ascend.
pub fn solve(problem: &Problem, memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    let (cell, tolerance, chosen) = (Cell::new(problem), problem.tolerance, problem.method.order);
    let (slabs, mut open): (_, Vec<usize>) = (cell.slabs(), cell.samples().collect());
    let first = chosen.map_or(if tolerance > 2e-3 { 1 } else { 2 }, |order| order.max(3) - 2);
    // An estimate takes three orders. If the third is too large, none is begun.
    let third = first + 2;
    let (mesh, plan) = prepare(&cell, &slabs, third, &open)?;
    excess_memory(&plan, third, memory_limit).map_or(Ok(()), Err)?;
    // No wavelength closes before that order, so this plan still holds when its turn comes.
    let mut early = Some((mesh, plan));

    let (mut histories, mut solved, mut effort) = (History::all(&cell), Solved::default(), Effort::default());
    for order in first.. {
        let prepared = early.take_if(|_| order == third).map_or_else(|| prepare(&cell, &slabs, order, &open), Ok);
        let prepared = prepared.and_then(|(mesh, plan)| {
            solved.is_cramped = plan.bytes() > memory_limit;
            let excess =
                excess_memory(&plan, order, memory_limit).or(excess_work(&plan, order).filter(|_| order > third));
            excess.map_or(Ok((mesh, plan)), Err)
        });
        let (mesh, plan) = match prepared {
            Err(error) if error.code == Code::TooLarge && order > third => {
                solved.obstacle = Some(error.message);
                break;
            }
            other => other?,
        };
        let model = mesh.model(plan.highest_wavenumber())?;
        let outcomes = plan.solve(&model, SWEEP_SHARE * tolerance / ERROR_PER_RESIDUAL, &mut effort)?;
        (solved.unknowns, solved.order) = (plan.unknowns(), chosen.unwrap_or(order));
        open.iter().zip(outcomes).for_each(|(&sample, outcome)| histories[sample].add(outcome));
        let is_worth_more = |sample: usize| {
            let (history, left) = (&histories[sample], highest_order(&cell, sample).saturating_sub(order));
            chosen.is_none() && left > 0 && history.estimate() > tolerance && !history.is_hopeless(left, tolerance)
        };
        open.retain(|&sample| order < third || is_worth_more(sample));
        // Each order costs about as much as all before it.
        let begun = 0.5f64.powi((third + 1).saturating_sub(order).max(1) as i32);
        monitor.progress(1.0 - (1.0 - begun) * open.len() as f64 / histories.len() as f64);
        if open.is_empty() {
            break;
        }
    }
    solved.answers = histories.into_iter().map(|history| history.answer(chosen.map(|order| order - first))).collect();
    let estimate = |sample: &usize| solved.answers[*sample].error_estimate;
    let worst = cell.samples().max_by(|a, b| estimate(a).total_cmp(&estimate(b))).filter(|it| estimate(it) > tolerance);
    let cause = |sample: usize| match chosen {
        Some(_) => "Raise method.order, or leave it out.".into(),
        None => obstacle::of_stalling(&cell, sample),
    };
    let obstacle = solved.obstacle.or(worst.map(cause));
    Ok(Solved { factorizations: effort.factorizations, iterations: effort.iterations, obstacle, ..solved })
}
