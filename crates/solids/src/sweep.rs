//! One parity at all wavelengths, in two stages that share one basis.
//!
//! The first solves on the chosen orders. Each step corrects the worst wavelength with the factors of any wavelength, and
//! adds that correction to the basis. So one factorisation serves much of a band, as in Davidson's method.
//!
//! The second takes in the surplus, as [`oseen_adapt::surplus`] describes: its steps solve on the surplus alone, and then
//! on the solved unknowns. It gives about what the next order would, for a part of that order's cost.

use crate::loads::Load;
use crate::reduced::{Equations, Projected, ReducedSystem, mixed_product};
use oseen_adapt::sweep::{ReducedModel, Trial, TrialOf, sweep};
use oseen_numerics::dense::{Mat, Scalar, join_parts, joined, paired, product};
use oseen_numerics::sparse::{Factors, Pattern};
use oseen_numerics::{Complex64, Error, Result, parallel};
use oseen_revolution::far::Power;
use oseen_revolution::reduction::low_rank;
use oseen_revolution::scene::SpectralPoint;
use std::sync::Arc;

/// Steps after which a wavelength that is still open gets factors of its own.
const STEPS_PER_FACTORISATION: usize = 11;
/// The share of the surplus's residual that the second stage may leave, on the solved unknowns and on the surplus. The change
/// of a power goes as its square, so that leaves a few per cent of the change.
const LEFT: [f64; 2] = [0.05, 0.2];
/// The cases of one wavelength that are corrected in one step.
const CASES_PER_STEP: usize = 8;

/// What a solution loses in one case, in the meshed part and with no unit yet.
pub struct Losses {
    /// In each solid, and their sum without conjugates.
    pub absorbed: Vec<f64>,
    pub phasor: Complex64,
    /// What the substrate and the matched layer take from the scattered field.
    pub outflow: f64,
    /// The size of the load times the solution, against which the correction in each cell counts.
    pub reaction: f64,
}

/// Each pair has the solution on the chosen orders, and then that with the surplus.
pub struct Swept {
    /// A few real vectors, and the factors on them in each case.
    pub fields: Mat<f64>,
    pub coordinates: [Mat<Complex64>; 2],
    pub losses: [Vec<Losses>; 2],
    /// For each wavelength, what the sweep left on the solved unknowns, over the load.
    pub residuals: Vec<f64>,
    pub factorizations: usize,
    pub steps: usize,
}

/// How far a sweep goes.
#[derive(Clone, Copy)]
pub struct Aim {
    /// The residual that closes a wavelength, over the load.
    pub residual: f64,
    /// Past this size the basis stops growing, and the estimate tells.
    pub most_vectors: usize,
}

struct Sweeper<'a> {
    system: ReducedSystem<'a>,
    samples: &'a [SpectralPoint],
    patterns: [Arc<Pattern>; 2],
    /// On the solved unknowns with their wavelength, and on the surplus.
    factors: Option<(usize, Factors<Complex64>)>,
    surplus_factors: Option<Factors<Complex64>>,
    /// For each wavelength, the residuals that close it.
    allowed: Vec<[f64; 2]>,
    most_vectors: usize,
    steps: usize,
    steps_since_factors: usize,
    factorizations: usize,
}

impl Sweeper<'_> {
    fn factor(&self, kind: usize, sample: usize) -> Result<Factors<Complex64>> {
        let Equations { operator, space, weights, .. } = self.system.equations;
        let block = if kind == 0 { 0..space.solved } else { space.solved..space.size };
        let at_wavelength = |error: Error| Error {
            message: format!("at {} nm, {}.", self.samples[sample].wavelength, error.message),
            ..error
        };
        operator.factor(space, &self.patterns[kind], block, &weights[sample]).map_err(at_wavelength)
    }

    fn excess(&self, sample: usize, solution: &Projected) -> [f64; 2] {
        [0, 1].map(|kind| solution.residual(kind) / self.allowed[sample][kind].max(f64::MIN_POSITIVE))
    }

    /// The solutions of a stage. Each is that of the whole basis, unless the one that closed its wavelength is better.
    fn stage(&mut self, progress: impl Fn(f64)) -> Result<Vec<Projected>> {
        let closed = sweep(self, self.samples.len(), progress)?;
        let better = |(sample, own): (usize, Projected)| {
            let latest = self.system.solve(sample);
            let [first, second] = [&own, &latest].map(|it| self.excess(sample, it)).map(|[a, b]| a.max(b));
            if second <= first { latest } else { own }
        };
        Ok(parallel::map(closed.into_iter().enumerate(), better))
    }

    fn losses(&self, sample: usize, coordinates: &Mat<Complex64>) -> Vec<Losses> {
        let (Equations { operator, loads, weights, parts, .. }, system) = (self.system.equations, &self.system);
        let empty = |_| Losses {
            absorbed: vec![0.0; self.samples[0].fillings.len()],
            phasor: Complex64::ZERO,
            outflow: 0.0,
            reaction: 0.0,
        };
        let (mut all, mut reactions): (Vec<Losses>, _) =
            ((0..parts).map(empty).collect(), vec![Complex64::ZERO; parts]);
        let form = |left: &[Complex64], right: &[Complex64]| {
            Power(left.iter().zip(right).map(|(a, b)| (a.conj() * b).re).sum(), Complex64::dot(left, right))
        };
        let mut add = |solid: Option<usize>, factor: f64, left: &Mat<Complex64>, right: Mat<Complex64>| {
            for (case, own) in all.iter_mut().enumerate() {
                let Power(power, phasor) = form(left.col_as_slice(case), right.col_as_slice(case));
                *solid.map_or(&mut own.outflow, |solid| &mut own.absorbed[solid]) += factor * power;
                own.phasor += phasor * factor * f64::from(solid.is_some());
            }
        };
        for (index, term) in operator.terms.iter().enumerate().filter(|(index, _)| weights[sample][*index].im != 0.0) {
            add(
                term.region.filling,
                weights[sample][index].im,
                coordinates,
                mixed_product(system.projections[index].as_ref(), coordinates.as_ref()),
            );
        }
        for (Load { origin, products, blend, factors, .. }, projection) in loads.iter().zip(&system.load_projections) {
            let overlaps = mixed_product(projection.as_ref(), coordinates.as_ref());
            (0..parts).for_each(|case| {
                reactions[case] +=
                    Complex64::dot(factors.col_as_slice(sample * parts + case), overlaps.col_as_slice(case))
            });
            // A solid absorbs the sum of the background and the scattered field.
            if let Some((region, integrand)) = *origin {
                let (loss, own) = (
                    integrand.weight(&self.samples[sample], region).im,
                    blend.subcols(sample * parts, parts).to_owned(),
                );
                add(region.filling, 2.0 * loss, &own, overlaps);
                add(region.filling, loss, &own, mixed_product(products.as_ref(), own.as_ref()));
            }
        }
        all.iter_mut().zip(reactions).for_each(|(own, reaction)| own.reaction = reaction.norm());
        all
    }
}

/// The solutions on one block for some loads, which are zero elsewhere.
fn solved(factors: &Factors<Complex64>, block: std::ops::Range<usize>, loads: &Mat<f64>) -> Mat<f64> {
    let vectors = parallel::map(0..loads.ncols() / 2, |index| {
        let mut vector = join_parts(loads.as_ref(), index);
        factors.solve(&mut vector);
        vector
    });
    paired(
        loads.nrows(),
        vectors.len(),
        |row, index| if block.contains(&row) { vectors[index][row] } else { Complex64::ZERO },
    )
}

impl ReducedModel for Sweeper<'_> {
    type Output = Projected;
    type Residual = Projected;
    const TRIALS: usize = 16;

    fn solve_reduced(&self, samples: &[usize]) -> Result<Vec<TrialOf<Self>>> {
        let is_spent = self.system.basis.ncols() >= self.most_vectors || self.steps >= self.most_vectors;
        Ok(parallel::map(samples, |&sample| {
            let solution = self.system.solve(sample);
            match self.excess(sample, &solution).into_iter().fold(0.0, f64::max) {
                excess if excess > 1.0 && !is_spent => Trial::Rejected { excess, residual: solution },
                _ => Trial::Accepted(solution),
            }
        }))
    }

    fn enrich(&mut self, sample: usize, solution: Projected, _: &[usize]) -> Result<Option<Projected>> {
        let (equations @ Equations { space, parts, .. }, has_surplus) =
            (self.system.equations, self.excess(sample, &solution)[1] > 1.0);
        let patience = STEPS_PER_FACTORISATION * parts.div_ceil(CASES_PER_STEP);
        let is_stale = self.steps_since_factors >= patience && self.surplus_factors.is_none();
        if self.factors.as_ref().is_none_or(|(own, _)| is_stale && *own != sample) {
            self.factors = None;
            self.factors = Some((sample, self.factor(0, sample)?));
            (self.steps_since_factors, self.factorizations) = (0, self.factorizations + 1);
        }
        (self.steps, self.steps_since_factors) = (self.steps + 1, self.steps_since_factors + 1);
        let size = |part: usize| solution.residuals[part][usize::from(has_surplus)];
        let mut worst = Vec::from_iter(0..parts);
        worst.sort_unstable_by(|&a, &b| size(b).total_cmp(&size(a)).then(a.cmp(&b)));
        let largest = size(worst[0]);
        worst.retain(|&part| size(part) >= 0.1 * largest);
        worst.truncate(CASES_PER_STEP);
        let cases: Vec<usize> = worst.iter().map(|part| sample * parts + part).collect();
        let (own, mut residuals) = (
            paired(self.system.basis.ncols(), cases.len(), |row, it| solution.coordinates[(row, worst[it])]),
            equations.loads_of(&cases),
        );
        if own.nrows() > 0 {
            equations.subtract_images(&cases, &product(self.system.basis.as_ref(), own.as_ref()), &mut residuals);
        }
        let surplus = self
            .surplus_factors
            .as_ref()
            .filter(|_| has_surplus)
            .map(|it| solved(it, space.solved..space.size, &residuals));
        surplus.iter().for_each(|fields| equations.subtract_images(&cases, fields, &mut residuals));
        let corrections = solved(&self.factors.as_ref().expect("they were just made").1, 0..space.solved, &residuals);
        self.system.extend(&surplus.into_iter().fold(corrections, |sum, fields| sum + fields));
        Ok(None)
    }
}

/// `energies` are those of [`crate::operator::Operator::energies`]. `progress` gets the share of the work that is done.
pub fn solve(
    equations: Equations,
    samples: &[SpectralPoint],
    energies: &[(Vec<f64>, [f64; 4])],
    pattern: &Pattern,
    aim: Aim,
    progress: &dyn Fn(f64),
) -> Result<Swept> {
    let system = ReducedSystem::new(equations, energies);
    // In a good conductor the scattered field all but cancels the background, and what is left must be right.
    let scale = |(index, sample): (usize, &SpectralPoint)| {
        let contrast = sample
            .fillings
            .iter()
            .flat_map(|it| it.eps)
            .map(|eps| (eps / sample.layers[0].eps).norm())
            .fold(0.0, f64::max);
        system.solve(index).residual(0) / (contrast / 10.0).max(1.0).sqrt()
    };
    let scales: Vec<f64> = samples.iter().enumerate().map(scale).collect();
    let mut sweeper = Sweeper {
        system,
        samples,
        patterns: equations.space.blocks.clone().map(|blocks| Arc::new(pattern.resized(blocks))),
        factors: None,
        surplus_factors: None,
        allowed: scales.iter().map(|scale| [aim.residual * scale, f64::INFINITY]).collect(),
        most_vectors: aim.most_vectors * 2 / 3,
        steps: 0,
        steps_since_factors: 0,
        factorizations: 0,
    };
    let first = sweeper.stage(|share| progress(0.6 * share))?;
    for (allowed, solution) in sweeper.allowed.iter_mut().zip(&first) {
        allowed[1] = f64::max(LEFT[1] * solution.residual(1), allowed[0]);
        allowed[0] = f64::max(LEFT[0] * solution.residual(1), allowed[0]);
    }
    (sweeper.surplus_factors, sweeper.most_vectors) = (Some(sweeper.factor(1, samples.len() / 2)?), aim.most_vectors);
    let second = sweeper.stage(|share| progress(0.6 + 0.4 * share))?;
    (sweeper.factors, sweeper.surplus_factors) = (None, None);
    let (count, parts, cases) = (sweeper.system.basis.ncols(), equations.parts, equations.parts * samples.len());
    let residuals =
        first.iter().zip(&scales).map(|(it, scale)| it.residual(0) / scale.max(f64::MIN_POSITIVE)).collect();
    let padded = |Projected { mut coordinates, .. }| {
        coordinates.resize_with(count, parts, |_, _| Complex64::ZERO);
        coordinates
    };
    let stages = [first, second].map(|all| all.into_iter().map(padded).collect::<Vec<_>>());
    let losses = [0, 1].map(|stage| {
        parallel::map(stages[stage].iter().enumerate(), |(sample, own)| sweeper.losses(sample, own))
            .into_iter()
            .flatten()
            .collect()
    });
    let all = paired(count, 2 * cases, |row, index| stages[index / cases][index % cases / parts][(row, index % parts)]);
    let [left, right] = low_rank(all, 1e-4 * aim.residual);
    let right = joined(&right);
    Ok(Swept {
        fields: product(sweeper.system.basis.as_ref(), left.as_ref()),
        coordinates: [0, 1].map(|stage| right.subcols(stage * cases, cases).to_owned()),
        losses,
        residuals,
        factorizations: sweeper.factorizations,
        steps: sweeper.steps,
    })
}
