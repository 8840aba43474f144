//! Drude and Lorentz poles. Each material with poles has a system in each strand that it is in:
//! q″ + γ q′ + ω² q = σ e for every pole, where e is that material's own field there.

use super::charge::Charge;
use super::filling::LayerIndex;
use super::tables::{add_scaled, weighted_squares};
use super::timing::Family;
use crate::problem::{Pole, Problem};
use oseen_numerics::Complex64;
use oseen_numerics::sort::StableSort;
use std::ops::Range;

/// Systems whose poles are stepped together, so that their values stay in the cache.
const PIECE: usize = 256;

/// A material with poles in a whole edge or in half of one.
pub struct OscillatorSite {
    pub part: LayerIndex,
    pub edge: usize,
    /// Between which sites it lies, for the charge that it feels.
    pub sites: [usize; 2],
    /// The material's share of the strand, and the strand's of the edge.
    pub share: f64,
    pub length: f64,
    /// 1/⟨ε∞⟩ of the strand.
    pub inverse: f64,
}

/// One pole in all systems of a bank.
pub struct PoleState {
    pub pole: Pole,
    /// Of a current, whose pole this is.
    beta: Option<f64>,
    /// q at this step and at the one before.
    pub now: Vec<f64>,
    before: Vec<f64>,
}

/// The systems of one material.
pub struct Bank {
    pub part: LayerIndex,
    infinity: f64,
    pub systems: Range<usize>,
    pub terms: Vec<PoleState>,
}

impl Bank {
    /// ε or μ at a wavenumber.
    pub fn response(&self, k: f64) -> Complex64 {
        let of_pole = |Pole { strength, frequency, damping }| {
            strength / Complex64::new(frequency * frequency - k * k, -damping * k)
        };
        self.terms.iter().map(|term| of_pole(term.pole)).sum::<Complex64>() + self.infinity
    }
}

pub struct Oscillators {
    pub edges: Vec<u32>,
    pub sites: Vec<[u32; 2]>,
    pub shares: Vec<f64>,
    /// The share of a cell that each stands for.
    pub weights: Vec<f64>,
    inverses: Vec<f64>,
    /// Systems in one strand: each pair both ways round.
    neighbours: Vec<[usize; 2]>,
    /// e, and Σ q.
    pub field: Vec<f64>,
    pub moved: Vec<f64>,
    pub banks: Vec<Bank>,
}

impl Oscillators {
    /// Sorts the systems by material, and also returns the new number of each.
    pub fn new(
        problem: &Problem,
        family: Family,
        systems: &[OscillatorSite],
        neighbours: &[[usize; 2]],
    ) -> (Self, Vec<usize>) {
        let mut order: Vec<usize> = (0..systems.len()).collect();
        order.stable_sort_by_key(|&system| systems[system].part);
        let mut numbers = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| numbers[old] = new);
        let bank = |own: &[usize]| {
            let (part, first) = (systems[own[0]].part, numbers[own[0]]);
            let term = |(pole, beta)| PoleState { pole, beta, now: vec![0.0; own.len()], before: vec![0.0; own.len()] };
            let (infinity, terms) = (family.infinity(part.material(problem)), family.poles(part.material(problem)));
            Bank { part, infinity, systems: first..first + own.len(), terms: terms.map(term).collect() }
        };
        let sorted = || order.iter().map(|&system| &systems[system]);
        let oscillators = Self {
            edges: sorted().map(|system| system.edge as u32).collect(),
            sites: sorted().map(|system| system.sites.map(|site| site as u32)).collect(),
            shares: sorted().map(|system| system.share).collect(),
            weights: sorted().map(|system| system.share * system.length).collect(),
            inverses: sorted().map(|system| system.inverse).collect(),
            neighbours: neighbours.iter().map(|pair| pair.map(|system| numbers[system])).collect(),
            field: vec![0.0; systems.len()],
            moved: vec![0.0; systems.len()],
            banks: order.chunk_by(|&a, &b| systems[a].part == systems[b].part).map(bank).collect(),
        };
        (oscillators, numbers)
    }

    pub fn with_current(&self) -> impl Iterator<Item = (&Bank, &PoleState)> {
        self.banks.iter().filter_map(|bank| Some((bank, bank.terms.iter().find(|term| term.beta.is_some())?)))
    }

    /// Finds e from D as if no field jumped, and adds the poles' part to P.
    #[inline(always)]
    pub fn polarise(&mut self, flux: &[f64], polarisation: &mut [f64]) {
        let constants = self.shares.iter().zip(&self.weights).zip(&self.inverses);
        let states = self.field.iter_mut().zip(&self.moved).zip(&self.edges);
        for (((field, moved), &edge), ((share, weight), inverse)) in states.zip(constants) {
            *field = (flux[edge as usize] - share * moved) * inverse;
            polarisation[edge as usize] += weight * moved * inverse;
        }
        for &[own, other] in &self.neighbours {
            self.field[own] -= self.shares[other] * self.moved[other] * self.inverses[own];
        }
    }

    /// Takes the poles one step on, by central differences. Returns twice the energy that they had, in cells.
    #[inline(always)]
    pub fn advance(&mut self, step: f64, charge: Option<&Charge>) -> f64 {
        let (mut doubled, mut rates) = (0.0, [0.0; PIECE]);
        for bank in &mut self.banks {
            for first in bank.systems.clone().step_by(PIECE) {
                let (count, own) = (PIECE.min(bank.systems.end - first), first - bank.systems.start);
                let (field, weights) = (&self.field[first..][..count], &self.weights[first..][..count]);
                let (moved, rates) = (&mut self.moved[first..][..count], &mut rates[..count]);
                doubled += bank.infinity * weighted_squares(weights, field);
                moved.fill(0.0);
                for PoleState { pole: Pole { strength, frequency, damping }, beta, now, before } in &mut bank.terms {
                    let friction = *damping * step / 2.0;
                    let [keep, recall, push] = [2.0 - (*frequency * step).powi(2), friction - 1.0, step * step]
                        .map(|term| term / (1.0 + friction));
                    let (now, other, drive) = (&now[own..][..count], &mut before[own..][..count], push * *strength);
                    for i in 0..count {
                        let next = keep * now[i] + recall * other[i] + drive * field[i];
                        (rates[i], other[i]) = (next - other[i], next);
                    }
                    if let (Some(beta), Some(charge)) = (*beta, charge) {
                        let places = self.edges[first..].iter().zip(&self.sites[first..]);
                        for ((next, (&edge, &sites)), e) in other.iter_mut().zip(places).zip(field) {
                            *next -= push * beta * charge.density(edge, sites) * e;
                        }
                    }
                    add_scaled(moved, 1.0, other);
                    let kinetic = weighted_squares(weights, rates) / (4.0 * step * step);
                    doubled += (kinetic + frequency.powi(2) * weighted_squares(weights, now)) / *strength;
                }
            }
            bank.terms.iter_mut().for_each(|term| std::mem::swap(&mut term.now, &mut term.before));
        }
        doubled
    }
}
