//! A full solve. The ports' modes border the sparse matrix, so its factorisation gives their Schur complement.

use super::wavelength::{RightSide, SystemAtWavelength};
use super::{SectorSystem, Solution};
use oseen_numerics::dense::Mat;
use oseen_numerics::sparse::{ElementFront, Factors};
use oseen_numerics::{Complex64, Result, parallel};

enum SparseFactors {
    Symmetric(Factors<Complex64>),
    General(Factors<Complex64, 2>),
}

pub struct Factored {
    factors: SparseFactors,
    /// `adjoint(C) inverse(A) C`.
    w: Mat<Complex64>,
}

impl SectorSystem<'_> {
    fn fill<const N: usize>(
        &self,
        equations: &SystemAtWavelength,
        index: usize,
        front: &mut ElementFront<'_, Complex64, N>,
    ) {
        let element = &self.model.elements[index];
        for term in &element.terms {
            let (weight, unknowns) = (equations.weight(term.kind, element.region.material), &term.functions.unknowns);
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

    pub(super) fn factor(&self, equations: &SystemAtWavelength) -> Result<Factored> {
        let (pattern, modes) = (&self.sector.pattern, self.sector.modes);
        let (factors, schur) = if self.plan.is_symmetric() {
            let (factors, schur) = pattern.factor_bordered(|i, front| self.fill(equations, i, front))?;
            (SparseFactors::Symmetric(factors), schur)
        } else {
            let (factors, schur) = pattern.factor_bordered(|i, front| self.fill(equations, i, front))?;
            (SparseFactors::General(factors), schur)
        };
        let places: Vec<usize> = self.plan.meshed.iter().flat_map(|port| port * modes..(port + 1) * modes).collect();
        let mut w = Mat::zeros(self.plan.ports.count() * modes, self.plan.ports.count() * modes);
        for (j, &column) in places.iter().enumerate() {
            places.iter().enumerate().for_each(|(i, &row)| w[(row, column)] = -schur[(i, j)]);
        }
        Ok(Factored { factors, w })
    }
}

impl Factored {
    pub fn solve(
        &self,
        system: &SectorSystem,
        equations: &SystemAtWavelength,
        sources: &[RightSide],
    ) -> Result<Vec<Solution>> {
        let size = system.plan.size;
        let vectors = parallel::map(sources, |source| {
            let mut vector = source.load.to_vec();
            vector.resize(size + self.w.nrows(), Complex64::ZERO);
            match &self.factors {
                SparseFactors::Symmetric(factors) => factors.forward(&mut vector),
                SparseFactors::General(factors) => factors.forward(&mut vector),
            }
            vector[size..].iter_mut().for_each(|value| *value = -*value);
            vector
        });
        let reduced: Vec<_> =
            sources.iter().zip(&vectors).map(|(&it, load)| RightSide { load: &load[size..], ..it }).collect();
        let at_ports = equations.close(self.w.as_ref(), &reduced)?;
        Ok(parallel::map(vectors.into_iter().zip(at_ports), |(mut field, solution)| {
            field[size..].iter_mut().zip(&solution.drive).for_each(|(value, drive)| *value = -drive);
            match &self.factors {
                SparseFactors::Symmetric(factors) => factors.backward(&mut field),
                SparseFactors::General(factors) => factors.backward(&mut field),
            }
            field.truncate(size);
            Solution { field, ..solution }
        }))
    }
}
