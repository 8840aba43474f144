//! The T-matrix of a built-in shape, from its finite elements in three dimensions.
//!
//! Each of the eight symmetry classes of real waves is one sweep of [`oseen_fem::transition`], and one block of T. The
//! Green's function is `i k` times the sum of each outgoing wave with its regular one, so T is `i k` times the reaction.

use super::{Demand, Graded, Source};
use crate::problem::Problem;
use crate::reply::Work;
use crate::sizes::Solid;
use oseen_adapt::control::{Level, Schedule};
use oseen_adapt::estimate::Convergence;
use oseen_fem::accuracy::{Excess, GAINS};
use oseen_fem::problem::{self as fem, PlaneWave};
use oseen_fem::transition::{self, Transition, Waves};
use oseen_geometry::{Placement, Vec3};
use oseen_multipole::tmatrix::{Block, TMatrix, WaveMatrix};
use oseen_multipole::waves::{ScaledWaves, SphericalWave};
use oseen_numerics::dense::{Mat, MatMut};
use oseen_numerics::error::invalid;
use oseen_numerics::legendre::Legendre;
use oseen_numerics::{Complex64, Monitor, Result, parallel};
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

const HIGHEST_DEGREE: usize = 14;
const HIGHEST_ORDER: usize = 9;
/// At the sharp edge of a metal, further orders and meshes gain little.
const HIGHEST_AT_EDGE: usize = 7;
const MOST_JOBS: usize = 24;
/// The least k r. The round-off is `1e-13 / (k r)^2`, since the mass matrix is added to the stiffness.
const SMALLEST: f64 = 1e-5;

/// The waves with one set of electric walls.
struct Class {
    walls: usize,
    waves: Vec<SphericalWave>,
    weights: Vec<f64>,
    scaled: ScaledWaves,
}

impl Waves for Class {
    fn electric_walls(&self) -> usize {
        self.walls
    }

    fn weights(&self) -> &[f64] {
        &self.weights
    }

    fn reach(&self) -> f64 {
        self.scaled.radius
    }

    fn fields(&self, point: Vec3, wavenumbers: &[f64]) -> Vec<(Vec3, Vec3)> {
        self.scaled.fields(&self.waves, point, wavenumbers)
    }

    fn mix(&self, _: MatMut<'_, f64>) {}
}

pub struct Elements {
    /// The particle alone, at the origin.
    alone: fem::Problem,
    solid: Solid,
    wavenumbers: [f64; 2],
    schedule: Schedule,
    level: Level,
    classes: Vec<Class>,
    /// By order, class and wavelength, each with the residual of its sweep.
    known: BTreeMap<[usize; 3], (Transition, f64)>,
}

impl Elements {
    pub fn new(problem: &Problem, kind: &fem::Kind) -> Result<Self> {
        let (solid, method, axes) = (Solid::of(kind)?, problem.method, Placement::AXES);
        let size = problem.least_wavenumber() * (solid.shape.inner_radius() + solid.coating);
        if size < SMALLEST {
            return Err(invalid(format!(
                "the {} is too small for its longest wavelength: k r is {size:.1e}, but must be at least {SMALLEST:e}. \
                 Check that sizes and wavelengths are in nanometres, or use polarizability.",
                solid.shape.name()
            )));
        }
        let alone = fem::Problem {
            wavelengths: problem.wavelengths.clone(),
            medium: problem.medium.clone(),
            kinds: vec![kind.clone()],
            particles: vec![fem::Particle { kind: 0, centre: Vec3::default(), axes }],
            light: fem::Light::Wave(PlaneWave { direction: axes[2], polarization: axes[0] }),
            further_lights: Vec::new(),
            probes: Vec::new(),
            tolerance: problem.tolerance,
            method,
        };
        let is_metal = |it: &Option<fem::Material>| it.as_ref().is_some_and(|it| it.eps.iter().any(|eps| eps.re < 0.0));
        let has_edge = solid.shape.has_sharp_edges() && alone.kinds[0].materials.iter().any(is_metal);
        let highest = method.order.unwrap_or(if has_edge { HIGHEST_AT_EDGE } else { HIGHEST_ORDER });
        // Each order gains about one digit.
        let order =
            method.order.unwrap_or(((0.9 - problem.tolerance.log10()).ceil() as usize).clamp(4, highest.max(4)));
        let gains = if method.mesh_size.is_none() && !has_edge { GAINS.to_vec() } else { Vec::new() };
        Ok(Self {
            alone,
            solid,
            wavenumbers: [problem.least_wavenumber(), problem.largest_wavenumber()],
            schedule: Schedule { gains, ..Schedule::of_orders(method.order.unwrap_or(highest - 2), highest) },
            level: Level { refinement: 0, order },
            classes: Vec::new(),
            known: BTreeMap::new(),
        })
    }

    /// That of the result, and the two that it is compared with. The lowest have too few below them.
    fn orders(&self) -> [usize; 3] {
        [0, 1, 2].map(|step| if self.level.order < 3 { self.level.order + step } else { self.level.order - step })
    }

    fn class(&self, walls: usize, demand: &Demand) -> Class {
        let ([least, largest], radius) = (self.wavenumbers, self.solid.radius());
        let waves = SphericalWave::all(demand.degree, walls);
        let weight = |wave: &SphericalWave| demand.weight(wave.l, radius * largest);
        let scaled =
            ScaledWaves { radius, reference: (least * largest).sqrt(), legendre: Legendre::new(demand.degree) };
        Class { walls, weights: waves.iter().map(weight).collect(), waves, scaled }
    }

    fn matrix(&self, order: usize, sample: usize) -> TMatrix {
        let k = self.alone.wavenumber(sample);
        let of = |factor: Complex64, part: fn(&Transition) -> &Mat<Complex64>| {
            let block = |class: &Class| {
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

/// Counts the progress of one job toward that of all.
struct JobProgress<'a> {
    monitor: &'a dyn Monitor,
    size: usize,
    own: AtomicUsize,
    done: &'a AtomicUsize,
    total: usize,
}

impl Monitor for JobProgress<'_> {
    fn progress(&self, fraction: f64) {
        let now = (fraction * self.size as f64) as usize;
        let step = now.saturating_sub(self.own.fetch_max(now, Ordering::Relaxed));
        self.monitor.progress((self.done.fetch_add(step, Ordering::Relaxed) + step) as f64 / self.total as f64);
    }
}

impl Source for Elements {
    fn highest_degree(&self) -> usize {
        HIGHEST_DEGREE
    }

    fn prepare(&mut self, demand: &Demand, monitor: &dyn Monitor) -> Result<Work> {
        if self.classes.first().is_none_or(|class| class.scaled.legendre.degree != demand.degree) {
            let is_lit =
                |walls: &usize| (0..3).all(|axis| demand.walls[axis].is_none_or(|it| it == (walls >> axis & 1 == 1)));
            self.classes = (0..8)
                .filter(is_lit)
                .map(|walls| self.class(walls, demand))
                .filter(|it| !it.waves.is_empty())
                .collect();
            self.known.clear();
        }
        let (orders, Demand { samples, memory_limit, .. }) = (self.orders(), *demand);
        self.known.retain(|key, _| orders.contains(&key[0]));
        let kept = 96.0 * (samples.len() * self.classes.iter().map(|it| it.waves.len().pow(2)).sum::<usize>()) as f64;
        let refusal = |excess: Excess| {
            let remedy = "Check that sizes are in nanometres, use fewer wavelengths or a looser tolerance";
            excess.beside(kept).refusal("T-matrix", remedy, memory_limit)
        };
        let mut jobs = Vec::new();
        for (order, class) in orders.into_iter().flat_map(|order| self.classes.iter().map(move |it| (order, it))) {
            if !self.known.contains_key(&[order, class.walls, samples[0]]) {
                let level = Level { order, ..self.level };
                let own = transition::jobs(&self.alone, class, level, samples, demand.tolerance, memory_limit - kept)?;
                jobs.extend(own.map_err(refusal)?.into_iter().map(|job| (class, job)));
            }
        }
        let largest = jobs.iter().map(|(_, job)| job.bytes).fold(1.0, f64::max);
        let (done, total) = (AtomicUsize::new(0), jobs.iter().map(|(_, job)| job.unknowns).sum());
        let mut work = Work::default();
        for batch in jobs.chunks((((memory_limit - kept) / largest) as usize).clamp(1, MOST_JOBS)) {
            let alone = &self.alone;
            let swept = parallel::try_map(batch, |(class, job)| {
                let share = JobProgress { monitor, size: job.unknowns, own: AtomicUsize::new(0), done: &done, total };
                transition::run(alone, *class, job, &share)
            })?;
            for ((class, job), swept) in batch.iter().zip(swept) {
                let (factorizations, iterations) = (swept.factorizations, swept.iterations);
                let (unknowns, order, cells) = (job.unknowns, job.order.min(self.level.order), job.cells);
                work = work.and(Work { unknowns, order, cells, factorizations, iterations });
                self.known.extend(job.samples.iter().map(|&sample| [job.order, class.walls, sample]).zip(swept.found));
            }
        }
        Ok(work)
    }

    fn graded(&self, sample: usize) -> Result<Graded> {
        let size = self.alone.wavenumber(sample) * (self.solid.shape.inner_radius() + self.solid.coating);
        let residuals = self.classes.iter().map(|class| self.known[&[self.level.order, class.walls, sample]].1);
        Ok(Graded {
            matrices: self.orders().map(|order| self.matrix(order, sample)).into(),
            convergence: match self.level.order {
                ..3 => Convergence::ERRATIC,
                _ => transition::convergence(&self.alone, sample)?,
            },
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
