//! Turns the fillings of a grid into the coefficients of its matter.

use super::edges::Edges;
use super::filling::{Filling, Fillings, LayerIndex};
use super::laminate::{Three, Triplet, cut_sites, triplets};
use super::oscillators::OscillatorSite;
use super::timing::Family;
use super::yee::Lattice;
use crate::problem::Problem;
use oseen_numerics::abort;

/// One shape of a triplet. Its amplitude is Σ mean · D, less what the poles have moved in it.
pub struct Jump {
    pub edges: [u32; 3],
    /// How many of the `taps` are its own. They follow those of the jump before.
    pub taps: u32,
    pub mean: Three,
}

pub struct Assembly {
    pub edges: Edges,
    /// For each edge: E over its own D, but for the jumps; their part of that; and twice the energy that a unit D
    /// stores in the particles. Materials with poles tell their energy themselves.
    pub inverses: Vec<f64>,
    pub jumping: Vec<f64>,
    pub stored: Vec<f64>,
    pub jumps: Vec<Jump>,
    /// A system, and the field of a jump's shape in it.
    pub taps: Vec<(usize, f64)>,
    pub systems: Vec<OscillatorSite>,
    pub neighbours: Vec<[usize; 2]>,
}

impl Assembly {
    pub fn new(problem: &Problem, lattice: Lattice, family: Family, fillings: &Fillings) -> Self {
        let cut = cut_sites(&lattice, family, fillings);
        let edges = Edges::new(lattice, family, fillings, &cut);
        let all: Vec<(usize, usize)> = edges.all().collect();
        let [inverses, jumping, stored] = [(); 3].map(|()| vec![0.0; edges.count]);
        let (jumps, taps, systems, neighbours) = Default::default();
        let mut assembly = Self { edges, inverses, jumping, stored, jumps, taps, systems, neighbours };
        for (edge, (component, entry)) in all.into_iter().enumerate() {
            abort::poll();
            let part = if let Filling::Whole(part) = fillings.cubes[component][entry] { Some(part) } else { None };
            match lattice.ends(family, component, entry) {
                [lower, upper] if cut[lower] && cut[upper] => {}
                [site, other] | [other, site] if cut[other] => assembly.add_plain(problem, part, edge, [site; 2], 0.5),
                sites => assembly.add_plain(problem, part, edge, sites, 1.0),
            }
        }
        for site in lattice.inner().filter(|&site| cut[site]) {
            abort::poll();
            triplets(problem, &lattice, family, fillings, site)
                .iter()
                .for_each(|own| assembly.add_triplet(problem, own));
        }
        assembly
    }

    fn has_systems(&self, problem: &Problem, part: LayerIndex) -> bool {
        self.edges.family.has_systems(part.material(problem))
    }

    /// An edge, or the half of one, that has a single material.
    fn add_plain(&mut self, problem: &Problem, part: Option<LayerIndex>, edge: usize, sites: [usize; 2], length: f64) {
        let family = self.edges.family;
        let inverse = part.map(|part| part.material(problem)).map_or(1.0, |material| {
            if material.is_conductor && family == Family::Electric { 0.0 } else { 1.0 / family.infinity(material) }
        });
        self.inverses[edge] += length * inverse;
        match part {
            Some(part) if self.has_systems(problem, part) => {
                self.systems.push(OscillatorSite { part, edge, sites, share: 1.0, length, inverse });
            }
            Some(_) => self.stored[edge] += length * inverse,
            None => {}
        }
    }

    fn add_triplet(&mut self, problem: &Problem, triplet: &Triplet) {
        let edges = [0, 1, 2].map(|axis| self.edges.number(axis, triplet.entries[axis]));
        let means: Vec<Three> = triplet.shapes.iter().map(|shape| triplet.mean(shape)).collect();
        // The system, the ply and the strand of each material with poles.
        let mut placed = Vec::new();
        for (axis, edge) in edges.into_iter().enumerate() {
            let (inverse, first) = (triplet.inverses[axis], self.systems.len());
            self.inverses[edge] += inverse / 2.0;
            self.jumping[edge] += means.iter().map(|mean| mean[axis].powi(2) / 2.0).sum::<f64>();
            for (number, ply) in triplet.plies.iter().enumerate() {
                let (Some(part), share @ 1e-12..) = (ply.part, ply.shares[axis]) else { continue };
                if self.has_systems(problem, part) {
                    placed.push((self.systems.len(), number, axis));
                    self.systems.push(OscillatorSite {
                        part,
                        edge,
                        sites: [triplet.site; 2],
                        share,
                        length: 0.5,
                        inverse,
                    });
                } else {
                    let raised =
                        triplet.shapes.iter().zip(&means).map(|(shape, mean)| shape[number][axis] * mean[axis]);
                    self.stored[edge] += share * ply.infinity * (inverse + raised.sum::<f64>()).powi(2) / 2.0;
                }
            }
            let own = first..self.systems.len();
            self.neighbours.extend(own.clone().flat_map(|a| own.clone().filter(move |&b| b != a).map(move |b| [a, b])));
        }
        for (shape, mean) in triplet.shapes.iter().zip(means) {
            self.taps.extend(placed.iter().map(|&(system, ply, axis)| (system, shape[ply][axis])));
            self.jumps.push(Jump { edges: edges.map(|edge| edge as u32), taps: placed.len() as u32, mean });
        }
    }
}
