//! Matrix products, split among threads by their size alone.

use super::{Mat, MatMut, MatRef, Scalar, narrow};
use crate::{abort, parallel};

/// What a product does to its target.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Update {
    Replace,
    Add,
    Subtract,
}

/// Real multiply-adds above which a product is worth halving for two threads.
const SPLIT_WORK: f64 = 1e8;

fn is_large<T: Scalar>(target: &MatMut<'_, T>, depth: usize) -> bool {
    let work = target.nrows() as f64 * target.ncols() as f64 * (depth * T::PARTS * T::PARTS) as f64;
    work > SPLIT_WORK && target.nrows().max(target.ncols()) >= 256
}

/// Applies `left * right` to `target`.
pub fn multiply<T: Scalar>(target: MatMut<'_, T>, update: Update, left: MatRef<'_, T>, right: MatRef<'_, T>) {
    abort::poll();
    if target.ncols() <= 2 && right.row_stride() == 1 {
        narrow::multiply(target, update, left, right);
    } else if !is_large(&target, left.ncols()) {
        kernel(target, update, left, right, false);
    } else if target.nrows() > target.ncols() {
        let half = target.nrows() / 2;
        let ((top, bottom), (upper, lower)) = (target.split_at_row_mut(half), left.split_at_row(half));
        parallel::join(|| multiply(top, update, upper, right), || multiply(bottom, update, lower, right));
    } else {
        let half = target.ncols() / 2;
        let ((first, second), (early, late)) = (target.split_at_col_mut(half), right.split_at_col(half));
        parallel::join(|| multiply(first, update, left, early), || multiply(second, update, left, late));
    }
}

/// Applies `left * right` to the diagonal of `target` and all below it. Entries above it are left meaningless.
pub fn multiply_lower<T: Scalar>(target: MatMut<'_, T>, update: Update, left: MatRef<'_, T>, right: MatRef<'_, T>) {
    abort::poll();
    let width = target.ncols();
    if target.nrows() > width {
        let ((square, rest), (upper, lower)) = (target.split_at_row_mut(width), left.split_at_row(width));
        multiply_lower(square, update, upper, right);
        multiply(rest, update, lower, right);
    } else if is_large(&target, left.ncols() / 2) {
        let half = width / 2;
        let (first, _, below, second) = target.split_at_mut(half, half);
        let ((upper, lower), (early, late)) = (left.split_at_row(half), right.split_at_col(half));
        let corners = || {
            parallel::join(
                || multiply_lower(first, update, upper, early),
                || multiply_lower(second, update, lower, late),
            )
        };
        parallel::join(corners, || multiply(below, update, lower, early));
    } else {
        kernel(target, update, left, right, true);
    }
}

/// `left * right`.
pub fn product<T: Scalar>(left: MatRef<'_, T>, right: MatRef<'_, T>) -> Mat<T> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    multiply(result.as_mut(), Update::Replace, left, right);
    result
}

/// `rows * transpose(rows)`.
pub fn gram(rows: MatRef<'_, f64>) -> Mat<f64> {
    let mut result = Mat::zeros(rows.nrows(), rows.nrows());
    multiply_lower(result.as_mut(), Update::Replace, rows, rows.transpose());
    for j in 0..result.ncols() {
        for i in 0..j {
            result[(i, j)] = result[(j, i)];
        }
    }
    result
}

#[cfg(target_arch = "wasm32")]
use super::tiled::multiply as kernel;

#[cfg(not(target_arch = "wasm32"))]
fn kernel<T: Scalar>(target: MatMut<'_, T>, update: Update, left: MatRef<'_, T>, right: MatRef<'_, T>, lower: bool) {
    use faer::linalg::matmul::{matmul, triangular};
    use triangular::BlockStructure::{Rectangular, TriangularLower};
    let accumulate = if update == Update::Replace { faer::Accum::Replace } else { faer::Accum::Add };
    let (sign, serial) = (T::from(if update == Update::Subtract { -1.0 } else { 1.0 }), faer::Par::Seq);
    if lower {
        triangular::matmul(target, TriangularLower, accumulate, left, Rectangular, right, Rectangular, sign, serial);
    } else {
        matmul(target, accumulate, left, right, sign, serial);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex64;
    use crate::dense::{noise, tiled};

    type Product<T> = fn(MatMut<'_, T>, Update, MatRef<'_, T>, MatRef<'_, T>);

    fn check<T: Scalar>(convert: fn(Complex64) -> T, [rows, columns, depth]: [usize; 3]) {
        let matrix = |m, n, seed| {
            let values = noise(m, n, seed);
            Mat::from_fn(m, n, |i, j| convert(values[(i, j)]))
        };
        let (left, right, start) = (matrix(depth, rows, 1), matrix(depth, columns, 2), matrix(rows, columns, 3));
        let exact = Mat::from_fn(rows, columns, |i, j| T::dot(left.col_as_slice(i), right.col_as_slice(j)));
        let products: [(Product<T>, bool); 4] = [
            (multiply, false),
            (multiply_lower, true),
            (|target, update, left, right| tiled::multiply(target, update, left, right, false), false),
            (|target, update, left, right| tiled::multiply(target, update, left, right, true), true),
        ];
        let by_columns = left.transpose().to_owned();
        for (apply, lower) in products {
            for (update, keep, sign) in
                [(Update::Replace, 0.0, 1.0), (Update::Add, 1.0, 1.0), (Update::Subtract, 1.0, -1.0)]
            {
                let mut target = start.clone();
                apply(
                    target.as_mut(),
                    update,
                    if keep == 0.0 { left.transpose() } else { by_columns.as_ref() },
                    right.as_ref(),
                );
                for j in 0..columns {
                    for i in if lower { j } else { 0 }..rows {
                        let mut error = target[(i, j)];
                        error -= start[(i, j)] * keep;
                        error -= exact[(i, j)] * sign;
                        assert!(error.size() < 1e-11, "{rows} x {columns} x {depth} at {i}, {j}");
                    }
                }
            }
        }
    }

    #[test]
    fn every_product_equals_the_plain_one() {
        for shape in [[1, 1, 1], [5, 3, 0], [7, 1, 9], [37, 2, 41], [13, 13, 5], [70, 33, 300], [420, 410, 310]] {
            check::<f64>(|value| value.re, shape);
            check::<Complex64>(|value| value, shape);
        }
    }
}
