//! The matrix of one azimuthal order, as fixed real matrices with a complex weight for each wavelength:
//!
//! `A = sum over the regions of the integral of (c . c' / mu - k^2 eps a . a') rho d rho dz`.
//!
//! a and c are the amplitudes of [`crate::space`]. A is complex symmetric, and the same for both parities. Where the
//! mesh ends on a sphere, [`crate::outgoing`] adds to it. The end of a matched layer needs no condition, since no field is left there.

use crate::layout::Layout;
use crate::outgoing::{OutgoingWaves, SphericalBoundary};
use crate::scene::{Region, Scene, SpectralPoint};
use crate::space::{Cell, Family, Space};
use oseen_elements::matrix::{ElementMatrix, UnassembledMatrix};
use oseen_numerics::dense::{Mat, MatMut, MatRef, Scalar, Update, column_mut, joined, multiply_lower, product};
use oseen_numerics::simd::widest;
use oseen_numerics::sparse::{Factors, Pattern};
use oseen_numerics::{Complex64, Result, parallel};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// What a term integrates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Integrand {
    Curls,
    Values,
    /// A uniaxial material weighs the amplitudes across the axis and that along it differently.
    TransverseValues,
    AxialValues,
}

impl Integrand {
    /// Which of the six amplitudes a and c.
    pub fn components(self) -> Range<usize> {
        match self {
            Self::Curls => 3..6,
            Self::Values => 0..3,
            Self::TransverseValues => 0..2,
            Self::AxialValues => 2..3,
        }
    }

    /// Those that together make the weak form in a region, with the curls last.
    pub fn all(scene: &Scene, region: Region) -> &'static [Self] {
        match region.filling.is_some_and(|filling| scene.fillings[filling].extraordinary.is_some()) {
            true => &[Self::TransverseValues, Self::AxialValues, Self::Curls],
            false => &[Self::Values, Self::Curls],
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TermKind {
    pub region: Region,
    /// Whether it is the imaginary part of the matched layer.
    is_imaginary: bool,
    integrand: Integrand,
}

pub struct AffineTerm {
    pub kind: TermKind,
    pub matrix: UnassembledMatrix,
    /// Those of a cell's functions that it couples.
    functions: Range<usize>,
}

impl AffineTerm {
    pub fn weight(&self, sample: &SpectralPoint) -> Complex64 {
        let constants = sample.constants(self.kind.region);
        let own = match self.kind.integrand {
            Integrand::Curls => constants.mu.inv(),
            Integrand::Values | Integrand::TransverseValues => -sample.k * sample.k * constants.eps[0],
            Integrand::AxialValues => -sample.k * sample.k * constants.eps[2],
        };
        if self.kind.is_imaginary { own * Complex64::I } else { own }
    }
}

pub struct MeridianSystem<'a> {
    pub space: &'a Space<'a>,
    pub m: usize,
    pub family: Family,
    pattern: Arc<Pattern>,
    /// If the mesh ends on a sphere.
    pub outgoing: Option<OutgoingWaves>,
    pub terms: Vec<AffineTerm>,
    /// For each cell, its matrices as (term, element).
    parts: Vec<Vec<(usize, usize)>>,
}

/// Adds the lower triangle of `table * diagonal(weights) * transpose(table)`.
fn add_gram(gram: MatMut<'_, f64>, table: &Mat<f64>, weights: impl Iterator<Item = f64>) {
    let mut scaled = table.clone();
    widest(
        #[inline(always)]
        || {
            for (index, weight) in weights.enumerate() {
                scaled.col_as_slice_mut(index).iter_mut().for_each(|value| *value *= weight);
            }
        },
    );
    multiply_lower(gram, Update::Add, scaled.as_ref(), table.transpose());
}

/// `columns * diagonal(weights) * transpose(columns)`.
pub fn weighted_products(columns: MatRef<'_, f64>, weights: &[Complex64]) -> Mat<Complex64> {
    let (count, rows) = (columns.nrows(), columns.transpose().to_owned());
    let mut scaled = Mat::zeros(weights.len(), 2 * count);
    for index in 0..2 * count {
        let parts = weights.iter().zip(rows.col_as_slice(index / 2)).map(|(weight, it)| weight.parts()[index % 2] * it);
        scaled.col_as_slice_mut(index).iter_mut().zip(parts).for_each(|(to, it)| *to = it);
    }
    joined(&product(columns, scaled.as_ref()))
}

/// `sum += weight * part`.
pub fn add_weighted(mut sum: MatMut<'_, Complex64>, weight: Complex64, part: &Mat<f64>) {
    widest(
        #[inline(always)]
        || {
            for index in 0..part.ncols() {
                for (sum, value) in column_mut(sum.as_mut(), index).iter_mut().zip(part.col_as_slice(index)) {
                    *sum += weight * value;
                }
            }
        },
    );
}

impl<'a> MeridianSystem<'a> {
    pub fn new(
        scene: &Scene,
        layout: &Layout,
        space: &'a Space,
        boundary: Option<&SphericalBoundary>,
        m: usize,
        family: Family,
    ) -> Self {
        let parts = vec![Vec::new(); space.cells.len()];
        let (pattern, outgoing) = (space.pattern(family), boundary.map(|it| it.waves(space, m)));
        let mut system = Self { space, m, family, pattern, outgoing, terms: Vec::new(), parts };
        let mut by_kind = BTreeMap::<TermKind, Vec<ElementMatrix>>::new();
        let all = parallel::map(&space.cells, |cell| system.cell_matrices(scene, layout, cell));
        for (cell, matrices) in all.into_iter().enumerate() {
            for (kind, matrix) in matrices {
                let unknowns = space.cells[cell].unknowns[system.functions(kind.integrand.components())].to_vec();
                by_kind.entry(kind).or_default().push(ElementMatrix { cell, unknowns, matrix });
            }
        }
        for (index, (kind, elements)) in by_kind.into_iter().enumerate() {
            elements.iter().enumerate().for_each(|(number, it)| system.parts[it.cell].push((index, number)));
            let functions = system.functions(kind.integrand.components());
            system.terms.push(AffineTerm { kind, matrix: UnassembledMatrix::new(elements), functions });
        }
        system
    }

    /// Those of a cell's functions that have some of the six amplitudes.
    pub fn functions(&self, components: Range<usize>) -> Range<usize> {
        self.space.functions(self.m, self.family, components)
    }

    fn cell_matrices(&self, scene: &Scene, layout: &Layout, cell: &Cell) -> Vec<(TermKind, Mat<f64>)> {
        let factors: Option<Vec<_>> = layout
            .exterior
            .matched_factors(cell.centre)
            .map(|at| cell.points.iter().map(|point| at(point.position)).collect());
        let factor = |component: usize, point: usize| match &factors {
            Some(factors) if component >= 3 => factors[point][component - 3].inv(),
            Some(factors) => factors[point][component],
            None => Complex64::ONE,
        };
        let mut matrices = Vec::new();
        for &integrand in Integrand::all(scene, cell.region) {
            let all = self.functions(integrand.components());
            let count = if all.is_empty() { 0 } else { 1 + usize::from(factors.is_some()) };
            let mut grams: Vec<_> = (0..count).map(|_| Mat::zeros(all.len(), all.len())).collect();
            for component in integrand.components() {
                let own = self.functions(component..component + 1);
                let table = self.space.table(self.m, cell, component, own.clone());
                for (part, gram) in grams.iter_mut().enumerate().filter(|_| !own.is_empty()) {
                    let block = own.start - all.start..own.end - all.start;
                    let weights =
                        cell.weights.iter().enumerate().map(|(i, it)| it * factor(component, i).parts()[part]);
                    add_gram(gram.get_mut(block.clone(), block), &table, weights);
                }
            }
            for (part, mut gram) in grams.into_iter().enumerate() {
                for j in 0..gram.ncols() {
                    (0..j).for_each(|i| gram[(i, j)] = gram[(j, i)]);
                }
                matrices.push((TermKind { region: cell.region, integrand, is_imaginary: part == 1 }, gram));
            }
        }
        matrices
    }

    /// The least energy of each function over some wavelengths: a diagonal stand-in for the energy norm. It is 0 outside the
    /// family.
    pub fn energies(&self, samples: &[SpectralPoint]) -> Vec<f64> {
        // For m = 0 Whitney functions combine to gradients, so their curls must not count toward their energy.
        let (mut sums, mut has_curl) = (vec![0.0; self.space.size], vec![true; self.space.size]);
        self.space.whitney.iter().for_each(|&unknown| has_curl[unknown] = self.m > 0);
        for term in &self.terms {
            let size = samples.iter().map(|sample| term.weight(sample).norm_sqr()).fold(f64::MAX, f64::min).sqrt();
            for (&row, value) in term.matrix.rows.unknowns.iter().zip(term.matrix.diagonal()) {
                if has_curl[row] || term.kind.integrand != Integrand::Curls {
                    sums[row] += size * value.abs();
                }
            }
        }
        sums
    }

    pub fn factor(&self, sample: &SpectralPoint) -> Result<Factors<Complex64>> {
        let (weights, all): (Vec<_>, _) =
            (self.terms.iter().map(|term| term.weight(sample)).collect(), self.functions(0..6));
        self.pattern.factor(|cell, front| {
            if let Some(outgoing) = self.outgoing.as_ref().filter(|_| cell == self.parts.len()) {
                let matrix = weighted_products(outgoing.traces.as_ref(), &outgoing.admittances(sample));
                return front.add_matrix(&self.space.outer_unknowns, matrix.as_ref());
            }
            let mut sum = Mat::<Complex64>::zeros(all.len(), all.len());
            for &(index, number) in &self.parts[cell] {
                let AffineTerm { matrix, functions, .. } = &self.terms[index];
                let block = functions.start - all.start..functions.end - all.start;
                add_weighted(sum.get_mut(block.clone(), block), weights[index], &matrix.elements[number].matrix);
            }
            front.add_matrix(&self.space.cells[cell].unknowns[all.clone()], sum.as_ref());
        })
    }
}
