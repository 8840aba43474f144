//! The T-matrix of a built-in shape, a mesh or a group of particles, from their finite elements in three dimensions.
//!
//! Each symmetry class of real waves is one sweep of [`oseen_fem::transition`], and one block of T. The Green's function is
//! `i k` times the sum of each outgoing wave with its regular one, so T is `i k` times the reaction.

use super::{Demand, Graded, Source, compared_orders};
use crate::reply::Work;
use oseen_adapt::control::{Level, Schedule};
use oseen_adapt::estimate::Convergence;
use oseen_fem::accuracy::{Excess, GAINS};
use oseen_fem::problem::Problem;
use oseen_fem::transition::{self, Scatterer, SphericalWaves, Task, Transition};
use oseen_geometry::mirrors::subsets;
use oseen_multipole::tmatrix::{Block, TMatrix, WaveMatrix};
use oseen_numerics::dense::Mat;
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Monitor, Result};
use std::collections::BTreeMap;

pub const HIGHEST_DEGREE: usize = 14;
const HIGHEST_ORDER: usize = 9;
/// At the sharp edge of a metal, further orders and meshes gain little.
const HIGHEST_AT_EDGE: usize = 7;
/// The least k r. The round-off is `1e-13 / (k r)^2`, since the mass matrix is added to the stiffness.
const SMALLEST: f64 = 1e-5;

pub fn schedule(problem: &Problem, whole: &Scatterer) -> Schedule {
    let (method, has_edge) = (problem.method, whole.has_metal_edge());
    let highest = method.order.unwrap_or(if has_edge { HIGHEST_AT_EDGE } else { HIGHEST_ORDER });
    let gains =
        if method.mesh_size.is_none() && !has_edge && !whole.is_imported() { GAINS.to_vec() } else { Vec::new() };
    Schedule { gains, ..Schedule::of_orders(method.order.unwrap_or(highest - 2), highest) }
}

/// The first that has an estimate. It refuses particles that are too small.
pub fn first_level(problem: &Problem, whole: &Scatterer) -> Result<Level> {
    let size = problem.wavenumbers().fold(f64::MAX, f64::min) * whole.least_radius();
    if size < SMALLEST {
        return Err(invalid(format!(
            "a particle is too small for its longest wavelength: k r is {size:.1e}, but must be at least {SMALLEST:e}. Check \
             that sizes and wavelengths are in nanometres, or use polarizability."
        )));
    }
    // Each order gains about one digit. An imported mesh may be so fine that the lowest are the only ones that fit.
    let by_tolerance =
        ((0.9 - problem.tolerance.log10()).ceil() as usize).min(schedule(problem, whole).highest_order).max(4);
    Ok(Level {
        refinement: 0,
        order: problem.method.order.unwrap_or(if whole.is_imported() { 3 } else { by_tolerance }),
    })
}

pub struct Elements {
    alone: Problem,
    /// Of the sphere that holds it, and of the largest within its thinnest particle.
    radii: [f64; 2],
    mirrors: usize,
    /// By wavelength.
    convergence: Vec<Convergence>,
    schedule: Schedule,
    level: Level,
    classes: Vec<SphericalWaves>,
    /// By order, class and wavelength, each with the residual of its sweep.
    known: BTreeMap<[usize; 3], (Transition, f64)>,
}

impl Elements {
    pub fn new(alone: Problem) -> Result<Self> {
        let whole = Scatterer::new(&alone)?;
        Ok(Self {
            radii: [whole.radius(), whole.least_radius()],
            mirrors: whole.mirrors(),
            convergence: (0..alone.wavelengths.len()).map(|sample| whole.convergence(sample)).collect(),
            schedule: schedule(&alone, &whole),
            level: first_level(&alone, &whole)?,
            classes: Vec::new(),
            known: BTreeMap::new(),
            alone,
        })
    }

    fn matrix(&self, order: usize, sample: usize) -> TMatrix {
        let k = self.alone.wavenumber(sample);
        let of = |factor: Complex64, part: fn(&Transition) -> &Mat<Complex64>| {
            let block = |class: &SphericalWaves| {
                let entries = part(&self.known[&[order, class.walls, sample]].0);
                let scales: Vec<f64> = class.waves.iter().map(|&wave| class.scaled.scale(wave, k)).collect();
                Block::of_real_waves(&class.waves, &|a, b| factor * entries[(a, b)].conj() * (scales[a] * scales[b]))
            };
            WaveMatrix {
                degree: self.classes[0].scaled.legendre.degree,
                blocks: self.classes.iter().map(block).collect(),
            }
        };
        TMatrix { scattering: of(Complex64::I * k, |it| &it.reaction), absorption: of(k.into(), |it| &it.loss) }
    }
}

impl Source for Elements {
    fn highest_degree(&self) -> usize {
        HIGHEST_DEGREE
    }

    fn prepare(&mut self, demand: &Demand, monitor: &dyn Monitor) -> Result<Work> {
        if self.classes.first().is_none_or(|class| class.scaled.legendre.degree != demand.degree) {
            let size = self.alone.wavenumbers().fold(0.0, f64::max) * self.radii[0];
            let weights: Vec<f64> = (1..=demand.degree).map(|l| demand.weight(l, size)).collect();
            let class =
                |walls: usize| SphericalWaves::of_parity(&self.alone, [self.mirrors, walls], self.radii[0], &weights);
            self.classes = subsets(self.mirrors).map(class).filter(|it| !it.waves.is_empty()).collect();
            self.known.clear();
        }
        let (orders, Demand { samples, memory_limit, .. }) = (compared_orders(self.level.order), *demand);
        self.known.retain(|key, _| orders.contains(&key[0]));
        let kept = 96.0 * (samples.len() * self.classes.iter().map(|it| it.waves.len().pow(2)).sum::<usize>()) as f64;
        let refusal = |excess: Excess| {
            let remedy = "Check that sizes are in nanometres, use fewer wavelengths or a looser tolerance";
            excess.beside(kept).refusal("T-matrix", remedy, memory_limit)
        };
        let (mut tasks, problem) = (Vec::new(), &self.alone);
        for (order, waves) in orders.into_iter().flat_map(|order| self.classes.iter().map(move |it| (order, it))) {
            if !self.known.contains_key(&[order, waves.walls, samples[0]]) {
                let level = Level { order, ..self.level };
                let own = transition::jobs(problem, waves, level, samples, demand.tolerance, memory_limit - kept)?;
                tasks.extend(own.map_err(refusal)?.into_iter().map(|job| Task { problem, waves, job }));
            }
        }
        let (swept, mut work) =
            (transition::run(&tasks, transition::at_once(&tasks, memory_limit - kept), monitor)?, Work::default());
        for (Task { waves, job, .. }, swept) in tasks.iter().zip(swept) {
            work = work.and(Work { order: job.order.min(self.level.order), ..Work::of_job(job, &swept) });
            self.known
                .extend(job.samples.iter().map(|&sample| [job.order, waves.electric_walls(), sample]).zip(swept.found));
        }
        Ok(work)
    }

    fn graded(&self, sample: usize) -> Result<Graded> {
        let size = self.alone.wavenumber(sample) * self.radii[1];
        let residuals = self.classes.iter().map(|class| self.known[&[self.level.order, class.walls, sample]].1);
        Ok(Graded {
            matrices: compared_orders(self.level.order).map(|order| self.matrix(order, sample)).into(),
            convergence: if self.level.order < 3 { Convergence::ERRATIC } else { self.convergence[sample] },
            residual: residuals.fold(0.0, f64::max) + 1e-13 / (size * size),
        })
    }

    fn refine(&mut self, excess: f64) -> bool {
        let Some(next) = self.schedule.after(self.level, excess) else { return false };
        if next.refinement != self.level.refinement {
            self.known.clear();
        }
        self.level = next;
        true
    }
}
