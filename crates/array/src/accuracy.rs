//! Rounds of ever finer plans, each for the wavelengths that still miss the tolerance.

use crate::basis::Basis;
use crate::errors::Errors;
use crate::layout::{Kind, Layout};
use crate::plan::Plan;
use crate::responses::{Responses, Work};
use crate::wavelength::Solver;
use oseen_fem::accuracy::Excess;
use oseen_lattice::multipoles::MultipoleSums;
use oseen_multipole::translation::Translation;
use oseen_numerics::{Monitor, Result, parallel};
use oseen_stack::powers::{Answer, Solved};
use oseen_stack::problem::Problem;
use std::f64::consts::PI;

/// The most jobs, and the most wavelengths, that are solved side by side.
const MOST_JOBS: usize = 24;
const MOST_WAVELENGTHS: usize = 64;
/// The share of the remaining progress that a round takes, and the share of that for its finite elements.
const ROUND: f64 = 0.7;
const ELEMENTS: f64 = 0.7;

/// A plan with what it needs.
struct Round {
    bases: Vec<Basis>,
    work: Work,
    /// Bytes that last for the whole round, those of its largest job, and those of one wavelength.
    kept: f64,
    per_job: f64,
    per_wavelength: f64,
}

/// A part of the progress.
struct Span<'a>(&'a dyn Monitor, [f64; 2]);

impl Monitor for Span<'_> {
    fn progress(&self, fraction: f64) {
        self.0.progress(self.1[0] + fraction * (self.1[1] - self.1[0]));
    }
}

/// The bytes of the responses and the tables, and those of one wavelength.
fn coupling_bytes(layout: &Layout, plan: &Plan, samples: &[usize]) -> Result<[f64; 2]> {
    let (spacing, copies) =
        (MultipoleSums::new(layout.lattice, 0)?.harmonic_spacing(), f64::from(1 << layout.mirrors.count_ones()));
    let reach = samples.iter().map(|&sample| layout.ring(sample, plan.decay, spacing)[1]).fold(0.0, f64::max);
    let harmonics = (reach + spacing).powi(2) * layout.area() / (4.0 * PI);
    let waves = |degree: usize| (2 * degree * (degree + 2)) as f64;
    let size: f64 = layout.particles.iter().map(|particle| waves(plan.degrees[particle.kind][0]) / copies).sum();
    let (particles, taylor) = (layout.particles.len() as f64, plan.degrees.iter().map(|it| it[1]).max().unwrap_or(0));
    let stored = |(kind, &[degree, _]): (&Kind, &[usize; 2])| {
        96.0 * if kind.is_sphere() { (2 * degree * degree) as f64 } else { waves(degree).powi(2) / 7.0 }
    };
    let responses = layout.kinds.iter().zip(&plan.degrees).map(stored).sum::<f64>() * samples.len() as f64;
    let channel = 2500.0 + 200.0 * layout.problem.layers.len() as f64 + 40.0 * size + 300.0 * particles;
    let matrices = 100.0 * size * size + 40.0 * particles * particles * waves(taylor) + 50.0 * waves(taylor).powi(2);
    Ok([responses + 4.0 * (taylor as f64 + 2.0).powi(5), matrices + harmonics * (100.0 + 2.0 * channel / copies)])
}

impl Round {
    /// It fails with what it would need beyond a limit.
    fn new(
        layout: &Layout,
        plan: &Plan,
        responses: &Responses,
        samples: &[usize],
        memory_limit: f64,
    ) -> Result<std::result::Result<Self, Excess>> {
        let [kept, per_wavelength] = coupling_bytes(layout, plan, samples)?;
        if kept + per_wavelength > memory_limit {
            return Ok(Err(Excess::Bytes(kept + per_wavelength)));
        }
        let parities: Vec<usize> = layout.classes.iter().flat_map(|&class| layout.parities(class)).collect();
        let reference = (layout.band[0] * layout.band[1]).sqrt();
        let basis = |(kind, &degrees)| Basis::new(kind, degrees, &parities, reference);
        let bases = parallel::map(layout.kinds.iter().zip(&plan.degrees), basis);
        Ok(match responses.work(layout, plan, &bases, samples, memory_limit - kept)? {
            Ok(work) => {
                let per_job = work.jobs.iter().map(|(_, job)| job.bytes).fold(1.0, f64::max);
                Ok(Self { bases, work, kept, per_job, per_wavelength })
            }
            Err(excess) => Err(excess.beside(kept)),
        })
    }

    /// How many tasks of some size fit side by side.
    fn at_once(&self, bytes: f64, most: usize, memory_limit: f64) -> usize {
        (((memory_limit - self.kept) / bytes) as usize).clamp(1, most)
    }
}

fn first_round(layout: &Layout, plan: &Plan, responses: &Responses, memory_limit: f64) -> Result<Round> {
    let all: Vec<usize> = (0..layout.problem.wavelengths.len()).collect();
    Round::new(layout, plan, responses, &all, memory_limit)?.map_err(|excess| {
        let remedy = "Check that sizes are in nanometres, use fewer particles, wider gaps or a looser tolerance";
        excess.refusal("array", remedy, memory_limit)
    })
}

/// About the memory that the first round takes on each thread. It refuses a problem that is too large.
pub fn first_bytes(problem: &Problem, memory_limit: f64) -> Result<f64> {
    let layout = Layout::new(problem)?;
    let round = first_round(&layout, &Plan::first(&layout), &Responses::new(&layout), memory_limit)?;
    Ok(round.kept + round.per_job.max(round.per_wavelength))
}

/// Why a plan that cannot be improved misses the tolerance.
fn obstacle(problem: &Problem, errors: Errors) -> &'static str {
    if errors.degree + errors.taylor + errors.harmonics > errors.total() / 2.0 {
        "The particles are too large, or too near an interface or each other, for the array route: loosen the \
         tolerance, or set method.route to \"cell\"."
    } else if errors.round_off > errors.total() / 2.0 {
        "Round-off sets the limit, as it does at a Wood anomaly and in thick coherent layers: loosen the tolerance."
    } else if problem.method.order.is_some() || problem.method.mesh_size.is_some() {
        "Leave method.order and method.meshSize out, so that the tolerance can choose them."
    } else {
        "No automatic mesh and order can reach it. A resonance may be too sharp: add loss, or loosen the tolerance."
    }
}

/// Solves at all of the problem's wavelengths. No round needs more than `memory_limit` bytes.
pub fn solve(problem: &Problem, memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    let layout = &Layout::new(problem)?;
    let (mut plan, mut responses, mut solved) = (Plan::first(layout), Responses::new(layout), Solved::default());
    let mut round = first_round(layout, &plan, &responses, memory_limit)?;
    let mut open: Vec<usize> = (0..problem.wavelengths.len()).collect();
    let mut done = 0.0;
    loop {
        let [middle, end] = [ROUND * ELEMENTS, ROUND].map(|share| done + share * (1.0 - done));
        let at_once = round.at_once(round.per_job, MOST_JOBS, memory_limit);
        responses.run(&round.work, at_once, &mut solved, &Span(monitor, [done, middle]))?;
        let own = round.work.jobs.iter().filter(|(_, job)| job.order == plan.level.order);
        solved.unknowns = own.map(|(_, job)| job.unknowns).fold(solved.unknowns, usize::max);
        solved.order = solved.order.max(plan.level.order);

        let degree = plan.degrees.iter().map(|degrees| degrees[1]).max().unwrap_or(0);
        let (grid, translation) = (MultipoleSums::new(layout.lattice, 2 * degree)?, Translation::new(degree));
        let solver = Solver { layout, plan: &plan, bases: &round.bases, responses: &responses, grid, translation };
        let (mut worst, mut missed, mut count) = (Errors::default(), Vec::new(), 0);
        for batch in open.chunks(round.at_once(round.per_wavelength, MOST_WAVELENGTHS, memory_limit)) {
            let results = parallel::try_map(batch, |&sample| {
                let (powers, changes) = solver.solve(sample)?;
                Ok((Errors::new(layout, &plan, &responses, sample, &changes, powers.imbalance())?, powers))
            })?;
            for (&sample, (errors, powers)) in batch.iter().zip(results) {
                let answer = Answer::new(powers, errors.total());
                if errors.total() > problem.tolerance {
                    worst = worst.max(errors);
                    missed.push(sample);
                }
                match solved.answers.get_mut(sample) {
                    None => solved.answers.push(answer),
                    Some(known) if answer.error_estimate < known.error_estimate => *known = answer,
                    Some(_) => {}
                }
            }
            count += batch.len();
            Span(monitor, [middle, end]).progress(count as f64 / open.len() as f64);
        }
        if missed.is_empty() {
            return Ok(solved);
        }
        let next = plan.next(layout, worst);
        if next == plan {
            return Ok(Solved { obstacle: Some(obstacle(problem, worst).into()), ..solved });
        }
        let orders = next.orders();
        responses.keep(if plan.shares_responses_with(&next) { &orders } else { &[] });
        (plan, open, done) = (next, missed, end);
        round = match Round::new(layout, &plan, &responses, &open, memory_limit)? {
            Ok(round) => round,
            Err(excess) => {
                let obstacle = excess.obstacle(memory_limit);
                return Ok(Solved { obstacle: Some(obstacle), ..solved });
            }
        };
    }
}
