//! The seven-point equation on the unbounded grid, as a convolution with the grid's own Green's function.
//!
//! Padding each axis with zeros to twice its length makes the convolution cyclic (Hockney, 1970). The Green's function is
//! the integral over time of the grid's heat kernel, which is a product of one factor for each axis:
//! `G(i, j, k) = -int g_i(t / hx^2) g_j(t / hy^2) g_k(t / hz^2) dt`, with `g_n(t) = exp(-2t) I_n(2t)`.

use super::fft::quick_length;
use super::tiles::Tiles;
use super::transform::{Direction, Transform};
use super::{Ends, TASK_SIZE, check_finite, check_length, run_tasks, transform_slowest};
use crate::Result;
use crate::dense::{Mat, MatMut, product};
use pulp::{Simd, WithSimd};
use std::f64::consts::PI;

/// Of the trapezoidal rule in `ln t`, whose error is about `exp(-pi^2 / STEP)`.
const STEP: f64 = 0.28;
/// The rule's first time over the least `h^2`, and its last over the squared size of the box. Beyond them the
/// integrand is a power of `t`.
const REACH: [f64; 2] = [1e-8, 1e9];

/// `g_n(time)` for `n` below `count`, by the trapezoidal rule on `int exp(-4 t sin^2(a/2)) cos(n a) da / 2 pi`.
fn heat_kernel(time: f64, count: usize) -> Vec<f64> {
    // From here on it is below round-off.
    let reach = 13.0 * time.sqrt() + 25.0;
    let count = count.min(reach as usize);
    let period = 2.0 * ((count as f64 + reach) / 2.0).ceil() + 1.0;
    let angles = (0..).map(|index| 2.0 * PI * f64::from(index) / period).take_while(|&angle| angle < PI);
    let terms = angles.map(|angle| (angle, (-4.0 * time * (angle / 2.0).sin().powi(2)).exp()));
    let terms: Vec<(f64, f64)> = terms.take_while(|&(_, size)| size > 1e-18).collect();
    let sum = |n: usize| terms.iter().map(|(angle, size)| size * (n as f64 * angle).cos()).sum::<f64>();
    (0..count).map(|n| (2.0 * sum(n) - 1.0) / period).collect()
}

/// Times and their weights, from `first` to at least `last`.
fn time_rule(first: f64, last: f64) -> Vec<(f64, f64)> {
    let count = ((last / first).ln() / STEP).ceil() as usize + 1;
    let node = |index: usize| {
        let time = first * (STEP * index as f64).exp();
        // The nodes beyond each end make a geometric series.
        let tail = |power: f64| 1.0 / (1.0 - (-power * STEP).exp());
        let share = match index {
            0 => tail(1.0),
            last if last + 1 == count => tail(0.5),
            _ => 1.0,
        };
        (time, STEP * time * share)
    };
    (0..count).map(node).collect()
}

struct PaddedAxis {
    nodes: usize,
    length: usize,
    transform: Transform,
}

impl PaddedAxis {
    fn new(nodes: usize) -> Self {
        // The kernel is even, so its two farthest values can share a place.
        let length = 2 * quick_length((nodes - 1).max(2));
        Self { nodes, length, transform: Transform::new(Ends::Periodic, length) }
    }

    /// The first half of the spectrum of the heat kernel: a row for each time, and a column for each mode.
    fn spectra(&self, times: &[(f64, f64)], spacing: f64) -> Mat<f64> {
        let mut kernels = vec![0.0; times.len() * self.length];
        for (row, (time, _)) in times.iter().enumerate() {
            for (n, value) in heat_kernel(time / spacing.powi(2), self.nodes).into_iter().enumerate() {
                for place in [n, (self.length - n) % self.length] {
                    kernels[place * times.len() + row] = value / self.transform.gain();
                }
            }
        }
        transform_slowest(&self.transform, self.length, Direction::ToModes, &mut kernels);
        Mat::from_fn(times.len(), self.length / 2 + 1, |row, mode| kernels[mode * times.len() + row])
    }

    /// The mode in the first half that has the same wavenumber.
    fn fold(&self, mode: usize) -> usize {
        mode.min(self.length - mode)
    }
}

/// A plan, which solves any number of right-hand sides.
pub struct OpenPoisson {
    axes: [PaddedAxis; 3],
    /// Of the Green's function: for each mode of x, with rows for those of y and columns for those of z.
    spectrum: Vec<Mat<f64>>,
}

impl OpenPoisson {
    pub fn new(shape: [usize; 3], spacing: [f64; 3]) -> Self {
        let axes = shape.map(PaddedAxis::new);
        let least = spacing.into_iter().fold(f64::INFINITY, f64::min);
        let size = (0..3).map(|d| shape[d] as f64 * spacing[d]).fold(0.0, f64::max);
        let times = time_rule(REACH[0] * least * least, REACH[1] * size * size);
        let [x, y, z] = [0, 1, 2].map(|d| axes[d].spectra(&times, spacing[d]));
        let plane = |p: usize| {
            let weighted = Mat::from_fn(y.ncols(), times.len(), |q, row| -times[row].1 * x[(row, p)] * y[(row, q)]);
            product(weighted.as_ref(), z.as_ref())
        };
        Self { axes, spectrum: (0..x.ncols()).map(plane).collect() }
    }

    fn unknowns(&self) -> usize {
        self.axes.iter().map(|axis| axis.nodes).product()
    }

    /// Whether a solve has several tasks. If not, it stays on the calling thread.
    pub fn is_parallel(&self) -> bool {
        self.unknowns() / self.axes[0].nodes * self.axes[0].length > TASK_SIZE / 2
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, values: &mut [f64]) -> Result<()> {
        check_length(values, self.unknowns())?;
        let (x, plane) = (&self.axes[0], values.len() / self.axes[0].nodes);
        let mut padded = vec![0.0; plane * x.length];
        padded[..values.len()].copy_from_slice(values);
        transform_slowest(&x.transform, x.length, Direction::ToModes, &mut padded);
        let planes = TASK_SIZE.div_ceil(plane);
        let tasks = padded.chunks_mut(planes * plane).enumerate();
        run_tasks(tasks.map(|(task, values)| Planes { plan: self, first: task * planes, values }));
        transform_slowest(&x.transform, x.length, Direction::ToNodes, &mut padded);
        values.copy_from_slice(&padded[..values.len()]);
        check_finite(values)
    }
}

/// The convolution along y and z, for some modes of x.
struct Planes<'a> {
    plan: &'a OpenPoisson,
    first: usize,
    values: &'a mut [f64],
}

impl WithSimd for Planes<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [x, y, z] = &self.plan.axes;
        let mut along_y = Tiles::new(simd, &y.transform, z.nodes, y.length);
        let mut along_z = Tiles::new(simd, &z.transform, y.length, z.length);
        // A transform runs along the columns, so each axis has the plane in its own order.
        let (mut by_y, mut by_z) = (Mat::zeros(z.nodes, y.length), Mat::zeros(y.length, z.length));
        for (mode, plane) in (self.first..).zip(self.values.chunks_mut(y.nodes * z.nodes)) {
            let mut plane = MatMut::from_column_major_slice_mut(plane, z.nodes, y.nodes);
            by_y.get_mut(.., ..y.nodes).copy_from(plane.as_ref());
            by_y.get_mut(.., y.nodes..).fill(0.0);
            along_y.run(Direction::ToModes, by_y.as_mut());
            by_z.get_mut(.., ..z.nodes).copy_from(by_y.transpose());
            by_z.get_mut(.., z.nodes..).fill(0.0);
            along_z.run(Direction::ToModes, by_z.as_mut());
            for r in 0..z.length {
                let factors = self.plan.spectrum[x.fold(mode)].col_as_slice(z.fold(r));
                by_z.col_as_slice_mut(r).iter_mut().enumerate().for_each(|(q, value)| *value *= factors[y.fold(q)]);
            }
            along_z.run(Direction::ToNodes, by_z.as_mut());
            by_y.copy_from(by_z.get(.., ..z.nodes).transpose());
            along_y.run(Direction::ToNodes, by_y.as_mut());
            plane.copy_from(by_y.get(.., ..y.nodes));
        }
    }
}
