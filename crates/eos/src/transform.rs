//! Fourier transforms in time: of stored samples, and as running sums.

use oseen_numerics::Complex64;
use oseen_numerics::dense::{Mat, Update, column_mut, multiply};

/// Samples that wait, so that the transform is a product of matrices.
const WAITING: usize = 8;

/// The time of a sample, and its weight.
type Instant = (f64, f64);

/// The transforms of a list of values.
pub struct Transform {
    /// A column for the real and one for the imaginary part at each wavenumber.
    sums: Mat<f64>,
    waiting: Mat<f64>,
    /// Those of the waiting samples.
    times: Vec<Instant>,
    /// The time of the latest sample, and its column in `waiting`.
    latest: (Instant, usize),
}

impl Transform {
    pub fn bytes(values: f64, wavenumbers: usize) -> f64 {
        if wavenumbers == 0 { 0.0 } else { 8.0 * values * (2 * wavenumbers + WAITING) as f64 }
    }

    pub fn new(values: usize, wavenumbers: usize) -> Self {
        Self {
            sums: Mat::zeros(values, 2 * wavenumbers),
            waiting: Mat::zeros(values, WAITING),
            times: Vec::new(),
            latest: ((0.0, 0.0), 0),
        }
    }

    pub fn add(&mut self, wavenumbers: &[f64], time: Instant, values: &[f64]) {
        column_mut(self.waiting.as_mut(), self.times.len()).copy_from_slice(values);
        self.latest = (time, self.times.len());
        self.times.push(time);
        if self.times.len() == WAITING {
            self.flush(wavenumbers);
        }
    }

    /// Call before the sums are read.
    pub fn flush(&mut self, wavenumbers: &[f64]) {
        let phases = Mat::from_fn(WAITING, self.sums.ncols(), |sample, column| {
            let turn = self.times.get(sample).map_or(Complex64::ZERO, |&(time, weight)| {
                Complex64::from_polar(weight, wavenumbers[column / 2] * time)
            });
            if column % 2 == 0 { turn.re } else { turn.im }
        });
        multiply(self.sums.as_mut(), Update::Add, self.waiting.as_ref(), phases.as_ref());
        self.times.clear();
    }

    /// Adds the latest sample at all later times. A rectifying current leaves a static moment, which must not radiate.
    /// This serves a run with a fixed end. After a [`fade`], the latest sample has next to no weight.
    pub fn hold_latest(&mut self, wavenumbers: &[f64], interval: f64) {
        let ((time, weight), column) = self.latest;
        let tails = Mat::from_fn(1, self.sums.ncols(), |_, column| {
            let k = wavenumbers[column / 2];
            let tail = Complex64::from_polar(weight, k * (time + interval)) / (1.0 - Complex64::cis(k * interval));
            if column % 2 == 0 { tail.re } else { tail.im }
        });
        multiply(self.sums.as_mut(), Update::Add, self.waiting.as_ref().subcols(column, 1), tails.as_ref());
    }

    /// Σ value exp(ikt), for the wavenumber with this number.
    pub fn at(&self, value: usize, wavenumber: usize) -> Complex64 {
        Complex64::new(self.sums[(value, 2 * wavenumber)], self.sums[(value, 2 * wavenumber + 1)])
    }
}

/// Σ values[n] exp(i n angle).
pub fn polynomial(values: impl DoubleEndedIterator<Item = f64>, angle: f64) -> Complex64 {
    let turn = Complex64::cis(angle);
    values.rev().fold(Complex64::ZERO, |sum, value| sum * turn + value)
}

/// The weight of a sample that is `left` steps before the end, when transforms fade out over `fading` steps.
pub fn fade(left: usize, fading: usize) -> f64 {
    let share = if left < fading { left as f64 / fading as f64 } else { 1.0 };
    share.powi(3) * (10.0 + share * (6.0 * share - 15.0))
}

/// The magnitude of the transform of a `trace` of Ex, Ey, Ez at each `step`, which fades out over its last steps.
pub fn of_trace(trace: &[f64], step: f64, fading: usize, k: f64) -> f64 {
    let faded = || trace.chunks(3).zip((0..trace.len() / 3).rev().map(|left| fade(left, fading)));
    let component = |axis: usize| polynomial(faded().map(|(field, weight)| weight * field[axis]), k * step).norm_sqr();
    step * (0..3).map(component).sum::<f64>().sqrt()
}
