//! The response of matter: from D to E, or likewise from B to H, by way of the polarisation P = D − E.

use super::assembly::{Assembly, Jump};
use super::charge::Charge;
use super::edges::{Edges, split_edges, split_field};
use super::filling::Fillings;
use super::nonlinear::{MOST_ROUNDS, Nonlinear};
use super::oscillators::Oscillators;
use super::tables::{add_scaled, weighted_squares};
use super::threads;
use super::timing::{Clock, Family};
use super::yee::{Field, Lattice};
use crate::problem::Problem;
use oseen_geometry::Placement;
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
    pub nonlinear: Option<Nonlinear>,
    flux: Vec<f64>,
    polarisation: Vec<f64>,
    /// P under the triangle that ends with this coarse step, and under the next.
    pub smoothed: [Vec<f64>; 2],
}

impl Matter {
    pub fn new(
        problem: &Problem,
        frame: &Placement,
        lattice: Lattice,
        family: Family,
        fillings: &Fillings,
        responds: bool,
    ) -> Self {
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
            nonlinear: Nonlinear::new(problem, frame, &edges, &oscillators),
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
        let mut doubled = 0.0;
        if self.responds {
            self.find_flux(field);
            doubled = simd::widest(
                #[inline(always)]
                || self.polarise(clock),
            );
        }
        doubled += self.set_field(field, clock, phase);
        doubled * self.edges.lattice.cell_size.powi(3) / 2.0
    }

    /// Finds D, and the part of P that follows from it edge by edge.
    fn find_flux(&mut self, field: &Field) {
        let pieces = self.edges.pieces();
        let targets =
            split_edges(&pieces, &mut self.flux).into_iter().zip(split_edges(&pieces, &mut self.polarisation));
        threads::each(
            self.edges.count,
            pieces.iter().zip(targets),
            #[inline(always)]
            |(runs, (flux, polarisation))| {
                for run in *runs {
                    let (values, own) = (&field[run.component][run.entry..][..run.count], run.edge - runs[0].edge);
                    let targets = flux[own..].iter_mut().zip(&mut polarisation[own..]);
                    for (((d, p), e), susceptibility) in targets.zip(values).zip(&self.susceptibility[run.edge..]) {
                        *d = e + *p;
                        *p = *d * susceptibility;
                    }
                }
            },
        );
    }

    /// Sets E = D − P and adds P to the triangles. Returns twice the energy of the materials without poles, in cells.
    fn set_field(&mut self, field: &mut Field, clock: Clock, phase: usize) -> f64 {
        let (pieces, every) = (self.edges.pieces(), clock.every as f64);
        let [falling, rising] = [every - phase as f64, phase as f64].map(|weight| weight / (every * every));
        let [this, next] = self.smoothed.each_mut().map(|values| split_edges(&pieces, values));
        let items = pieces.iter().zip(split_field(&pieces, field)).zip(this.into_iter().zip(next));
        let parts = threads::each(
            self.edges.count,
            items,
            #[inline(always)]
            |((runs, field), (this, next))| {
                let mut doubled = 0.0;
                for run in *runs {
                    let values = &mut field[run.entry - runs[0].entry..][..run.count];
                    if self.responds {
                        let (flux, polarisation) = (&self.flux[run.edge..], &self.polarisation[run.edge..]);
                        values.iter_mut().zip(flux).zip(polarisation).for_each(|((e, d), p)| *e = d - p);
                    }
                    doubled += weighted_squares(&self.capacity[run.edge..][..run.count], values);
                }
                if self.responds {
                    add_scaled(this, falling, &self.polarisation[runs[0].edge..]);
                    add_scaled(next, rising, &self.polarisation[runs[0].edge..]);
                }
                doubled
            },
        );
        parts.iter().sum()
    }

    /// Adds the parts of the jumps and the poles to P. Returns twice the energy of the materials with poles, in cells.
    #[inline(always)]
    fn polarise(&mut self, clock: Clock) -> f64 {
        if let Some(mut nonlinear) = self.nonlinear.take() {
            let (of_edges, of_poles) = (self.polarisation.clone(), self.oscillators.moved.clone());
            for _ in 0..MOST_ROUNDS {
                self.polarisation.copy_from_slice(&of_edges);
                self.oscillators.moved.copy_from_slice(&of_poles);
                nonlinear.add_to(&mut self.oscillators.moved);
                self.find_fields();
                if nonlinear.update(&self.oscillators) {
                    break;
                }
            }
            self.nonlinear = Some(nonlinear);
        } else {
            self.find_fields();
        }
        if let Some(charge) = &mut self.charge {
            charge.update(&self.edges, &self.oscillators);
        }
        self.oscillators.advance(clock.step, self.charge.as_ref())
    }

    /// Finds each system's field from D and from what has moved in it, and completes P.
    #[inline(always)]
    fn find_fields(&mut self) {
        let Self { flux, polarisation, oscillators, .. } = self;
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
    }

    /// Starts the next coarse step.
    pub fn turn(&mut self) {
        self.smoothed.swap(0, 1);
        self.smoothed[1].fill(0.0);
    }
}
