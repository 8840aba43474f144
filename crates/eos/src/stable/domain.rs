//! One grid with its matter, its walls and its dipoles.

use super::closure::Closure;
use super::filling::Fillings;
use super::layout::Plan;
use super::matter::Matter;
use super::moments::{Condenser, Gatherer};
use super::nodes::{Nodes, Reading, WallNodes, WallValues};
use super::schedule::lit;
use super::timing::{Clock, Family};
use super::walls::Walls;
use super::yee::{Grid, Lattice};
use crate::problem::Problem;
use crate::source::{Emitter, Source};
use oseen_geometry::Vec3;
use oseen_numerics::Result;

/// A node of the walls, for the incident field.
struct Inlet {
    normal: usize,
    slots: [usize; 2],
    /// In space.
    position: Vec3,
    readings: [Reading; 2],
}

pub struct Domain {
    pub plan: Plan,
    clock: Clock,
    pub grid: Grid,
    /// Electric and magnetic.
    pub matter: [Matter; 2],
    walls: Walls,
    pub wall_nodes: WallNodes,
    inlets: Vec<Inlet>,
    /// The times between which the pulse is on the grid.
    pub lit: [f64; 2],
    /// The entries that a dipole on the grid drives: component, entry, and the polarisation for a pulse of 1.
    driven: Vec<(usize, usize, f64)>,
    pub near_nodes: Nodes,
    pub far_nodes: Nodes,
    pub condenser: Condenser,
    /// For each family that responds.
    pub gatherers: Vec<Gatherer>,
    closure: Closure,
    /// U of the particles, at the start and at the end of this coarse step.
    pub retarded: [WallValues; 2],
    drive: WallValues,
    /// A bound on the energy that has come in through the walls, and the root of one on a dipole's work.
    inflow: f64,
    dipole_work: f64,
}

impl Domain {
    pub fn new(problem: &Problem, plan: Plan, clock: Clock) -> Result<Self> {
        let (lattice, frame) = (Lattice::new(plan.cells, problem.cell_size), plan.walls.frame);
        let matter = |family| -> Result<Matter> {
            let fillings = Fillings::new(problem, &plan, &lattice, family)?;
            Ok(Matter::new(problem, &plan.walls.frame, lattice, family, &fillings, plan.families.contains(&family)))
        };
        let matter = [matter(Family::Electric)?, matter(Family::Magnetic)?];
        let wall_nodes = WallNodes::new(plan.near.walls, plan.walls.halves);
        let inlet = |node| Inlet {
            slots: wall_nodes.slots(node),
            position: frame.point_out(wall_nodes.position(node)),
            readings: wall_nodes.readings(node).map(|Reading { of_electric, of_magnetic }| Reading {
                of_electric: frame.turn_out(of_electric),
                of_magnetic: frame.turn_out(of_magnetic),
            }),
            normal: node.normal,
        };
        let mut driven = Vec::new();
        if let (Emitter::Dipole { position, orientation }, true) = (problem.source.emitter, plan.holds_dipole()) {
            let density = frame.turn_in(orientation) * problem.cell_size.powi(-3);
            for component in 0..3 {
                let around = lattice.around(component, frame.point_in(position));
                driven.extend(around.map(|(entry, weight)| (component, entry, weight * density[component])));
            }
        }
        let [near_nodes, far_nodes] =
            [plan.near, plan.far].map(|counts| Nodes::new(counts.sources, plan.sources.halves));
        Ok(Self {
            clock,
            grid: Grid::new(lattice, clock.step),
            walls: Walls::new(&lattice, &wall_nodes),
            inlets: wall_nodes.all().map(inlet).collect(),
            lit: lit(&plan, &problem.source),
            driven,
            condenser: Condenser::new(&near_nodes, &far_nodes),
            gatherers: matter[..plan.families.len()].iter().map(|own| Gatherer::new(&own.edges, &near_nodes)).collect(),
            closure: Closure::new(&plan, &near_nodes, &wall_nodes, clock),
            retarded: [wall_nodes.zeros(), wall_nodes.zeros()],
            drive: wall_nodes.zeros(),
            inflow: 0.0,
            dipole_work: 0.0,
            plan,
            matter,
            wall_nodes,
            near_nodes,
            far_nodes,
        })
    }

    /// U in the middle of a step: the particles' part, and the source's.
    fn set_drive(&mut self, source: &Source, time: f64, phase: usize) {
        let share = (phase as f64 + 0.5) / self.clock.every as f64;
        for (normal, drive) in self.drive.iter_mut().enumerate() {
            let ends = self.retarded[0][normal].iter().zip(&self.retarded[1][normal]);
            drive.iter_mut().zip(ends).for_each(|(value, (start, end))| *value = start + share * (end - start));
        }
        if time > self.lit[1] {
            return;
        }
        let mut largest: f64 = 0.0;
        for Inlet { normal, slots, position, readings } in &self.inlets {
            let [electric, magnetic] = source.field(*position, time);
            for (&slot, reading) in slots.iter().zip(readings) {
                let value = reading.of_electric.dot(electric) + reading.of_magnetic.dot(magnetic);
                self.drive[*normal][slot] += value;
                largest = largest.max(value * value);
            }
        }
        let Vec3([x, y, z]) = self.plan.walls.halves;
        self.inflow += largest * self.clock.step * 8.0 * (x * y + y * z + z * x);
    }

    /// One step from `time`, the `phase`th of its coarse step. Returns the energy within the particles.
    pub fn advance(&mut self, source: &Source, time: f64, phase: usize) -> f64 {
        let clock = self.clock;
        self.grid.advance(Family::Magnetic);
        let magnetic = self.matter[1].respond(&mut self.grid.magnetic, clock, phase);
        self.set_drive(source, time + clock.step / 2.0, phase);
        self.walls.open(&mut self.grid, &self.drive);
        self.grid.advance(Family::Electric);
        self.walls.close(&mut self.grid);
        if !self.driven.is_empty() {
            let change = source.pulse.at(time + clock.step)[0] - source.pulse.at(time)[0];
            for &(component, entry, density) in &self.driven {
                self.grid.electric[component][entry] -= density * change;
            }
            self.dipole_work += change.abs() * self.grid.lattice.cell_size.powf(-1.5);
        }
        magnetic + self.matter[0].respond(&mut self.grid.electric, clock, phase)
    }

    /// Ends coarse step `tick`, and finds the grid's own part of U at the end of the next.
    /// Returns each family's new coefficients.
    pub fn end_coarse_step(&mut self, tick: usize) -> Vec<Vec<f64>> {
        let mut coefficients = Vec::new();
        for (matter, gatherer) in self.matter.iter_mut().zip(&mut self.gatherers) {
            gatherer.gather(&matter.edges, &matter.smoothed[0]);
            matter.turn();
            let moments = gatherer.sharpened(self.clock);
            self.closure.store(matter.edges.family, tick, &moments);
            coefficients.push(moments);
        }
        self.retarded.swap(0, 1);
        self.closure.read(&self.wall_nodes, tick + 1, &mut self.retarded[1]);
        coefficients
    }

    /// No passive grid holds much more energy than this, over its least εμ.
    pub fn supplied(&self) -> f64 {
        self.inflow + self.dipole_work * self.dipole_work
    }
}
