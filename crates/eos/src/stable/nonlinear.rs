//! Bulk nonlinear polarisation, of second order and of Kerr's kind (Boyd, Nonlinear Optics, chapters 1 and 4).
//!
//! It joins the poles' polarisation in each system, so cut cells hold it as they hold the poles. A system has one
//! component of its material's field, and takes the other two from the systems that meet it at its sites.

use super::edges::Edges;
use super::oscillators::Oscillators;
use crate::problem::{Problem, Susceptibility};
use oseen_geometry::Placement;
use std::array::from_fn;
use std::collections::HashMap;
use std::ops::Range;

/// P and E depend on each other within a step. They agree once P changes by less than this share of its largest value.
const SETTLED: f64 = 1e-4;
pub const MOST_ROUNDS: usize = 30;

type Tensor = [[[f64; 3]; 3]; 3];

/// The systems of one material.
struct Medium {
    systems: Range<usize>,
    /// Along the grid's axes.
    chi2: Tensor,
    chi3: f64,
    infinity: f64,
    /// For each system, its component, and its two sites counted within the medium.
    places: Vec<(usize, [usize; 2])>,
    /// For each site and component: 1 over the weights of the systems there, and their mean field.
    inverse_weights: Vec<[f64; 3]>,
    fields: Vec<[f64; 3]>,
    polarisation: Vec<f64>,
}

pub struct Nonlinear {
    media: Vec<Medium>,
    /// The largest P over ε E so far.
    pub strength: f64,
}

fn turned(Susceptibility { chi2, axes, .. }: Susceptibility, grid: &Placement) -> Tensor {
    let axes = axes.map(|axis| grid.turn_in(axis));
    let entry = |i: usize, j: usize, k: usize| {
        let own = (0..27).map(|n| (n / 9, n / 3 % 3, n % 3));
        own.map(|(a, b, c)| chi2[a][b][c] * axes[a][i] * axes[b][j] * axes[c][k]).sum()
    };
    from_fn(|i| from_fn(|j| from_fn(|k| entry(i, j, k))))
}

impl Medium {
    /// Finds P from the systems' fields. Returns its largest change, its largest value and the largest ε E.
    fn update(&mut self, field: &[f64], weights: &[f64]) -> [f64; 3] {
        self.fields.fill([0.0; 3]);
        for ((&(component, sites), e), weight) in self.places.iter().zip(field).zip(weights) {
            for site in sites {
                self.fields[site][component] += e * weight * self.inverse_weights[site][component];
            }
        }
        let mut largest = [0.0f64; 3];
        for ((&(component, sites), &own), kept) in self.places.iter().zip(field).zip(&mut self.polarisation) {
            let mut e: [f64; 3] = from_fn(|axis| (self.fields[sites[0]][axis] + self.fields[sites[1]][axis]) / 2.0);
            e[component] = own;
            let dot = |row: [f64; 3]| row[0] * e[0] + row[1] * e[1] + row[2] * e[2];
            let new = dot(self.chi2[component].map(dot)) + self.chi3 * dot(e) * own;
            let sizes = [new - *kept, new, self.infinity * own];
            (*kept, largest) = (new, from_fn(|n| largest[n].max(sizes[n].abs())));
        }
        largest
    }
}

impl Nonlinear {
    /// None if the grid has no such material. `grid` is its frame.
    pub fn new(problem: &Problem, grid: &Placement, edges: &Edges, oscillators: &Oscillators) -> Option<Self> {
        let component_of =
            |edge: u32| edges.runs[edges.runs.partition_point(|run| run.edge <= edge as usize) - 1].component;
        let media = oscillators.banks.iter().filter_map(|bank| {
            let material = bank.part.material(problem);
            let susceptibility = edges.family.nonlinear(material)?;
            let (mut numbers, mut weights, mut places) = (HashMap::new(), Vec::<[f64; 3]>::new(), Vec::new());
            for system in bank.systems.clone() {
                let component = component_of(oscillators.edges[system]);
                let sites = oscillators.sites[system].map(|site| {
                    let number = *numbers.entry(site).or_insert(weights.len());
                    weights.resize(numbers.len(), [0.0; 3]);
                    weights[number][component] += oscillators.weights[system];
                    number
                });
                places.push((component, sites));
            }
            Some(Medium {
                systems: bank.systems.clone(),
                chi2: turned(susceptibility, grid),
                chi3: susceptibility.chi3,
                infinity: material.eps.infinity,
                places,
                fields: vec![[0.0; 3]; weights.len()],
                inverse_weights: weights.into_iter().map(|weights| weights.map(f64::recip)).collect(),
                polarisation: vec![0.0; bank.systems.len()],
            })
        });
        let media: Vec<Medium> = media.collect();
        (!media.is_empty()).then_some(Self { media, strength: 0.0 })
    }

    /// Adds the latest P to what the poles have moved.
    pub fn add_to(&self, moved: &mut [f64]) {
        for medium in &self.media {
            moved[medium.systems.clone()].iter_mut().zip(&medium.polarisation).for_each(|(sum, own)| *sum += own);
        }
    }

    /// Finds P anew from the systems' fields, and tells whether it has settled.
    pub fn update(&mut self, oscillators: &Oscillators) -> bool {
        let mut has_settled = true;
        for medium in &mut self.media {
            let systems = medium.systems.clone();
            let [change, size, flux] =
                medium.update(&oscillators.field[systems.clone()], &oscillators.weights[systems]);
            has_settled &= change <= SETTLED * size + f64::EPSILON * flux;
            self.strength = self.strength.max(size / flux);
        }
        has_settled
    }
}
