//! What a search for modes asks of a route, and what the route gives back for one order of its elements.

use super::endless::Hole;
use super::subspace::Poles;
use super::tile::Tile;
use crate::estimate::Convergence;
use oseen_numerics::{Complex64, Result};
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

/// The search reaches this far beyond the band, relatively, to keep the modes that move with the order. In `1 / (2 Q)` it reaches
/// a tenth further, and the second number to both sides.
pub const MARGIN: f64 = 0.02;
const SLOPE_MARGIN: f64 = 0.004;

/// What is sought.
#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Search {
    /// The shortest and the longest `2 pi / Re k`.
    pub band: [f64; 2],
    pub min_q: f64,
    /// Relative, on k.
    pub tolerance: f64,
    /// Where the field is wanted: first so many probes, and then the points of the maps.
    pub points: Vec<[f64; 3]>,
    pub probes: usize,
    pub memory_limit: f64,
}

impl Search {
    pub fn wanted(&self) -> Tile {
        Tile { real: [TAU / self.band[1], TAU / self.band[0]], slope: [-SLOPE_MARGIN, 0.5 / self.min_q] }
    }

    /// With its margin.
    pub fn window(&self) -> Tile {
        let Tile { real: [low, high], slope: [bottom, top] } = self.wanted();
        Tile { real: [low / (1.0 + MARGIN), high * (1.0 + MARGIN)], slope: [bottom, 1.1 * top + SLOPE_MARGIN] }
    }

    /// For [`super::subspace::find_poles`].
    pub fn accuracy(&self) -> f64 {
        (0.02 * self.tolerance).clamp(1e-8, 1e-4)
    }
}

/// What is read from a mode's field.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Serialize)]
pub struct Properties {
    /// The size of its norm over the largest `eps |E|^2` outside metals, and the place of that.
    pub volume: f64,
    pub peak: [f64; 3],
    /// The share of its loss that leaves as waves.
    pub radiated: f64,
}

/// A pole of one sector at one order.
pub struct Candidate {
    pub k: Complex64,
    /// How much it looks like a mode of the mesh or of a matched layer. That of a true mode falls below 1 as the order rises.
    pub doubt: f64,
    pub properties: Properties,
    /// For each of the sector's copies, E at the points. Only the first has those of the maps.
    pub fields: Vec<Vec<Complex64>>,
}

impl Candidate {
    pub fn new(k: Complex64, doubt: f64) -> Self {
        Self { k, doubt, properties: Properties::default(), fields: Vec::new() }
    }

    pub fn is_plausible(&self) -> bool {
        self.doubt < 1.0
    }
}

/// What a solve must read from each plausible mode.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Nothing,
    Properties,
    /// The field at so many of the points.
    Fields(usize),
}

/// The size of the largest system, and the work of all.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Default, Serialize)]
pub struct Work {
    pub unknowns: usize,
    pub order: usize,
    pub factorizations: usize,
}

/// One sector at one order.
pub struct Spectrum {
    pub candidates: Vec<Candidate>,
    pub crowded: Vec<Tile>,
    pub work: Work,
}

impl Spectrum {
    pub fn new(poles: &Poles, unknowns: usize, order: usize, candidates: Vec<Candidate>) -> Self {
        let work = Work { unknowns, order, factorizations: poles.factorizations };
        Self { candidates, crowded: poles.crowded.clone(), work }
    }
}

/// A sector, and where it is searched.
pub type Job = (usize, Vec<Tile>);

/// A structure whose fields fall apart into sectors of its symmetry.
pub trait Resonator {
    /// The first and the highest order of the elements.
    fn orders(&self) -> [usize; 2];

    /// How many sectors are searched in any case, and how many there are. More are searched while the last has a mode.
    fn sectors(&self) -> [usize; 2];

    /// How many modes each pole of a sector stands for.
    fn copies(&self, _sector: usize) -> usize {
        1
    }

    fn holes(&self) -> Vec<Hole>;

    /// The real parts of the branch points. No tile may lie on both sides of one.
    fn cuts(&self) -> Vec<f64> {
        Vec::new()
    }

    fn convergence(&self, k: Complex64) -> Convergence;

    /// One spectrum for each job. The error `TooLarge` ends the refinement, once there are estimates.
    fn solve(&self, order: usize, jobs: &[Job], reading: Reading) -> Result<Vec<Spectrum>>;
}
