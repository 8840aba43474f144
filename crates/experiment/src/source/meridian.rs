//! The T-matrix of bodies of revolution, from their finite elements on the meridian plane.

use super::{Demand, Graded, Source, compared_orders};
use crate::problem::Problem;
use crate::reply::Work;
use crate::sizes::degree_in_range;
use oseen_adapt::control::{Level, Schedule};
use oseen_adapt::estimate::Convergence;
use oseen_multipole::tmatrix::{TMatrix, WaveMatrix};
use oseen_numerics::{Code, Monitor, Result, parallel};
use oseen_revolution::problem as revolution;
use oseen_revolution::transition::{Effort, Request, SLACK_PER_ORDER, Scatterer, Transition, first_level, schedule};
use std::collections::BTreeMap;
use std::sync::Mutex;

const HIGHEST_DEGREE: usize = 24;

pub struct Meridian {
    alone: revolution::Problem,
    /// The least and the largest k r.
    sizes: [f64; 2],
    schedule: Schedule,
    level: Level,
    degree: usize,
    /// By order and wavelength.
    known: BTreeMap<[usize; 2], Transition>,
    /// Whether the last round's wavelengths would gain from a higher order.
    can_gain: bool,
}

impl Meridian {
    pub fn new(problem: &Problem, kind: usize) -> Self {
        let (alone, radius) = (problem.revolved(problem.kinds[kind].bodies.clone()), problem.kinds[kind].radius);
        let sizes = [problem.least_wavenumber() * radius, problem.largest_wavenumber() * radius];
        let (schedule, level) = (schedule(&alone), first_level(&alone));
        Self { alone, sizes, schedule, level, degree: 0, known: BTreeMap::new(), can_gain: true }
    }

    fn orders(&self) -> [usize; 3] {
        compared_orders(self.alone.order.unwrap_or(self.level.order))
    }
}

impl Source for Meridian {
    fn highest_degree(&self) -> usize {
        degree_in_range(self.sizes[0], HIGHEST_DEGREE)
    }

    fn prepare(&mut self, demand: &Demand, monitor: &dyn Monitor) -> Result<Work> {
        let (Demand { degree, samples, .. }, orders) = (*demand, self.orders());
        let is_same = std::mem::replace(&mut self.degree, degree) == degree;
        self.known.retain(|key, _| is_same && orders.contains(&key[0]));
        let missing: Vec<_> =
            orders.into_iter().filter(|&order| !self.known.contains_key(&[order, samples[0]])).collect();
        let weights: Vec<f64> = (1..=degree).map(|l| demand.weight(l, self.sizes[1])).collect();
        let (body, done) = (Scatterer::new(&self.alone)??, Mutex::new(0.0));
        let advance = |share: f64| {
            let mut done = done.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            *done += share / missing.len() as f64;
            monitor.progress(done.min(1.0));
        };
        let solve = |order: usize, memory_limit: f64| {
            let tolerance = demand.tolerance * SLACK_PER_ORDER.powi(orders[0].saturating_sub(order) as i32);
            let level = Level { order, ..self.level };
            body.solve(Request { level, samples, weights: &weights, tolerance, memory_limit }, &advance)
        };
        // The orders are solved side by side if each fits in its share of the memory, and else in turn.
        let share = demand.memory_limit / missing.len() as f64;
        let solved = parallel::map(&missing, |&order| solve(order, share));
        let mut effort = Effort::default();
        for (&order, outcome) in missing.iter().zip(solved) {
            let (found, own) = match outcome {
                Err(error) if error.code == Code::TooLarge => solve(order, demand.memory_limit)?,
                outcome => outcome?,
            };
            self.known.extend(found.into_iter().map(|(sample, transition)| ([order, sample], transition)));
            effort = effort.and(own);
        }
        self.can_gain = samples.iter().any(|&sample| self.known[&[orders[0], sample]].can_gain);
        Ok(Work { order: orders[0], ..effort.into() })
    }

    fn graded(&self, sample: usize) -> Result<Graded> {
        let all = self.orders().map(|order| &self.known[&[order, sample]]);
        let matrix = |it: &Transition| TMatrix {
            scattering: WaveMatrix::of_revolution(self.degree, &it.scattering),
            absorption: WaveMatrix::of_revolution(self.degree, &it.absorption),
        };
        let convergence = if self.orders()[0] < 3 { Convergence::ERRATIC } else { all[0].convergence };
        Ok(Graded { matrices: all.map(matrix).into(), convergence, residual: all[0].residual })
    }

    fn refine(&mut self, excess: f64) -> bool {
        let Some(next) = self.schedule.after(self.level, excess).filter(|_| self.can_gain) else { return false };
        // A finer mesh begins with three orders at once.
        self.level = if next.refinement == self.level.refinement {
            next
        } else {
            self.known.clear();
            Level { order: next.order + 2, ..next }
        };
        true
    }
}
