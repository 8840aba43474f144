//! One pass over the elements, which gives the absorption of some solutions and the residual of their equations.

use super::wavelength::SystemAtWavelength;
use super::{SectorSystem, Solution};
use crate::model::{Element, ElementTerm, TermKind};
use oseen_adapt::surplus::Functions;
use oseen_numerics::dense::{Mat, Scalar, product};
use oseen_numerics::{Complex64, parallel};
use oseen_stack::powers::Powers;

/// Solutions that share a pass.
pub const AT_ONCE: usize = 16;
/// Elements that are worth sharing among threads.
const ELEMENTS_AT_ONCE: usize = 64;

/// A solution with the equations that it is put into.
pub(super) type Case<'s> = (&'s SystemAtWavelength<'s>, &'s Solution);

pub struct Evaluation {
    pub absorbed: Powers,
    /// `C g - A u`.
    pub residual: Vec<Complex64>,
    /// Its norm on the solved functions, each scaled by its energy, over that of the load of a unit power.
    pub size: f64,
}

/// For each case the load that a term puts on some of its functions, and the power that it absorbs.
fn apply(
    element: &Element,
    term: &ElementTerm,
    cases: &[Case],
    tests: Functions,
    trials: Functions,
) -> Vec<(Vec<Complex64>, f64)> {
    let (rows, columns) = (term.functions.places(tests), term.functions.places(trials));
    let phases: Vec<_> = cases.iter().map(|case| case.0.phases(&term.functions)).collect();
    let mut local = Mat::zeros(columns.len(), 2 * cases.len());
    for (j, ((_, solution), phases)) in cases.iter().zip(&phases).enumerate() {
        for (i, place) in columns.clone().enumerate() {
            [local[(i, 2 * j)], local[(i, 2 * j + 1)]] =
                (solution.field[term.functions.unknowns[place]] * phases[place]).parts();
        }
    }
    let image = product(term.matrix.get(rows.clone(), columns.clone()), local.as_ref());
    let of_case = |(j, ((equations, _), phases)): (usize, (&Case, &Vec<Complex64>))| {
        let weight = equations.weight(term.kind, element.region.material);
        let parts = image.col_as_slice(2 * j).iter().zip(image.col_as_slice(2 * j + 1));
        let load =
            parts.zip(&phases[rows.clone()]).map(|((&re, &im), phase)| weight * phase.conj() * Complex64::new(re, im));
        let energy = |of_image: usize, of_field: usize| {
            f64::dot(&image.col_as_slice(2 * j + of_image)[columns.clone()], local.col_as_slice(2 * j + of_field))
        };
        let lost = match term.kind {
            _ if tests != Functions::All => 0.0,
            TermKind::SkewAxis(_) => weight.re * (energy(1, 0) - energy(0, 1)),
            TermKind::Port(_) => 0.0,
            _ if weight.im == 0.0 => 0.0,
            _ => weight.im * (energy(0, 0) + energy(1, 1)),
        };
        let power = lost / equations.unit_power();
        (load.collect(), power)
    };
    cases.iter().zip(&phases).enumerate().map(of_case).collect()
}

impl SectorSystem<'_> {
    /// Adds `C g` to a residual.
    fn add_drive(&self, (equations, solution): Case, residual: &mut [Complex64]) {
        for (face, moments) in self.faces(equations) {
            let mut load = vec![Complex64::ZERO; moments.nrows()];
            for (mode, &g) in
                solution.drive.iter().skip(face.port * self.sector.modes).take(self.sector.modes).enumerate()
            {
                Complex64::add_scaled(&mut load, g, moments.col_as_slice(mode));
            }
            face.functions.unknowns.iter().zip(load).for_each(|(&unknown, load)| residual[unknown] += load);
        }
    }

    /// Takes of each field only the `trials`, and tests it with the `tests`. The absorption needs all tests.
    pub(super) fn evaluate(&self, cases: &[Case], tests: Functions, trials: Functions) -> Vec<Evaluation> {
        let blank = |_| Evaluation {
            absorbed: Powers::none(self.plan.cell.problem),
            residual: vec![Complex64::ZERO; self.plan.size],
            size: 0.0,
        };
        let mut all: Vec<Evaluation> = cases.iter().map(blank).collect();
        let is_used = |term: &&ElementTerm| term.functions.unknowns.iter().any(|&it| self.sector.is_free[it]);
        for elements in self.model.elements.chunks(ELEMENTS_AT_ONCE) {
            let terms = || elements.iter().flat_map(|it| it.terms.iter().filter(is_used).map(move |term| (it, term)));
            let images = parallel::map(terms(), |(element, term)| apply(element, term, cases, tests, trials));
            for ((element, term), images) in terms().zip(images) {
                let unknowns = &term.functions.unknowns[term.functions.places(tests)];
                for (evaluation, (load, power)) in all.iter_mut().zip(images) {
                    unknowns.iter().zip(load).for_each(|(&unknown, load)| evaluation.residual[unknown] -= load);
                    element.region.owner.absorb(&mut evaluation.absorbed, power);
                }
            }
        }
        for (Evaluation { residual, size, .. }, &case) in all.iter_mut().zip(cases) {
            self.add_drive(case, residual);
            residual.iter_mut().zip(&self.sector.is_free).filter(|it| !it.1).for_each(|it| *it.0 = Complex64::ZERO);
            let squares =
                self.sector.solved.iter().map(|&unknown| residual[unknown].norm_sqr() / case.0.energies[unknown]);
            *size = (squares.sum::<f64>() / case.0.unit_power()).sqrt();
        }
        all
    }
}
