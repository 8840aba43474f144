//! A full solve. The ports' modes border the sparse matrix, so its factorisation gives their Schur complement.

use super::ports::Feed;
use super::setting::SystemAtWavelength;
use super::{SectorSystem, Solution};
use oseen_numerics::dense::Mat;
use oseen_numerics::sparse::{ElementFront, Factors};
use oseen_numerics::{Complex64, Result, parallel};

enum Either {
    Symmetric(Factors<Complex64>),
    General(Factors<Complex64, 2>),
}

pub struct Factored {
    factors: Either,
    /// `adjoint(C) inverse(A) C`.
    w: Mat<Complex64>,
}

impl SectorSystem<'_> {
    fn fill<const N: usize>(
        &self,
        setting: &SystemAtWavelength,
        index: usize,
        front: &mut ElementFront<'_, Complex64, N>,
    ) {
        let element = &self.model.elements[index];
        for part in &element.parts {
            let (weight, unknowns) = (setting.weight(part.kind, element.region.material), &part.functions.unknowns);
            if N == 1 {
                front.add(unknowns, weight, part.matrix.as_ref());
            } else {
                let phases = setting.phases(&part.functions);
                let rows: Vec<_> = phases.iter().map(|phase| weight * phase.conj()).collect();
                front.add_entries(unknowns, unknowns, |i, j| rows[i] * phases[j] * part.matrix[(i, j)]);
            }
        }
        for (face, moments) in element.faces.iter().zip(&setting.moments[index]) {
            let modes: Vec<usize> =
                (self.plan.size + face.port * self.sector.modes..).take(self.sector.modes).collect();
            front.add_entries(&face.functions.unknowns, &modes, |i, j| moments[(i, j)]);
            front.add_entries(&modes, &face.functions.unknowns, |i, j| moments[(j, i)].conj());
        }
    }

    pub(super) fn factor(&self, setting: &SystemAtWavelength) -> Result<Factored> {
        let (pattern, modes) = (&self.sector.pattern, self.sector.modes);
        let (factors, schur) = if self.plan.is_symmetric() {
            let (factors, schur) = pattern.factor_bordered(|i, front| self.fill(setting, i, front))?;
            (Either::Symmetric(factors), schur)
        } else {
            let (factors, schur) = pattern.factor_bordered(|i, front| self.fill(setting, i, front))?;
            (Either::General(factors), schur)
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
    /// Each source is what it feeds into the ports, and a load on the unknowns. Either may be empty.
    pub fn solve(
        &self,
        system: &SectorSystem,
        setting: &SystemAtWavelength,
        sources: &[[&[Complex64]; 2]],
    ) -> Result<Vec<Solution>> {
        let size = system.plan.size;
        let vectors = parallel::map(sources, |[_, load]| {
            let mut vector = load.to_vec();
            vector.resize(size + self.w.nrows(), Complex64::ZERO);
            match &self.factors {
                Either::Symmetric(factors) => factors.forward(&mut vector),
                Either::General(factors) => factors.forward(&mut vector),
            }
            vector[size..].iter_mut().for_each(|value| *value = -*value);
            vector
        });
        let reduced: Vec<_> =
            sources.iter().zip(&vectors).map(|([feed, _], vector)| [*feed, &vector[size..]]).collect();
        let amplitudes = setting.close(self.w.as_ref(), &reduced)?;
        Ok(parallel::map(vectors.into_iter().zip(amplitudes), |(mut field, [drive, leaving])| {
            field[size..].iter_mut().zip(&drive).for_each(|(value, drive)| *value = -drive);
            match &self.factors {
                Either::Symmetric(factors) => factors.backward(&mut field),
                Either::General(factors) => factors.backward(&mut field),
            }
            field.truncate(size);
            Solution { field, drive, leaving }
        }))
    }

    pub fn solve_feeds(
        &self,
        system: &SectorSystem,
        setting: &SystemAtWavelength,
        feeds: &[Feed],
    ) -> Result<Vec<Solution>> {
        self.solve(system, setting, &feeds.iter().map(|feed| [feed.1.as_slice(), &[]]).collect::<Vec<_>>())
    }
}
