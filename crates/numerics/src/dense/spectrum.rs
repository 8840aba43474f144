//! Eigenvectors of real or complex matrices that are Hermitian, or have no symmetry.

use super::{Mat, MatRef, Scalar};
use crate::{Complex64, abort};

/// Ascending eigenvalues, and the orthonormal eigenvectors as columns. Only the lower triangle is read.
///
/// `None` if the iteration fails, as it does on entries that are not finite.
#[inline(never)]
pub fn hermitian_eigen(matrix: MatRef<'_, Complex64>) -> Option<(Vec<f64>, Mat<Complex64>)> {
    if !is_solvable(matrix) {
        return (matrix.nrows() == 0).then(|| (Vec::new(), Mat::new()));
    }
    if let Some(real) = real_part(matrix) {
        let (values, vectors) = super::symmetric_eigen(real.as_ref()).ok()?;
        return Some((values, Mat::from_fn(vectors.nrows(), vectors.ncols(), |i, j| vectors[(i, j)].into())));
    }
    let eigen = matrix.self_adjoint_eigen(faer::Side::Lower).ok()?;
    Some((eigen.S().column_vector().iter().map(|value| value.re).collect(), eigen.U().to_owned()))
}

/// The eigenvalues of any square matrix, and its right eigenvectors as columns. A real one takes real arithmetic.
#[inline(never)]
pub fn general_eigen(matrix: MatRef<'_, Complex64>) -> Option<(Vec<Complex64>, Mat<Complex64>)> {
    if !is_solvable(matrix) {
        return (matrix.nrows() == 0).then(|| (Vec::new(), Mat::new()));
    }
    let eigen = real_part(matrix).map_or_else(|| matrix.eigen(), |real| real.eigen()).ok()?;
    Some((eigen.S().column_vector().iter().copied().collect(), eigen.U().to_owned()))
}

fn is_solvable(matrix: MatRef<'_, Complex64>) -> bool {
    abort::poll();
    matrix.nrows() > 0 && matrix.col_iter().all(|column| column.iter().all(|value| value.size().is_finite()))
}

/// Of a matrix that has no other.
fn real_part(matrix: MatRef<'_, Complex64>) -> Option<Mat<f64>> {
    let is_real = matrix.col_iter().all(|column| column.iter().all(|value| value.im == 0.0));
    is_real.then(|| Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].re))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::{noise, product};

    fn residual(matrix: &Mat<Complex64>, values: &[Complex64], vectors: &Mat<Complex64>) -> f64 {
        let scaled = Mat::from_fn(values.len(), values.len(), |i, j| vectors[(i, j)] * values[j]);
        (product(matrix.as_ref(), vectors.as_ref()) - scaled).norm_max() / vectors.norm_max()
    }

    #[test]
    fn real_and_complex_matrices_scale_their_eigenvectors() {
        for (size, share) in [(1, 1.0), (2, 0.0), (37, 0.0), (37, 1.0), (90, 0.0)] {
            let values = noise(size, size, 3);
            let matrix = Mat::from_fn(size, size, |i, j| Complex64::new(values[(i, j)].re, share * values[(i, j)].im));
            let (values, vectors) = general_eigen(matrix.as_ref()).unwrap();
            assert!(residual(&matrix, &values, &vectors) < 1e-10);
            let hermitian = &matrix + matrix.adjoint();
            let (values, vectors) = hermitian_eigen(hermitian.as_ref()).unwrap();
            assert!(
                residual(&hermitian, &values.into_iter().map(Complex64::from).collect::<Vec<_>>(), &vectors) < 1e-10
            );
        }
    }

    #[test]
    fn entries_that_are_no_numbers_are_reported() {
        assert!(general_eigen(Mat::full(3, 3, Complex64::from(f64::NAN)).as_ref()).is_none());
    }
}
