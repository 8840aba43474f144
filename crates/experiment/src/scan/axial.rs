//! The map of bodies with an axis along the electron's path.
//!
//! By Graf's theorem, the azimuthal order m of its field within the bodies is in proportion to `K_m(q b)` if it passes outside
//! them at a distance b from the axis, and to `I_m(q b)` if it passes through their hole. The powers of that order go as the
//! square. So each side is solved once, for its nearest position. Positions between two bodies are left out.

use super::{Aloof, Map, Maps, Request, refined};
use crate::kinds::placed_bodies;
use crate::problem::Problem;
use crate::reply::Work;
use crate::series;
use crate::source::Layered;
use oseen_adapt::control::{Level, Refined};
use oseen_adapt::estimate::Convergence;
use oseen_fem::light::Light;
use oseen_multipole::bessel::{log_modified_i, log_modified_k};
use oseen_multipole::incident::{electron_speed, lorentz_factor};
use oseen_numerics::error::invalid;
use oseen_numerics::{Monitor, Result, abort, parallel};
use oseen_revolution::scan::{self, Annulus};
use oseen_revolution::transition::schedule;
use std::collections::HashMap;

/// The positions outside the bodies, or those in their hole.
struct Side {
    is_outside: bool,
    /// The electron that passes nearest to the bodies, and its distance from the axis.
    light: Light,
    nearest: f64,
    /// The distinct distances, each with the indices of its positions.
    distances: Vec<(f64, Vec<usize>)>,
}

impl Side {
    fn both(energy: f64, &Annulus { centre, radii, .. }: &Annulus, positions: &[[f64; 2]]) -> Vec<Self> {
        let side = |is_outside: bool| {
            let (mut distances, mut places) = (Vec::<(f64, Vec<usize>)>::new(), HashMap::new());
            for (index, [x, y]) in positions.iter().enumerate() {
                let distance = (x - centre[0]).hypot(y - centre[1]);
                if (distance > radii[1]) == is_outside {
                    // The two halves of a symmetric grid differ in their last bits.
                    let place = *places.entry(distance.to_bits() >> 8).or_insert(distances.len());
                    distances.resize(distances.len().max(place + 1), (distance, Vec::new()));
                    distances[place].1.push(index);
                }
            }
            let nearest = distances.iter().map(|it| it.0).reduce(if is_outside { f64::min } else { f64::max })?;
            Some(Self {
                is_outside,
                light: Light::Electron { energy, position: [centre[0] + nearest, centre[1]] },
                nearest,
                distances,
            })
        };
        [true, false].into_iter().filter_map(side).collect()
    }

    /// Writes its positions' powers, from those of each order at the nearest one.
    fn fill(&self, q: f64, by_order: &[[f64; 2]], powers: &mut [[f64; 2]]) {
        let logarithms = |distance: f64| {
            (if self.is_outside { log_modified_k } else { log_modified_i })(q * distance, by_order.len() - 1)
        };
        let nearest = logarithms(self.nearest);
        for (distance, indices) in &self.distances {
            abort::poll();
            let shares =
                logarithms(*distance).into_iter().zip(&nearest).map(|(own, nearest)| (2.0 * (own - nearest)).exp());
            let sums =
                shares.zip(by_order).fold([0.0; 2], |sums, (share, own)| [0, 1].map(|i| sums[i] + share * own[i]));
            indices.iter().for_each(|&index| powers[index] = sums);
        }
    }
}

/// q, at the wavelength of that index.
fn decay(problem: &Problem, energy: f64, sample: usize) -> f64 {
    let speed = problem.medium[sample] * electron_speed(energy);
    problem.wavenumber(sample) / (speed * lorentz_factor(speed))
}

fn aloof(request: &Request, &Annulus { centre, radii, least_radius }: &Annulus) -> Result<Aloof> {
    request.aloof(least_radius, &|[x, y]| {
        let distance = (x - centre[0]).hypot(y - centre[1]);
        (distance - radii[1]).max(radii[0] - distance)
    })
}

/// By Mie's series.
fn of_sphere(request: &mut Request, radius: f64, monitor: &dyn Monitor) -> Result<(Aloof, Maps)> {
    let (energy, centre) = (request.energy(), request.problem.particles[0].centre);
    let annulus = Annulus { centre: [centre[0], centre[1]], radii: [0.0, radius], least_radius: radius };
    let aloof = aloof(request, &annulus)?;
    let side = Side::both(energy, &annulus, &aloof.positions).swap_remove(0);
    request.problem.light = side.light.clone();
    let (problem, mut answers) = (&request.problem, Vec::new());
    let line = |&sample: &usize| {
        let ((by_order, residual), mut powers) =
            (series::orders(problem, sample)?, vec![[0.0; 2]; aloof.positions.len()]);
        side.fill(decay(problem, energy, sample), &by_order, &mut powers);
        Ok(Map { powers, convergence: Convergence::SMOOTH, residual }.line(residual))
    };
    for batch in Vec::from_iter(0..problem.wavelengths.len()).chunks(16) {
        answers.extend(parallel::try_map(batch, line)?);
        monitor.progress(answers.len() as f64 / problem.wavelengths.len() as f64);
    }
    Ok((aloof, Maps { refined: Refined { answers, too_large: None }, work: Work::default() }))
}

/// The inner error says why the particles have no such axis.
pub(super) fn solve(request: &mut Request, monitor: &dyn Monitor) -> Result<Result<(Aloof, Maps)>> {
    let (energy, problem) = (request.energy(), &request.problem);
    let Some(bodies) = placed_bodies(problem) else {
        return match Layered::new(problem, 0).filter(|_| request.is_series).map(|it| it.radius()) {
            Some(radius) => of_sphere(request, radius, monitor).map(Ok),
            None => Ok(Err(invalid("the particles are no bodies of revolution"))),
        };
    };
    if bodies.iter().flat_map(|body| &body.parts).flat_map(|part| &part.fillings).any(|it| it.material.is_none()) {
        return Ok(Err(invalid("a particle has a perfect conductor")));
    }
    let lit =
        |light: &Light| oseen_revolution::problem::Problem { light: light.clone(), ..problem.revolved(bodies.clone()) };
    let annulus = match scan::annulus(&lit(&problem.light))? {
        Ok(annulus) => annulus,
        Err(fault) => return Ok(Err(fault)),
    };
    let aloof = aloof(request, &annulus)?;
    let sides: Vec<_> =
        Side::both(energy, &annulus, &aloof.positions).into_iter().map(|it| (lit(&it.light), it)).collect();
    let solver = |level: Level, open: &[usize], _: &dyn Monitor| {
        let empty =
            |_| Map { powers: vec![[0.0; 2]; aloof.positions.len()], convergence: Convergence::SMOOTH, residual: 0.0 };
        let (mut maps, mut work): (Vec<_>, _) = (open.iter().map(empty).collect(), Work::default());
        for (nearest, side) in &sides {
            let (found, effort) = scan::orders(nearest, level, open)?;
            for (sample, orders) in found {
                let map = &mut maps[open.partition_point(|&other| other < sample)];
                side.fill(decay(problem, energy, sample), &orders.powers, &mut map.powers);
                (map.convergence, map.residual) = (orders.convergence, map.residual.max(orders.residual));
            }
            work = work.and(effort.into());
        }
        Ok((maps, work))
    };
    let maps = refined(problem, &schedule(&sides[0].0), &solver, monitor)?;
    Ok(Ok((aloof, maps)))
}
