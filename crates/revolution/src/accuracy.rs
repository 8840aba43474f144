//! From a tolerance to meshes and orders.
//!
//! Each order of the elements has its own mesh: the cells at corners shrink, and the matched layer grows. So the changes
//! between three successive orders show the errors of all three.

use crate::far::{FarField, Power};
use crate::layout::Corner;
use crate::scene::{CONDUCTOR, Region, Scene, SpectralPoint};
use crate::series::{ERROR_PER_RESIDUAL, FIELD_ALLOWANCE, Series, Solution};
use oseen_adapt::control::{Assessment, Level, Refinable, Schedule};
use oseen_adapt::estimate::Convergence;
use oseen_fem::accuracy::{CrossSections, SpectralResult, field_distance};
use oseen_numerics::{Code, Complex64, Error, Result, parallel};
use std::f64::consts::TAU;
use std::sync::Arc;

const HIGHEST_ORDER: usize = 10;
/// At an edge of a critical contrast higher orders gain little.
const HIGHEST_AT_EDGE: usize = 7;
/// There, a further order is tried only if the estimate is within this many times the tolerance.
const REACH_AT_EDGE: f64 = 10.0;
/// Each order has another mesh, so the error falls less evenly than the shared rule assumes. On random bodies that rule fell
/// short by up to 1.5 times.
const REMESHING_MARGIN: f64 = 1.6;

/// The result at one wavelength.
pub struct Answer {
    /// Its field has that of each incoherent part of the light in turn.
    pub line: SpectralResult,
    pub radiated: [f64; 2],
    pub collected: f64,
    pub far: Option<Arc<FarField>>,
    pub level: Level,
}

/// The work of a solve, and the size of its largest system.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub unknowns: usize,
    pub order: usize,
    pub cells: usize,
    pub factorizations: usize,
}

pub fn schedule(scene: &Scene) -> Schedule {
    let problem = scene.problem;
    // Each order gains about one digit.
    let third =
        problem.order.map_or(((1.4 - problem.tolerance.log10()).ceil() as usize).clamp(4, 8), |order| order.max(3));
    let gains = if problem.mesh_size.is_none() && problem.order.is_none() { vec![300.0; 2] } else { Vec::new() };
    Schedule { gains, head_start: 3, ..Schedule::of_orders(third - 2, problem.order.map_or(HIGHEST_ORDER, |_| third)) }
}

/// The ratios of eps and of mu across a surface.
fn contrasts(sample: &SpectralPoint, [left, right]: [Region; 2]) -> [Complex64; 2] {
    let [left, right] = [left, right].map(|region| sample.constants(region));
    [left.eps[0] / right.eps[0], left.mu / right.mu]
}

/// For eps and for mu, if its sign changes around a corner: the ratios across its surfaces at which it does, and the larger
/// of the angles of the two signs over the smaller.
fn sign_changes(corner: &Corner, sample: &SpectralPoint) -> Vec<(Vec<f64>, f64)> {
    let of = |which: usize| {
        let value = |region: Region| [sample.constants(region).eps[0], sample.constants(region).mu][which];
        let negative: f64 = corner.sectors.iter().filter(|it| value(it.0).re < 0.0).map(|it| it.1).sum();
        let pairs = corner.sectors.iter().zip(corner.sectors.iter().cycle().skip(1));
        let ratios = pairs.map(|(a, b)| [value(a.0), value(b.0)]).filter(|[a, b]| a.re * b.re < 0.0);
        let ratios: Vec<f64> = ratios.map(|[a, b]| if a.re < 0.0 { (a / b).re } else { (b / a).re }).collect();
        let share = (negative / TAU).clamp(1e-3, 1.0 - 1e-3);
        (!ratios.is_empty()).then_some((ratios, (1.0 / share - 1.0).max(share / (1.0 - share))))
    };
    (0..2).filter_map(of).collect()
}

/// If the field at a corner has detail on every scale, the lowest contrast at which it does: -3 at a right angle.
///
/// The contrast then lies between minus the ratio of the two angles and its inverse (Bonnet-Ben Dhia, Chesnel and Ciarlet,
/// ESAIM M2AN 46, 2012). Without loss the field has no limit.
pub fn critical_contrast(corner: &Corner, sample: &SpectralPoint) -> Option<f64> {
    let is_critical =
        |(ratios, angles): &(Vec<f64>, f64)| ratios.iter().any(|it| (-angles..=-1.0 / angles.min(3.0)).contains(it));
    sign_changes(corner, sample).into_iter().find(is_critical).map(|(_, angles)| -(angles - 1e-2).ceil().max(3.0))
}

/// The sum of the parities' fields or, for unpolarised light, each in turn.
pub fn incoherent_parts(scene: &Scene, fields: &[Vec<Complex64>]) -> Vec<Complex64> {
    if scene.problem.is_unpolarized {
        return fields.concat();
    }
    (0..fields[0].len()).map(|index| fields.iter().map(|field| field[index]).sum()).collect()
}

impl Solution {
    /// Absorption and scattering, or the nonradiative and the radiative rate of a dipole.
    fn cross_sections(&self, scene: &Scene) -> CrossSections {
        let radiated = self.radiated[0].0 + self.radiated[1].0;
        match scene.dipole() {
            Some(_) => CrossSections { absorption: self.absorption.0 + self.outflow - radiated, scattering: radiated },
            None => CrossSections { absorption: self.absorption.0, scattering: self.outflow },
        }
    }

    /// An error over a power, or over 1 % of the extinction if that is more.
    fn relative(&self, error: f64, power: f64) -> f64 {
        error / power.max((self.absorption.0 + self.outflow) / 100.0).max(f64::MIN_POSITIVE)
    }

    /// The largest relative change of a power to another order's, in size or in phase.
    fn change_to(&self, other: &Self, scene: &Scene) -> f64 {
        let powers = |it: &Self| {
            let CrossSections { absorption, scattering } = it.cross_sections(scene);
            [Power(absorption, it.absorption.1), scattering.into(), it.radiated[0], it.radiated[1], it.collected.into()]
        };
        // A shift of a resonance that turns the phase by an angle changes the size by at most half of it.
        let change = |(a, b): (Power, Power)| self.relative((a.0 - b.0).abs().max(0.6 * (a.1 - b.1).norm()), a.0);
        let changes = powers(self).into_iter().zip(powers(other)).map(change);
        changes.fold(0.0, |worst, change| if change.is_nan() || change > worst { change } else { worst })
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
    pub corners: Vec<Corner>,
    /// The pairs of regions that meet.
    surfaces: Vec<[Region; 2]>,
}

impl<'a> Band<'a> {
    /// The mesh of the first order that has an estimate. It is refused if it does not fit in memory.
    pub fn third(scene: &'a Scene, indices: &[usize]) -> Result<Series<'a>> {
        let level = Level { refinement: 0, order: schedule(scene).first_order + 2 };
        let series = Series::new(scene, indices, level, &scene.problem.probes)?;
        let remedy = "Check that sizes are in nanometres, loosen the tolerance, keep probes near the particles";
        series.excess().map_or(Ok(series), |excess| Err(excess.refusal("problem", remedy, scene.problem.memory_limit)))
    }

    pub fn new(scene: &'a Scene, indices: &'a [usize], advance: &'a (dyn Fn(f64) + Sync)) -> Result<Self> {
        let mut third = Self::third(scene, indices)?;
        let lower = |back: usize| {
            Series::new(scene, indices, Level { order: third.level.order - back, ..third.level }, &scene.problem.probes)
        };
        let (second, first, corners) = (lower(1)?, lower(2)?, std::mem::take(&mut third.layout.corners));
        let sides = third.layout.mesh.sides().into_iter().filter_map(|side| Some([side.inside, side.beyond?]));
        let mut surfaces: Vec<_> = sides.filter(|[inside, beyond]| inside < beyond).collect();
        surfaces.sort_unstable();
        surfaces.dedup();
        let (early, effort) = (vec![third, second, first], Effort::default());
        Ok(Self { scene, indices, effort, advance, early, waiting: Vec::new(), corners, surfaces })
    }

    /// `shares` are those of the band's work.
    fn solve_all(&mut self, all: &[Series], shares: &[f64]) -> Result<Vec<Vec<Solution>>> {
        let solve = |(series, share): (&Series, &f64)| series.solve(&|part| (self.advance)(part * share));
        let solved = match all.iter().map(Series::bytes).sum::<f64>() <= self.scene.problem.memory_limit {
            true => parallel::try_map(all.iter().zip(shares), solve)?,
            false => all.iter().zip(shares).map(solve).collect::<Result<_>>()?,
        };
        let factorizations = self.effort.factorizations + solved.iter().map(|it| it.1).sum::<usize>();
        let (unknowns, order, cells) = (all[0].unknowns(), all[0].level.order, all[0].layout.mesh.cells.len());
        let largest = if unknowns > self.effort.unknowns {
            Effort { unknowns, order, cells, factorizations }
        } else {
            self.effort
        };
        self.effort = Effort { factorizations, ..largest };
        Ok(solved.into_iter().map(|it| it.0).collect())
    }

    fn has_critical_edge(&self, sample: &SpectralPoint) -> bool {
        self.corners.iter().any(|corner| critical_contrast(corner, sample).is_some())
    }

    fn convergence(&self, sample: &SpectralPoint) -> Convergence {
        // Where eps or mu changes sign with a modest contrast, a mesh has surface modes of its own.
        let has_false_resonances =
            |ratio: Complex64| (-10.0..-0.1).contains(&ratio.re) && (ratio.im / ratio.re).abs() < 0.015;
        let ratios = || self.surfaces.iter().flat_map(|&sides| contrasts(sample, sides));
        if self.has_critical_edge(sample) || ratios().any(has_false_resonances) {
            Convergence::ERRATIC
        } else if ratios().any(|ratio| ratio.re < 0.0) {
            Convergence::METAL_EDGE
        } else {
            Convergence::MIXED
        }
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
        let later = level.order + HIGHEST_ORDER * level.refinement - schedule(self.scene).first_order - 2;
        Ok(self.solve_all(&[series], &[0.45 * 0.5f64.powi(later as i32)])?.remove(0))
    }

    fn assess(&self, _: usize, level: Level, history: &[Solution]) -> Option<Assessment<Answer>> {
        let ([.., first, second, last], scene) = (history, self.scene) else { return None };
        let (problem, sample) = (scene.problem, &last.far.sample);
        let changes = REMESHING_MARGIN
            * self.convergence(sample).error_after(second.change_to(first, scene), last.change_to(second, scene));
        let least = last
            .radiated
            .iter()
            .map(|side| side.0)
            .chain([last.collected])
            .filter(|&it| it > 0.0)
            .fold(f64::MAX, f64::min);
        let own = last.tail + last.relative(last.angular_error, least) + 10.0 * problem.tolerance / CONDUCTOR;
        let fields = [first, second, last].map(|solution| incoherent_parts(scene, &solution.fields));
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
            error_estimate: changes.hypot(ERROR_PER_RESIDUAL * last.residual) + own + last.change_to(chosen, scene),
            field: fields[2 - back].clone(),
            field_error_estimate: if problem.probes.is_empty() { 0.0 } else { field },
        };
        let excess = if line.is_finite() { line.worst_estimate() / problem.tolerance } else { f64::NAN };
        let is_last = level.order >= HIGHEST_AT_EDGE || level.order + 1 == HIGHEST_AT_EDGE && excess > REACH_AT_EDGE;
        Some(Assessment {
            excess,
            is_final: is_last && self.has_critical_edge(sample),
            answer: Answer {
                line,
                radiated: chosen.radiated.map(|side| side.0),
                collected: chosen.collected,
                far: Some(chosen.far.clone()),
                level,
            },
        })
    }
}
