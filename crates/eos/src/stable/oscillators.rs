//! Drude and Lorentz poles, in whole and in cut sites.
//!
//! A site's energy is a weighted sum of squares of combinations x of D. With poles, each x drives a small passive
//! system of its own: ε∞ e + Σ q = x, and q″ + γ q′ + ω² q = σ e for each pole. Across a laminate each material has
//! its own system, as they share D. Along it they have one together, as they share E. A sum of passive systems is
//! passive, so no cut cell can feed the field.

use super::charge::Charge;
use super::edges::Edges;
use super::filling::{Filling, Laminate, Part};
use super::nodes::unit;
use crate::problem::{Pole, Problem};
use oseen_mesh::Vec3;
use std::collections::BTreeMap;

/// One pole in all systems of a bank.
pub struct Term {
    pub pole: Pole,
    pub particle: usize,
    /// Of a current, whose pole this is.
    pub beta: Option<f64>,
    /// The share of each system that has the pole's material.
    pub shares: Vec<f64>,
    /// q over that share, at this step and at the one before.
    pub now: Vec<f64>,
    before: Vec<f64>,
}

/// Systems that have the same materials, and the same number of edges in their combination.
#[derive(Default)]
pub struct Bank {
    width: usize,
    edges: Vec<u32>,
    factors: Vec<f64>,
    /// Between which sites each lies, for the charge that it feels.
    sites: Vec<[u32; 2]>,
    pub weights: Vec<f64>,
    /// 1/ε∞, and the weight times the part of ε∞ that is from materials with poles.
    inverses: Vec<f64>,
    capacities: Vec<f64>,
    /// e.
    pub field: Vec<f64>,
    pub terms: Vec<Term>,
    work: Vec<f64>,
}

struct Builder<'a> {
    problem: &'a Problem,
    edges: &'a Edges,
    banks: BTreeMap<(usize, Vec<Part>), Bank>,
}

impl Builder<'_> {
    /// Adds the system of a mixture in which `shares` lie side by side, if it has poles.
    fn add(&mut self, shares: &[(Part, f64)], weight: f64, combination: &[(u32, f64)], sites: [usize; 2]) {
        let (problem, family) = (self.problem, self.edges.family);
        let poles = |part: Part| family.poles(part.material(problem));
        let dispersive = || shares.iter().filter(|share| poles(share.0).next().is_some());
        if weight < 1e-14 || dispersive().next().is_none() {
            return;
        }
        let key = (combination.len(), dispersive().map(|share| share.0).collect());
        let bank = self.banks.entry(key).or_insert_with_key(|(width, parts)| {
            let term = |part: Part, (pole, beta)| {
                let [shares, now, before] = Default::default();
                Term { pole, particle: part.particle as usize, beta, shares, now, before }
            };
            let terms = parts.iter().flat_map(|&part| poles(part).map(move |pole| term(part, pole))).collect();
            Bank { width: *width, terms, ..Bank::default() }
        });
        let infinity = |part: Part| family.infinity(part.material(problem));
        bank.edges.extend(combination.iter().map(|tap| tap.0));
        bank.factors.extend(combination.iter().map(|tap| tap.1));
        bank.sites.push(sites.map(|site| site as u32));
        bank.weights.push(weight);
        bank.inverses.push(1.0 / shares.iter().fold(1.0, |sum, &(part, share)| sum + share * (infinity(part) - 1.0)));
        bank.capacities.push(weight * dispersive().map(|&(part, share)| share * infinity(part)).sum::<f64>());
        let each_term = dispersive().flat_map(|&(part, share)| poles(part).map(move |_| share));
        bank.terms.iter_mut().zip(each_term).for_each(|(term, share)| term.shares.push(share));
    }

    fn add_laminate(&mut self, site: usize, Laminate { shares, normal }: &Laminate) {
        let around = self.edges.around(site);
        let mean = |direction: Vec3| -> [(u32, f64); 6] {
            std::array::from_fn(|i| (around[i / 2][i % 2], direction[i / 2] / 2.0))
        };
        let first = normal.cross(unit(usize::from(normal[0].abs() > 0.5))).unit();
        let mut add_both = |combination: &[(u32, f64)], across: f64| {
            self.add(shares, 1.0 - across, combination, [site; 2]);
            shares.iter().for_each(|&(part, share)| self.add(&[(part, 1.0)], share * across, combination, [site; 2]));
        };
        add_both(&mean(*normal), 1.0);
        add_both(&mean(first), 0.0);
        add_both(&mean(normal.cross(first)), 0.0);
        for (axis, [lower, upper]) in around.into_iter().enumerate() {
            add_both(&[(lower, -0.5), (upper, 0.5)], normal[axis].powi(2));
        }
    }
}

pub fn banks(problem: &Problem, edges: &Edges, fillings: &[Filling]) -> Vec<Bank> {
    let mut builder = Builder { problem, edges, banks: BTreeMap::new() };
    for (edge, (_, sites)) in (0..).zip(edges.all()) {
        let whole = sites.map(|site| if let Filling::Whole(part) = fillings[site] { Some(part) } else { None });
        match whole {
            [Some(lower), Some(upper)] if lower == upper => builder.add(&[(lower, 1.0)], 1.0, &[(edge, 1.0)], sites),
            _ => (0..2).for_each(|end| {
                whole[end]
                    .into_iter()
                    .for_each(|part| builder.add(&[(part, 1.0)], 0.5, &[(edge, 1.0)], [sites[end]; 2]));
            }),
        }
    }
    for (site, filling) in fillings.iter().enumerate() {
        if let Filling::Cut(laminate) = filling {
            builder.add_laminate(site, laminate);
        }
    }
    let at_rest = |mut bank: Bank| {
        let zeros = vec![0.0; bank.weights.len()];
        bank.terms.iter_mut().for_each(|term| (term.now, term.before) = (zeros.clone(), zeros.clone()));
        Bank { field: zeros.clone(), work: zeros, ..bank }
    };
    builder.banks.into_values().map(at_rest).collect()
}

impl Bank {
    /// Finds e from D, and adds the poles' part to P.
    #[inline(always)]
    pub fn polarise(&mut self, flux: &[f64], polarisation: &mut [f64]) {
        self.work.fill(0.0);
        for term in &self.terms {
            self.work.iter_mut().zip(&term.shares).zip(&term.now).for_each(|((sum, share), q)| *sum += share * q);
        }
        match self.width {
            1 => self.exchange::<1>(flux, polarisation),
            2 => self.exchange::<2>(flux, polarisation),
            _ => self.exchange::<6>(flux, polarisation),
        }
    }

    /// `work` holds Σ q.
    #[inline(always)]
    fn exchange<const WIDTH: usize>(&mut self, flux: &[f64], polarisation: &mut [f64]) {
        let combinations = self.edges.as_chunks::<WIDTH>().0.iter().zip(self.factors.as_chunks::<WIDTH>().0);
        let systems = self.field.iter_mut().zip(&self.work).zip(self.inverses.iter().zip(&self.weights));
        for ((edges, factors), ((field, moved), (inverse, weight))) in combinations.zip(systems) {
            let drive: f64 = (0..WIDTH).map(|i| factors[i] * flux[edges[i] as usize]).sum();
            *field = (drive - moved) * inverse;
            (0..WIDTH).for_each(|i| polarisation[edges[i] as usize] += factors[i] * (weight * moved * inverse));
        }
    }

    /// Adds one term's polarisation to that of the edges.
    pub fn spread(&self, term: &Term, target: &mut [f64]) {
        let combinations = self.edges.chunks_exact(self.width).zip(self.factors.chunks_exact(self.width));
        for (index, (edges, factors)) in combinations.enumerate() {
            let moved = self.weights[index] * term.shares[index] * term.now[index];
            edges.iter().zip(factors).for_each(|(&edge, factor)| target[edge as usize] += factor * moved);
        }
    }

    /// Takes the poles one step on, by central differences. Returns twice the energy that they had, in cells.
    #[inline(always)]
    pub fn advance(&mut self, step: f64, charge: Option<&Charge>) -> f64 {
        let count = self.field.len();
        let (field, energies) = (&self.field[..count], &mut self.work[..count]);
        energies.fill(0.0);
        for term in &mut self.terms {
            let Pole { strength, frequency, damping } = term.pole;
            let scale = 1.0 / (1.0 + damping * step / 2.0);
            let [keep, recall, push] =
                [2.0 - (frequency * step).powi(2), damping * step / 2.0 - 1.0, step * step].map(|term| term * scale);
            let [kinetic, potential] = [0.25 / (step * step), frequency * frequency].map(|term| term / strength);
            let (now, other, shares) = (&term.now[..count], &mut term.before[..count], &term.shares[..count]);
            for i in 0..count {
                let next = keep * now[i] + recall * other[i] + push * strength * field[i];
                energies[i] += shares[i] * (kinetic * (next - other[i]).powi(2) + potential * now[i] * now[i]);
                other[i] = next;
            }
            if let (Some(beta), Some(charge)) = (term.beta, charge) {
                for ((next, &sites), e) in other.iter_mut().zip(&self.sites).zip(field) {
                    *next -= push * beta * charge.density(sites) * e;
                }
            }
            std::mem::swap(&mut term.now, &mut term.before);
        }
        let mut sums = [0.0; 4];
        for (index, energy) in energies.iter_mut().enumerate() {
            *energy = *energy * self.weights[index] + self.capacities[index] * field[index] * field[index];
        }
        let (whole, rest) = energies.as_chunks::<4>();
        whole.iter().for_each(|four| (0..4).for_each(|i| sums[i] += four[i]));
        sums.iter().chain(rest).sum()
    }
}
