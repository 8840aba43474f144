//! Raises the order of the cross section until the estimate meets the tolerance. The grading grows with it.

use super::layers::Layers;
use super::motion::{Motion, Walls};
use super::section::CrossSection;
use super::sector::{self, Effort, Feeds, MOST_FUNCTIONS, Parts, Responses, Run};
use super::space::{Space, Unknowns};
use super::variation::{self, BASIS_LEAD, Change, Varied};
use super::wedge::{ALONG_X, Wedge};
use super::{intervals, triangles};
use crate::cell::{Cell, Sharpness};
use crate::estimate::{change, outlook};
use crate::obstacle::{self, critical_body, excess_memory};
use crate::parity::excitations;
use oseen_adapt::control::{Assessment, Level, Refinable, Refined, Schedule, refine};
use oseen_geometry::inclusion::Solid;
use oseen_geometry::mirrors::subsets;
use oseen_geometry::planar::Point;
use oseen_mesh::planar::periodic::Triangle;
use oseen_numerics::{Complex64, Monitor, Result, parallel};
use oseen_stack::network::Network;
use oseen_stack::powers::{Answer, Powers, Solved};
use oseen_stack::problem::{Method, Problem, Variation};
use oseen_stack::round_off;
use std::sync::OnceLock;

/// The highest order that a tolerance leads to, and that with a critical edge.
const HIGHEST_ORDERS: [usize; 2] = [10, 7];
/// The weight of the squares of the amplitudes in a change, which matters only if the amplitudes themselves are not given.
const PHASES: f64 = 0.25;
/// Of the tolerance.
const BASIS_SHARE: f64 = 0.4;
const ROUND_OFF: f64 = 1e-10;
/// The relative error of a derivative, over the change that its step makes.
const STEP_ERROR: f64 = 3.0;
/// The orders beyond the first that are solved for the sake of derivatives alone.
const MOST_FOR_SLOPES: usize = 3;
/// Once a better basis is needed, it takes every derivative that has used up this share of what it is allowed.
const RETRIED: f64 = 0.5;
/// The most samples with Bloch vectors of their own that are solved side by side.
const MOST_AT_ONCE: usize = 16;

/// The result of one order at one wavelength.
struct Outcome {
    powers: Powers,
    /// From the order below, on the same mesh.
    change: f64,
    basis_error: f64,
    is_basis_full: bool,
    /// For each variation: the powers after it, and their change at this order and at the one below.
    varied: Vec<(Powers, [Change; 2])>,
}

/// A cross section, with the unknowns of each parity once that is excited.
struct Shared {
    section: CrossSection,
    unknowns: [OnceLock<[Unknowns; 2]>; 4],
    /// That of each variation.
    motions: Vec<Motion>,
}

struct Refiner<'a> {
    layers: &'a Layers<'a>,
    /// Those of a lattice.
    triangles: Vec<Triangle>,
    varied: &'a [Varied<'a>],
    first: usize,
    memory_limit: f64,
    monitor: &'a dyn Monitor,
    solved: Solved,
}

/// About the memory of one Bloch vector: of the cells' matrices and their factors, of a basis with its residual, and of
/// the dense matrices of a basis that has reached its limit.
fn bytes(layers: &Layers, order: usize, unknowns: usize, cells: usize) -> f64 {
    let functions = if layers.cell.is_grating() { 3 * order + 2 } else { 3 * (order + 1) * (order + 1) / 2 } as f64;
    let (points, size) = (layers.cell.problem.outputs.points.len() as f64, MOST_FUNCTIONS.min(unknowns / 8) as f64);
    let sparse = 150.0 * cells as f64 * functions * functions + (16.0 * functions + 400.0) * points;
    sparse + 16.0 * unknowns as f64 * (size + 300.0) + 250.0 * size * size * (1 + layers.slabs.len()) as f64
}

/// About the memory of one variation: its velocities, and the matrices of two bases of the usual size.
fn varied_bytes(order: usize, unknowns: usize, cells: usize) -> f64 {
    (48 * cells * (order + 2) * (order + 2) + 200 * (MOST_FUNCTIONS / 2).min(unknowns / 8).pow(2)) as f64
}

/// The error over the change from the order below. What is left in the cells at an edge falls only as a power of the
/// order, so it outgrows the change as the order rises. A metal's cells shrink with every order.
fn margin(layers: &Layers, order: usize) -> f64 {
    let is_smooth = matches!(layers.cell.bodies[..], [ref body] if !matches!(body.solid, Solid::Ridge { .. } | Solid::Polygon { .. }));
    match layers.sharpness {
        Sharpness::Metal => 2.0,
        _ => [1.5, 1.0][usize::from(is_smooth)] * if order > 4 { 1.5 } else { 1.0 },
    }
}

impl Refiner<'_> {
    fn shared(&self, section: CrossSection, order: usize) -> Result<Shared> {
        let (layers, walls) = (self.layers, self.varied.iter().map(|it| &it.walls));
        let motions = match layers.cell.is_grating() || self.varied.is_empty() {
            true => walls.map(|walls| intervals::motion(layers, &section, walls)).collect::<Result<_>>()?,
            false => triangles::motions(layers, &self.triangles, order, walls)?,
        };
        Ok(Shared { section, unknowns: Default::default(), motions })
    }

    /// The derivatives that fall short are tried again in a better basis first, since a higher order costs far more.
    fn solve_run(&self, shared: &Shared, samples: &[usize], order: usize) -> Result<(Vec<Outcome>, Effort, usize)> {
        let (rises, allowed) = (order - self.first, variation::allowed(self.layers.cell.problem));
        let all: Vec<_> = self.varied.iter().zip(&shared.motions).collect();
        let (mut outcomes, effort, unknowns) = self.solve_in_bases(shared, samples, &all, rises)?;
        let exceeds = |index: usize, limit: f64| {
            let mut changes = outcomes.iter().filter(|it| !it.is_basis_full).map(|it| &it.varied[index].1);
            changes.any(|[own, below]| {
                margin(self.layers, order) * own.distance(below, self.varied[index].variation) > limit
            })
        };
        if rises > 0 || !(0..all.len()).any(|index| exceeds(index, allowed)) {
            return Ok((outcomes, effort, unknowns));
        }
        let again: Vec<usize> = (0..all.len()).filter(|&index| exceeds(index, RETRIED * allowed)).collect();
        let (better, more, _) =
            self.solve_in_bases(shared, samples, &Vec::from_iter(again.iter().map(|&it| all[it])), 1)?;
        for (outcome, better) in outcomes.iter_mut().zip(better) {
            let mut varied = std::mem::take(&mut outcome.varied);
            varied.iter_mut().for_each(|it| variation::shift(&mut it.0, &outcome.powers, &better.powers));
            again.iter().zip(better.varied).for_each(|(&index, own)| varied[index] = own);
            *outcome = Outcome { varied, ..better };
        }
        Ok((outcomes, effort + more, unknowns))
    }

    /// Some samples that share a Bloch vector, and with it a basis for each parity, which is better by `rises`.
    fn solve_in_bases(
        &self,
        shared: &Shared,
        samples: &[usize],
        varied: &[(&Varied, &Motion)],
        rises: usize,
    ) -> Result<(Vec<Outcome>, Effort, usize)> {
        let (layers, cell, problem) = (self.layers, self.layers.cell, self.layers.cell.problem);
        let [x, y] = problem.harmonic(samples[0], [0, 0]).q;
        let space = Space::new(cell, &shared.section, Point::new(x, y));

        let run = Run { layers, space, harmonics: layers.harmonics(samples), samples, varied };
        let feeds: Feeds = if layers.wedge.is_some() { &Wedge::feeds } else { &|network: &Network| network.feeds() };
        let networks: Vec<Network> = samples.iter().map(|&sample| run.network(sample)).collect();
        let is_fed = |&odd: &usize| {
            let modes = run.harmonics.modes(&networks[0], odd);
            (layers.wedge.is_none() || odd == ALONG_X)
                && networks.iter().any(|network| !excitations(network, &feeds(network), &modes, modes.len()).is_empty())
        };
        let parities: Vec<usize> = subsets(cell.mirrors).filter(is_fed).collect();
        let of_slopes = if varied.is_empty() { f64::MAX } else { variation::basis_goal(problem, rises) / BASIS_LEAD };
        let goal = (BASIS_SHARE * problem.tolerance).min(of_slopes) / parities.len() as f64;
        let sectors = parallel::try_map(&parities, |&odd| {
            let unknowns = shared.unknowns[odd].get_or_init(|| Unknowns::new(&shared.section, cell.mirrors, odd));
            let solve = if [x, y] == [0.0; 2] { sector::solve::<f64> } else { sector::solve::<Complex64> };
            solve(&run, unknowns, odd, feeds, goal).map(|(parts, effort)| (parts, effort, unknowns[0].count()))
        })?;
        let (mut by_sample, mut effort, mut unknowns) =
            (Vec::from_iter(samples.iter().map(|_| Vec::new())), Effort::default(), 0);
        for (parts, own, count) in sectors {
            by_sample.iter_mut().zip(parts).for_each(|(all, parts)| all.push(parts));
            effort = effort + own;
            unknowns = unknowns.max(count);
        }
        let outcomes = parallel::try_map(
            networks.iter().zip(by_sample).zip(samples),
            |((network, sectors), &sample): ((_, Vec<Parts>), _)| {
                let both = |network: &Network, pick: &dyn Fn(&Parts) -> &Responses| {
                    let of = |order: usize| {
                        network.powers_of_parts(sectors.iter().flat_map(|it| &pick(it)[order]).map(|it| (it.0, &it.1)))
                    };
                    Ok((of(0)?, of(1)?))
                };
                let (powers, lower) = both(network, &|parts| &parts.responses)?;
                let after = |index: usize| {
                    let (own, below) =
                        both(&run.varied_network(sample, varied[index].0), &|parts| &parts.varied[index])?;
                    let changes = [Change::new(&powers, &own), Change::new(&lower, &below)];
                    Ok((own, changes))
                };
                let varied = (0..varied.len()).map(after).collect::<Result<_>>()?;
                let basis_error = sectors.iter().map(|parts| parts.error).sum();
                let is_basis_full = sectors.iter().any(|parts| parts.is_full);
                Ok(Outcome {
                    change: change(problem, &lower, &powers, PHASES),
                    powers,
                    basis_error,
                    is_basis_full,
                    varied,
                })
            },
        )?;
        Ok((outcomes, effort, unknowns))
    }
}

impl Refinable for Refiner<'_> {
    type Solution = Outcome;
    type Answer = Answer;

    fn solve(&mut self, Level { order, .. }: Level, open: &[usize]) -> Result<Vec<Outcome>> {
        let (layers, problem, mut needed) = (self.layers, self.layers.cell.problem, 0.0);
        let mut check = |unknowns: usize, cells: usize| {
            needed =
                bytes(layers, order, unknowns, cells) + self.varied.len() as f64 * varied_bytes(order, unknowns, cells);
            excess_memory(unknowns, needed, order, self.memory_limit).map_or(Ok(()), Err)
        };
        let places = if layers.cell.is_grating() { intervals::places(layers, order)? } else { Vec::new() };
        let section = match layers.cell.is_grating() {
            true => {
                check(3 * order * places.len(), places.len()).map(|()| intervals::section(layers, &places, order, 0.0))
            }
            false => triangles::section(layers, &self.triangles, order, check),
        };
        self.solved.is_cramped = needed > self.memory_limit;
        let shared = self.shared(section?, order)?;
        // Normal light has one Bloch vector at all wavelengths.
        let (normal, oblique): (Vec<usize>, Vec<usize>) =
            open.iter().partition(|&&it| problem.harmonic(it, [0, 0]).q == [0.0; 2]);
        let runs: Vec<&[usize]> = oblique.chunks(1).chain((!normal.is_empty()).then_some(&normal[..])).collect();
        let mut outcomes = Vec::new();
        for batch in runs.chunks(((self.memory_limit / needed / 2.0) as usize).clamp(1, MOST_AT_ONCE)) {
            // Each order is taken to leave a third of the work.
            let left = (open.len() as f64 - outcomes.len() as f64 * 2.0 / 3.0) / problem.wavelengths.len() as f64;
            self.monitor.progress(1.0 - 0.95 * left / 3f64.powi((order - self.first) as i32));
            let solved = parallel::try_map(batch, |samples| match problem.harmonic(samples[0], [0, 0]).q[1] {
                ky if ky != 0.0 && layers.cell.is_grating() => {
                    let own = self.shared(intervals::section(layers, &places, order, ky), order)?;
                    self.solve_run(&own, samples, order)
                }
                _ => self.solve_run(&shared, samples, order),
            })?;
            for (samples, (own, effort, unknowns)) in batch.iter().zip(solved) {
                outcomes.extend(samples.iter().copied().zip(own));
                self.solved.factorizations += effort.factorizations;
                self.solved.iterations += effort.steps;
                self.solved.unknowns = self.solved.unknowns.max(unknowns);
            }
        }
        self.solved.order = order;
        if outcomes.iter().any(|(_, it)| it.is_basis_full && it.basis_error > problem.tolerance / 2.0) {
            self.solved.obstacle = Some(format!(
                "The modes need a basis of more than {MOST_FUNCTIONS} functions. Use fewer inclusions, a smaller period or a \
                 looser tolerance, or try method.route \"cell\"."
            ));
        }
        outcomes.sort_unstable_by_key(|it| it.0);
        Ok(outcomes.into_iter().map(|it| it.1).collect())
    }

    fn assess(&self, sample: usize, Level { order, .. }: Level, history: &[Outcome]) -> Option<Assessment<Answer>> {
        let (problem, last) = (self.layers.cell.problem, history.last()?);
        let is_critical = critical_body(self.layers.cell, sample).is_some();
        let margin = margin(self.layers, order);
        let mut error = margin * last.change;
        if is_critical && problem.method.order.is_none() {
            // Much of the error lies within the cells at the edge, and shows only as each order grades them further.
            let [.., before, _] = history else { return None };
            error = error.max(margin * change(problem, &before.powers, &last.powers, PHASES));
        }
        let own = last.basis_error + last.powers.imbalance() + round_off(problem, sample) + ROUND_OFF;
        // No power or amplitude is wrong by more than 2.
        let error_estimate = if (error + own).is_nan() { 2.0 } else { (error + own).min(2.0) };
        let (left, changes): (_, Vec<f64>) = (
            HIGHEST_ORDERS[usize::from(is_critical)].saturating_sub(order),
            history.iter().map(|it| it.change).collect(),
        );
        let is_final = left == 0
            || outlook(&changes, left) > 3.0 * problem.tolerance
            || (own > problem.tolerance && (last.is_basis_full || own > 3.0 * error));
        let with_estimate = |(index, (powers, [own, below])): (usize, &(Powers, [Change; 2]))| {
            let before = history.iter().rev().nth(1).filter(|_| is_critical).map(|it| &it.varied[index].1[0]);
            let distances =
                before.into_iter().chain([below]).map(|other| own.distance(other, self.varied[index].variation));
            // A step that changes an amplitude by some amount is off by about as much, relatively, and a pair by its square.
            let of_step = (STEP_ERROR * own.largest()).powi(1 + i32::from(self.varied[index].is_paired));
            let error =
                distances.map(|it| margin * it + of_step).fold(0.0, |most, it| if it <= most { most } else { it });
            Some((powers.clone(), if error.is_nan() { 1.0 } else { error }))
        };
        let varied: Vec<_> = last.varied.iter().enumerate().map(with_estimate).collect();
        let of_slopes = varied.iter().flatten().map(|it| it.1 / variation::allowed(problem));
        Some(Assessment {
            excess: of_slopes.fold(error_estimate / problem.tolerance, f64::max),
            answer: Answer { powers: last.powers.clone(), error_estimate, varied },
            is_final: is_final
                || !self.varied.is_empty()
                    && (last.is_basis_full
                        || order >= self.first + MOST_FOR_SLOPES && error_estimate <= problem.tolerance),
        })
    }
}

/// The results at all of the problem's samples, whose wavelengths ascend. The problem has no [`super::obstacle`].
pub fn solve(problem: &Problem, memory_limit: f64, monitor: &dyn Monitor) -> Result<Solved> {
    solve_varied(problem, &[], memory_limit, monitor)
}

/// The same with the powers after each of some variations, as far as they keep the harmonics and the kinds of walls.
pub fn solve_varied(
    problem: &Problem,
    variations: &[Variation],
    memory_limit: f64,
    monitor: &dyn Monitor,
) -> Result<Solved> {
    let cell = &Cell::new(problem);
    let cells: Vec<_> = variations.iter().map(|it| cell.with_problem(&it.problem)).collect();
    let follow = |(index, own)| {
        let variation: &Variation = &variations[index];
        let walls = Walls::new(cell, variation).filter(|_| variation::is_alike(problem, variation))?;
        let is_paired = variations.iter().any(|it| it.name == variation.name && it.step * variation.step < 0.0);
        Some(Varied { variation, is_paired, layers: Layers::of(own), walls })
    };
    let all: Vec<_> = (0usize..).zip(&cells).map(follow).collect();
    let is_followed: Vec<bool> = all.iter().map(Option::is_some).collect();
    let varied: &Vec<_> = &all.into_iter().flatten().collect();
    if !varied.iter().all(|it| it.walls.keeps_mirrors()) {
        let whole = Problem { method: Method { symmetry: Some(false), ..problem.method }, ..problem.clone() };
        return solve_varied(&whole, variations, memory_limit, monitor);
    }
    let wedge = Wedge::of(cell).filter(|wedge| varied.iter().all(|it| it.walls.keeps_wedge(wedge)));
    let layers = &Layers::new(cell, wedge)?;
    let triangles = if cell.is_grating() { Vec::new() } else { triangles::coarse(layers)? };
    let digits = -problem.tolerance.log10();
    let usual = if cell.is_grating() { 2.3 + 0.75 * digits } else { 1.3 + digits };
    let usual = (usual.round() as usize).clamp(3, HIGHEST_ORDERS[1] - 1);
    // The order below is the measure of the error, so there must be one.
    let first = problem.method.order.map_or(usual, |order| order.max(2));

    let mut refiner = Refiner { layers, triangles, varied, first, memory_limit, monitor, solved: Solved::default() };
    let schedule = Schedule::of_orders(first, problem.method.order.map_or(HIGHEST_ORDERS[0], |_| first));
    let Refined { mut answers, too_large } = refine(&mut refiner, &schedule, problem.wavelengths.len())?;
    for answer in &mut answers {
        let mut own = std::mem::take(&mut answer.varied).into_iter().flatten();
        answer.varied = is_followed.iter().map(|&is_followed| is_followed.then(|| own.next()).flatten()).collect();
    }
    let obstacle =
        obstacle::of_answers(cell, &answers, too_large).map(|usual| refiner.solved.obstacle.take().unwrap_or(usual));
    Ok(Solved { obstacle, answers, ..refiner.solved })
}
