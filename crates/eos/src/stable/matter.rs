//! The response of matter: from D to E, or likewise from B to H, by way of the polarisation P = D − E.

use super::assembly::{Assembly, Jump};
use super::charge::Charge;
use super::edges::Edges;
use super::filling::Fillings;
use super::oscillators::Oscillators;
use super::timing::{Clock, Family};
use super::yee::{Field, Lattice};
use crate::problem::Problem;
use oseen_numerics::simd;

pub struct Matter {
    pub edges: Edges,
    /// Whether it differs from the surroundings. If not, it only tells its energy.
    responds: bool,
    /// For each edge, P over D but for jumps and poles; and the factor on E² that gives twice the energy within the particles.
    susceptibility: Vec<f64>,
    capacity: Vec<f64>,
    jumps: Vec<Jump>,
    taps: Vec<(usize, f64)>,
    pub oscillators: Oscillators,
    pub charge: Option<Charge>,
    flux: Vec<f64>,
    polarisation: Vec<f64>,
    /// P under the triangle that ends with this coarse step, and under the next.
    pub smoothed: [Vec<f64>; 2],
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
    pub fn new(problem: &Problem, lattice: Lattice, family: Family, fillings: &Fillings, responds: bool) -> Self {
        let Assembly { edges, inverses, jumping, stored, jumps, mut taps, systems, neighbours } =
            Assembly::new(problem, lattice, family, fillings);
        let (oscillators, numbers) = Oscillators::new(problem, family, &systems, &neighbours);
        taps.iter_mut().for_each(|tap| tap.0 = numbers[tap.0]);
        let capacity = |edge: usize| {
            if stored[edge] > 0.0 { stored[edge] / (inverses[edge] + jumping[edge]).powi(2) } else { 0.0 }
        };
        let [flux, polarisation, this, next] = [(); 4].map(|()| vec![0.0; if responds { edges.count } else { 0 }]);
        Self {
            responds,
            susceptibility: inverses.iter().map(|inverse| 1.0 - inverse).collect(),
            capacity: (0..edges.count).map(capacity).collect(),
            charge: Charge::new(problem, &edges, &oscillators),
            smoothed: [this, next],
            edges,
            jumps,
            taps,
            oscillators,
            flux,
            polarisation,
        }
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
        let Self { flux, polarisation, oscillators, .. } = self;
        for run in &self.edges.runs {
            let values = &field[run.component][run.entry..][..run.count];
            let targets = flux[run.edge..].iter_mut().zip(&mut polarisation[run.edge..]);
            for (((d, p), e), susceptibility) in targets.zip(values).zip(&self.susceptibility[run.edge..]) {
                *d = e + *p;
                *p = *d * susceptibility;
            }
        }
        oscillators.polarise(flux, polarisation);
        let mut taps = self.taps.as_slice();
        for Jump { edges, taps: count, mean } in &self.jumps {
            let own;
            (own, taps) = taps.split_at(*count as usize);
            let [x, y, z] = [edges[0] as usize, edges[1] as usize, edges[2] as usize];
            let mut amplitude = mean[0] * flux[x] + mean[1] * flux[y] + mean[2] * flux[z];
            for &(system, field) in own {
                amplitude -= field * oscillators.shares[system] * oscillators.moved[system];
            }
            own.iter().for_each(|&(system, field)| oscillators.field[system] += amplitude * field);
            polarisation[x] -= 0.5 * amplitude * mean[0];
            polarisation[y] -= 0.5 * amplitude * mean[1];
            polarisation[z] -= 0.5 * amplitude * mean[2];
        }
        if let Some(charge) = &mut self.charge {
            charge.update(&self.edges, oscillators);
        }
        let doubled = oscillators.advance(clock.step, self.charge.as_ref());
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
