//! Recursive factorisations whose work is almost all in [`multiply`], and so is vectorised on both backends.

use super::narrow::add_product;
use super::{Mat, MatMut, MatRef, Reborrow, ReborrowMut, Scalar, Update, column, column_mut, multiply, multiply_lower};
use crate::abort;
use crate::simd::dispatch;
use pulp::{Simd, WithSimd};

/// Columns that are eliminated one by one.
const NARROW: usize = 8;

fn reciprocal<T: Scalar>(pivot: T) -> Option<T> {
    let inverse = T::from(1.0) / pivot;
    (inverse.size().is_finite() && inverse.size() > 0.0).then_some(inverse)
}

/// Subtracts `L D transpose(M)` from `rest`. Each panel holds D on its diagonal, and L or M in the rows of `rest`.
fn eliminate<T: Scalar>(panel: MatRef<'_, T>, partner: MatRef<'_, T>, rest: MatMut<'_, T>) {
    let count = panel.ncols();
    let below = panel.subrows(count, rest.nrows());
    let mut scaled = Mat::zeros(rest.ncols(), count);
    for j in 0..count {
        T::add_scaled(scaled.col_as_slice_mut(j), panel[(j, j)], &column(partner, j)[count..][..rest.ncols()]);
    }
    multiply_lower(rest, Update::Subtract, below, scaled.transpose());
}

/// [`ldu_partial`] of all the columns of a panel, of which there are at most [`NARROW`].
struct NarrowPanel<'a, T, const N: usize>([MatMut<'a, T>; N]);

impl<T: Scalar, const N: usize> WithSimd for NarrowPanel<'_, T, N> {
    type Output = Option<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Option<()> {
        for j in 0..self.0[0].ncols() {
            for side in 0..N {
                let mut factors = [T::from(0.0); NARROW];
                for (earlier, factor) in factors.iter_mut().enumerate().take(j) {
                    *factor = self.0[N - 1 - side][(j, earlier)] * self.0[side][(earlier, earlier)];
                }
                let (done, open) = self.0[side].rb_mut().get_mut(j.., ..).split_at_col_mut(j);
                add_product(simd, column_mut(open, 0), -1.0, done.rb(), &factors[..j]);
                // Both must divide by the very same pivot, or their round-off grows from step to step.
                let pivot = self.0[0][(j, j)];
                let (inverse, current) = (reciprocal(pivot)?, &mut column_mut(self.0[side].rb_mut(), j)[j..]);
                current[0] = pivot;
                for value in &mut current[1..] {
                    *value *= inverse;
                }
            }
        }
        Some(())
    }
}

/// Eliminates the first `pivots` unknowns of a matrix, given by its lower part and, unless it is symmetric (not
/// Hermitian), by that of its transpose.
///
/// Those columns get D on the diagonal and the unit triangle L below it, or in the second half `transpose(U)` of
/// `L D U`. The others get the Schur complement. There is no pivoting.
/// `None` means that a pivot was zero or not finite.
pub fn ldu_partial<T: Scalar, const N: usize>(mut halves: [MatMut<'_, T>; N], pivots: usize) -> Option<()> {
    if pivots > NARROW {
        let half = (pivots / 2).next_multiple_of(NARROW);
        ldu_partial(halves.each_mut().map(|matrix| matrix.rb_mut().get_mut(.., ..pivots)), half)?;
        ldu_partial(halves.each_mut().map(|matrix| matrix.rb_mut().get_mut(half.., half..pivots)), pivots - half)?;
    } else {
        dispatch(NarrowPanel(halves.each_mut().map(|matrix| matrix.rb_mut().get_mut(.., ..pivots))))?;
    }
    if pivots > 0 && halves[0].ncols() > pivots {
        let mut sides = halves.map(|matrix| matrix.split_at_col_mut(pivots));
        let sides = sides.each_mut().map(|(panel, rest)| ((*panel).rb(), (*rest).rb_mut()));
        let panels = sides.each_ref().map(|side| side.0);
        for (side, (panel, rest)) in sides.into_iter().enumerate() {
            eliminate(panel, panels[N - 1 - side], rest.get_mut(pivots.., ..));
        }
    }
    Some(())
}

fn swap_rows<T: Scalar>(swaps: &[usize], mut matrix: MatMut<'_, T>) {
    for index in 0..matrix.ncols() {
        let values = column_mut(matrix.rb_mut(), index);
        swaps.iter().enumerate().for_each(|(row, &other)| values.swap(row, other));
    }
}

/// Repeats on every column of `matrix` the eliminations whose multipliers are below the diagonal of `panel`.
fn apply_multipliers<T: Scalar>(panel: MatRef<'_, T>, matrix: MatMut<'_, T>) {
    let count = panel.ncols();
    let (mut top, bottom) = matrix.split_at_row_mut(count);
    if count > NARROW {
        let half = (count / 2).next_multiple_of(NARROW);
        apply_multipliers(panel.get(..count, ..half), top.rb_mut());
        apply_multipliers(panel.get(half..count, half..), top.rb_mut().get_mut(half.., ..));
    } else {
        for index in 0..top.ncols() {
            let values = column_mut(top.rb_mut(), index);
            for j in 0..count {
                let factor = values[j];
                for (value, &entry) in values[j + 1..].iter_mut().zip(&column(panel, j)[j + 1..]) {
                    *value -= factor * entry;
                }
            }
        }
    }
    multiply(bottom, Update::Subtract, panel.get(count.., ..), top.rb());
}

/// Repeats on every column of `matrix` the row swaps and the eliminations that made `panel`.
fn apply_panel<T: Scalar>(panel: MatRef<'_, T>, swaps: &[usize], mut matrix: MatMut<'_, T>) {
    swap_rows(swaps, matrix.rb_mut());
    apply_multipliers(panel, matrix);
}

/// Eliminates the first `pivots` columns with row pivoting, and returns the row swapped with each leading one.
///
/// The leading columns get the unit triangle L, the leading rows U, and the rest the Schur complement.
/// `None` means that a pivot was zero or not finite, or that there are too few rows.
pub fn lu_partial<T: Scalar>(matrix: MatMut<'_, T>, pivots: usize) -> Option<Vec<usize>> {
    let (mut panel, rest) = matrix.split_at_col_mut(pivots);
    let swaps = if pivots > NARROW {
        let half = (pivots / 2).next_multiple_of(NARROW);
        let mut swaps = lu_partial(panel.rb_mut(), half)?;
        let later = lu_partial(panel.rb_mut().get_mut(half.., half..), pivots - half)?;
        swap_rows(&later, panel.rb_mut().get_mut(half.., ..half));
        swaps.extend(later.iter().map(|row| half + row));
        swaps
    } else {
        factor_panel(panel.rb_mut())?
    };
    apply_panel(panel.rb(), &swaps, rest);
    Some(swaps)
}

/// LU with row pivoting of a tall, narrow panel. Returns the row swapped with each leading one.
fn factor_panel<T: Scalar>(mut panel: MatMut<'_, T>) -> Option<Vec<usize>> {
    (0..panel.ncols())
        .map(|j| {
            let values = column(panel.rb(), j);
            let best = (j..values.len()).max_by(|&a, &b| values[a].size().total_cmp(&values[b].size()))?;
            (0..panel.ncols()).for_each(|index| column_mut(panel.rb_mut(), index).swap(j, best));
            let inverse = reciprocal(panel[(j, j)])?;
            let (done, mut open) = panel.rb_mut().split_at_col_mut(j + 1);
            let multipliers = &mut column_mut(done, j)[j + 1..];
            multipliers.iter_mut().for_each(|value| *value *= inverse);
            for index in 0..open.ncols() {
                let (head, tail) = column_mut(open.rb_mut(), index).split_at_mut(j + 1);
                T::add_scaled(tail, -head[j], multipliers);
            }
            Some(best)
        })
        .collect()
}

/// Replaces `values` by their product with the inverse of the upper triangle of `factors`.
pub fn solve_upper<T: Scalar>(factors: MatRef<'_, T>, values: &mut [T]) {
    abort::poll();
    for j in (0..values.len()).rev() {
        let value = values[j] / factors[(j, j)];
        values[j] = value;
        T::add_scaled(&mut values[..j], -value, &column(factors, j)[..j]);
    }
}

/// Solves the square system whose right-hand sides follow it as further columns, which become the solutions.
///
/// `None` if it is singular.
pub fn lu_solve_all<T: Scalar>(mut system: MatMut<'_, T>) -> Option<()> {
    let size = system.nrows();
    lu_partial(system.rb_mut(), size)?;
    let (upper, mut solutions) = system.split_at_col_mut(size);
    (0..solutions.ncols()).for_each(|index| solve_upper(upper.rb(), column_mut(solutions.rb_mut(), index)));
    Some(())
}

/// [`lu_solve_all`] for one right-hand side.
pub fn lu_solve<T: Scalar>(mut system: MatMut<'_, T>) -> Option<Vec<T>> {
    lu_solve_all(system.rb_mut())?;
    Some(column(system.rb(), system.nrows()).to_vec())
}

/// The factors of a square matrix, for many right-hand sides.
pub struct Lu<T> {
    factors: Mat<T>,
    swaps: Vec<usize>,
}

impl<T: Scalar> Lu<T> {
    /// `None` if the matrix is singular.
    pub fn new(mut factors: Mat<T>) -> Option<Self> {
        let size = factors.nrows();
        let swaps = lu_partial(factors.as_mut(), size)?;
        Some(Self { factors, swaps })
    }

    /// Replaces each column by its solution.
    pub fn solve(&self, mut columns: MatMut<'_, T>) {
        apply_panel(self.factors.as_ref(), &self.swaps, columns.rb_mut());
        (0..columns.ncols()).for_each(|index| solve_upper(self.factors.as_ref(), column_mut(columns.rb_mut(), index)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex64;
    use crate::dense::{noise, product};

    #[test]
    fn lu_pivots_and_recovers_a_known_solution() {
        for size in [2, 8, 9, 61] {
            let (mut matrix, solution) = (noise(size, size, 5), noise(size, 1, 6));
            matrix[(0, 0)] = Complex64::ZERO;
            let load = product(matrix.as_ref(), solution.as_ref());
            let mut system = Mat::from_fn(size, size + 1, |i, j| if j < size { matrix[(i, j)] } else { load[(i, 0)] });
            let found = lu_solve(system.as_mut()).unwrap();
            assert!(found.iter().zip(solution.col_as_slice(0)).all(|(a, b)| (a - b).norm() < 1e-10));
            let mut identity = matrix.clone();
            Lu::new(matrix).unwrap().solve(identity.as_mut());
            assert!((identity - Mat::<Complex64>::identity(size, size)).norm_max() < 1e-10);
        }
    }

    #[test]
    fn singular_matrices_are_reported() {
        assert!(lu_solve(Mat::<f64>::ones(3, 4).as_mut()).is_none());
        assert!(ldu_partial([Mat::<f64>::ones(3, 3).as_mut()], 3).is_none());
    }
}
