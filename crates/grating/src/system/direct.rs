//! A full solve. The ports' modes border the sparse matrix, so its factorisation gives their Schur complement.

use super::wavelength::{ClosedPorts, RightSide, SystemAtWavelength};
use super::{SectorSystem, Solution};
use crate::model::TermKind;
use oseen_numerics::dense::Mat;
use oseen_numerics::sparse::{ElementFront, Factors, Pattern};
use oseen_numerics::{Complex64, Result, parallel};
use std::sync::Arc;

pub enum SparseFactors {
    Symmetric(Factors<Complex64>),
    General(Factors<Complex64, 2>),
}

impl SparseFactors {
    pub fn forward(&self, vector: &mut [Complex64]) {
        match self {
            Self::Symmetric(factors) => factors.forward(vector),
            Self::General(factors) => factors.forward(vector),
        }
    }

    pub fn backward(&self, vector: &mut [Complex64]) {
        match self {
            Self::Symmetric(factors) => factors.backward(vector),
            Self::General(factors) => factors.backward(vector),
        }
    }
}

pub struct Factored {
    factors: SparseFactors,
    pub ports: ClosedPorts,
    /// The number of unknowns, after which the border begins.
    size: usize,
}

impl SectorSystem<'_> {
    fn fill<const N: usize>(
        &self,
        equations: &SystemAtWavelength,
        weight: &dyn Fn(TermKind, usize) -> Complex64,
        index: usize,
        front: &mut ElementFront<'_, Complex64, N>,
    ) {
        let element = &self.model.elements[index];
        for term in &element.terms {
            let (weight, unknowns) = (weight(term.kind, element.region.material), &term.functions.unknowns);
            if N == 1 {
                front.add(unknowns, weight, term.matrix.as_ref());
            } else {
                let phases = equations.phases(&term.functions);
                let rows: Vec<_> = phases.iter().map(|phase| weight * phase.conj()).collect();
                front.add_entries(unknowns, unknowns, |i, j| rows[i] * phases[j] * term.matrix[(i, j)]);
            }
        }
        for (face, moments) in element.faces.iter().zip(&equations.moments[index]) {
            let modes: Vec<usize> =
                (self.plan.size + face.port * self.sector.modes..).take(self.sector.modes).collect();
            front.add_entries(&face.functions.unknowns, &modes, |i, j| moments[(i, j)]);
            front.add_entries(&modes, &face.functions.unknowns, |i, j| moments[(j, i)].conj());
        }
    }

    /// The factors of A on the unknowns of a pattern, and the Schur complement on its border.
    pub(super) fn factor_sparse(
        &self,
        equations: &SystemAtWavelength,
        pattern: &Arc<Pattern>,
    ) -> Result<(SparseFactors, Mat<Complex64>)> {
        self.factor_weighted(equations, &|kind, material| equations.weight(kind, material), pattern)
    }

    /// The same with any `weight` for each kind of term and material.
    pub(super) fn factor_weighted(
        &self,
        equations: &SystemAtWavelength,
        weight: &(dyn Fn(TermKind, usize) -> Complex64 + Sync),
        pattern: &Arc<Pattern>,
    ) -> Result<(SparseFactors, Mat<Complex64>)> {
        Ok(if self.plan.is_symmetric() {
            let (factors, schur) = pattern.factor_bordered(|i, front| self.fill(equations, weight, i, front))?;
            (SparseFactors::Symmetric(factors), schur)
        } else {
            let (factors, schur) = pattern.factor_bordered(|i, front| self.fill(equations, weight, i, front))?;
            (SparseFactors::General(factors), schur)
        })
    }

    /// Of the solved order.
    pub(super) fn factor(&self, equations: &SystemAtWavelength) -> Result<Factored> {
        let ((factors, schur), modes) = (self.factor_sparse(equations, &self.sector.pattern)?, self.sector.modes);
        let places: Vec<usize> = self.plan.meshed.iter().flat_map(|port| port * modes..(port + 1) * modes).collect();
        let mut w = Mat::zeros(self.plan.ports.count() * modes, self.plan.ports.count() * modes);
        for (j, &column) in places.iter().enumerate() {
            places.iter().enumerate().for_each(|(i, &row)| w[(row, column)] = -schur[(i, j)]);
        }
        Ok(Factored { factors, ports: equations.close(w.as_ref())?, size: self.plan.size })
    }
}

impl Factored {
    /// A load's entries outside the pattern pass into the field as they are. Any in the border are minus their moments.
    pub fn solve(&self, sources: &[RightSide]) -> Vec<Solution> {
        let size = self.size;
        let vectors = parallel::map(sources, |source| {
            let mut vector = source.load.to_vec();
            vector.resize(size + self.ports.size(), Complex64::ZERO);
            self.factors.forward(&mut vector);
            vector[size..].iter_mut().for_each(|value| *value = -*value);
            vector
        });
        let reduced: Vec<_> =
            sources.iter().zip(&vectors).map(|(&it, load)| RightSide { load: &load[size..], ..it }).collect();
        let at_ports = self.ports.solve(&reduced);
        parallel::map(vectors.into_iter().zip(at_ports), |(mut field, solution)| {
            field[size..].iter_mut().zip(&solution.drive).for_each(|(value, drive)| *value = -drive);
            self.factors.backward(&mut field);
            field.truncate(size);
            Solution { field, ..solution }
        })
    }
}
