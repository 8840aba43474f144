//! Maps of an electron's loss and emission over its positions. The field of each position is a combination of a few, so a
//! map takes the factorisations of one position.
//!
//! Bodies with an axis along the path need one field for each azimuthal order (`axial`), and all others some dozens (`elements`).
//! Positions that hit a particle, or pass within a clearance of it, are left out.

mod axial;
mod elements;

use crate::problem::Problem;
use crate::progress::{ROUND, Span};
use crate::reply::{Work, not_finite};
use oseen_adapt::control::{Assessment, Level, Refinable, Refined, Schedule, refine};
use oseen_adapt::estimate::Convergence;
use oseen_fem::accuracy::NEAREST_PATH;
use oseen_fem::light::Light;
use oseen_fem::measured::largest_change;
use oseen_numerics::error::invalid;
use oseen_numerics::packed::pack;
use oseen_numerics::{Monitor, Result};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

/// Over half the width of the thinnest particle.
const USUAL_CLEARANCE: f64 = 0.2;

#[oseen_numerics::wire("ScanRequest")]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    /// Its light is an electron, whose position plays no part.
    problem: Problem,
    /// x and y.
    axes: [Vec<f64>; 2],
    clearance: Option<f64>,
    /// Whether it is one sphere, and to be taken by Mie's series.
    is_series: bool,
}

/// At one wavelength: the probabilities per eV at each position that is not left out, with y fastest.
#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ScanLine {
    loss: ByteBuf,
    emission: ByteBuf,
    error_estimate: f64,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Scanned {
    lines: Vec<ScanLine>,
    /// For every position, whether it is in the maps.
    is_aloof: Vec<bool>,
    clearance: f64,
    has_axis: bool,
    /// Why the tolerance is missed, with the remedy, if it is.
    obstacle: String,
    work: Work,
}

/// The positions that are far enough from the particles.
struct Aloof {
    positions: Vec<[f64; 2]>,
    is_aloof: Vec<bool>,
    clearance: f64,
}

impl Request {
    /// `gap` is the distance of a position from the particles, and `radius` half the width of the thinnest.
    fn aloof(&self, radius: f64, gap: &dyn Fn([f64; 2]) -> f64) -> Result<Aloof> {
        let (clearance, least) = (self.clearance.unwrap_or(USUAL_CLEARANCE * radius), NEAREST_PATH * radius);
        if clearance < least {
            return Err(invalid(format!(
                "light.scan.clearance is {clearance} nm, but for these particles it must be at least {least:.3} nm. Raise it."
            )));
        }
        let all = self.axes[0].iter().flat_map(|&x| self.axes[1].iter().map(move |&y| [x, y]));
        let is_aloof: Vec<bool> = all.clone().map(|position| gap(position) >= clearance).collect();
        let positions: Vec<_> = all.zip(&is_aloof).filter(|it| *it.1).map(|it| it.0).collect();
        if positions.is_empty() {
            return Err(invalid(format!(
                "every position of light.scan hits a particle or passes within {clearance:.3} nm of one. Widen its range."
            )));
        }
        Ok(Aloof { positions, is_aloof, clearance })
    }

    fn energy(&self) -> f64 {
        if let Light::Electron { energy, .. } = self.problem.light { energy } else { f64::NAN }
    }
}

/// At one wavelength and one level.
struct Map {
    /// The absorption and the emission at each position.
    powers: Vec<[f64; 2]>,
    /// How far the changes between orders can be trusted, and the relative error that they do not show.
    convergence: Convergence,
    residual: f64,
}

impl Map {
    fn change_to(&self, other: &Self) -> f64 {
        let listed = |it: &Self| {
            it.powers.iter().flat_map(|[absorbed, emitted]| [absorbed + emitted, *emitted]).collect::<Vec<_>>()
        };
        largest_change(listed(self).into_iter(), listed(other).into_iter(), 0.0)
    }

    fn line(&self, error_estimate: f64) -> ScanLine {
        let (loss, emission) = (self.powers.iter().map(|it| it[0] + it[1]), self.powers.iter().map(|it| it[1]));
        ScanLine { loss: pack(loss), emission: pack(emission), error_estimate }
    }
}

/// Gives the maps at the wavelengths of some ascending indices.
type Solver<'a> = &'a dyn Fn(Level, &[usize], &dyn Monitor) -> Result<(Vec<Map>, Work)>;

struct Refinement<'a> {
    solver: Solver<'a>,
    tolerance: f64,
    work: Work,
    monitor: &'a dyn Monitor,
    done: f64,
}

impl Refinable for Refinement<'_> {
    type Solution = Map;
    type Answer = ScanLine;

    fn solve(&mut self, level: Level, open: &[usize]) -> Result<Vec<Map>> {
        // The first two orders are short.
        let end = self.done + (1.0 - self.done) * if self.done < 0.2 { 0.15 } else { ROUND };
        let (maps, work) = (self.solver)(level, open, &Span(self.monitor, [self.done, end]))?;
        (self.work, self.done) = (self.work.and(work), end);
        self.monitor.progress(end);
        Ok(maps)
    }

    fn assess(&self, _: usize, _: Level, history: &[Map]) -> Option<Assessment<ScanLine>> {
        let [.., first, second, last] = history else { return None };
        let error = last.convergence.error_after(second.change_to(first), last.change_to(second)).hypot(last.residual);
        Some(Assessment { answer: last.line(error), excess: error / self.tolerance, is_final: false })
    }
}

/// What a method gives: a line for each wavelength, and its work.
struct Maps {
    refined: Refined<ScanLine>,
    work: Work,
}

fn refined(problem: &Problem, schedule: &Schedule, solver: Solver, monitor: &dyn Monitor) -> Result<Maps> {
    let mut refinement = Refinement { solver, tolerance: problem.tolerance, work: Work::default(), monitor, done: 0.0 };
    Ok(Maps { refined: refine(&mut refinement, schedule, problem.wavelengths.len())?, work: refinement.work })
}

pub fn solve(mut request: Request, monitor: &dyn Monitor) -> Result<Scanned> {
    request.problem.light.check_speed(&request.problem.wavelengths, &request.problem.medium)?;
    let (found, has_axis) = match axial::solve(&mut request, monitor)? {
        Ok(found) => (found, true),
        Err(fault) => {
            let solids = request.problem.solids().ok_or_else(|| {
                invalid(format!(
                    "light.scan is given, but {}. Without an axis along z it takes only spheres, ellipsoids, rods, boxes, \
                     cylinders and meshes. Put the particles on one such axis.",
                    fault.message
                ))
            })?;
            (elements::solve(&request, solids, monitor)?, false)
        }
    };
    let (Aloof { is_aloof, clearance, .. }, Maps { refined: Refined { answers: lines, too_large }, work }) = found;
    if let Some(sample) = lines.iter().position(|line| !line.error_estimate.is_finite()) {
        return Err(not_finite(request.problem.wavelengths[sample]));
    }
    let usual = "The nearest positions or a sharp edge set the limit: raise light.scan.clearance, round the edges of a metal, or \
                 loosen the tolerance.";
    Ok(Scanned {
        lines,
        is_aloof,
        clearance,
        has_axis,
        obstacle: too_large.map_or(usual.into(), |it| it.message),
        work,
    })
}
