//! The matrix of one parity at complex wavenumbers and a fixed Bloch vector.
//!
//! It is `A + C diagonal(j k Y / area) adjoint(C)`, with the volume terms A and the moments C of [`crate::system`], and the
//! admittance Y of what lies beyond each port. Harmonics that the ports do not keep meet a magnetic wall, which loses nothing.

use super::exterior::{Exterior, Outgoing};
use crate::cell::Cell;
use crate::model::{ElementTerm, TermKind};
use crate::system::unlit::UnlitSector;
use oseen_adapt::poles::dispersion::Dispersion;
use oseen_adapt::poles::operator::{AffineOperator, Inverse, Pole, Weights};
use oseen_elements::numbering::LocalNumbering;
use oseen_numerics::dense::{join_parts, paired, product};
use oseen_numerics::{Complex64, Result, parallel};
use std::collections::BTreeMap;

/// The element matrices of one kind and material, each with the Bloch phases of its functions.
struct Term<'a> {
    kind: TermKind,
    material: usize,
    elements: Vec<(&'a ElementTerm, Vec<Complex64>)>,
    rows: LocalNumbering,
}

pub struct CellOperator<'a> {
    cell: &'a Cell<'a>,
    materials: &'a [Option<Dispersion>],
    pub sector: UnlitSector<'a>,
    exteriors: &'a [Exterior<'a>; 2],
    terms: Vec<Term<'a>>,
    /// Beyond this wavenumber along the layers no wave is guided outside the mesh.
    guided: f64,
}

impl<'a> CellOperator<'a> {
    pub fn new(
        cell: &'a Cell,
        materials: &'a [Option<Dispersion>],
        sector: UnlitSector<'a>,
        exteriors: &'a [Exterior<'a>; 2],
    ) -> Self {
        let mut by_kind = BTreeMap::<_, Vec<_>>::new();
        for element in sector.model().elements.iter().filter(|it| !cell.is_conductor(it.region.material)) {
            for term in element.terms.iter().filter(|term| !matches!(term.kind, TermKind::Port(_))) {
                by_kind.entry((term.kind, element.region.material)).or_default().push((term, sector.phases(term)));
            }
        }
        let term = |((kind, material), elements): (_, Vec<(&'a ElementTerm, _)>)| {
            let rows =
                LocalNumbering::new(&elements.iter().map(|it| it.0.functions.unknowns.clone()).collect::<Vec<_>>());
            Term { kind, material, elements, rows }
        };
        let guided = 3.0 * (0..materials.len()).map(|material| cell.wavenumber_in(material)).fold(0.0, f64::max);
        Self { cell, materials, sector, exteriors, terms: by_kind.into_iter().map(term).collect(), guided }
    }

    /// What a term has of some function of a material, such as eps. An axis has the difference from the crystal's base.
    fn of_term<T: std::ops::Sub<Output = T> + Default>(
        &self,
        (kind, material): (TermKind, usize),
        value: impl Fn(&Dispersion) -> T,
    ) -> T {
        let of = |material: usize| self.materials[material].as_ref().map(&value).unwrap_or_default();
        match kind {
            TermKind::Axis(axis) | TermKind::SkewAxis(axis) => {
                of(self.cell.problem.axes(material)[axis].0) - of(material)
            }
            _ => of(material),
        }
    }

    /// That of a skew term lacks the j that makes its matrix Hermitian.
    fn weight(&self, kind: TermKind, material: usize, k: Complex64) -> Complex64 {
        match kind {
            TermKind::Port(_) => Complex64::ZERO,
            TermKind::Curl(power) => {
                self.sector.bloch().im.powi(power) * self.of_term((kind, material), |it| it.mu.inv())
            }
            _ => -k * k * self.of_term((kind, material), |it| it.eps(k)),
        }
    }

    fn outgoing(&self, k: Complex64, sheet: f64) -> impl Iterator<Item = (Outgoing, bool)> {
        self.sector.waves.iter().map(move |&(port, q, is_s)| {
            (self.exteriors[port].wave(q, is_s, k, sheet), self.exteriors[port].has_layers() && q < self.guided)
        })
    }

    /// What reaches infinity, over that and all that is absorbed. `forms` are the pole's, with conjugates.
    pub fn radiated(&self, pole: &Pole, [terms, waves]: &[Vec<Complex64>; 2]) -> f64 {
        let (k, mut escaping, mut absorbed) = (pole.k, 0.0, 0.0);
        for (&Term { kind, material, .. }, form) in self.terms.iter().zip(terms) {
            absorbed += form.re
                * match kind {
                    TermKind::Curl(_) => self.weight(kind, material, k).im / k.re,
                    _ => k.re * self.of_term((kind, material), |it| it.loss(k)),
                };
        }
        for ((wave, _), square) in self.outgoing(k.re.into(), pole.sheet).zip(waves) {
            escaping += wave.escaping * square.re / self.cell.area();
            absorbed += (wave.admittance.re - wave.escaping) * square.re / self.cell.area();
        }
        if escaping > 0.0 { escaping / (escaping + absorbed.max(0.0)) } else { 0.0 }
    }
}

fn turn_of(kind: TermKind) -> Complex64 {
    if matches!(kind, TermKind::SkewAxis(_)) { Complex64::I } else { Complex64::ONE }
}

impl AffineOperator for CellOperator<'_> {
    fn metric(&self) -> &[f64] {
        &self.sector.metric
    }

    fn rows(&self) -> Vec<&[usize]> {
        self.terms.iter().map(|term| term.rows.unknowns.as_slice()).collect()
    }

    fn images(&self, x: &[Complex64]) -> Vec<Vec<Complex64>> {
        let image = |term: &Term| {
            let mut sum = vec![Complex64::ZERO; term.rows.unknowns.len()];
            for ((element, phases), places) in term.elements.iter().zip(&term.rows.places) {
                let own =
                    paired(phases.len(), 1, |i, _| x[element.functions.unknowns[i]] * phases[i] * turn_of(term.kind));
                let local = join_parts(product(element.matrix.as_ref(), own.as_ref()).as_ref(), 0);
                places.iter().zip(local).zip(phases).for_each(|((&place, it), phase)| sum[place] += it * phase.conj());
            }
            sum
        };
        parallel::map(&self.terms, image)
    }

    fn traces(&self, x: &[Complex64]) -> Vec<Complex64> {
        self.sector.traces(x)
    }

    fn add_waves(&self, amplitudes: &[Complex64], sum: &mut [Complex64]) {
        self.sector.add_waves(amplitudes, sum);
    }

    fn weights(&self, k: Complex64, sheet: f64) -> Weights {
        let terms = self.terms.iter().map(|term| self.weight(term.kind, term.material, k)).collect();
        let mut weights = Weights { terms, waves: Vec::new(), log_denominator: Complex64::ZERO };
        for (wave, has_poles) in self.outgoing(k, sheet) {
            weights.waves.push(Complex64::I * k * wave.admittance / self.cell.area());
            weights.log_denominator += if has_poles { wave.logarithm } else { Complex64::ZERO };
        }
        weights
    }

    fn inverse(&self, k: Complex64, sheet: f64) -> Result<Inverse<'_>> {
        let weight = |kind: TermKind, material: usize| turn_of(kind) * self.weight(kind, material, k);
        self.sector.inverse(&weight, self.weights(k, sheet).waves)
    }

    /// With both mirrors of a lattice, a degenerate pair falls into two sectors.
    fn may_be_degenerate(&self) -> bool {
        self.cell.mirrors != 3
    }
}
