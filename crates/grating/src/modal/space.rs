//! The functions of a cross section that have one parity and one Bloch vector, and the operators on them.
//!
//! A set of functions is a matrix with one in each row, so that an unknown's values lie together. Without Bloch phases
//! they are real, and a complex function takes two rows.

use super::section::{CrossSection, SectionCell};
use crate::cell::Cell;
use crate::model::BlochFunctions;
use crate::triangle::{EDGE, NODAL};
use oseen_adapt::surplus::Functions;
use oseen_geometry::planar::{Point, dot};
use oseen_numerics::dense::{Mat, MatMut, MatRef, Scalar, Update, multiply, product};
use oseen_numerics::simd::widest;
use oseen_numerics::sparse::{Element, ElementFront, Factors, Pattern};
use oseen_numerics::{Complex64, Result};
use std::sync::Arc;

/// The values of a basis: `f64` or `Complex64`.
pub trait Number: Scalar + Send + Sync {
    /// The rows that a complex function takes.
    const ROWS: usize = 2 / Self::PARTS;

    /// A real number drops the imaginary part.
    fn of(value: Complex64) -> Self;

    fn complex(self) -> Complex64 {
        Complex64::new(self.parts()[0], self.parts()[1])
    }

    /// `target += weight * source`. Unless the weight is real, they must hold complex functions.
    #[inline(always)]
    fn add_weighted(target: &mut [Self], weight: Complex64, source: &[Self]) {
        let (target, source) = (Self::as_reals(target), Self::reals(source));
        if weight.im == 0.0 {
            return target.iter_mut().zip(source).for_each(|(sum, value)| *sum += weight.re * value);
        }
        for (sum, [re, im]) in target.as_chunks_mut::<2>().0.iter_mut().zip(source.as_chunks::<2>().0) {
            *sum = [sum[0] + weight.re * re - weight.im * im, sum[1] + weight.re * im + weight.im * re];
        }
    }
}

impl Number for f64 {
    fn of(value: Complex64) -> Self {
        value.re
    }
}

impl Number for Complex64 {
    fn of(value: Complex64) -> Self {
        value
    }
}

/// `adjoint(right[j]) . left[i]` for all rows i and j.
pub fn overlaps<T: Number>(left: &Mat<T>, right: MatRef<'_, T>) -> Mat<T> {
    if T::PARTS == 1 {
        return product(left.as_ref(), right.transpose());
    }
    let conjugate = |matrix: &Mat<T>| {
        let mut all = matrix.clone();
        (0..all.ncols()).for_each(|j| all.col_as_slice_mut(j).iter_mut().for_each(|it| *it = it.conjugate()));
        all
    };
    conjugate(&product(conjugate(left).as_ref(), right.transpose()))
}

/// The complex functions that the columns of `coefficients` make of some others.
pub fn combined<T: Number>(coefficients: MatRef<'_, Complex64>, functions: &Mat<T>) -> Mat<T> {
    let entry = |i: usize, j: usize| {
        let value = coefficients[(j, i / T::ROWS)];
        T::of(if i.is_multiple_of(T::ROWS) { value } else { value.im.into() })
    };
    product(Mat::from_fn(T::ROWS * coefficients.ncols(), functions.nrows(), entry).as_ref(), functions.as_ref())
}

pub fn rows_of<T: Number>(functions: &Mat<T>, rows: &[usize]) -> Mat<T> {
    let mut some = Mat::zeros(rows.len(), functions.ncols());
    for unknown in 0..functions.ncols() {
        let source = functions.col_as_slice(unknown);
        some.col_as_slice_mut(unknown).iter_mut().zip(rows).for_each(|(value, &row)| *value = source[row]);
    }
    some
}

/// Puts the rows of `more` after those of `functions`.
pub fn append<T: Number>(functions: &mut Mat<T>, more: MatRef<'_, T>) {
    let known = functions.nrows();
    functions.resize_with(known + more.nrows(), more.ncols(), |_, _| T::from(0.0));
    functions.subrows_mut(known, more.nrows()).copy_from(more);
}

/// Which unknowns of each family are free in one parity, at the section's order or at the one below.
pub struct Unknowns {
    patterns: [Arc<Pattern>; 2],
    fixed: [Vec<usize>; 2],
}

impl Unknowns {
    /// At the section's order, and at the one below.
    pub fn new(section: &CrossSection, mirrors: usize, odd: usize) -> [Self; 2] {
        let ranges = |family: usize, which: Functions| -> Vec<_> {
            section.topologies[family].blocks.iter().map(|it| which.among(it.unknowns.clone(), it.solved)).collect()
        };
        let patterns = [EDGE, NODAL].map(|family| {
            let topology = &section.topologies[family];
            let is_used = |&block: &usize| {
                topology.blocks[block].is_free(mirrors, odd) && !topology.blocks[block].unknowns.is_empty()
            };
            let element = |it: &Element| Element { blocks: it.blocks.iter().copied().filter(is_used).collect(), ..*it };
            Pattern::new(ranges(family, Functions::All), &topology.elements.iter().map(element).collect::<Vec<_>>())
        });
        [Functions::All, Functions::Solved].map(|which| {
            let fixed = |family: usize| {
                let blocks = section.topologies[family].blocks.iter().zip(ranges(family, which));
                blocks
                    .flat_map(|(it, own)| if it.is_free(mirrors, odd) { own.end } else { own.start }..it.unknowns.end)
                    .collect()
            };
            Self {
                patterns: [EDGE, NODAL].map(|it| Arc::new(patterns[it].resized(ranges(it, which)))),
                fixed: [EDGE, NODAL].map(fixed),
            }
        })
    }

    pub fn count(&self) -> usize {
        self.patterns.iter().map(|pattern| pattern.unknowns()).sum()
    }
}

enum SparseFactors<T> {
    Symmetric(Factors<T>),
    Hermitian(Factors<T, 2>),
}

/// The factors of one family's stiffness and mass, with a positive weight for each in each zone.
pub struct Definite<'a, T> {
    pub family: usize,
    pub weights: Vec<[f64; 2]>,
    factors: SparseFactors<T>,
    fixed: &'a [usize],
}

impl<T: Number> Definite<'_, T> {
    /// Replaces each load by its solution.
    pub fn solve(&self, mut loads: Mat<T>) -> Mat<T> {
        self.fixed.iter().for_each(|&unknown| loads.col_as_slice_mut(unknown).fill(T::from(0.0)));
        match &self.factors {
            _ if loads.nrows() == 0 => {}
            SparseFactors::Symmetric(factors) => factors.solve_rows(&mut loads),
            SparseFactors::Hermitian(factors) => factors.solve_rows(&mut loads),
        }
        loads
    }
}

pub struct Space<'a> {
    pub section: &'a CrossSection,
    pub bloch: Point,
    /// Of each function of each cell, by family.
    phases: [Vec<Vec<Complex64>>; 2],
    gradient: Vec<(usize, usize, Complex64)>,
}

/// Applies a real matrix from the right to rows of any numbers, which are stored by columns.
pub fn times_real<T: Number>(target: &mut Vec<T>, rows: &[T], count: usize, matrix: MatRef<'_, f64>) {
    target.resize(count * matrix.ncols(), T::from(0.0));
    let image = MatMut::from_column_major_slice_mut(T::as_reals(target), T::PARTS * count, matrix.ncols());
    multiply(
        image,
        Update::Replace,
        MatRef::from_column_major_slice(T::reals(rows), T::PARTS * count, matrix.nrows()),
        matrix,
    );
}

impl<'a> Space<'a> {
    pub fn new(cell: &Cell, section: &'a CrossSection, bloch: Point) -> Self {
        let phase = |&shift: &[i32; 2]| {
            if shift == [0, 0] { Complex64::ONE } else { Complex64::cis(-dot(bloch, cell.lattice.vector(shift))) }
        };
        let of_functions = |functions: &BlochFunctions| functions.shifts.iter().map(phase).collect();
        Self {
            section,
            bloch,
            phases: [EDGE, NODAL]
                .map(|family| section.cells.iter().map(|it| of_functions(&it.functions[family])).collect()),
            gradient: section.gradient.iter().map(|it| (it.edge, it.nodal, it.factor * phase(&it.shift))).collect(),
        }
    }

    pub fn zeros<T: Number>(&self, family: usize, count: usize) -> Mat<T> {
        Mat::zeros(count, self.section.topologies[family].size())
    }

    /// The unknowns of a cell's functions, each with its Bloch phase.
    pub fn unknowns(&self, family: usize, cell: usize) -> impl Iterator<Item = (usize, Complex64)> {
        self.section.cells[cell].functions[family]
            .unknowns
            .iter()
            .copied()
            .zip(self.phases[family][cell].iter().copied())
    }

    /// The coefficients of the first so many functions in one cell, by columns.
    pub fn gather<T: Number>(&self, family: usize, cell: usize, functions: &Mat<T>, count: usize, local: &mut Vec<T>) {
        local.clear();
        for (unknown, phase) in self.unknowns(family, cell) {
            let values = &functions.col_as_slice(unknown)[..count];
            if phase == Complex64::ONE {
                local.extend_from_slice(values);
            } else {
                local.extend(values.iter().map(|&value| value * T::of(phase)));
            }
        }
    }

    /// Adds the loads on one cell's functions, times a weight.
    pub fn scatter<T: Number>(&self, family: usize, cell: usize, weight: Complex64, local: &[T], loads: &mut Mat<T>) {
        let count = loads.nrows();
        widest(
            #[inline(always)]
            || {
                for ((unknown, phase), values) in self.unknowns(family, cell).zip(local.chunks_exact(count)) {
                    T::add_weighted(loads.col_as_slice_mut(unknown), weight * phase.conj(), values);
                }
            },
        );
    }

    /// Adds the loads of the first of some functions under a sum over the cells of a weight times a matrix.
    pub fn add_loads<T: Number>(
        &self,
        family: usize,
        loads: &mut Mat<T>,
        functions: &Mat<T>,
        term: impl Fn(&'a SectionCell) -> (Complex64, &'a Mat<f64>),
    ) {
        let (count, mut local, mut image) = (loads.nrows(), Vec::new(), Vec::new());
        for (index, (weight, matrix)) in self.section.cells.iter().map(term).enumerate() {
            if weight != Complex64::ZERO && count > 0 {
                self.gather(family, index, functions, count, &mut local);
                times_real(&mut image, &local, count, matrix.as_ref());
                self.scatter(family, index, weight, &image, loads);
            }
        }
    }

    /// M or N.
    pub fn mass<T: Number>(&self, family: usize, functions: &Mat<T>) -> Mat<T> {
        let mut loads = self.zeros(family, functions.nrows());
        self.add_loads(family, &mut loads, functions, |cell| (Complex64::ONE, &cell.mass[family]));
        loads
    }

    /// The operator whose factors those are, on all the unknowns.
    pub fn apply<T: Number>(&self, operator: &Definite<T>, functions: &Mat<T>) -> Mat<T> {
        let Definite { family, ref weights, .. } = *operator;
        let mut loads = self.zeros(family, functions.nrows());
        self.add_loads(family, &mut loads, functions, |it| (weights[it.zone][0].into(), &it.stiffness[family]));
        self.add_loads(family, &mut loads, functions, |it| (weights[it.zone][1].into(), &it.mass[family]));
        loads
    }

    /// G.
    pub fn gradient<T: Number>(&self, functions: &Mat<T>) -> Mat<T> {
        let mut all = self.zeros(EDGE, functions.nrows());
        for &(edge, nodal, factor) in &self.gradient {
            T::add_weighted(all.col_as_slice_mut(edge), factor, functions.col_as_slice(nodal));
        }
        all
    }

    /// The adjoint of G.
    pub fn divergence<T: Number>(&self, loads: &Mat<T>) -> Mat<T> {
        let mut all = self.zeros(NODAL, loads.nrows());
        for &(edge, nodal, factor) in &self.gradient {
            T::add_weighted(all.col_as_slice_mut(nodal), factor.conj(), loads.col_as_slice(edge));
        }
        all
    }

    fn fill<T: Number, const N: usize>(
        &self,
        family: usize,
        weights: &[[f64; 2]],
        index: usize,
        front: &mut ElementFront<'_, T, N>,
    ) {
        let (cell, phases) = (&self.section.cells[index], &self.phases[family][index]);
        let ([a, b], unknowns) = (weights[cell.zone], &cell.functions[family].unknowns);
        let (stiffness, mass) = (&cell.stiffness[family], &cell.mass[family]);
        if N == 1 || phases.iter().all(|&phase| phase == Complex64::ONE) {
            front.add(unknowns, a.into(), stiffness.as_ref());
            front.add(unknowns, b.into(), mass.as_ref());
        } else {
            let entry =
                |i: usize, j: usize| T::of(phases[i].conj() * phases[j]) * (a * stiffness[(i, j)] + b * mass[(i, j)]);
            front.add_entries(unknowns, unknowns, entry);
        }
    }

    pub fn factor<'u, T: Number>(
        &self,
        unknowns: &'u Unknowns,
        family: usize,
        weights: Vec<[f64; 2]>,
    ) -> Result<Definite<'u, T>> {
        let pattern = &unknowns.patterns[family];
        let factors = if T::PARTS == 1 {
            SparseFactors::Symmetric(pattern.factor(|index, front| self.fill(family, &weights, index, front))?)
        } else {
            SparseFactors::Hermitian(
                pattern.factor_bordered(|index, front| self.fill(family, &weights, index, front))?.0,
            )
        };
        Ok(Definite { family, weights, factors, fixed: &unknowns.fixed[family] })
    }
}
