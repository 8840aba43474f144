//! What the next order would change, from the residual in its space and with no factorisation of it.
//!
//! The basis is hierarchical, so the next order's matrix has blocks for the functions that are solved (1) and for the
//! surplus that it adds (2). A solution leaves a residual r on the surplus alone. The next order changes a linear
//! functional by `z . r`, where z is the surplus of the adjoint solution there: this is the dual-weighted residual of
//! Becker and Rannacher. It is also the functional of the correction d, with
//!
//! ```text
//! (A22 - A21 inverse(A11) A12) d2 = r        d1 = -inverse(A11) A12 d2
//! ```
//!
//! So one correction serves all functionals, and no adjoint is solved. A22 is close to that Schur complement, and has a
//! small part of the unknowns on each face, so its factors are a cheap preconditioner.

use oseen_numerics::Complex64;
use oseen_numerics::dense::Scalar;
use oseen_numerics::iteration::{inner, length};
use std::ops::Range;

/// The share of the residual that a correction may leave. For a pillar of titania it then has 95 % of the change.
const LEFT: f64 = 0.1;
/// Past this many steps the surplus has resonances of its own, and the correction is large anyway.
const MOST_STEPS: usize = 30;

/// Some of the shape functions of the next order.
#[derive(Clone, Copy, PartialEq)]
pub enum Functions {
    /// Those of the order that is solved.
    Solved,
    /// Those that the next order adds.
    Surplus,
    All,
}

impl Functions {
    /// Their part of a list that begins with so many `solved` functions.
    pub fn among(self, all: Range<usize>, solved: usize) -> Range<usize> {
        match self {
            Self::Solved => all.start..all.start + solved,
            Self::Surplus => all.start + solved..all.end,
            Self::All => all,
        }
    }
}

/// The next order's equations, with the factors of A11 and of A22. A load has entries for the surplus alone, which are
/// scaled so that all functions have about the same energy.
pub trait TwoLevel {
    type Field;

    /// For a load f, the field with `d2 = inverse(A22) f` and `d1 = -inverse(A11) A12 d2`, and the load `-A21 d1`.
    fn respond(&self, load: &[Complex64]) -> (Self::Field, Vec<Complex64>);

    fn add_scaled(sum: &mut Self::Field, factor: Complex64, field: &Self::Field);
}

/// Adds to a `solution` the correction for its residual, by generalised conjugate residuals (Saad, Iterative Methods for
/// Sparse Linear Systems, chapter 6). Returns the number of steps.
pub fn correct<T: TwoLevel>(levels: &T, solution: &mut T::Field, mut residual: Vec<Complex64>) -> usize {
    // Fields with the loads that they balance, which are orthogonal.
    let (goal, mut directions) = (LEFT * length(&residual), Vec::<(T::Field, Vec<Complex64>)>::new());
    while length(&residual) > goal && directions.len() < MOST_STEPS {
        let ((mut field, feedback), mut image) = (levels.respond(&residual), residual.clone());
        Complex64::add_scaled(&mut image, -Complex64::ONE, &feedback);
        for (earlier, its_image) in &directions {
            let overlap = inner(its_image, &image) / length(its_image).powi(2);
            Complex64::add_scaled(&mut image, -overlap, its_image);
            T::add_scaled(&mut field, -overlap, earlier);
        }
        let step = inner(&image, &residual) / length(&image).powi(2);
        Complex64::add_scaled(&mut residual, -step, &image);
        T::add_scaled(solution, step, &field);
        directions.push((field, image));
    }
    directions.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use oseen_numerics::dense::{Mat, MatRef, lu_solve, product};

    const SOLVED: usize = 12;
    const SIZE: usize = 20;

    /// A complex symmetric matrix whose entries fall off from the diagonal.
    struct Dense(Mat<Complex64>);

    fn solve(matrix: MatRef<'_, Complex64>, load: &[Complex64]) -> Vec<Complex64> {
        let size = load.len();
        lu_solve(Mat::from_fn(size, size + 1, |i, j| if j < size { matrix[(i, j)] } else { load[i] }).as_mut()).unwrap()
    }

    fn load_of(matrix: MatRef<'_, Complex64>, field: &[Complex64]) -> Vec<Complex64> {
        let image = product(matrix, MatRef::from_column_major_slice(field, field.len(), 1));
        image.col_as_slice(0).iter().map(|value| -value).collect()
    }

    impl TwoLevel for Dense {
        type Field = Vec<Complex64>;

        fn respond(&self, load: &[Complex64]) -> (Self::Field, Vec<Complex64>) {
            let (a11, a12, a21, a22) = self.0.split_at(SOLVED, SOLVED);
            let surplus = solve(a22, load);
            let solved = solve(a11, &load_of(a12, &surplus));
            ([solved.as_slice(), &surplus].concat(), load_of(a21, &solved))
        }

        fn add_scaled(sum: &mut Self::Field, factor: Complex64, field: &Self::Field) {
            Complex64::add_scaled(sum, factor, field);
        }
    }

    #[test]
    fn the_correction_gives_the_change_of_a_functional() {
        let place = |row: usize| if row < SOLVED { row as f64 } else { 1.4 * (row - SOLVED) as f64 + 0.5 };
        let entry = |i: usize, j: usize| Complex64::new((-(place(i) - place(j)).abs()).exp(), 0.05 * f64::from(i == j));
        let levels = Dense(Mat::from_fn(SIZE, SIZE, entry));
        let load: Vec<_> = (0..SIZE).map(|row| Complex64::from(f64::from(row < SOLVED))).collect();
        let mut solution = solve(levels.0.get(..SOLVED, ..SOLVED), &load[..SOLVED]);
        let residual = load_of(levels.0.get(SOLVED.., ..SOLVED), &solution);
        solution.resize(SIZE, Complex64::ZERO);
        let [before, exact] = [&solution, &solve(levels.0.as_ref(), &load)].map(|field| Complex64::dot(&load, field));
        assert!(correct(&levels, &mut solution, residual) < SIZE - SOLVED);
        assert!((Complex64::dot(&load, &solution) - exact).norm() < LEFT * (before - exact).norm());
    }
}
