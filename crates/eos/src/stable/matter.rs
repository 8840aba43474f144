//! The response of matter: from D to E, or likewise from B to H, by way of the polarisation P = D − E.
//!
//! A site stores the energy ½ (d·ξd + Σ ξₐₐ δₐ²), where dₐ and δₐ are half the sum and half the difference of D on its
//! two edges along axis a. E is the derivative of all sites' energy by D. So the map from D to E is symmetric and
//! positive at any contrast, and the grid conserves energy. ξ is the inverse tensor of the site's laminate: ⟨1/ε⟩
//! across its layers, and 1/⟨ε⟩ along them. This is the nodal form of Werner, Bauer and Cary (2013).

use super::charge::Charge;
use super::edges::Edges;
use super::filling::{Filling, Laminate, Part};
use super::oscillators::{Bank, banks};
use super::timing::{Clock, Family};
use super::yee::{Field, Lattice};
use crate::problem::Problem;
use oseen_numerics::simd;

/// The part of a cut site's tensor that is off the diagonal.
struct Coupling {
    edges: [[u32; 2]; 3],
    /// A quarter of ξ between the two axes other than each.
    terms: [f64; 3],
}

pub struct Matter {
    pub edges: Edges,
    /// Whether it differs from the surroundings. If not, it only tells its energy.
    responds: bool,
    /// For each edge, 1 − ξ; and the factor on E² that gives twice the energy within the particles.
    susceptibility: Vec<f64>,
    capacity: Vec<f64>,
    couplings: Vec<Coupling>,
    pub banks: Vec<Bank>,
    pub charge: Option<Charge>,
    flux: Vec<f64>,
    polarisation: Vec<f64>,
    /// P under the triangle that ends with this coarse step, and under the next.
    pub smoothed: [Vec<f64>; 2],
}

/// ξ across and along the layers of a site, and the same for the energy that is stored in its particles alone.
/// Poles tell the energy of their materials themselves.
fn inverses(problem: &Problem, family: Family, shares: &[(Part, f64)]) -> [[f64; 2]; 2] {
    let rest = 1.0 - shares.iter().map(|share| share.1).sum::<f64>();
    let (mut all, mut own) = ([rest; 2], [0.0; 2]);
    for &(part, share) in shares {
        let material = part.material(problem);
        if material.is_conductor {
            return [[f64::from(family == Family::Magnetic); 2], [0.0; 2]];
        }
        let terms = [share / family.infinity(material), share * family.infinity(material)];
        let is_static = f64::from(family.poles(material).next().is_none());
        (all, own) = ([0, 1].map(|i| all[i] + terms[i]), [0, 1].map(|i| own[i] + is_static * terms[i]));
    }
    [[all[0], 1.0 / all[1]], [own[0], own[1] / (all[1] * all[1])]]
}

/// Σ weight · value², in four sums that the compiler may take side by side.
#[inline(always)]
pub fn weighted_squares(weights: &[f64], values: &[f64]) -> f64 {
    let ((weights, last_weights), (values, last_values)) = (weights.as_chunks::<4>(), values.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (weights, values) in weights.iter().zip(values) {
        (0..4).for_each(|i| sums[i] += weights[i] * values[i] * values[i]);
    }
    last_weights.iter().zip(last_values).fold(sums.iter().sum(), |sum, (weight, value)| sum + weight * value * value)
}

impl Matter {
    pub fn new(problem: &Problem, lattice: Lattice, family: Family, fillings: &[Filling], responds: bool) -> Self {
        let edges = Edges::new(lattice, family, fillings);
        let diagonal = |site: usize, axis: usize| match &fillings[site] {
            Filling::Empty => [1.0, 0.0],
            Filling::Whole(part) => inverses(problem, family, &[(*part, 1.0)]).map(|[across, _]| across),
            Filling::Cut(laminate) => inverses(problem, family, &laminate.shares)
                .map(|[across, along]| along + (across - along) * laminate.normal[axis].powi(2)),
        };
        let (susceptibility, capacity) = edges
            .all()
            .map(|(component, sites)| {
                let [lower, upper] = sites.map(|site| diagonal(site, component));
                let [all, own] = [0, 1].map(|i| (lower[i] + upper[i]) / 2.0);
                (1.0 - all, if own > 0.0 { own / (all * all) } else { 0.0 })
            })
            .unzip();
        let coupling = |(site, filling): (usize, &Filling)| {
            let Filling::Cut(laminate) = filling else { return None };
            let Laminate { shares, normal } = laminate.as_ref();
            let [[across, along], _] = inverses(problem, family, shares);
            let terms = [0, 1, 2].map(|axis| (across - along) * normal[(axis + 1) % 3] * normal[(axis + 2) % 3] / 4.0);
            terms.iter().any(|term| term.abs() > 1e-14).then(|| Coupling { edges: edges.around(site), terms })
        };
        let couplings = fillings.iter().enumerate().filter_map(coupling).collect();
        let banks = banks(problem, &edges, fillings);
        let charge = Charge::new(problem, &edges, fillings).filter(|_| family == Family::Electric);
        let [flux, polarisation, first, second] = [(); 4].map(|()| vec![0.0; if responds { edges.count } else { 0 }]);
        let smoothed = [first, second];
        Self { edges, responds, susceptibility, capacity, couplings, banks, charge, flux, polarisation, smoothed }
    }

    /// Corrects a field that has taken a step as in empty space, and returns the energy within the particles.
    /// `phase` counts the steps of the coarse step from 0.
    pub fn respond(&mut self, field: &mut Field, clock: Clock, phase: usize) -> f64 {
        let doubled = simd::widest(
            #[inline(always)]
            || {
                let mut doubled = if self.responds { self.polarise(field, clock, phase) } else { 0.0 };
                for run in &self.edges.runs {
                    let values = &mut field[run.component][run.entry..][..run.count];
                    if self.responds {
                        let (flux, polarisation) = (&self.flux[run.edge..], &self.polarisation[run.edge..]);
                        values.iter_mut().zip(flux).zip(polarisation).for_each(|((e, d), p)| *e = d - p);
                    }
                    doubled += weighted_squares(&self.capacity[run.edge..][..run.count], values);
                }
                doubled
            },
        );
        doubled * self.edges.lattice.cell_size.powi(3) / 2.0
    }

    /// Finds D and P. Returns twice the energy of the materials that have poles, in cells.
    #[inline(always)]
    fn polarise(&mut self, field: &Field, clock: Clock, phase: usize) -> f64 {
        let Self { flux, polarisation, .. } = self;
        for run in &self.edges.runs {
            let values = &field[run.component][run.entry..][..run.count];
            let targets = flux[run.edge..].iter_mut().zip(&mut polarisation[run.edge..]);
            for (((d, p), e), susceptibility) in targets.zip(values).zip(&self.susceptibility[run.edge..]) {
                *d = e + *p;
                *p = *d * susceptibility;
            }
        }
        for Coupling { edges, terms } in &self.couplings {
            let sum = |axis: usize| flux[edges[axis][0] as usize] + flux[edges[axis][1] as usize];
            let [x, y, z] = [sum(0), sum(1), sum(2)];
            let added = [terms[2] * y + terms[1] * z, terms[2] * x + terms[0] * z, terms[1] * x + terms[0] * y];
            for (pair, added) in edges.iter().zip(added) {
                pair.iter().for_each(|&edge| polarisation[edge as usize] -= added);
            }
        }
        if let Some(charge) = &mut self.charge {
            charge.update(&self.edges, &self.banks);
        }
        let mut doubled = 0.0;
        for bank in &mut self.banks {
            bank.polarise(flux, polarisation);
            doubled += bank.advance(clock.step, self.charge.as_ref());
        }
        let every = clock.every as f64;
        let [falling, rising] = [every - phase as f64, phase as f64].map(|weight| weight / (every * every));
        let [this, next] = &mut self.smoothed;
        for ((this, next), p) in this.iter_mut().zip(next).zip(polarisation.iter()) {
            *this += falling * p;
            *next += rising * p;
        }
        doubled
    }

    /// Starts the next coarse step.
    pub fn turn(&mut self) {
        self.smoothed.swap(0, 1);
        self.smoothed[1].fill(0.0);
    }
}
