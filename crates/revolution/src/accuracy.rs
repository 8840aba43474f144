//! From a tolerance to meshes and orders.
//!
//! With each order of the elements the cells at corners shrink, and the matched layer grows or the sphere gets more waves.
//! So the changes between three successive orders show the errors of all of these.

use crate::far::{FarField, Power};
use crate::gradient::Slopes;
use crate::problem::Problem;
use crate::regularity::Regularity;
use crate::scene::Scene;
use crate::series::{Effort, FIELD_ALLOWANCE, Series, Solution};
use crate::stress::check_free;
use crate::surface::check_smooth;
use crate::sweep::ERROR_PER_RESIDUAL;
use oseen_adapt::control::{Assessment, Level, Refinable, Schedule};
use oseen_fem::accuracy::{CrossSections, SpectralResult, field_distance};
use oseen_fem::measured::{Enhancement, worse};
use oseen_numerics::{Code, Error, Result, parallel};
use std::sync::Arc;

const HIGHEST_ORDER: usize = 10;
/// At an edge of a critical contrast higher orders gain little.
pub const HIGHEST_AT_EDGE: usize = 7;
/// There, a further order is tried only if the estimate is within this many times the tolerance.
const REACH_AT_EDGE: f64 = 10.0;
/// The first two orders serve only the estimate, and their sweeps may be this much coarser than the next one's.
pub const SLACK_PER_ORDER: f64 = 4.0;

/// A derivative may have this many times the error of a power.
const SLOPE_ALLOWANCE: f64 = 10.0;
/// The least error of a derivative that is sought, and what the step of a variation leaves of it.
const LEAST_SLOPE_TOLERANCE: f64 = 1e-5;
const STEP_ERROR: f64 = 3e-6;

/// The result at one wavelength.
pub struct Answer {
    /// Its field has that of each incoherent part of the light in turn.
    pub line: SpectralResult,
    pub radiated: [f64; 2],
    pub collected: f64,
    /// By each of the scene's variations, with their error estimate.
    pub slopes: Vec<(Slopes, f64)>,
    pub far: Option<Arc<FarField>>,
    pub level: Level,
}

/// The first that has an estimate.
pub fn first_level(problem: &Problem) -> Level {
    Level { refinement: 0, order: schedule(problem).first_order + 2 }
}

pub fn schedule(problem: &Problem) -> Schedule {
    // Each order gains about one digit.
    let third =
        problem.order.map_or(((1.4 - problem.tolerance.log10()).ceil() as usize).clamp(4, 8), |order| order.max(3));
    let gains = if problem.mesh_size.is_none() && problem.order.is_none() { vec![300.0; 2] } else { Vec::new() };
    Schedule { gains, head_start: 3, ..Schedule::of_orders(third - 2, problem.order.map_or(HIGHEST_ORDER, |_| third)) }
}

impl Solution {
    /// Absorption and scattering, or the nonradiative and the radiative rate of a dipole. For an electron that crosses a
    /// substrate they add up to its loss, and the second is its emission.
    fn cross_sections(&self, scene: &Scene) -> CrossSections {
        let radiated = self.radiated[0].0 + self.radiated[1].0;
        match scene.dipole() {
            Some(_) => CrossSections { absorption: self.absorption.0 + self.outflow - radiated, scattering: radiated },
            None if scene.crossing_electron().is_some() => {
                CrossSections { absorption: self.loss - radiated, scattering: radiated }
            }
            None => CrossSections { absorption: self.absorption.0, scattering: self.outflow },
        }
    }

    /// An error over a power, or over 1 % of the extinction if that is more.
    fn relative(&self, error: f64, power: f64) -> f64 {
        error / power.max((self.absorption.0 + self.outflow) / 100.0).max(f64::MIN_POSITIVE)
    }

    /// The change of the derivatives by one variation: over the larger of the two, or over 1 % of the extinction per scale.
    fn slope_change_to(&self, other: &Self, scene: &Scene, variation: usize) -> f64 {
        let ([a, b], [c, d]) = (self.slopes[variation], other.slopes[variation]);
        let scale = scene.variations[variation].variation.scale;
        self.relative(scale * worse((a - c).abs(), (b - d).abs()), scale * a.abs().max(b.abs()))
    }

    /// The largest relative change of a power to another order's, in size or in phase.
    fn change_to(&self, other: &Self, scene: &Scene) -> f64 {
        let powers = |it: &Self| {
            let CrossSections { absorption, scattering } = it.cross_sections(scene);
            let absorption = if scene.crossing_electron().is_some() { it.absorption.0 } else { absorption };
            let ([above, below], loss) = (it.radiated, it.loss.abs());
            [Power(absorption, it.absorption.1), scattering.into(), above, below, it.collected.into(), loss.into()]
        };
        // A shift of a resonance that turns the phase by an angle changes the size by at most half of it.
        let change = |(a, b): (Power, Power)| self.relative((a.0 - b.0).abs().max(0.6 * (a.1 - b.1).norm()), a.0);
        let changes = powers(self).into_iter().zip(powers(other)).map(change);
        changes.fold(self.measured.change_to(&other.measured, self.absorption.0 + self.outflow), worse)
    }
}

/// A band of wavelengths that share their meshes.
pub struct Band<'a> {
    pub scene: &'a Scene<'a>,
    /// The indices of its wavelengths.
    pub indices: &'a [usize],
    pub effort: Effort,
    /// It is told of each share of the band's work.
    advance: &'a (dyn Fn(f64) + Sync),
    /// The first three orders until they are solved, and then their solutions until their turn comes.
    early: Vec<Series<'a>>,
    waiting: Vec<Vec<Solution>>,
    pub regularity: Regularity,
}

impl<'a> Band<'a> {
    /// The mesh of the first order that has an estimate. It is refused if it does not fit in memory.
    pub fn third(scene: &'a Scene, indices: &[usize]) -> Result<Series<'a>> {
        let series = Series::new(scene, indices, first_level(scene.problem), &scene.problem.probes)?;
        if scene.problem.surface {
            check_smooth(scene, &series.layout)?;
        }
        if scene.problem.wanted.force {
            check_free(scene, &series.layout.mesh, &series.samples)?;
        }
        let remedy = "Check that sizes are in nanometres, loosen the tolerance, keep probes near the particles";
        series.excess().map_or(Ok(series), |excess| Err(excess.refusal("problem", remedy, scene.problem.memory_limit)))
    }

    pub fn new(scene: &'a Scene, indices: &'a [usize], advance: &'a (dyn Fn(f64) + Sync)) -> Result<Self> {
        let third = Self::third(scene, indices)?;
        let lower = |back: usize| -> Result<Series<'a>> {
            let level = Level { order: third.level.order - back, ..third.level };
            let mut series = Series::new(scene, indices, level, &scene.problem.probes)?;
            series.slack = if scene.problem.order.is_some() { 1.0 } else { SLACK_PER_ORDER.powi(back as i32) };
            Ok(series)
        };
        let ((second, first), regularity) = (parallel::join(|| lower(1), || lower(2)), Regularity::of(&third.layout));
        let (early, effort) = (vec![third, second?, first?], Effort::default());
        Ok(Self { scene, indices, effort, advance, early, waiting: Vec::new(), regularity })
    }

    /// `shares` are those of the band's work.
    fn solve_all(&mut self, all: &[Series], shares: &[f64]) -> Result<Vec<Vec<Solution>>> {
        let solve = |(series, share): (&Series, &f64)| series.solve(&|part| (self.advance)(part * share));
        let solved = match all.iter().map(Series::bytes).sum::<f64>() <= self.scene.problem.memory_limit {
            true => parallel::try_map(all.iter().zip(shares), solve)?,
            false => all.iter().zip(shares).map(solve).collect::<Result<_>>()?,
        };
        self.effort = self.effort.and(all[0].effort(solved.iter().map(|it| it.1).sum()));
        Ok(solved.into_iter().map(|it| it.0).collect())
    }
}

impl Refinable for Band<'_> {
    type Solution = Solution;
    type Answer = Answer;

    fn solve(&mut self, level: Level, open: &[usize]) -> Result<Vec<Solution>> {
        if !self.early.is_empty() {
            let early = std::mem::take(&mut self.early);
            self.waiting = self.solve_all(&early, &[0.35, 0.15, 0.05])?;
        }
        if let Some(solutions) = self.waiting.pop() {
            return Ok(solutions);
        }
        // The mesh is still that of the whole band, so that it changes little from one order to the next.
        let series = Series::new(self.scene, self.indices, level, &self.scene.problem.probes)?.narrowed(open);
        if let Some(excess) = series.excess() {
            return Err(Error::new(Code::TooLarge, excess.obstacle(self.scene.problem.memory_limit)));
        }
        // Nobody knows how many more there will be, so each takes half of what is left.
        let later = level.order + HIGHEST_ORDER * level.refinement - schedule(self.scene.problem).first_order - 2;
        Ok(self.solve_all(&[series], &[0.45 * 0.5f64.powi(later as i32)])?.remove(0))
    }

    fn assess(&self, _: usize, level: Level, history: &[Solution]) -> Option<Assessment<Answer>> {
        let ([.., first, second, last], scene) = (history, self.scene) else { return None };
        let (problem, sample) = (scene.problem, &last.far.sample);
        let changes = self.regularity.margin
            * self
                .regularity
                .convergence(sample)
                .error_after(second.change_to(first, scene), last.change_to(second, scene));
        let least = last
            .radiated
            .iter()
            .map(|side| side.0)
            .chain([last.collected])
            .filter(|&it| it > 0.0)
            .fold(f64::MAX, f64::min);
        let own = last.tail + last.relative(last.angular_error, least) + scene.least_error();
        let fields = [first, second, last].map(|solution| {
            let on_surface = solution.enhancement.into_iter().flat_map(Enhancement::as_fields);
            scene.incoherent_parts(&solution.fields).into_iter().chain(on_surface).collect::<Vec<_>>()
        });
        // The change of the field falls only about fourfold per order.
        let field =
            f64::max(2.0 * field_distance(&fields[2], &fields[1]), 0.4 * field_distance(&fields[1], &fields[0]));
        // A fixed order of 1 or 2 has too few below it, and is judged by order 3.
        let back = problem.order.map_or(0, |fixed| level.order - fixed);
        let chosen = &history[history.len() - 1 - back];
        let field = field.hypot(4.0 * last.residual)
            + FIELD_ALLOWANCE * last.tail
            + field_distance(&fields[2], &fields[2 - back]);
        let line = SpectralResult {
            cross_sections: chosen.cross_sections(scene),
            absorbed: chosen.absorbed.clone(),
            jobs: Vec::new(),
            error_estimate: changes.hypot(ERROR_PER_RESIDUAL * problem.wanted.amplification() * last.residual)
                + own
                + last.change_to(chosen, scene),
            field: scene.incoherent_parts(&chosen.fields),
            field_error_estimate: if fields[0].is_empty() { 0.0 } else { field },
            measured: chosen.measured.clone(),
            enhancement: chosen.enhancement,
        };
        let with_estimate = |variation: usize| {
            let change = |a: &Solution, b: &Solution| a.slope_change_to(b, scene, variation);
            let changes = self.regularity.convergence(sample).error_after(change(second, first), change(last, second));
            let own = ERROR_PER_RESIDUAL * last.residual + SLOPE_ALLOWANCE * last.tail + STEP_ERROR;
            (chosen.slopes[variation], self.regularity.margin * changes + own + change(last, chosen))
        };
        let slopes: Vec<_> = (0..scene.variations.len()).map(with_estimate).collect();
        let allowed = (SLOPE_ALLOWANCE * problem.tolerance).max(LEAST_SLOPE_TOLERANCE);
        let excess = if line.is_finite() { line.worst_estimate() / problem.tolerance } else { f64::NAN };
        let excess = slopes.iter().map(|it| it.1 / allowed).fold(excess, worse);
        let is_last = level.order >= HIGHEST_AT_EDGE || level.order + 1 == HIGHEST_AT_EDGE && excess > REACH_AT_EDGE;
        Some(Assessment {
            excess,
            is_final: is_last && self.regularity.has_critical_edge(sample),
            answer: Answer {
                line,
                radiated: chosen.radiated.map(|side| side.0),
                collected: chosen.collected,
                slopes,
                far: Some(chosen.far.clone()),
                level,
            },
        })
    }
}
