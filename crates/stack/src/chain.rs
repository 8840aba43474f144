//! Slabs joined through the flat layers between them, by block elimination from the top down.
//!
//! That is the recursion of scattering matrices (Li, J. Opt. Soc. Am. A 13, 1024), and like it has nothing that grows.
//! A vector of amplitudes has those of all modes at a slab's top, and then those at its bottom.

use oseen_numerics::Complex64;
use oseen_numerics::dense::{Lu, Mat, MatRef, Update, multiply, product};

/// The amplitudes that enter and that leave a slab, with a column for each field that it can hold.
pub struct SlabFields {
    pub entering: Mat<Complex64>,
    pub leaving: Mat<Complex64>,
}

/// What a gap does with each mode: the amplitude `[from][to]`, where 0 is its top and 1 its bottom.
pub type Echoes = Vec<[[Complex64; 2]; 2]>;

/// Each row times its mode's echo.
fn echoed(echoes: &Echoes, [from, to]: [usize; 2], rows: MatRef<'_, Complex64>) -> Mat<Complex64> {
    Mat::from_fn(rows.nrows(), rows.ncols(), |i, j| echoes[i][from][to] * rows[(i, j)])
}

/// The coefficients of each slab's fields, for each column of what is fed to all the ports. `None` if singular.
pub fn join(slabs: &[SlabFields], gaps: &[Echoes], feeds: MatRef<'_, Complex64>) -> Option<Vec<Mat<Complex64>>> {
    let (modes, count) = (gaps[0].len(), feeds.ncols());
    // Each slab's coefficients, for the feeds and then for each mode that leaves the next slab upward.
    let mut partial = Vec::<Mat<Complex64>>::new();
    for (index, SlabFields { entering, leaving }) in slabs.iter().enumerate() {
        let (upward, downward) = leaving.split_at_row(modes);
        let onward = if index + 1 < slabs.len() { modes } else { 0 };
        let (mut matrix, mut loads) = (entering.clone(), Mat::zeros(2 * modes, count + onward));
        loads.subcols_mut(0, count).copy_from(feeds.subrows(2 * modes * index, 2 * modes));
        (0..onward).for_each(|mode| loads[(modes + mode, count + mode)] = gaps[index + 1][mode][1][0]);
        let (mut top, mut bottom) = matrix.split_at_row_mut(modes);
        top -= echoed(&gaps[index], [1, 1], upward);
        bottom -= echoed(&gaps[index + 1], [0, 0], downward);
        if let Some(above) = partial.last() {
            let sent = product(slabs[index - 1].leaving.subrows(modes, modes), above.as_ref());
            let passed = echoed(&gaps[index], [0, 1], sent.as_ref());
            multiply(top, Update::Subtract, passed.subcols(count, modes), upward);
            let mut fed = loads.submatrix_mut(0, 0, modes, count);
            fed += passed.subcols(0, count);
        }
        Lu::new(matrix)?.solve(loads.as_mut());
        partial.push(loads);
    }
    let mut all = Vec::<Mat<Complex64>>::new();
    for (index, own) in partial.iter().enumerate().rev() {
        let mut coefficients = own.subcols(0, count).to_owned();
        if let Some(below) = all.last() {
            let upward = product(slabs[index + 1].leaving.subrows(0, modes), below.as_ref());
            multiply(coefficients.as_mut(), Update::Add, own.subcols(count, modes), upward.as_ref());
        }
        all.push(coefficients);
    }
    all.reverse();
    Some(all)
}
