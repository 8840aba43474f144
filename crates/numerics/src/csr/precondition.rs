//! Approximate inverses of a matrix in compressed rows.

use super::Matrix;
use crate::abort;
use crate::dense::Scalar;
use serde::Deserialize;
use std::borrow::Cow;

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Preconditioner {
    None,
    /// The diagonal.
    Jacobi,
    /// One Gauss-Seidel sweep forwards and one backwards.
    Ssor,
    /// LU without fill. Of a symmetric matrix, that is the incomplete Cholesky factorisation.
    Ilu,
}

/// The inverse of `(D + L) D^-1 (D + U)`, where either triangle may be left out.
pub struct Sweeps<'a, T: Scalar> {
    triangles: Cow<'a, Matrix<T>>,
    inverse_diagonal: Vec<T>,
    forwards: bool,
    backwards: bool,
}

impl<'a, T: Scalar> Sweeps<'a, T> {
    /// The error is a row whose pivot is zero. With `definite`, the result is definite if the matrix is.
    pub fn new(matrix: &'a Matrix<T>, kind: Preconditioner, definite: bool) -> Result<Self, usize> {
        let triangles = if kind == Preconditioner::Ilu {
            // Dropping the fill can spoil a pivot. A heavier diagonal cures that (Manteuffel).
            let mut factors = incomplete_lu(matrix, 1.0, definite);
            for weight in [1.001, 1.01, 1.1, 2.0, 10.0] {
                factors = factors.or_else(|_| incomplete_lu(matrix, weight, definite));
            }
            Cow::Owned(factors?)
        } else {
            Cow::Borrowed(matrix)
        };
        let invert = |row: usize| {
            let inverse = T::from(1.0) / if kind == Preconditioner::None { T::from(1.0) } else { triangles.pivot(row) };
            if inverse.size().is_finite() { Ok(inverse) } else { Err(row) }
        };
        let inverse_diagonal = (0..matrix.size()).map(invert).collect::<Result<_, _>>()?;
        let sweeps = matches!(kind, Preconditioner::Ssor | Preconditioner::Ilu);
        Ok(Self { triangles, inverse_diagonal, forwards: sweeps, backwards: sweeps })
    }

    /// Adds the forward sweep, which turns Jacobi into Gauss-Seidel.
    pub fn with_forward_sweep(self) -> Self {
        Self { forwards: true, ..self }
    }

    pub fn apply(&self, residual: &[T], result: &mut [T]) {
        let (matrix, inverse) = (self.triangles.as_ref(), &self.inverse_diagonal);
        for (row, &(mut value)) in residual.iter().enumerate() {
            if self.forwards {
                value -= matrix.product(matrix.left(row), result);
            }
            result[row] = value * inverse[row];
        }
        if self.backwards {
            for row in (0..residual.len()).rev() {
                let correction = matrix.product(matrix.right(row), result) * inverse[row];
                result[row] -= correction;
            }
        }
    }
}

/// D, L and U on the pattern of `matrix`, whose diagonal is first multiplied by `weight`.
fn incomplete_lu<T: Scalar>(matrix: &Matrix<T>, weight: f64, definite: bool) -> Result<Matrix<T>, usize> {
    const ABSENT: usize = usize::MAX;
    let mut factors = matrix.clone();
    let mut places = vec![ABSENT; matrix.size()];
    for row in 0..matrix.size() {
        abort::poll();
        factors.values[matrix.diagonal[row] as usize] *= T::from(weight);
        matrix.row(row).for_each(|at| places[matrix.columns[at] as usize] = at);
        for at in matrix.left(row) {
            let earlier = matrix.columns[at] as usize;
            let multiplier = factors.values[at] / factors.pivot(earlier);
            for source in matrix.right(earlier) {
                let (target, update) = (places[matrix.columns[source] as usize], multiplier * factors.values[source]);
                if target != ABSENT {
                    factors.values[target] -= update;
                }
            }
        }
        matrix.row(row).for_each(|at| places[matrix.columns[at] as usize] = ABSENT);
        let (pivot, original) = (factors.pivot(row), matrix.pivot(row));
        let changed_sign = definite && (pivot / original).parts()[0] < 0.0;
        if !pivot.size().is_finite() || pivot.size() <= 1e-12 * original.size() || changed_sign {
            return Err(row);
        }
    }
    Ok(factors)
}
