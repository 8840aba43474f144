//! The quasinormal modes of solids of any shape, by [`oseen_adapt::poles`]. Each parity under the mirror planes is a sector.
//! All orders share one mesh, and the order is the same in all of its cells.

mod operator;
mod reading;

use crate::dissection;
use crate::layout::Layout;
use crate::operator::Operator;
use crate::problem::Problem;
use crate::scene::Scene;
use crate::space::{Space, blocks};
use crate::tables::TableSet;
use crate::topology::Topology;
use operator::{BoxOperator, Energies};
use oseen_adapt::estimate::Convergence;
use oseen_adapt::poles::endless::{self, Hole, Interface};
use oseen_adapt::poles::modes::Modes;
use oseen_adapt::poles::resonator::{Job, Reading, Resonator, Search, Spectrum};
use oseen_adapt::poles::subspace::{MOST_VECTORS, find_poles};
use oseen_adapt::poles::track::find_modes;
use oseen_fem::accuracy::Excess;
use oseen_fem::symmetry::Parity;
use oseen_geometry::Vec3;
use oseen_geometry::mirrors::{axes, subsets};
use oseen_numerics::sparse::Pattern;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result};
use oseen_revolution::modes::materials::{Continuation, Materials};
use oseen_revolution::scene::{Region, SpectralPoint};
use reading::Reader;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

const ORDERS: [usize; 2] = [2, 7];
/// Complex multiply-adds in one factorisation, past which the order rises no further.
const MOST_WORK: f64 = 3e11;

#[oseen_numerics::wire("ModeRequest")]
#[derive(Deserialize)]
pub struct Request {
    /// Its wavelengths span the band, and serve only to size the mesh. Its light is a plane wave.
    pub problem: Problem,
    pub materials: Materials,
    pub search: Search,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct SolidModes {
    /// The sectors of a mode have a bit for each of the `normals` under whose plane `E(R x) = -R E(x)`.
    pub found: Modes,
    /// Of the mirror planes.
    pub normals: Vec<Vec3>,
}

struct Solids<'a> {
    scene: &'a Scene<'a>,
    search: &'a Search,
    continuation: Continuation<'a>,
    samples: &'a [SpectralPoint],
    topology: Topology,
    /// The pairs of regions that meet, each with whether they do so at a sharp edge.
    contacts: BTreeMap<[Region; 2], bool>,
}

fn contacts(topology: &Topology) -> BTreeMap<[Region; 2], bool> {
    let (sharp, mut all) = (topology.graded.sharp_vertices(), BTreeMap::new());
    let mut around = vec![BTreeSet::new(); topology.mesh().vertices.len()];
    for (cell, &region) in topology.mesh().cells.iter().zip(&topology.regions) {
        cell.vertices.iter().for_each(|&vertex| _ = around[vertex].insert(region));
    }
    for (vertex, regions) in around.iter().enumerate() {
        for pair in regions.iter().flat_map(|&a| regions.range(..a).map(move |&b| [a, b])) {
            *all.entry(pair).or_default() |= sharp.contains(&vertex);
        }
    }
    all
}

/// The mesh whose box holds some of the user's points.
fn topology(scene: &Scene, samples: &[SpectralPoint], search: &Search, points: &[Vec3]) -> Result<Topology> {
    let within: Vec<Vec3> = points.iter().map(|&point| scene.symmetry.frame.point_in(point)).collect();
    Ok(Topology::new(
        scene,
        Layout::new(scene, samples, &within)?.damped(search.window().slope[1]).mesh()?,
        BTreeSet::new(),
    ))
}

impl Solids<'_> {
    fn parity(&self, sector: usize) -> Parity {
        Parity::with_electric_walls(subsets(self.scene.symmetry.mirrors).nth(sector).unwrap_or(0))
    }

    /// The order of elimination, unless the factors would be too large.
    fn pattern(&self, topology: &Topology, orders: &[usize], reading: Reading) -> Result<Pattern> {
        let ([solved, _], limit) = (blocks(topology, orders, self.parity(0)), self.search.memory_limit);
        let (size, pattern) = (solved.last().map_or(0, |block| block.end), dissection::pattern(topology, solved));
        let cells = topology.regions.len() * (12_000 + 200 * (orders[0] + 2).pow(3));
        let bytes = 16.0 * pattern.peak_entries() + 40.0 * (size * MOST_VECTORS) as f64 + cells as f64;
        if bytes > limit && orders[0] <= ORDERS[0] + 2 {
            let remedy = "Check that sizes are in nanometres, use fewer particles, keep probes near them";
            return Err(Excess::Bytes(bytes).refusal("search", remedy, limit));
        } else if bytes > limit {
            return Err(Error::new(Code::TooLarge, Excess::Bytes(bytes).obstacle(limit)));
        } else if pattern.work() > MOST_WORK && orders[0] > ORDERS[0] + 2 && reading == Reading::Properties {
            let message = format!(
                "The next order, with {size} unknowns, would take many minutes. Loosen the tolerance, or round sharp edges."
            );
            return Err(Error::new(Code::TooLarge, message));
        }
        Ok(pattern)
    }
}

impl Resonator for Solids<'_> {
    fn orders(&self) -> [usize; 2] {
        ORDERS
    }

    fn sectors(&self) -> [usize; 2] {
        [1 << self.scene.symmetry.mirrors.count_ones(); 2]
    }

    fn holes(&self) -> Vec<Hole> {
        let of = |region: Region| self.continuation.of(region).into_iter().flatten();
        let of_pair = |(&[a, b], &is_sharp): (&[Region; 2], &bool)| {
            let sharpness = if is_sharp { endless::RIGHT_ANGLE } else { 0.0 };
            of(a).zip(of(b)).map(move |(a, b)| Interface { materials: [a, b], sharpness })
        };
        let materials: Vec<_> = self.contacts.keys().flatten().flat_map(|&region| of(region)).collect();
        endless::holes(&materials, &self.contacts.iter().flat_map(of_pair).collect::<Vec<_>>(), self.search.window())
    }

    fn convergence(&self, k: Complex64) -> Convergence {
        let is_metal = |pair: &[Region; 2]| pair.iter().any(|&it| self.continuation.real_eps(it, k) < 0.0);
        let of = |(pair, &is_sharp): (&[Region; 2], &bool)| match (is_sharp, is_metal(pair)) {
            (true, true) => Convergence::ALGEBRAIC,
            _ => Convergence::MIXED,
        };
        self.contacts.iter().map(of).fold(Convergence::MIXED, Convergence::at_least)
    }

    fn solve(&self, order: usize, jobs: &[Job], reading: Reading) -> Result<Vec<Spectrum>> {
        let (scene, count) = (self.scene, if let Reading::Fields(count) = reading { count } else { 0 });
        let points: Vec<Vec3> = self.search.points[..count].iter().map(|&it| Vec3(it)).collect();
        let wider = (count > 0).then(|| topology(scene, self.samples, self.search, &points)).transpose()?;
        let topology = wider.as_ref().unwrap_or(&self.topology);
        let (orders, mut tables) = (&vec![order; topology.entities.len()], TableSet::default());
        let pattern = &self.pattern(topology, orders, reading)?;
        topology.maps.iter().for_each(|&map| tables.prepare(order + 1, map, topology.mesh().degree));
        let shared = &Space::new(topology, orders, &tables, self.parity(0));
        let (operator, stretched) = (&Operator::new(scene, shared, self.samples), reading::stretched(scene, topology));
        let stretched = Space::new(&stretched, orders, &tables, self.parity(0));
        let reader = Reader::new(scene, shared, Operator::new(scene, &stretched, self.samples), &points)?;
        let energies = &Energies::new(operator, &self.samples[self.samples.len() / 2]);
        let spectrum = |(sector, tiles): &Job| {
            let space = Space::new(topology, orders, &tables, self.parity(*sector));
            let own = BoxOperator::new(operator, space, pattern, &self.continuation, energies);
            let poles = find_poles(&own, tiles, self.search.accuracy())?;
            let candidates = poles.poles.iter().map(|pole| reader.candidate(&own, pole, reading)).collect();
            Ok(Spectrum::new(&poles, own.space.solved, order, candidates))
        };
        jobs.iter().map(spectrum).collect()
    }
}

pub fn resonances(Request { problem, materials, search }: &Request, monitor: &dyn Monitor) -> Result<SolidModes> {
    let scene = &Scene::new(problem)?;
    let samples: &Vec<_> = &(0..scene.problem.wavelengths.len()).map(|index| scene.sample(index)).collect();
    let continuation = Continuation::new(materials, scene.solids.iter().map(|solid| solid.share), scene.sample(0));
    let topology = topology(scene, samples, search, &[])?;
    let solids = Solids { scene, search, continuation, samples, contacts: contacts(&topology), topology };
    // If the first order that has an estimate is too large, none is begun.
    solids.pattern(&solids.topology, &vec![ORDERS[0] + 2; solids.topology.entities.len()], Reading::Nothing)?;
    let (mut found, mirrors) = (find_modes(&solids, search, monitor)?, scene.symmetry.mirrors);
    for sector in found.modes.iter_mut().flat_map(|mode| &mut mode.sectors) {
        let is_odd = |(_, axis): &(usize, usize)| solids.parity(*sector).sign(1 << axis) < 0.0;
        *sector = axes(mirrors).enumerate().filter(is_odd).map(|(bit, _)| 1 << bit).sum();
    }
    Ok(SolidModes { found, normals: axes(mirrors).map(|axis| scene.symmetry.frame.axes[axis]).collect() })
}
