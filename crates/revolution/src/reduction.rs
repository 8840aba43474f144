//! Linear algebra that keeps the work at each wavelength independent of the size of the mesh.

use oseen_numerics::dense::{Mat, MatRef, Scalar, column};

/// `[left, right]` with few columns in `left`, whose product is `matrix`. By Gram and Schmidt with pivoting.
///
/// Its columns are the parts of complex vectors, each of which is kept to a relative `accuracy`.
pub fn low_rank(mut matrix: Mat<f64>, accuracy: f64) -> [Mat<f64>; 2] {
    let square = |matrix: &Mat<f64>, index: usize| f64::dot(matrix.col_as_slice(index), matrix.col_as_slice(index));
    let mut remainders: Vec<f64> = (0..matrix.ncols()).map(|index| square(&matrix, index)).collect();
    let allowed: Vec<f64> = remainders.chunks(2).map(|it| accuracy.powi(2) * (it[0] + it[1]) + 1e-290).collect();
    let (mut left, mut right) = (Vec::new(), Vec::new());
    while left.len() < matrix.nrows().min(matrix.ncols()) {
        let excess = |index: usize| remainders[index] / allowed[index / 2];
        let worst = (0..matrix.ncols()).max_by(|&a, &b| excess(a).total_cmp(&excess(b)));
        let Some(worst) = worst.filter(|&it| excess(it) > 1.0) else { break };
        let unit: Vec<f64> = matrix.col_as_slice(worst).iter().map(|it| it / remainders[worst].sqrt()).collect();
        let take_out = |index: usize| {
            let overlap = f64::dot(&unit, matrix.col_as_slice(index));
            f64::add_scaled(matrix.col_as_slice_mut(index), -overlap, &unit);
            remainders[index] = square(&matrix, index);
            overlap
        };
        right.push((0..2 * allowed.len()).map(take_out).collect::<Vec<_>>());
        left.push(unit);
    }
    [
        Mat::from_fn(matrix.nrows(), left.len(), |i, j| left[j][i]),
        Mat::from_fn(left.len(), matrix.ncols(), |i, j| right[i][j]),
    ]
}

/// Enlarges a symmetric matrix by its `last` columns.
pub fn extend_symmetric(matrix: &mut Mat<f64>, last: &Mat<f64>) {
    let first = matrix.ncols();
    let entry = |i: usize, j: usize| if i < j { last[(i, j - first)] } else { last[(j, i - first)] };
    matrix.resize_with(last.nrows(), last.nrows(), entry);
}

/// Maps long vectors to short ones of nearly the same length, in the norm that is dual to a diagonal metric.
///
/// Each entry is added to one of the short vector's, with a random sign (Balabanov and Nouy, Adv. Comput. Math. 45, 2019).
/// A length is off by about `1 / sqrt(2 ROWS)`. Unlike a Gram matrix, this loses no digits when the vector is a small sum
/// of large ones.
pub struct Sketch(Vec<(usize, f64)>);

impl Sketch {
    pub const ROWS: usize = 96;

    /// Entries whose metric is 0 do not count.
    pub fn new(metric: &[f64]) -> Self {
        // Knuth's linear congruential generator, whose high bits are the random ones.
        let mut state = 1u64;
        let entry = |&energy: &f64| {
            state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            let sign = if state >> 63 == 0 { 1.0 } else { -1.0 };
            ((state >> 48) as usize % Self::ROWS, if energy > 0.0 { sign / energy.sqrt() } else { 0.0 })
        };
        Self(metric.iter().map(entry).collect())
    }

    /// Of some vectors that are given at their `rows`, and are zero elsewhere.
    pub fn apply(&self, rows: impl Iterator<Item = usize> + Clone, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let mut short = Mat::zeros(Self::ROWS, vectors.ncols());
        for index in 0..vectors.ncols() {
            let sums = short.col_as_slice_mut(index);
            for ((place, factor), value) in rows.clone().map(|row| self.0[row]).zip(column(vectors, index)) {
                sums[place] += factor * value;
            }
        }
        short
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oseen_adapt::basis::length;

    #[test]
    fn waves_of_a_band_have_a_low_rank_however_their_sizes_differ() {
        let size = |index: usize| 0.5f64.powi(index as i32 / 2);
        let phase = |row: usize, index: usize| row as f64 / 50.0 * (1.0 + (index / 2) as f64 / 100.0);
        let waves =
            Mat::from_fn(50, 200, |i, j| size(j) * if j % 2 == 0 { phase(i, j).cos() } else { phase(i, j).sin() });
        let [left, right] = low_rank(waves.clone(), 1e-7);
        let error = &left * &right - waves;
        assert!(left.ncols() <= 8 && (0..200).all(|j| error.col(j).norm_l2() < 1e-7 * size(j) * 50f64.sqrt()));
        assert_eq!(low_rank(Mat::zeros(5, 4), 1e-7)[0].ncols(), 0);
    }

    #[test]
    fn a_sketch_keeps_the_lengths_of_smooth_and_of_sparse_vectors() {
        let metric: Vec<f64> = (0..3000).map(|row| 1.0 + f64::from(row % 17)).collect();
        let dual: Vec<f64> = metric.iter().map(|it| it.recip()).collect();
        let entry = |i: usize, j: usize| if i.is_multiple_of(j + 1) { (1e-3 * (i * j) as f64).cos() } else { 0.0 };
        let vectors = Mat::from_fn(3000, 300, entry);
        let short = Sketch::new(&metric).apply(0..3000, vectors.as_ref());
        for index in 0..300 {
            let ratio = short.col(index).norm_l2() / length(&dual, vectors.subcols(index, 1));
            assert!((0.65..1.35).contains(&ratio), "{ratio}");
        }
    }
}
