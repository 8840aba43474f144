//! Which particles share a grid, and how many cells and nodes each grid has.

use super::timing::{Clock, Family};
use crate::problem::Problem;
use crate::source::Emitter;
use oseen_geometry::{OrientedBox, Placement, Vec3};
use std::f64::consts::PI;

/// In cells, from the box of the sources to the walls.
const LEAST_GAP: usize = 4;
/// Of the nodes, over the distance from sources to walls. Their spurious near field falls as exp(−2π / this).
const NODE_SPACING: f64 = 0.9;
/// The error with which nodes interpolate the shortest wave: for sources and distant grids, and for the incident wave.
const COARSE_ERROR: f64 = 1e-2;
const FINE_ERROR: f64 = 2e-3;
/// Those errors are for cells in which the shortest wave turns by this many radians or more.
const USUAL_TURN: f64 = 0.25;
/// The most steps to a coarse step, and the most radians that the shortest wave may turn in it.
const MOST_EVERY: usize = 4;
const COARSE_TURN: f64 = 0.5;
/// The time that a pair of nodes takes in a sum, over that of a cell in a step.
const PAIR_COST: f64 = 0.6;
/// Grids that foresee each other's field for fewer coarse steps than this are cheaper as one.
const LEAST_FORESIGHT: f64 = 4.0;
/// In gaps. The sum is exact only this far from the nodes, and the grid only this far within its walls.
const NEAR_FIELD: f64 = 2.0;
const WALL_MARGIN: f64 = 0.7;

/// A closed current leaves a polarisation that has no field, but its nodes give about 2e-5 of one. In a good conductor
/// that would feed the current. So the walls forget at this rate, times the lesser of 1 / size and the wavenumber.
const LEAK: f64 = 3e-4;

/// The numbers of nodes along each axis: in the box of the sources, and on the walls.
#[derive(Clone, Copy)]
pub struct Counts {
    pub sources: [usize; 3],
    pub walls: [usize; 3],
}

impl Counts {
    pub fn source_nodes(&self) -> f64 {
        self.sources.iter().map(|&count| count as f64).product()
    }

    pub fn wall_nodes(&self) -> f64 {
        let [x, y, z] = self.walls.map(|count| count as f64);
        2.0 * (x * y + y * z + z * x)
    }
}

/// One grid.
#[derive(Clone)]
pub struct Plan {
    /// The numbers of its particles.
    pub members: Vec<usize>,
    /// How far around a dipole the box of the sources reaches, if the grid holds one.
    dipole_margin: Option<f64>,
    pub sources: OrientedBox,
    pub walls: OrientedBox,
    /// The least distance between the two.
    clearance: f64,
    pub cells: [usize; 3],
    /// For its own walls and for probes.
    pub near: Counts,
    /// For other grids and for the far field.
    pub far: Counts,
    pub families: Vec<Family>,
    /// The rate at which its own walls forget a static polarisation.
    pub leak: f64,
}

impl Plan {
    pub fn holds_dipole(&self) -> bool {
        self.dipole_margin.is_some()
    }

    /// A lower bound on the distance from a source node to the walls. The outermost of n nodes is at cos(2.405/(n + ½)).
    fn nearest_wall(&self) -> f64 {
        let outermost = |axis: usize| self.sources.halves[axis] * (2.4 / (self.near.sources[axis] as f64 + 0.6)).cos();
        (0..3).map(|axis| self.walls.halves[axis] - outermost(axis)).fold(f64::MAX, f64::min)
    }

    /// With the ghost layers.
    pub fn cell_count(&self) -> f64 {
        self.cells.iter().map(|&count| count as f64 + 2.0).product()
    }

    pub fn pairs(&self) -> f64 {
        self.near.source_nodes() * self.near.wall_nodes() * self.families.len() as f64
    }
}

pub struct Layout {
    pub plans: Vec<Plan>,
    pub clock: Clock,
}

struct Planner<'a> {
    problem: &'a Problem,
    step: f64,
    /// The highest wavenumber that must be right.
    wavenumber: f64,
    dipole: Option<Vec3>,
}

impl Planner<'_> {
    /// Nodes on an interval, for fields that come from `distance` away and for waves.
    fn count(&self, half: f64, distance: f64, error: f64) -> usize {
        // Finer cells get more nodes, so that their error stays under the grid's.
        let error = error * (self.wavenumber * self.problem.cell_size / USUAL_TURN).powi(2).clamp(0.01, 1.0);
        // n nodes interpolate exp(ikx) to 2 Jₙ(k half), which is about 2 exp(n (tanh a − a)) / √(2πn tanh a) for cosh a = n / (k half).
        let phase = self.wavenumber * half;
        let is_enough = |&count: &usize| {
            let (n, a) = (count as f64, (count as f64 / phase).acosh());
            2.0 * (n * (a.tanh() - a)).exp() / (2.0 * PI * n * a.tanh()).sqrt() <= error
        };
        let count = (phase.min(1e9) as usize + 1..).take(1000).find(is_enough).unwrap_or(usize::MAX);
        // In the middle they are π half / (n + ½) apart.
        count.max(3).max((PI * half / (NODE_SPACING * distance) - 0.5).ceil() as usize)
    }

    fn counts(&self, sources: &OrientedBox, walls: &OrientedBox, distance: f64, wall_error: f64) -> Counts {
        Counts {
            sources: sources.halves.0.map(|half| self.count(half, distance, COARSE_ERROR)),
            walls: walls.halves.0.map(|half| self.count(half, distance, wall_error)),
        }
    }

    /// The longest coarse step at which the walls know their field one coarse step ahead.
    fn clock(&self, distance: f64) -> Clock {
        let clock = |every| Clock { step: self.step, every };
        let fits = |clock: &Clock| clock.foresight(distance) >= 1.0 && clock.coarse() * self.wavenumber <= COARSE_TURN;
        (1..=MOST_EVERY).rev().map(clock).find(fits).unwrap_or(clock(1))
    }

    /// Whole cells around the members, along the first one's axes and placed evenly about it.
    /// So the faces of a box lie on nodes where they can, which halves the error at its edges.
    fn source_box(&self, members: &[usize], dipole_margin: Option<f64>) -> OrientedBox {
        let (first, cell) = (self.problem.particles[members[0]].extent(), self.problem.cell_size);
        let around_dipole = self.dipole.zip(dipole_margin).map(|(centre, margin)| OrientedBox {
            frame: Placement { centre, ..first.frame },
            halves: Vec3([margin; 3]),
        });
        let boxes: Vec<OrientedBox> =
            members.iter().map(|&member| self.problem.particles[member].extent()).chain(around_dipole).collect();
        let whole = |length: f64| (length / cell - 1e-6).ceil() * cell;
        let [low, high] = [-1.0, 1.0].map(|sign| {
            Vec3([0, 1, 2].map(|axis| {
                let (direction, own) = (first.frame.axes[axis] * sign, whole(2.0 * first.halves[axis]) / 2.0);
                let reach = |other: &OrientedBox| {
                    (other.frame.centre - first.frame.centre).dot(direction) + other.reach(direction)
                };
                sign * (own + whole(boxes.iter().map(reach).fold(own, f64::max) - own))
            }))
        });
        let centre = first.frame.point_out((low + high) * 0.5);
        OrientedBox { frame: Placement { centre, ..first.frame }, halves: (high - low) * 0.5 }
    }

    /// The plan with `gaps` cells from the box of the sources to the walls along each axis.
    fn with_gaps(&self, plan: &Plan, gaps: [usize; 3]) -> Plan {
        let cell = self.problem.cell_size;
        let filled = plan.sources.halves.0.map(|half| (2.0 * half / cell).round());
        let cells = [0, 1, 2].map(|axis| filled[axis] + 2.0 * gaps[axis] as f64);
        let walls = OrientedBox { halves: Vec3(cells) * (cell / 2.0), ..plan.sources };
        let clearance = gaps.into_iter().fold(usize::MAX, usize::min) as f64 * cell;
        let near = self.counts(&plan.sources, &walls, clearance, FINE_ERROR);
        Plan { walls, clearance, cells: cells.map(|count| count as usize), near, ..plan.clone() }
    }

    /// The gap that costs least, widened so that each probe is well within the walls or far from the nodes.
    fn plan(&self, members: Vec<usize>, dipole_margin: Option<f64>) -> Plan {
        let (cell, sources) = (self.problem.cell_size, self.source_box(&members, dipole_margin));
        let layers = members.iter().flat_map(|&member| &self.problem.particles[member].layers);
        let is_magnetic = layers.clone().any(|layer| Family::Magnetic.responds(&layer.material));
        let conducts =
            layers.clone().any(|layer| Family::BOTH.iter().any(|family| family.has_carriers(&layer.material)));
        let leak = if conducts { LEAK * self.wavenumber.min(0.5 / sources.halves.length()) } else { 0.0 };
        let families = Family::BOTH[..1 + usize::from(is_magnetic)].to_vec();
        let none = Counts { sources: [0; 3], walls: [0; 3] };
        let (walls, clearance, cells) = (sources, 0.0, [0; 3]);
        let bare =
            Plan { members, dipole_margin, sources, walls, clearance, cells, near: none, far: none, families, leak };

        let cost =
            |plan: &Plan| plan.cell_count() + PAIR_COST * plan.pairs() / self.clock(plan.nearest_wall()).every as f64;
        let candidates = (LEAST_GAP..100).map(|gap| self.with_gaps(&bare, [gap; 3]));
        let mut cheapest = candidates.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there are gaps");
        let least = cheapest.clearance;
        let mut gaps = Vec3([least; 3]);
        for &probe in self.problem.probes.iter().filter(|&&probe| sources.distance(probe) < NEAR_FIELD * least) {
            gaps = Vec3([0, 1, 2].map(|axis| gaps[axis].max(sources.beyond(probe)[axis] + WALL_MARGIN * least)));
        }
        let widened = self.with_gaps(&bare, gaps.0.map(|gap| (gap / cell - 1e-6).ceil() as usize));
        cheapest.near.walls = widened.near.walls;
        Plan { near: cheapest.near, ..widened }
    }

    /// Takes in a dipole that is too near for the walls' nodes to follow its field.
    fn plan_with_dipole(&self, members: Vec<usize>) -> Plan {
        let plan = self.plan(members, None);
        match self.dipole {
            Some(dipole) if plan.walls.distance(dipole) < NEAR_FIELD * plan.clearance => {
                self.plan(plan.members, Some((NEAR_FIELD - 1.0) * plan.clearance))
            }
            _ => plan,
        }
    }
}

/// The least distance from the sources of either grid to the walls of the other.
pub fn separation(a: &Plan, b: &Plan) -> f64 {
    a.sources.separation(&b.walls).min(b.sources.separation(&a.walls))
}

/// `wavenumber` is the highest that must be right.
pub fn lay_out(problem: &Problem, step: f64, wavenumber: f64) -> Layout {
    let dipole = if let Emitter::Dipole { position, .. } = problem.source.emitter { Some(position) } else { None };
    let planner = Planner { problem, step, wavenumber, dipole };
    let mut plans: Vec<Plan> = (0..problem.particles.len()).map(|one| planner.plan_with_dipole(vec![one])).collect();
    let clock = loop {
        let clock = planner.clock(plans.iter().map(Plan::nearest_wall).fold(f64::MAX, f64::min));
        let are_close = |&(a, b): &(usize, usize)| {
            let distance = separation(&plans[a], &plans[b]);
            clock.foresight(distance) < LEAST_FORESIGHT || distance < plans[a].clearance.max(plans[b].clearance)
        };
        let Some((a, b)) = (0..plans.len()).flat_map(|b| (0..b).map(move |a| (a, b))).find(are_close) else {
            break clock;
        };
        let later = plans.remove(b).members;
        plans[a] = planner.plan_with_dipole([plans[a].members.as_slice(), &later].concat());
    };
    for own in 0..plans.len() {
        let others = plans.iter().enumerate().filter(|&(other, _)| other != own);
        let distance = others.map(|(_, other)| separation(&plans[own], other)).fold(f64::MAX, f64::min);
        let plan = &mut plans[own];
        plan.far = planner.counts(&plan.sources, &plan.walls, plan.clearance.max(distance / NEAR_FIELD), COARSE_ERROR);
    }
    Layout { plans, clock }
}
