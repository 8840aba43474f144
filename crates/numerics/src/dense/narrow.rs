//! Products and substitutions with one or two vectors, where packing the matrix would cost more than using it.
//!
//! Each takes four columns of the matrix per pass over a vector.

use super::{MatMut, MatRef, Scalar, Update, column, column_mut};
use crate::simd::dispatch;
use pulp::{Simd, WithSimd};

#[inline(always)]
fn four_columns<T>(matrix: MatRef<'_, T>, first: usize) -> [&[T]; 4] {
    [column(matrix, first), column(matrix, first + 1), column(matrix, first + 2), column(matrix, first + 3)]
}

/// `target += sign * matrix * vector`, for a matrix stored by columns or by rows.
///
/// Dispatch at run time needs it inlined. WebAssembly has none, and engines would compile each copy anew.
#[cfg_attr(target_arch = "wasm32", inline(never))]
#[cfg_attr(not(target_arch = "wasm32"), inline(always))]
pub(super) fn add_product<T: Scalar, S: Simd>(
    simd: S,
    target: &mut [T],
    sign: f64,
    matrix: MatRef<'_, T>,
    vector: &[T],
) {
    if matrix.row_stride() == 1 {
        let (fours, rest) = vector.as_chunks::<4>();
        for (index, &[a, b, c, d]) in fours.iter().enumerate() {
            T::add_combination(simd, target, [a * sign, b * sign, c * sign, d * sign], four_columns(matrix, 4 * index));
        }
        for (index, &factor) in (4 * fours.len()..).zip(rest) {
            T::add_combination(simd, target, [factor * sign], [column(matrix, index)]);
        }
    } else {
        let (fours, rest) = target.as_chunks_mut::<4>();
        for (index, sums) in fours.iter_mut().enumerate() {
            for (sum, value) in sums.iter_mut().zip(T::dots(simd, vector, four_columns(matrix.transpose(), 4 * index)))
            {
                *sum += value * sign;
            }
        }
        for (index, sum) in (4 * fours.len()..).zip(rest) {
            *sum += T::dots(simd, vector, [column(matrix.transpose(), index)])[0] * sign;
        }
    }
}

struct Product<'a, T>(&'a mut [T], f64, MatRef<'a, T>, &'a [T]);

impl<T: Scalar> WithSimd for Product<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        add_product(simd, self.0, self.1, self.2, self.3);
    }
}

/// `target` and `right` must be stored by columns.
pub fn multiply<T: Scalar>(mut target: MatMut<'_, T>, update: Update, left: MatRef<'_, T>, right: MatRef<'_, T>) {
    /// Entries of `left` that are still in the cache for the second column.
    const BLOCK: usize = 8192;
    if update == Update::Replace {
        target.fill(T::from(0.0));
    }
    let sign = if update == Update::Subtract { -1.0 } else { 1.0 };
    let by_columns = left.row_stride() == 1;
    let (count, length) = if by_columns { (left.ncols(), left.nrows()) } else { (left.nrows(), left.ncols()) };
    let width = (BLOCK / (length + 1) + 1).next_multiple_of(4);
    for first in (0..count).step_by(width) {
        let (part, whole) = (first..count.min(first + width), 0..length);
        let (rows, steps) = if by_columns { (whole, part) } else { (part, whole) };
        for index in 0..target.ncols() {
            let sums = &mut column_mut(target.as_mut(), index)[rows.clone()];
            dispatch(Product(sums, sign, left.get(rows.clone(), steps.clone()), &column(right, index)[steps.clone()]));
        }
    }
}

struct Forward<'a, T>(MatRef<'a, T>, &'a mut [T]);
struct Backward<'a, T>(MatRef<'a, T>, &'a mut [T]);

impl<T: Scalar> WithSimd for Forward<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(panel, values) = self;
        for first in (0..panel.ncols()).step_by(4) {
            let end = panel.ncols().min(first + 4);
            let (head, tail) = values.split_at_mut(end);
            for j in first..end {
                let value = head[j];
                (j + 1..end).for_each(|i| head[i] -= panel[(i, j)] * value);
            }
            add_product(simd, tail, -1.0, panel.get(end.., first..end), &head[first..]);
            (first..end).for_each(|j| head[j] /= panel[(j, j)]);
        }
    }
}

impl<T: Scalar> WithSimd for Backward<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(panel, values) = self;
        for first in (0..panel.ncols()).step_by(4).rev() {
            let end = panel.ncols().min(first + 4);
            let (head, tail) = values.split_at_mut(end);
            add_product(simd, &mut head[first..], -1.0, panel.get(end.., first..end).transpose(), tail);
            for i in (first..end).rev() {
                let value = head[i];
                (first..i).for_each(|j| head[j] -= panel[(i, j)] * value);
            }
        }
    }
}

/// Applies the inverses of L and then D, from the pivot columns that [`super::ldu_partial`] leaves.
pub fn substitute_forward<T: Scalar>(panel: MatRef<'_, T>, values: &mut [T]) {
    dispatch(Forward(panel, values));
}

/// Applies the inverse of `transpose(L)`.
pub fn substitute_backward<T: Scalar>(panel: MatRef<'_, T>, values: &mut [T]) {
    dispatch(Backward(panel, values));
}

struct Rows<'a, T>(MatRef<'a, T>, MatMut<'a, T>, bool);

impl<T: Scalar> WithSimd for Rows<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(panel, mut values, is_forward) = self;
        let pivots = panel.ncols();
        if is_forward {
            let mut row = Vec::with_capacity(pivots);
            for i in 1..panel.nrows() {
                row.clear();
                row.extend(panel.row(i).iter().take(i).copied());
                let (done, open) = values.as_mut().split_at_col_mut(i);
                add_product(simd, column_mut(open, 0), -1.0, done.as_ref(), &row);
            }
            for j in 0..pivots {
                let inverse = T::from(1.0) / panel[(j, j)];
                column_mut(values.as_mut(), j).iter_mut().for_each(|value| *value *= inverse);
            }
        } else {
            for j in (0..pivots).rev() {
                let (open, done) = values.as_mut().split_at_col_mut(j + 1);
                add_product(simd, column_mut(open, j), -1.0, done.as_ref(), &column(panel, j)[j + 1..]);
            }
        }
    }
}

/// [`substitute_forward`] or [`substitute_backward`] on each row of `values`. The vector lanes run across the rows.
pub fn substitute_rows<T: Scalar>(panel: MatRef<'_, T>, mut values: MatMut<'_, T>, is_forward: bool) {
    dispatch(Rows(panel, values.as_mut(), is_forward));
}
