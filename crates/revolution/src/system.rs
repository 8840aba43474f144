//! The matrix of one azimuthal order, as fixed real matrices with a complex weight for each wavelength:
//!
//! `A = sum over the regions of the integral of (c . c' / mu - k^2 eps a . a') rho d rho dz`.
//!
//! a and c are the amplitudes of [`crate::space`]. A is complex symmetric, and the same for both parities. The end of
//! the mesh needs no condition, since the matched layer leaves no field there.

use crate::layout::Layout;
use crate::scene::{Region, Scene, SpectralPoint};
use crate::space::{Cell, Space};
use oseen_elements::matrix::{ElementMatrix, UnassembledMatrix};
use oseen_numerics::dense::{Mat, MatRef, Scalar, Update, column, multiply_lower, runs};
use oseen_numerics::simd::widest;
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Complex64, Result, parallel};
use std::collections::BTreeMap;
use std::ops::Range;

/// What a term integrates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Integrand {
    Curls,
    /// All three amplitudes, or in a uniaxial material those across the axis.
    Values,
    AxialValues,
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
    /// The size of its diagonal, as far as it counts toward the energy of a function.
    diagonal: Vec<f64>,
    /// The [`runs`] of its rows.
    runs: Vec<(usize, Range<usize>)>,
}

impl AffineTerm {
    pub fn weight(&self, sample: &SpectralPoint) -> Complex64 {
        let constants = sample.constants(self.kind.region);
        let own = match self.kind.integrand {
            Integrand::Curls => constants.mu.inv(),
            Integrand::Values => -sample.k * sample.k * constants.eps[0],
            Integrand::AxialValues => -sample.k * sample.k * constants.eps[2],
        };
        if self.kind.is_imaginary { own * Complex64::I } else { own }
    }
}

pub struct MeridianSystem<'a> {
    pub space: &'a Space<'a>,
    pub terms: Vec<AffineTerm>,
    /// For each cell, its matrices as (term, element).
    parts: Vec<Vec<(usize, usize)>>,
}

/// `table * diagonal(weights) * transpose(table)`.
fn weighted_gram(table: MatRef<'_, f64>, weights: impl Iterator<Item = f64>) -> Mat<f64> {
    let (mut scaled, mut gram) = (Mat::zeros(table.nrows(), table.ncols()), Mat::zeros(table.nrows(), table.nrows()));
    for (index, weight) in weights.enumerate() {
        f64::add_scaled(scaled.col_as_slice_mut(index), weight, column(table, index));
    }
    multiply_lower(gram.as_mut(), Update::Replace, scaled.as_ref(), table.transpose());
    for j in 0..gram.ncols() {
        (0..j).for_each(|i| gram[(i, j)] = gram[(j, i)]);
    }
    gram
}

/// `sum += weight * part`.
pub fn add_weighted(sum: &mut Mat<Complex64>, weight: Complex64, part: &Mat<f64>) {
    widest(
        #[inline(always)]
        || {
            for index in 0..part.ncols() {
                for (sum, value) in sum.col_as_slice_mut(index).iter_mut().zip(part.col_as_slice(index)) {
                    *sum += weight * value;
                }
            }
        },
    );
}

fn cell_matrices(scene: &Scene, layout: &Layout, space: &Space, m: usize, cell: &Cell) -> Vec<(TermKind, Mat<f64>)> {
    let is_uniaxial = cell.region.filling.is_some_and(|filling| scene.fillings[filling].extraordinary.is_some());
    let integrands: &[(Integrand, Range<usize>)] = match is_uniaxial {
        true => &[(Integrand::Curls, 3..6), (Integrand::Values, 0..2), (Integrand::AxialValues, 2..3)],
        false => &[(Integrand::Curls, 3..6), (Integrand::Values, 0..3)],
    };
    let factors: Option<Vec<_>> =
        layout.matched_factors(cell.centre).map(|at| cell.points.iter().map(|point| at(point.position)).collect());
    let mut matrices = Vec::new();
    for (integrand, components) in integrands.iter().cloned() {
        let factor = |component: usize, point: usize| match &factors {
            Some(factors) if component >= 3 => factors[point][component - 3].inv(),
            Some(factors) => factors[point][component],
            None => Complex64::ONE,
        };
        let table = space.table(m, cell, components.clone());
        for part in 0..=usize::from(factors.is_some()) {
            let weights = components.clone().flat_map(|component| {
                cell.weights
                    .iter()
                    .enumerate()
                    .map(move |(point, weight)| weight * factor(component, point).parts()[part])
            });
            let kind = TermKind { region: cell.region, integrand, is_imaginary: part == 1 };
            matrices.push((kind, weighted_gram(table.as_ref(), weights)));
        }
    }
    matrices
}

impl<'a> MeridianSystem<'a> {
    pub fn new(scene: &Scene, layout: &Layout, space: &'a Space, m: usize) -> Self {
        let mut by_kind = BTreeMap::<TermKind, Vec<ElementMatrix>>::new();
        let all = parallel::map(&space.cells, |cell| cell_matrices(scene, layout, space, m, cell));
        for (cell, matrices) in all.into_iter().enumerate() {
            for (kind, matrix) in matrices {
                by_kind.entry(kind).or_default().push(ElementMatrix {
                    cell,
                    unknowns: space.cells[cell].unknowns.clone(),
                    matrix,
                });
            }
        }
        // For m = 0 Whitney functions combine to gradients, so their curls must not count toward their energy.
        let mut has_curl = vec![1.0; space.size];
        space.whitney.iter().filter(|_| m == 0).for_each(|&unknown| has_curl[unknown] = 0.0);
        let mut parts = vec![Vec::new(); space.cells.len()];
        let term = |(index, (kind, elements)): (usize, (TermKind, Vec<ElementMatrix>))| {
            elements.iter().enumerate().for_each(|(number, element)| parts[element.cell].push((index, number)));
            let matrix = UnassembledMatrix::new(elements);
            let share = |row: usize| if kind.integrand == Integrand::Curls { has_curl[row] } else { 1.0 };
            let diagonal =
                matrix.diagonal().iter().zip(&matrix.rows.unknowns).map(|(it, &row)| it.abs() * share(row)).collect();
            AffineTerm { kind, runs: runs(&matrix.rows.unknowns), matrix, diagonal }
        };
        let terms = by_kind.into_iter().enumerate().map(term).collect();
        Self { space, terms, parts }
    }

    /// The energy of each function: a diagonal stand-in for the energy norm.
    pub fn energies(&self, sample: &SpectralPoint) -> Vec<f64> {
        let mut sums = vec![0.0; self.space.size];
        for term in &self.terms {
            let size = term.weight(sample).norm();
            for (first, rows) in &term.runs {
                sums[rows.clone()]
                    .iter_mut()
                    .zip(&term.diagonal[*first..])
                    .for_each(|(sum, value)| *sum += size * value);
            }
        }
        sums
    }

    pub fn factor(&self, sample: &SpectralPoint) -> Result<Factors<Complex64>> {
        let weights: Vec<_> = self.terms.iter().map(|term| term.weight(sample)).collect();
        self.space.pattern.factor(|cell, front| {
            let unknowns = &self.space.cells[cell].unknowns;
            let mut sum = Mat::<Complex64>::zeros(unknowns.len(), unknowns.len());
            for &(term, number) in &self.parts[cell] {
                add_weighted(&mut sum, weights[term], &self.terms[term].matrix.elements[number].matrix);
            }
            front.add_matrix(unknowns, sum.as_ref());
        })
    }
}
