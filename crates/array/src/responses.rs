//! The transition matrices of the particles, from their finite elements.

use crate::basis::{Basis, Expansion};
use crate::coupling::between;
use crate::layout::{Kind, Layout};
use crate::plan::Plan;
use oseen_adapt::control::Level;
use oseen_fem::accuracy::Excess;
use oseen_fem::job::Job;
use oseen_fem::problem::{self as fem, Geometry};
use oseen_fem::transition::{self, SphericalWaves, Task, Transition};
use oseen_geometry::Shape;
use oseen_mesh::Vec3;
use oseen_multipole::waves::{ScaledWaves, SphericalWave};
use oseen_numerics::dense::Mat;
use oseen_numerics::legendre::Legendre;
use oseen_numerics::{Complex64, Monitor, Result};
use oseen_stack::powers::Solved;
use std::collections::BTreeMap;

/// A sphere answers all orders m alike, so only the waves with these electric walls and m = 1 are solved.
const SPHERE_WALLS: [usize; 2] = [1, 5];

/// The waves of one job, on one kind of particle.
struct IncidentWaves {
    kind: usize,
    waves: SphericalWaves,
}

/// The jobs that a plan still needs, each with the number of its incident waves.
pub struct Work {
    incidences: Vec<IncidentWaves>,
    pub jobs: Vec<(usize, Job)>,
}

pub struct Responses {
    /// Each kind of particle, alone in the host.
    pub problems: Vec<fem::Problem>,
    /// By order, kind, electric walls and wavelength, each with the residual of its sweep.
    known: BTreeMap<[usize; 4], (Transition, f64)>,
}

fn alone(layout: &Layout, kind: &Kind) -> fem::Problem {
    let (problem, semi_axes, axes) =
        (layout.problem, kind.semi_axes, [0, 1, 2].map(|i| Vec3([0, 1, 2].map(|j| f64::from(i == j)))));
    let shape = if kind.is_sphere() { Shape::Sphere { radius: kind.radius() } } else { Shape::Ellipsoid { semi_axes } };
    // The host's permeability moves into its index.
    let scaled = |values: &[Complex64], power: i32| {
        values.iter().enumerate().map(|(sample, value)| value * layout.medium(sample)[1].powi(power)).collect()
    };
    let material = problem.materials[kind.material].as_ref();
    let materials = vec![material.map(|it| fem::Material { eps: scaled(&it.eps, 1), mu: scaled(&it.mu, -1) })];
    let sweep = problem.method.sweep;
    fem::Problem::unlit(
        problem.wavelengths.clone(),
        (0..problem.wavelengths.len()).map(|sample| layout.index(sample)).collect(),
        vec![fem::Kind { geometry: Geometry::Layered { shape, radii: vec![shape.inner_radius()] }, materials }],
        vec![fem::Particle { kind: 0, centre: Vec3::default(), axes }],
        problem.tolerance,
        fem::Method { mesh_size: problem.method.mesh_size, sweep, ..Default::default() },
    )
}

fn incidences(layout: &Layout, plan: &Plan, kind: usize, basis: &Basis) -> Vec<IncidentWaves> {
    let incident = |walls: usize, waves: Vec<SphericalWave>, combinations: Option<Mat<f64>>| {
        let weights = waves.iter().map(|wave| plan.weight(layout, kind, wave.l)).collect();
        let scaled = ScaledWaves { legendre: Legendre::new(basis.degree), ..basis.scaled };
        IncidentWaves { kind, waves: SphericalWaves { walls, waves, weights, scaled, combinations } }
    };
    if layout.kinds[kind].is_sphere() {
        let first_order =
            |walls| SphericalWave::all(basis.degree, walls).into_iter().filter(|wave| wave.m == 1).collect();
        return SPHERE_WALLS.map(|walls| incident(walls, first_order(walls), None)).into();
    }
    let families = basis.families.iter();
    families
        .map(|it| incident(it.walls, it.waves[..it.count].to_vec(), it.fit.as_ref().map(|fit| fit.combinations())))
        .collect()
}

impl Responses {
    pub fn new(layout: &Layout) -> Self {
        Self { problems: layout.kinds.iter().map(|kind| alone(layout, kind)).collect(), known: BTreeMap::new() }
    }

    /// Forgets all but those of some orders.
    pub fn keep(&mut self, orders: &[usize]) {
        self.known.retain(|key, _| orders.contains(&key[0]));
    }

    /// What is missing at some wavelengths, or else what a job would need beyond a limit.
    pub fn work(
        &self,
        layout: &Layout,
        plan: &Plan,
        bases: &[Basis],
        samples: &[usize],
        memory_limit: f64,
    ) -> Result<std::result::Result<Work, Excess>> {
        let incidences: Vec<_> =
            bases.iter().enumerate().flat_map(|(kind, basis)| incidences(layout, plan, kind, basis)).collect();
        let mut all = Vec::new();
        for order in plan.orders() {
            for (number, it) in incidences.iter().enumerate() {
                if !self.known.contains_key(&[order, it.kind, it.waves.walls, samples[0]]) {
                    let (problem, level) = (&self.problems[it.kind], Level { order, ..plan.level });
                    match transition::jobs(problem, &it.waves, level, samples, plan.sweep_tolerance, memory_limit)? {
                        Ok(jobs) => all.extend(jobs.into_iter().map(|job| (number, job))),
                        Err(excess) => return Ok(Err(excess)),
                    }
                }
            }
        }
        Ok(Ok(Work { incidences, jobs: all }))
    }

    /// Runs the jobs, `at_once` side by side, and counts their work in `solved`.
    pub fn run(&mut self, work: &Work, at_once: usize, solved: &mut Solved, monitor: &dyn Monitor) -> Result<()> {
        let task = |(number, job): &(usize, Job)| {
            let IncidentWaves { kind, waves } = &work.incidences[*number];
            Task { problem: &self.problems[*kind], waves, job: job.clone() }
        };
        let swept = transition::run(&work.jobs.iter().map(task).collect::<Vec<_>>(), at_once, monitor)?;
        for ((number, job), swept) in work.jobs.iter().zip(swept) {
            let IncidentWaves { kind, waves: SphericalWaves { walls, .. } } = work.incidences[*number];
            self.known.extend(job.samples.iter().map(|&sample| [job.order, kind, walls, sample]).zip(swept.found));
            solved.factorizations += swept.factorizations;
            solved.iterations += swept.iterations;
        }
        Ok(())
    }

    /// Of one family in its basis at a wavelength, for each of some orders; and the residual of the first.
    pub fn of(&self, kind: usize, sample: usize, expansion: &Expansion, orders: [usize; 3]) -> ([Transition; 3], f64) {
        let (family, conversion) = (expansion.family, expansion.conversion().map(|it| it.transpose().to_owned()));
        let known = |order: usize, walls: usize| &self.known[&[order, kind, walls, sample]];
        let matrix = |order: usize, part: fn(&Transition) -> &Mat<Complex64>| {
            if conversion.is_some() {
                return between(conversion.as_ref(), part(&known(order, family.walls).0), conversion.as_ref());
            }
            let mut diagonal = Mat::zeros(family.count, family.count);
            for (index, &wave) in family.waves.iter().enumerate() {
                let solved = SphericalWave { m: 1, is_sine: wave.is_magnetic, ..wave };
                diagonal[(index, index)] = part(&known(order, solved.electric_walls()).0)[(wave.l - 1, wave.l - 1)];
            }
            diagonal
        };
        let transition =
            |order| Transition { reaction: matrix(order, |it| &it.reaction), loss: matrix(order, |it| &it.loss) };
        let solved = if conversion.is_some() { &[family.walls][..] } else { &SPHERE_WALLS };
        (orders.map(transition), solved.iter().map(|&walls| known(orders[0], walls).1).fold(0.0, f64::max))
    }
}
