//! The operator along z, and its solve for many shifts at once.

use super::Ends;
use serde::Deserialize;

/// Systems that are solved side by side: enough to hide the latency of the division.
pub const BATCH: usize = 16;
pub type Batch = [f64; BATCH];

/// Row `k` is `lower[k] u[k-1] + diagonal[k] u[k] + upper[k] u[k+1]`, with indices taken cyclically.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
pub struct Tridiagonal {
    pub lower: Vec<f64>,
    pub diagonal: Vec<f64>,
    pub upper: Vec<f64>,
}

impl Tridiagonal {
    /// The second difference on `n` nodes.
    pub fn second_difference(ends: Ends, n: usize, spacing: f64) -> Self {
        let weight = spacing.powi(-2);
        if n == 1 {
            return Self { lower: vec![0.0], diagonal: vec![ends.eigenvalue(0, 1) * weight], upper: vec![0.0] };
        }
        let (mut lower, mut upper) = (vec![weight; n], vec![weight; n]);
        if ends != Ends::Periodic {
            (lower[0], upper[n - 1]) = (0.0, 0.0);
        }
        if matches!(ends, Ends::Neumann | Ends::NeumannDirichlet) {
            upper[0] *= 2.0;
        }
        if matches!(ends, Ends::Neumann | Ends::DirichletNeumann) {
            lower[n - 1] *= 2.0;
        }
        Self { lower, diagonal: vec![-2.0 * weight; n], upper }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = [f64; 3]> {
        (0..self.diagonal.len()).map(|k| [self.lower[k], self.diagonal[k], self.upper[k]])
    }

    /// Whether every row adds up to zero, within rounding.
    pub(super) fn annihilates_constants(&self) -> bool {
        self.rows().all(|[a, b, c]| (a + b + c).abs() <= 4.0 * f64::EPSILON * (a.abs() + b.abs() + c.abs()))
    }

    /// Below this shift of the diagonal, every row is strictly dominant and so needs no pivoting.
    pub(super) fn dominant_below(&self) -> f64 {
        self.rows().map(|[a, b, c]| -b - a.abs() - c.abs() - 1e-13 * b.abs()).fold(f64::INFINITY, f64::min)
    }
}

/// The work space of the Thomas algorithm on one thread. Each entry holds one node of `BATCH` systems.
pub struct Thomas<'a> {
    operator: &'a Tridiagonal,
    values: Vec<Batch>,
    ratios: Vec<Batch>,
    /// For a cyclic operator, the response of the other nodes to the last one.
    border: Vec<Batch>,
}

impl<'a> Thomas<'a> {
    pub fn new(operator: &'a Tridiagonal) -> Self {
        let n = operator.diagonal.len();
        let is_cyclic = operator.lower[0] != 0.0 || operator.upper[n - 1] != 0.0;
        let zeros = |count: usize| vec![[0.0; BATCH]; count];
        Self { operator, values: zeros(n), ratios: zeros(n), border: zeros(if is_cyclic { n - 1 } else { 0 }) }
    }

    /// Solves `(operator + shifts[i]) u = scale * line i` in place, for up to `BATCH` lines of three nodes or more.
    #[inline(always)]
    pub fn solve(&mut self, lines: &mut [f64], shifts: &Batch, scale: f64) {
        let n = self.values.len();
        for (lane, line) in lines.chunks_exact(n).enumerate().take(BATCH) {
            self.values.iter_mut().zip(line).for_each(|(node, &value)| node[lane] = value);
        }
        if self.border.is_empty() {
            self.sweep(n, shifts, scale);
        } else {
            self.solve_cyclic(shifts, scale);
        }
        for (lane, line) in lines.chunks_exact_mut(n).enumerate().take(BATCH) {
            self.values.iter().zip(line).for_each(|(node, value)| *value = node[lane]);
        }
    }

    /// Solves the leading `count` rows, without their corner entries.
    #[inline(always)]
    fn sweep(&mut self, count: usize, shifts: &Batch, scale: f64) {
        let (mut ratio, mut value) = ([0.0; BATCH], [0.0; BATCH]);
        let nodes = self.values[..count].iter_mut().zip(&mut self.ratios);
        for ((node, stored), [lower, diagonal, upper]) in nodes.zip(self.operator.rows()) {
            for lane in 0..BATCH {
                let inverse = 1.0 / (diagonal + shifts[lane] - lower * ratio[lane]);
                ratio[lane] = upper * inverse;
                value[lane] = (scale * node[lane] - lower * value[lane]) * inverse;
            }
            (*node, *stored) = (value, ratio);
        }
        substitute(&mut self.values[..count], &self.ratios);
    }

    #[inline(always)]
    fn solve_cyclic(&mut self, shifts: &Batch, scale: f64) {
        // The response decays exponentially. This floor keeps it out of the slow subnormal range.
        const FLOOR: f64 = 1e-150;
        let last = self.border.len();
        self.sweep(last, shifts, scale);
        let Tridiagonal { lower, diagonal, upper } = self.operator;
        let (mut ratio, mut response) = ([0.0; BATCH], [-1.0; BATCH]);
        for k in 0..last {
            let load = if k + 1 == last { upper[k] } else { 0.0 };
            for lane in 0..BATCH {
                let pivot = diagonal[k] + shifts[lane] - lower[k] * ratio[lane];
                response[lane] = (load - lower[k] * response[lane]) / pivot + FLOOR;
            }
            (self.border[k], ratio) = (response, self.ratios[k]);
        }
        substitute(&mut self.border, &self.ratios);
        let mut end = self.values[last];
        for lane in 0..BATCH {
            let row = |column: &[Batch]| upper[last] * column[0][lane] + lower[last] * column[last - 1][lane];
            end[lane] = (scale * end[lane] - row(&self.values)) / (diagonal[last] + shifts[lane] - row(&self.border));
        }
        self.values[last] = end;
        for (node, response) in self.values.iter_mut().zip(&self.border) {
            for lane in 0..BATCH {
                node[lane] -= end[lane] * response[lane];
            }
        }
    }
}

/// The back substitution.
#[inline(always)]
fn substitute(values: &mut [Batch], ratios: &[Batch]) {
    let mut next = [0.0; BATCH];
    for (node, ratio) in values.iter_mut().zip(ratios).rev() {
        for lane in 0..BATCH {
            next[lane] = node[lane] - ratio[lane] * next[lane];
        }
        *node = next;
    }
}
