//! One parity at some wavelengths that share a basis, which grows until their residuals are small.

use super::basis::{Basis, Seeds};
use super::layers::Layers;
use super::motion::Motion;
use super::observe::Observer;
use super::preconditioner::Preconditioner;
use super::reduced::{Equations, Solution};
use super::residual::Residual;
use super::space::{Number, Space, Unknowns};
use super::tangent::{Waves, moved};
use super::variation::{BASIS_LEAD, Varied};
use crate::cell::Sharpness;
use crate::parity::{Harmonics, Mode, PortExcitation, excitations};
use crate::triangle::{EDGE, NODAL};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf, sweep};
use oseen_numerics::dense::Scalar;
use oseen_numerics::method::Sweep;
use oseen_numerics::{Complex64, Result, parallel};
use oseen_stack::network::{Network, PortWave, Response};
use std::sync::OnceLock;

/// The edge functions at which a basis stops growing. Its eigenvectors then take most of a second.
pub const MOST_FUNCTIONS: usize = 600;
const MOST_STEPS: usize = 40;
/// Solutions, and adjoints, beyond so many are tested as that many combinations with random phases.
const TESTED: usize = 2;
/// An amplitude's error over the product of the residuals is below this: in a grating and in a lattice, without a metal
/// and with one. The equations are not definite, least of all near a plasmon. `pattern-estimate` checks these.
const STABILITY: [[f64; 2]; 2] = [[5.0, 6.0], [1.5, 4.0]];
/// A correction joins the basis with a share of the strongest one's energy that lies between these, by the need.
const WEAKEST: [f64; 2] = [4e-3, 0.02];
/// Across a grating the first corrections are so nearly complete that one step can do, with all above this share.
const WEAKEST_FIRST: f64 = 4e-5;
/// A basis that is so much better than its wavelength needs serves the neighbours too.
const AHEAD: f64 = 3.0;

/// The samples of one Bloch vector, with what all their parities share.
pub struct Run<'a> {
    pub layers: &'a Layers<'a>,
    pub space: Space<'a>,
    pub harmonics: Harmonics<'a>,
    pub samples: &'a [usize],
    /// The variations, and how each moves the cross section.
    pub varied: &'a [(&'a Varied<'a>, &'a Motion)],
}

impl<'a> Run<'a> {
    pub fn network(&self, sample: usize) -> Network<'a> {
        self.harmonics.network(sample, &self.layers.slabs)
    }

    pub fn varied_network(&self, sample: usize, Varied { layers, .. }: &'a Varied) -> Network<'a> {
        self.harmonics.in_cell(layers.cell).network(sample, &layers.slabs)
    }
}

/// The responses to the feeds that reach a parity, each with its number: at the section's order, and at the one below.
pub type Responses = [Vec<(usize, Response)>; 2];

/// What one parity gives at one wavelength.
pub struct Parts {
    pub responses: Responses,
    /// The same after each variation.
    pub varied: Vec<Responses>,
    /// That of the basis.
    pub error: f64,
    /// Whether the basis has reached its limit.
    pub is_full: bool,
}

#[derive(Default, Clone, Copy)]
pub struct Effort {
    pub factorizations: usize,
    pub steps: usize,
}

impl std::ops::Add for Effort {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { factorizations: self.factorizations + other.factorizations, steps: self.steps + other.steps }
    }
}

/// The feeds to which a parity must respond at one wavelength.
pub type Feeds<'a> = &'a (dyn Fn(&Network) -> Vec<Vec<PortWave>> + Sync);

/// A solution whose residual is known.
struct Attempt<'a, T> {
    equations: Equations<'a>,
    excitations: Vec<PortExcitation>,
    solution: Solution,
    residual: Residual<T>,
    error: f64,
}

struct Sector<'a, T> {
    run: &'a Run<'a>,
    odd: usize,
    feeds: Feeds<'a>,
    /// The harmonic modes, and in a wedge their partners in its second row.
    modes: &'a [Vec<Mode>; 2],
    goal: f64,
    seeds: Seeds<T>,
    /// At the section's order, and at the one below.
    operators: [Preconditioner<'a, T>; 2],
    basis: Basis<T>,
    /// The nearest functions of the order below, once the basis has grown; and its size after the first wavelength.
    lower: Option<Basis<T>>,
    first_size: usize,
    /// Both bases after each variation, once they are needed.
    moved: Vec<OnceLock<Result<[Basis<T>; 2]>>>,
    steps: usize,
}

/// A sum of some excitations with phases that look random, but depend only on `seed`.
fn mixed(all: &[PortExcitation], seed: u64) -> Vec<Complex64> {
    let mut sum = vec![Complex64::ZERO; all[0].amplitudes.len()];
    for (index, excitation) in (0u64..).zip(all) {
        let turns = 0.618_033_988_749_895 * (index * index + 7 * seed * index + seed * seed * index.pow(3)) as f64;
        Complex64::add_scaled(&mut sum, Complex64::cis(std::f64::consts::TAU * turns.fract()), &excitation.amplitudes);
    }
    sum
}

fn amplitudes(excitations: &[PortExcitation]) -> Vec<&[Complex64]> {
    excitations.iter().map(|it| it.amplitudes.as_slice()).collect()
}

impl<'a, T: Number> Sector<'a, T> {
    fn attempt(&self, sample: usize) -> Result<Attempt<'a, T>> {
        let Run { layers, space, .. } = self.run;
        let equations = Equations {
            layers,
            zones: &space.section.zones,
            sample,
            network: self.run.network(sample),
            modes: &self.modes[0],
        };
        let reaching =
            |feeds: &[Vec<PortWave>]| excitations(&equations.network, feeds, equations.modes, equations.modes.len());
        let (own, channels) = (reaching(&(self.feeds)(&equations.network)), reaching(&equations.network.channels()));
        let mut columns: Vec<(Vec<Complex64>, [f64; 2])> =
            own.iter().map(|it| (it.amplitudes.clone(), [0.0; 2])).collect();
        let mixtures = |all: &[PortExcitation]| {
            (0..TESTED).map(|it| mixed(all, (1 + it + TESTED * self.steps) as u64)).collect::<Vec<_>>()
        };
        // The incident beams count in full, and those that an incoherent layer sends back as much as two of them.
        let incident = own.iter().filter(|it| it.beam < layers.cell.problem.light.beams.len()).count();
        let tested = if own.len() <= TESTED + incident { own.len() } else { incident };
        columns[..tested].iter_mut().for_each(|column| column.1 = [1.0, 0.0]);
        if tested < own.len() {
            columns
                .extend(mixtures(&own[tested..]).into_iter().map(|it| (it, [1.0 / (own.len() - tested) as f64, 0.0])));
        }
        match channels.len() {
            ..=TESTED => columns.extend(channels.into_iter().map(|it| (it.amplitudes, [0.0, 1.0]))),
            _ => columns.extend(mixtures(&channels).into_iter().map(|it| (it, [0.0, 1.0 / TESTED as f64]))),
        }
        let (feeds, classes): (Vec<&[Complex64]>, Vec<_>) = columns.iter().map(|it| (it.0.as_slice(), it.1)).unzip();
        let solution = equations.solve(&self.basis, &feeds, None)?;
        let residual = Residual::new(&equations, space, &self.operators[0], &self.basis, &solution, &classes);
        let ([own_energy, adjoint], outputs) = (residual.energies, &layers.cell.problem.outputs);
        // The field at a point errs as the residual itself does, not as its square.
        let of_field = if outputs.probes > 0 { 2.5 * outputs.probe_weight * own_energy.sqrt() } else { 0.0 };
        let stability =
            STABILITY[usize::from(!layers.cell.is_grating())][usize::from(layers.sharpness == Sharpness::Metal)];
        let error = stability * ((own_energy * own_energy.max(adjoint)).sqrt() + of_field);
        Ok(Attempt { equations, excitations: own, solution, residual, error })
    }

    fn parts(
        &self,
        Attempt { equations, excitations, solution, error, .. }: &Attempt<T>,
        lower: &Basis<T>,
    ) -> Result<Parts> {
        let coarse = equations.solve(lower, &amplitudes(excitations), None)?;
        let both = [(&self.basis, solution), (lower, &coarse)];
        let responses = both.map(|(basis, solution)| self.responses(equations, basis, solution, excitations));
        let varied = parallel::try_map(0..self.run.varied.len(), |index| self.varied(index, equations, both))?;
        Ok(Parts { responses, varied, error: *error, is_full: self.basis.size() >= MOST_FUNCTIONS })
    }

    fn responses(
        &self,
        equations: &Equations,
        basis: &Basis<T>,
        solution: &Solution,
        excitations: &[PortExcitation],
    ) -> Vec<(usize, Response)> {
        let (Run { layers, space, .. }, beams) = (self.run, self.run.layers.cell.problem.light.beams.len());
        let observer =
            Observer { equations, space, basis, solution, odd: self.odd, modes: self.modes, wedge: layers.wedge };
        // The feeds of a wedge that follow the beams are their parts along y.
        let rows: Vec<usize> =
            excitations.iter().map(|it| usize::from(layers.wedge.is_some() && it.beam >= beams)).collect();
        excitations.iter().zip(&rows).map(|(it, row)| it.beam - row * beams).zip(observer.responses(&rows)).collect()
    }

    /// After one variation, from both bases with their solutions.
    fn varied(&self, index: usize, before: &Equations, both: [(&Basis<T>, &Solution); 2]) -> Result<Responses> {
        let (space, (varied, motion)) = (&self.run.space, self.run.varied[index]);
        let ((groups, zones), network) = (varied.groups(before.zones), self.run.varied_network(before.sample, varied));
        let own = excitations(&network, &(self.feeds)(&network), before.modes, before.modes.len());
        let equations = Equations { layers: &varied.layers, zones: &zones, network, ..*before };
        let bases = self.moved[index].get_or_init(|| {
            let (waves, motion) =
                (Waves { network: &before.network, modes: self.modes }, (motion, varied.variation.step));
            let [first, second] = both.map(|(basis, _)| moved(space, basis, waves, motion, &groups));
            Ok([first?, second?])
        });
        let bases = bases.as_ref().map_err(Clone::clone)?;
        let [first, second] = [0, 1].map(|which| {
            let solution = equations.solve(&bases[which], &amplitudes(&own), Some(both[which].1))?;
            Ok(self.responses(&equations, &bases[which], &solution, &own))
        });
        Ok([first?, second?])
    }

    /// Enlarges the basis until one wavelength's error is below a goal, if that can be reached.
    fn grow(&mut self, mut attempt: Attempt<'a, T>, goal: f64) -> Result<Attempt<'a, T>> {
        let space = &self.run.space;
        for step in 0..MOST_STEPS {
            if attempt.error <= goal || self.basis.size() >= MOST_FUNCTIONS {
                break;
            }
            let least = if step == 0 && self.run.layers.cell.is_grating() { WEAKEST_FIRST } else { WEAKEST[0] };
            let share = (2.0 * goal / attempt.error).max(least).min(WEAKEST[1]);
            let candidates = attempt.residual.candidates(space, &self.operators[0], share)?;
            if !self.basis.extend(space, &self.operators[0], candidates)? {
                break;
            }
            self.steps += 1;
            attempt = self.attempt(attempt.equations.sample)?;
        }
        Ok(attempt)
    }

    /// Each function of the basis is replaced by the nearest in energy.
    fn lowered(&self) -> Result<Basis<T>> {
        let (space, operators) = (&self.run.space, &self.operators[1]);
        let nearest = |family: usize| {
            operators.all[family].solve(space.apply(&operators.all[family], &self.basis.remainder(family)))
        };
        let mut lower = Basis::new(space, operators, &self.seeds)?;
        lower.extend(space, operators, [EDGE, NODAL].map(nearest))?;
        Ok(lower)
    }
}

impl<'a, T: Number> ReducedModel for Sector<'a, T> {
    type Output = Parts;
    type Residual = Option<Attempt<'a, T>>;
    const TRIALS: usize = 4;

    fn solve_reduced(&self, places: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        parallel::try_map(places, |&place| {
            let Some(lower) = &self.lower else { return Ok(Trial::Rejected { excess: f64::INFINITY, residual: None }) };
            let attempt = self.attempt(self.run.samples[place])?;
            Ok(match attempt.error / self.goal {
                ..=1.0 => Trial::Accepted(self.parts(&attempt, lower)?),
                excess => Trial::Rejected { excess, residual: Some(attempt) },
            })
        })
    }

    fn enrich(&mut self, place: usize, attempt: Self::Residual, others: &[usize]) -> Result<Option<Parts>> {
        let attempt = attempt.map_or_else(|| self.attempt(self.run.samples[place]), Ok)?;
        let goal = if others.is_empty() { self.goal } else { self.goal / AHEAD };
        // A derivative feels the basis far more than a power does, so its estimate must see that error too.
        let lead = if self.run.varied.is_empty() { 1.0 } else { BASIS_LEAD };
        let attempt = self.grow(attempt, lead * goal)?;
        let lower = self.lowered()?;
        let goal = if self.run.varied.is_empty() { f64::INFINITY } else { goal.min(attempt.error / lead) };
        let attempt = self.grow(attempt, goal)?;
        self.moved = self.run.varied.iter().map(|_| OnceLock::new()).collect();
        let parts = self.parts(&attempt, &lower)?;
        if self.lower.replace(lower).is_none() {
            self.first_size = self.basis.size();
        }
        Ok(Some(parts))
    }

    /// When each wavelength costs more in it than in a basis of its own.
    fn is_full(&self) -> bool {
        let is_shared = self.run.layers.cell.problem.method.sweep == Sweep::Reduced;
        self.lower.is_some() && (!is_shared || self.basis.size() > (2 * self.first_size + 20).min(MOST_FUNCTIONS - 1))
    }

    fn restart(&mut self) {
        self.lower = None;
        // These functions have been made once before, so nothing can fail.
        if let Ok(basis) = Basis::new(&self.run.space, &self.operators[0], &self.seeds) {
            self.basis = basis;
        }
    }
}

/// At each of the run's samples, with the error of the basis below `goal` if that can be reached.
pub fn solve<T: Number>(
    run: &Run,
    unknowns: &[Unknowns; 2],
    odd: usize,
    feeds: Feeds,
    goal: f64,
) -> Result<(Vec<Parts>, Effort)> {
    let (Run { layers, space, samples, .. }, network) = (run, run.network(run.samples[0]));
    let modes =
        if T::PARTS == 1 { run.harmonics.real_modes(&network, odd) } else { run.harmonics.modes(&network, odd) };
    let modes = &match layers.wedge {
        Some(wedge) => wedge.modes(layers.cell, &run.harmonics, &network, &modes),
        None => [modes, Vec::new()],
    };
    let own = Preconditioner::<T>::new(layers, space, &unknowns[0], samples)?;
    let seeds = Seeds::new(space, &own, &network, modes, layers.cell.lattice.shortest(), odd == 0);
    let (basis, below) = (Basis::new(space, &own, &seeds)?, own.restricted(layers, space, &unknowns[1])?);
    let factorizations = own.all.len() + below.all.len() + 2;
    let mut sector = Sector {
        run,
        odd,
        feeds,
        modes,
        goal,
        seeds,
        operators: [own, below],
        basis,
        lower: None,
        first_size: 0,
        moved: Vec::new(),
        steps: 0,
    };
    let parts = sweep(&mut sector, samples.len(), |_| {})?;
    Ok((parts, Effort { factorizations, steps: sector.steps }))
}
