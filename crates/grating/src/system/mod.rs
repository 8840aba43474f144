//! The equations of a model with its ports, and their solution over a spectrum.
//!
//! With `A = sum of (S / mu - k^2 eps M) + jk Y R` and C the moments of the ports' modes, `A u = C g`. Here
//! `g = 2jk Y a` for the amplitudes a that enter, and those that leave are `b = adjoint(C) u / area - a`.

mod direct;
mod evaluate;
mod next_order;
pub mod ports;
mod reduced;
pub mod unlit;
mod wavelength;

use crate::cell::Cell;
use crate::estimate::Outcome;
use crate::model::{Block, Model, PortFace, Topology};
use crate::parity::{PortExcitation, excitations};
use crate::probes::{self, Probes};
use crate::slabs::Slab;
use evaluate::{Case, Evaluation};
use next_order::NextOrder;
use oseen_adapt::surplus::{Functions, correct};
use oseen_geometry::mirrors::subsets;
use oseen_numerics::dense::Mat;
use oseen_numerics::method::Sweep;
use oseen_numerics::sparse::{Element, Pattern};
use oseen_numerics::{Complex64, Result, parallel};
use oseen_stack::network::Response;
use ports::Ports;
use std::sync::Arc;
use wavelength::{SystemAtWavelength, right_sides};

/// Wavelengths below which a reduced basis does not pay.
const FEWEST_FOR_SWEEP: usize = 4;
/// Bytes of factors up to which different wavelengths are solved side by side.
const SMALL: f64 = 1e8;

/// The fields of one parity: `E(R x) = -R E(x)` for the mirrors in `odd`, and `+R E(x)` for the others.
pub struct Sector {
    odd: usize,
    /// Those at which some beam has a part of this parity, by their place in [`Plan::samples`].
    places: Vec<usize>,
    /// For each unknown, whether it lies in no electric wall and no conductor.
    is_free: Vec<bool>,
    /// The free unknowns of the solved order, and of the surplus.
    solved: Vec<usize>,
    surplus: Vec<usize>,
    modes: usize,
    /// Of the solved order with the ports, and of the surplus alone.
    pattern: Arc<Pattern>,
    surplus_pattern: Arc<Pattern>,
}

/// All of a solve that needs no element matrices, so that its cost is known before they are made.
pub struct Plan<'a> {
    cell: &'a Cell<'a>,
    samples: Vec<usize>,
    ports: Ports<'a>,
    /// The ports that have faces. The others lie in a perfect conductor.
    meshed: Vec<usize>,
    size: usize,
    entries: f64,
    sectors: Vec<Sector>,
}

/// What one beam does in one sector.
struct Solution {
    /// u and g.
    field: Vec<Complex64>,
    drive: Vec<Complex64>,
    leaving: Vec<Complex64>,
}

#[derive(Default)]
pub struct Effort {
    pub factorizations: usize,
    /// Corrections of a reduced basis, and steps toward the next order.
    pub iterations: usize,
}

/// A sector with its matrices.
struct SectorSystem<'a> {
    plan: &'a Plan<'a>,
    sector: &'a Sector,
    model: &'a Model,
    probes: &'a Probes,
    /// At normal incidence the moments are the same at every wavelength.
    moments: std::sync::OnceLock<Arc<wavelength::Moments>>,
}

/// Whether a reduced basis would pay for so many wavelengths.
pub fn suits_sweep(cell: &Cell, samples: usize) -> bool {
    samples >= FEWEST_FOR_SWEEP && cell.problem.is_coherent() && !cell.is_grating()
}

impl<'a> Plan<'a> {
    /// The ports keep the harmonics that have not decayed by `nepers`, in power, across the margins.
    pub fn new(
        cell: &'a Cell,
        slabs: &'a [Slab],
        topology: &Topology,
        samples: Vec<usize>,
        nepers: f64,
    ) -> Result<Self> {
        let ports = Ports::new(cell, slabs, nepers)?;
        let meshed = (0..2 * slabs.len()).filter(|port| topology.ports.iter().any(|own| own.contains(port))).collect();
        let outputs = &cell.problem.outputs;
        // A probe holds three numbers for each function of its element.
        let per_probe = 3.0 * (topology.entries / topology.elements.len().max(1) as f64).sqrt();
        let probes = outputs.points.len() + probes::SAMPLED * outputs.profile.len();
        let (size, entries) = (topology.size(), topology.entries + per_probe * probes as f64);
        let mut plan = Self { cell, samples, ports, meshed, size, entries, sectors: Vec::new() };
        let parities: Vec<usize> = subsets(cell.mirrors).collect();
        let is_fed = parallel::map(&plan.samples, |&sample| {
            let network = plan.ports.network(sample);
            let (feeds, modes) = (network.feeds(), |odd: usize| plan.ports.harmonics.modes(&network, odd));
            let is_fed = |&odd: &usize| !excitations(&network, &feeds, &modes(odd), network.waves()).is_empty();
            parities.iter().map(is_fed).collect::<Vec<_>>()
        });
        for (index, &odd) in parities.iter().enumerate() {
            let places: Vec<usize> = (0..plan.samples.len()).filter(|&place| is_fed[place][index]).collect();
            if !places.is_empty() {
                plan.sectors.push(plan.sector(topology, odd, places, Functions::Solved));
            }
        }
        Ok(plan)
    }

    /// Its pattern has the `factorised` functions.
    fn sector(&self, topology: &Topology, odd: usize, places: Vec<usize>, factorised: Functions) -> Sector {
        let is_free = |block: &Block| block.is_free(self.cell.mirrors, odd);
        let modes = self.ports.harmonics.modes(&self.ports.network(self.samples[0]), odd).len();
        let pattern = |which: Functions, meshed: &[usize]| {
            let own = topology.blocks.iter().map(|block| which.among(block.unknowns.clone(), block.solved));
            let border = meshed.iter().map(|port| self.size + port * modes..self.size + (port + 1) * modes);
            let ranges: Vec<_> = own.chain(border).collect();
            let element = |(element, ports): (&Element, &Vec<usize>)| {
                let is_used = |&block: &usize| is_free(&topology.blocks[block]) && !ranges[block].is_empty();
                let slots = (0..meshed.len()).filter(|&slot| ports.contains(&meshed[slot]));
                let own = element.blocks.iter().copied().filter(is_used);
                Element { blocks: own.chain(slots.map(|slot| topology.blocks.len() + slot)).collect(), ..*element }
            };
            let elements: Vec<_> = topology.elements.iter().zip(&topology.ports).map(element).collect();
            Arc::new(Pattern::bordered(ranges, &elements, meshed.len()))
        };
        let free = |which: Functions| {
            let blocks = topology.blocks.iter().filter(|block| is_free(block));
            blocks.flat_map(|block| which.among(block.unknowns.clone(), block.solved)).collect::<Vec<_>>()
        };
        let (solved, surplus) = (free(Functions::Solved), free(Functions::Surplus));
        let surplus_pattern =
            if surplus.is_empty() { Arc::new(Pattern::new(Vec::new(), &[])) } else { pattern(Functions::Surplus, &[]) };
        let pattern = pattern(factorised, &self.meshed);
        let is_free = topology.blocks.iter().flat_map(|block| block.unknowns.clone().map(|_| is_free(block))).collect();
        Sector { odd, places, is_free, solved, surplus, modes, pattern, surplus_pattern }
    }

    /// Without Bloch phases, and with modes that are real.
    fn is_symmetric(&self) -> bool {
        self.cell.mirrors == 3
    }

    fn most(&self, measure: impl Fn(&Sector) -> f64) -> f64 {
        self.sectors.iter().map(measure).fold(0.0, f64::max)
    }

    fn halves(&self) -> f64 {
        if self.is_symmetric() { 1.0 } else { 2.0 }
    }

    pub fn unknowns(&self) -> usize {
        self.most(|sector| sector.pattern.unknowns() as f64) as usize
    }

    pub fn highest_wavenumber(&self) -> f64 {
        self.ports.highest
    }

    /// The complex multiply-adds of the factorisations at one wavelength.
    pub fn work(&self) -> f64 {
        self.halves() * self.most(|sector| sector.pattern.work() + sector.surplus_pattern.work())
    }

    fn factor_bytes(&self) -> f64 {
        let dense = |sector: &Sector| 4.0 * ((self.ports.count() * sector.modes) as f64).powi(2);
        16.0 * self.most(|sector| {
            self.halves() * (sector.pattern.peak_entries() + sector.surplus_pattern.peak_entries()) + dense(sector)
        })
    }

    pub fn bytes(&self) -> f64 {
        let vectors = if self.is_swept() { reduced::MOST_VECTORS + 100 } else { 100 };
        8.0 * (self.entries + (vectors * self.size) as f64) + self.factor_bytes() + SMALL
    }

    fn is_swept(&self) -> bool {
        self.cell.problem.method.sweep == Sweep::Reduced && suits_sweep(self.cell, self.samples.len())
    }

    /// `residual` is what a reduced basis must reach.
    pub fn solve(&self, model: &Model, probes: &Probes, residual: f64, effort: &mut Effort) -> Result<Vec<Outcome>> {
        let mut parts: Vec<Responses> = self.samples.iter().map(|_| Responses::default()).collect();
        for sector in &self.sectors {
            let system = SectorSystem { plan: self, sector, model, probes, moments: Default::default() };
            let all = match self.is_swept() {
                true => system
                    .sweep(residual, effort)?
                    .into_iter()
                    .map(|solved| Responses { solved, next: Vec::new() })
                    .collect(),
                false => system.solve_each(effort)?,
            };
            for (&place, Responses { solved, next }) in sector.places.iter().zip(all) {
                parts[place].solved.extend(solved);
                parts[place].next.extend(next);
            }
        }
        parallel::try_map(self.samples.iter().zip(parts), |(&sample, Responses { solved, next })| {
            let network = &self.ports.network(sample);
            let powers =
                |parts: &[SectorResponse]| network.powers_of_parts(parts.iter().map(|it| (it.beam, &it.response)));
            let next = (!next.is_empty()).then(|| powers(&next)).transpose()?;
            Ok(Outcome { powers: powers(&solved)?, residual: worst(&solved), next })
        })
    }
}

/// What one sector adds to the response to one beam.
struct SectorResponse {
    beam: usize,
    response: Response,
    residual: f64,
}

/// Those at one wavelength, at the solved order and at the next.
#[derive(Default)]
struct Responses {
    solved: Vec<SectorResponse>,
    next: Vec<SectorResponse>,
}

fn worst(parts: &[SectorResponse]) -> f64 {
    parts.iter().map(|part| part.residual).fold(0.0, f64::max)
}

impl SectorSystem<'_> {
    fn responses(
        &self,
        equations: &SystemAtWavelength,
        excitations: &[PortExcitation],
        solutions: &[Solution],
        evaluations: &[Evaluation],
    ) -> Vec<SectorResponse> {
        let part = |((excitation, solution), evaluation): ((&PortExcitation, &Solution), &Evaluation)| {
            let (leaving, absorbed) = (equations.in_waves(&solution.leaving), evaluation.absorbed.clone());
            let mut response = Response { leaving, absorbed, field: Vec::new() };
            self.probes.read(
                self.plan.cell,
                equations.sample,
                self.sector.odd,
                self.model.phasor,
                &solution.field,
                &mut response,
            );
            SectorResponse { beam: excitation.beam, response, residual: evaluation.size }
        };
        excitations.iter().zip(solutions).zip(evaluations).map(part).collect()
    }

    /// The faces on the ports, each with its part of C.
    fn faces<'s>(
        &'s self,
        equations: &'s SystemAtWavelength,
    ) -> impl Iterator<Item = (&'s PortFace, &'s Mat<Complex64>)> {
        self.model
            .elements
            .iter()
            .zip(equations.moments.iter())
            .flat_map(|(element, own)| element.faces.iter().zip(own))
    }

    /// Of solutions at one wavelength that hold only the `trials`.
    fn evaluate_all(
        &self,
        equations: &SystemAtWavelength,
        solutions: &[Solution],
        trials: Functions,
    ) -> Vec<Evaluation> {
        let cases: Vec<Case> = solutions.iter().map(|solution| (equations, solution)).collect();
        self.evaluate(&cases, Functions::All, trials)
    }

    /// The responses at one wavelength by a factorisation, and the number of steps toward the next order.
    fn solve_at(&self, place: usize) -> Result<(Responses, usize)> {
        let (equations, mut all, mut steps) = (&self.at_wavelength(place), Responses::default(), 0);
        let solved = &self.factor(equations)?;
        let surplus = self.factor_sparse(equations, &self.sector.surplus_pattern)?.0;
        let next_order = NextOrder { system: self, equations, solved, surplus };
        for beams in equations.excitations.chunks(evaluate::AT_ONCE) {
            let mut solutions = solved.solve(&right_sides(beams));
            let evaluations = self.evaluate_all(equations, &solutions, Functions::Solved);
            all.solved.extend(self.responses(equations, beams, &solutions, &evaluations));
            if !self.sector.surplus.is_empty() {
                for (solution, evaluation) in solutions.iter_mut().zip(evaluations) {
                    steps += correct(&next_order, solution, next_order.scaled(&evaluation.residual));
                }
                let evaluations = self.evaluate_all(equations, &solutions, Functions::All);
                all.next.extend(self.responses(equations, beams, &solutions, &evaluations));
            }
        }
        Ok((all, steps))
    }

    fn solve_each(&self, effort: &mut Effort) -> Result<Vec<Responses>> {
        effort.factorizations += self.sector.places.len();
        let mut all = Vec::new();
        for places in self.sector.places.chunks((SMALL / self.plan.factor_bytes()).max(1.0) as usize) {
            for (responses, steps) in parallel::try_map(places, |&place| self.solve_at(place))? {
                all.push(responses);
                effort.iterations += steps;
            }
        }
        Ok(all)
    }
}
