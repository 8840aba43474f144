//! All grids, and the light that passes between them.

use super::domain::Domain;
use super::layout::Plan;
use super::link::Links;
use super::memory::Ranges;
use super::observers::Observers;
use super::retarded::History;
use super::timing::Clock;
use super::watch::Look;
use super::yee::Grid;
use crate::problem::Problem;
use oseen_geometry::Vec3;
use oseen_numerics::{Result, parallel};

/// What changes more slowly than this share of the highest wavenumber counts as static.
const SLOWEST: f64 = 0.1;

/// The past of one grid's dipoles, as far as others need it.
struct Sender {
    plan: Plan,
    /// On few nodes for other grids, and on all for probes and snapshots.
    for_links: Option<History>,
    for_points: Option<History>,
}

/// What a grid saw after one step.
struct Glance {
    energy: f64,
    probes: Vec<Vec3>,
    pixels: Option<Vec<Vec3>>,
}

pub struct Scene<'a> {
    problem: &'a Problem,
    clock: Clock,
    pub domains: Vec<Domain>,
    senders: Vec<Sender>,
    /// For each grid, if there are several.
    links: Vec<Links>,
}

pub fn ranges(plan: &Plan, plans: &[Plan], observers: &Observers) -> Ranges {
    let to_grid = |other: &Plan| plan.sources.farthest(other.walls.frame.centre) + other.walls.halves.length();
    Ranges {
        links: plans.iter().map(to_grid).reduce(f64::max).filter(|_| plans.len() > 1),
        points: [&observers.probes, &observers.pixels]
            .iter()
            .filter_map(|points| points.farthest(plan))
            .reduce(f64::max),
    }
}

fn histories(senders: &[Sender], choose: fn(&Sender) -> &Option<History>) -> Vec<(&Plan, &History)> {
    senders.iter().filter_map(|sender| Some((&sender.plan, choose(sender).as_ref()?))).collect()
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem, plans: Vec<Plan>, ranges: &[Ranges], clock: Clock) -> Result<Self> {
        let domains = parallel::try_map(plans.clone(), |plan| Domain::new(problem, plan, clock))?;
        let linked = domains.iter().enumerate().filter(|_| plans.len() > 1);
        let links = linked.map(|(own, domain)| Links::new(&plans, own, &domain.wall_nodes, clock)).collect();
        let sender = |((plan, domain), ranges): ((Plan, &Domain), &Ranges)| Sender {
            for_links: ranges.links.map(|range| History::new(domain.far_nodes.points(), &plan.families, range, clock)),
            for_points: ranges
                .points
                .map(|range| History::new(domain.near_nodes.points(), &plan.families, range, clock)),
            plan,
        };
        let senders = plans.into_iter().zip(&domains).zip(ranges).map(sender).collect();
        Ok(Self { problem, clock, domains, senders, links })
    }

    /// Takes coarse step `tick`, which starts at `time`. Appends the energy within the particles at each step.
    pub fn advance(&mut self, tick: usize, time: f64, observers: &mut Observers, energy: &mut Vec<f64>) {
        let (clock, source, seen) = (self.clock, &self.problem.source, &*observers);
        let first = (tick - 1) * clock.every + 1;
        let grids = self.domains.iter_mut().zip(&mut self.senders).enumerate();
        let glances = parallel::map(grids, |(grid, (domain, sender))| {
            let step = |phase: usize| Glance {
                energy: domain.advance(source, time + phase as f64 * clock.step, phase),
                probes: seen.probes.read_grid(grid, domain),
                pixels: seen.moments.contains(&(first + phase)).then(|| seen.pixels.read_grid(grid, domain)),
            };
            let glances: Vec<Glance> = (0..clock.every).map(step).collect();
            for (family, moments) in domain.end_coarse_step(tick).iter().enumerate() {
                sender.for_points.iter_mut().for_each(|history| history.store(family, tick, moments));
                sender
                    .for_links
                    .iter_mut()
                    .for_each(|history| history.store(family, tick, &domain.condenser.apply(moments)));
            }
            glances
        });
        energy.resize(first + clock.every, 0.0);
        for (grid, glances) in glances.into_iter().enumerate() {
            for (step, glance) in (first..).zip(glances) {
                energy[step] += glance.energy;
                observers.record(grid, glance.probes);
                glance.pixels.iter().for_each(|fields| observers.expose(grid, step, fields));
            }
        }
        let linked = histories(&self.senders, |sender| &sender.for_links);
        parallel::map(self.links.iter_mut().zip(&mut self.domains), |(links, domain)| {
            links.add(&domain.plan, &linked, tick + 1, &mut domain.retarded[1]);
        });
        observers.listen(&histories(&self.senders, |sender| &sender.for_points), tick);
    }

    /// `within` is the energy within the particles, and `wavenumber` the highest of the pulse.
    pub fn look(&self, time: f64, within: f64, wavenumber: f64) -> Look {
        let total = |of: fn(&Grid) -> f64| self.domains.iter().map(|domain| of(&domain.grid)).sum::<f64>();
        // The least εμ is at least the square of the Courant number.
        let supplied = self.domains.iter().map(|domain| domain.supplied() / domain.grid.courant.powi(2)).sum();
        // Even an oscillation of one cell's size has an H of about k · cell · E, and ∇×E is k H.
        let moving = total(Grid::stirring) / ((SLOWEST * wavenumber).powi(2) * self.problem.cell_size).powi(2);
        Look { time, energy: total(Grid::energy) + within, moving, supplied }
    }

    /// The largest beta ρ / alpha so far, if there is a nonlinear current.
    pub fn depletion(&self) -> Option<f64> {
        self.domains.iter().filter_map(|domain| Some(domain.matter[0].charge.as_ref()?.depletion)).reduce(f64::max)
    }

    /// The largest nonlinear polarisation so far, over ε E.
    pub fn nonlinearity(&self) -> f64 {
        self.domains.iter().filter_map(|domain| Some(domain.matter[0].nonlinear.as_ref()?.strength)).fold(0.0, f64::max)
    }
}
