//! Dense algebra on complex matrices that is real where they are, as in normal light without loss. That takes a quarter
//! of the work.

use super::basis::complex;
use oseen_numerics::Complex64;
use oseen_numerics::dense::{Lu, Mat, Scalar, product};

fn as_real(matrix: &Mat<Complex64>) -> Option<Mat<f64>> {
    let is_real = (0..matrix.ncols()).all(|j| matrix.col_as_slice(j).iter().all(|it| it.im == 0.0));
    is_real.then(|| Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)].re))
}

fn by_lu<T: Scalar>(matrix: Mat<T>, mut loads: Mat<T>) -> Option<Mat<T>> {
    Lu::new(matrix)?.solve(loads.as_mut());
    Some(loads)
}

/// `inverse(matrix) loads`, or `None` if it is singular.
pub fn solved(matrix: Mat<Complex64>, loads: Mat<Complex64>) -> Option<Mat<Complex64>> {
    match as_real(&matrix).and_then(|matrix| Some((matrix, as_real(&loads)?))) {
        Some((matrix, loads)) => by_lu(matrix, loads).map(|it| complex(&it)),
        None => by_lu(matrix, loads),
    }
}

/// `left right`.
pub fn times(left: &Mat<Complex64>, right: &Mat<Complex64>) -> Mat<Complex64> {
    match as_real(right).and_then(|right| Some((as_real(left)?, right))) {
        Some((left, right)) => complex(&product(left.as_ref(), right.as_ref())),
        None => product(left.as_ref(), right.as_ref()),
    }
}
