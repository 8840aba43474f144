//! Small matrices and short sums. They are inlined into loops that have already chosen their SIMD.

#[inline(always)]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// Σ weight · value², in four sums that the compiler may take side by side.
#[inline(always)]
pub fn weighted_squares(weights: &[f64], values: &[f64]) -> f64 {
    let ((weights, last_weights), (values, last_values)) = (weights.as_chunks::<4>(), values.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (weights, values) in weights.iter().zip(values) {
        (0..4).for_each(|i| sums[i] += weights[i] * values[i] * values[i]);
    }
    last_weights.iter().zip(last_values).fold(sums.iter().sum(), |sum, (weight, value)| sum + weight * value * value)
}

/// A small matrix, by rows.
pub struct Table {
    pub values: Vec<f64>,
    pub columns: usize,
}

impl Table {
    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.columns..][..self.columns]
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub fn transposed(&self) -> Self {
        let values = (0..self.columns).flat_map(|column| self.values[column..].iter().step_by(self.columns));
        Self { values: values.copied().collect(), columns: self.rows() }
    }

    pub fn padded(&self) -> Padded {
        let mut padded = Padded::zeros(self.rows(), self.columns);
        for (target, row) in padded.values.chunks_exact_mut(padded.width).zip(self.values.chunks_exact(self.columns)) {
            target.as_flattened_mut()[..self.columns].copy_from_slice(row);
        }
        padded
    }

    /// Applies the matrix along the index of an array that has `inner` values to each of its steps.
    #[inline(always)]
    pub fn along(&self, values: &[f64], inner: usize) -> Vec<f64> {
        let mut result = vec![0.0; values.len() / self.columns * self.rows()];
        let blocks = result.chunks_exact_mut(self.rows() * inner).zip(values.chunks_exact(self.columns * inner));
        for (targets, sources) in blocks {
            for (target, row) in targets.chunks_exact_mut(inner).zip(self.values.chunks_exact(self.columns)) {
                sources.chunks_exact(inner).zip(row).for_each(|(source, &factor)| add_scaled(target, factor, source));
            }
        }
        result
    }
}

pub type Lanes = [f64; 8];

/// A small matrix whose rows are filled up with zeros to whole groups of lanes, for the sums of every step.
pub struct Padded {
    pub values: Vec<Lanes>,
    /// In groups.
    pub width: usize,
    pub columns: usize,
}

impl Padded {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(8);
        Self { values: vec![[0.0; 8]; rows * width], width, columns }
    }

    /// Sets `target` to the sum of the rows from `first` on, each times its factor.
    #[inline(always)]
    pub fn blend(&self, first: usize, factors: &[f64], target: &mut [Lanes]) {
        for (group, target) in target.iter_mut().enumerate() {
            let (mut sums, mut index) = ([0.0; 8], first * self.width + group);
            for factor in factors {
                sums.iter_mut().zip(&self.values[index]).for_each(|(sum, value)| *sum += factor * value);
                index += self.width;
            }
            *target = sums;
        }
    }
}
