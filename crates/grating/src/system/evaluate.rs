//! One pass over the elements, which gives the absorption of some solutions and the residual of their equations.

use super::wavelength::SystemAtWavelength;
use super::{SectorSystem, Solution};
use crate::cell::Owner;
use crate::model::{ElementTerm, TermKind};
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, Scalar, product};
use oseen_stack::powers::Powers;

/// Solutions that share a pass.
pub const AT_ONCE: usize = 16;

pub struct Evaluation {
    pub absorbed: Powers,
    /// `C g - A u`.
    pub residual: Vec<Complex64>,
    /// Its norm, with each row scaled by the diagonal of A, over that of the load of a unit power.
    pub size: f64,
}

impl Evaluation {
    pub fn without_vector(self) -> Self {
        Self { residual: Vec::new(), ..self }
    }

    fn absorb(&mut self, owner: Owner, power: f64) {
        match owner {
            Owner::Above => {}
            Owner::Layer(layer) => self.absorbed.layers[layer] += power,
            Owner::Inclusion(layer, inclusion) => self.absorbed.inclusions[layer][inclusion] += power,
            Owner::Below => self.absorbed.transmittance += power,
        }
    }
}

impl SectorSystem<'_> {
    /// Whether any of its functions belongs to this sector.
    pub(super) fn uses(&self, term: &ElementTerm) -> bool {
        term.functions.unknowns.iter().any(|&unknown| self.sector.is_free[unknown])
    }

    pub(super) fn evaluate<'s>(
        &self,
        cases: impl Iterator<Item = (&'s SystemAtWavelength<'s>, &'s Solution)>,
    ) -> Vec<Evaluation> {
        let (cases, size): (Vec<_>, _) = (cases.collect(), self.plan.size);
        let blank = |_| Evaluation {
            absorbed: Powers::none(self.plan.cell.problem),
            residual: vec![Complex64::ZERO; size],
            size: 0.0,
        };
        let mut all: Vec<Evaluation> = cases.iter().map(blank).collect();
        let mut diagonals = vec![vec![0.0; size]; cases.len()];
        for (index, element) in self.model.elements.iter().enumerate() {
            for term in element.terms.iter().filter(|term| self.uses(term)) {
                let unknowns = &term.functions.unknowns;
                let phases: Vec<_> = cases.iter().map(|case| case.0.phases(&term.functions)).collect();
                let mut local = Mat::zeros(unknowns.len(), 2 * cases.len());
                for (j, (case, phases)) in cases.iter().zip(&phases).enumerate() {
                    for (i, (&unknown, phase)) in unknowns.iter().zip(phases).enumerate() {
                        [local[(i, 2 * j)], local[(i, 2 * j + 1)]] = (case.1.field[unknown] * phase).parts();
                    }
                }
                let image = product(term.matrix.as_ref(), local.as_ref());
                let diagonal: Vec<f64> = (0..unknowns.len()).map(|i| term.matrix[(i, i)]).collect();
                for (j, ((equations, _), evaluation)) in cases.iter().zip(&mut all).enumerate() {
                    let weight = equations.weight(term.kind, element.region.material);
                    let (re, im, scale) = (image.col_as_slice(2 * j), image.col_as_slice(2 * j + 1), weight.norm());
                    for (i, &unknown) in unknowns.iter().enumerate() {
                        evaluation.residual[unknown] -= weight * phases[j][i].conj() * Complex64::new(re[i], im[i]);
                        diagonals[j][unknown] += scale * diagonal[i];
                    }
                    if !matches!(term.kind, TermKind::Port(_)) && weight.im != 0.0 {
                        let energy =
                            f64::dot(re, local.col_as_slice(2 * j)) + f64::dot(im, local.col_as_slice(2 * j + 1));
                        evaluation.absorb(element.region.owner, weight.im * energy / equations.unit_power());
                    }
                }
            }
            for ((equations, solution), evaluation) in cases.iter().zip(&mut all) {
                for (face, moments) in element.faces.iter().zip(&equations.moments[index]) {
                    let mut load = vec![Complex64::ZERO; moments.nrows()];
                    let drive = &solution.drive[face.port * self.sector.modes..][..self.sector.modes];
                    for (mode, &g) in drive.iter().enumerate() {
                        Complex64::add_scaled(&mut load, g, moments.col_as_slice(mode));
                    }
                    for (&unknown, load) in face.functions.unknowns.iter().zip(load) {
                        evaluation.residual[unknown] += load;
                    }
                }
            }
        }
        for ((evaluation, diagonal), (equations, _)) in all.iter_mut().zip(diagonals).zip(cases) {
            let mut square = 0.0;
            for ((value, diagonal), &is_free) in evaluation.residual.iter_mut().zip(diagonal).zip(&self.sector.is_free)
            {
                if is_free { square += value.norm_sqr() / diagonal } else { *value = Complex64::ZERO }
            }
            evaluation.size = (square / equations.unit_power()).sqrt();
        }
        all
    }
}
