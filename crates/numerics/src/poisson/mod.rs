//! The fast solver for the seven-point Laplacian, with any tridiagonal operator in place of its z part.
//!
//! Values are stored with z fastest. The solve transforms x and y, solves along z for each pair of modes and
//! transforms back, all in place. The middle three steps treat one plane of constant x while it is in the cache.

mod fft;
mod lanes;
mod open;
mod pivoted;
mod tiles;
mod transform;
mod tridiagonal;

pub use open::OpenPoisson;
pub use tridiagonal::Tridiagonal;

use crate::dense::MatMut;
use crate::error::invalid;
use crate::simd::dispatch;
use crate::{Result, parallel};
use pulp::{Simd, WithSimd};
use serde::Deserialize;
use std::f64::consts::PI;
use tiles::Tiles;
use transform::{Direction, Transform};
use tridiagonal::{BATCH, Thomas};

/// About how many numbers one task of a thread treats.
const TASK_SIZE: usize = 1 << 18;

/// The walls of one axis. A Dirichlet wall lies one spacing outside the array, a Neumann wall on its end node.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ends {
    Periodic,
    Dirichlet,
    Neumann,
    DirichletNeumann,
    NeumannDirichlet,
}

impl Ends {
    /// Of mode `p` of the second difference on `n` nodes of unit spacing.
    pub fn eigenvalue(self, p: usize, n: usize) -> f64 {
        let (p, n) = (p as f64, n as f64);
        let angle = match self {
            Self::Periodic => 2.0 * PI * p.min(n - p) / n,
            Self::Dirichlet => PI * (p + 1.0) / (n + 1.0),
            Self::Neumann => PI * p / (n - 1.0).max(1.0),
            Self::DirichletNeumann | Self::NeumannDirichlet => PI * (p + 0.5) / n,
        };
        -4.0 * (angle / 2.0).sin().powi(2)
    }
}

/// An axis of evenly spaced nodes.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct Axis {
    pub nodes: usize,
    pub spacing: f64,
    pub ends: Ends,
}

/// The operator along z.
#[oseen_numerics::wire]
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Vertical {
    Uniform(Axis),
    Operator(Tridiagonal),
}

struct Modes {
    eigenvalues: Vec<f64>,
    /// An axis of one node needs none.
    transform: Option<Transform>,
}

impl Modes {
    fn new(Axis { nodes, spacing, ends }: Axis) -> Self {
        let eigenvalues = (0..nodes).map(|p| ends.eigenvalue(p, nodes) / (spacing * spacing)).collect();
        Self { eigenvalues, transform: (nodes > 1).then(|| Transform::new(ends, nodes)) }
    }
}

/// A plan, which solves any number of right-hand sides.
pub struct Poisson {
    x: Modes,
    y: Modes,
    z: Tridiagonal,
    dominant_below: f64,
    is_singular: bool,
}

impl Poisson {
    /// Every axis must have a node, and the three arrays of an operator one length.
    pub fn new(mut x: Axis, mut y: Axis, z: Vertical) -> Self {
        let z = match z {
            Vertical::Operator(operator) => operator,
            Vertical::Uniform(mut z) => {
                // An axis of one node can move without moving any value, and the SIMD lanes want a long z.
                for _ in 0..2 {
                    if z.nodes == 1 {
                        (x, y, z) = (z, x, y);
                    }
                }
                Tridiagonal::second_difference(z.ends, z.nodes, z.spacing)
            }
        };
        if x.nodes == 1 {
            (x, y) = (y, x);
        }
        let (x, y) = (Modes::new(x), Modes::new(y));
        let is_singular = x.eigenvalues[0] == 0.0 && y.eigenvalues[0] == 0.0 && z.annihilates_constants();
        Self { x, y, dominant_below: z.dominant_below(), z, is_singular }
    }

    pub fn unknowns(&self) -> usize {
        self.x.eigenvalues.len() * self.y.eigenvalues.len() * self.z.diagonal.len()
    }

    /// Whether a constant solves the homogeneous problem.
    pub fn is_singular(&self) -> bool {
        self.is_singular
    }

    /// Whether a solve has several tasks. If not, it stays on the calling thread.
    pub fn is_parallel(&self) -> bool {
        self.unknowns() > TASK_SIZE
    }

    /// Replaces the right-hand side by the solution. A singular problem gets the solution of zero mean, and the
    /// result is the constant that was taken from the right-hand side to make it solvable. Otherwise it is zero.
    pub fn solve(&self, values: &mut [f64]) -> Result<f64> {
        check_length(values, self.unknowns())?;
        self.transform_x(Direction::ToModes, values);
        let plane = values.len() / self.x.eigenvalues.len();
        let planes = TASK_SIZE.div_ceil(plane);
        let tasks = values.chunks_mut(planes * plane).enumerate();
        let removed = run_tasks(tasks.map(|(task, values)| Planes { plan: self, first: task * planes, values }));
        let removed = removed.into_iter().sum::<Result<f64>>()?;
        self.transform_x(Direction::ToNodes, values);
        if self.is_singular {
            let mean = values.chunks(1024).map(sum).sum::<f64>() / values.len() as f64;
            values.iter_mut().for_each(|value| *value -= mean);
        }
        Ok(removed)
    }

    fn transform_x(&self, direction: Direction, values: &mut [f64]) {
        if let Some(transform) = &self.x.transform {
            transform_slowest(transform, self.x.eigenvalues.len(), direction, values);
        }
    }

    /// The factor that makes the transforms there and back an identity.
    fn scale(&self) -> f64 {
        1.0 / [&self.x, &self.y].iter().flat_map(|modes| &modes.transform).map(Transform::gain).product::<f64>()
    }

    /// Solves one line with pivoting, and returns the constant that it removed.
    fn solve_carefully(&self, line: &mut [f64], shift: f64) -> Result<f64> {
        let scale = self.scale();
        line.iter_mut().for_each(|value| *value *= scale);
        let removed = if self.is_singular && shift == 0.0 {
            pivoted::solve_singular(&self.z, line)
        } else {
            pivoted::solve(&self.z, shift, 0.0, line).map(|()| 0.0)
        };
        // On the way back, the first cosine has half weight along a Neumann axis.
        let transforms = [&self.x, &self.y].into_iter().flat_map(|modes| Some((modes, modes.transform.as_ref()?)));
        let weight: f64 = transforms
            .map(|(modes, transform)| if transform.gain() < modes.eigenvalues.len() as f64 { 0.5 } else { 1.0 })
            .product();
        removed.map(|constant| constant * weight).ok_or_else(|| {
            let message = format!(
                "The operator is singular to working precision for the horizontal mode of eigenvalue {shift:.6e}. \
                 Change zOperator, or use spacings that differ less."
            );
            invalid(message)
        })
    }
}

fn check_length(values: &[f64], nodes: usize) -> Result<()> {
    if values.len() == nodes {
        return Ok(());
    }
    Err(invalid(format!("rhs has {} values, but the grid has {nodes} nodes.", values.len())))
}

#[inline(always)]
fn check_finite(values: &[f64]) -> Result<()> {
    if sum(values).is_finite() {
        return Ok(());
    }
    let message = "rhs holds a value that is NaN or infinite, or so large that the solution overflows. \
                   Check the calculation that produced it.";
    Err(invalid(message))
}

/// Transforms along the slowest index, which has that `length`.
fn transform_slowest(transform: &Transform, length: usize, direction: Direction, values: &mut [f64]) {
    let (plane, share) = (values.len() / length, TASK_SIZE.div_ceil(length).next_multiple_of(128));
    let (mut rest, mut tasks) = (MatMut::from_column_major_slice_mut(values, plane, length), Vec::new());
    while rest.nrows() > 0 {
        let count = share.min(rest.nrows());
        let (matrix, others) = rest.split_at_row_mut(count);
        tasks.push(Strip { transform, direction, matrix });
        rest = others;
    }
    run_tasks(tasks.into_iter());
}

fn run_tasks<Task: WithSimd<Output: Send> + Send>(tasks: impl ExactSizeIterator<Item = Task>) -> Vec<Task::Output> {
    let run = |task: Task| dispatch(task);
    if tasks.len() == 1 { tasks.map(run).collect() } else { parallel::map(tasks, run) }
}

/// The sum in an order that vectorises.
#[inline(always)]
fn sum(values: &[f64]) -> f64 {
    let (batches, rest) = values.as_chunks::<BATCH>();
    let mut sums = [0.0; BATCH];
    for batch in batches {
        for lane in 0..BATCH {
            sums[lane] += batch[lane];
        }
    }
    sums.iter().chain(rest).sum()
}

/// A share of the transform along x.
struct Strip<'a> {
    transform: &'a Transform,
    direction: Direction,
    matrix: MatMut<'a, f64>,
}

impl WithSimd for Strip<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        Tiles::new(simd, self.transform, self.matrix.nrows(), self.matrix.ncols()).run(self.direction, self.matrix);
    }
}

/// The whole solve for some modes of x.
struct Planes<'a> {
    plan: &'a Poisson,
    first: usize,
    values: &'a mut [f64],
}

impl WithSimd for Planes<'_> {
    type Output = Result<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<f64> {
        let Self { plan, first, values } = self;
        let (ny, nz, scale) = (plan.y.eigenvalues.len(), plan.z.diagonal.len(), plan.scale());
        let mut tiles = plan.y.transform.as_ref().map(|transform| Tiles::new(simd, transform, nz, ny));
        // A lone line would fill one lane in sixteen, at sixteen times its memory.
        let mut thomas = (nz >= 3 && plan.unknowns() > nz).then(|| Thomas::new(&plan.z));
        let (mut line, mut removed) = (first * ny, 0.0);
        for plane in values.chunks_mut(if ny == 1 { BATCH } else { ny } * nz) {
            if let Some(tiles) = &mut tiles {
                tiles.run(Direction::ToModes, MatMut::from_column_major_slice_mut(plane, nz, ny));
            }
            for lines in plane.chunks_mut(BATCH * nz) {
                let count = lines.len() / nz;
                // Idle lanes get a shift that turns whatever they hold into zero.
                let mut shifts = [f64::NEG_INFINITY; BATCH];
                for (shift, at) in shifts[..count].iter_mut().zip(line..) {
                    *shift = plan.x.eigenvalues[at / ny] + plan.y.eigenvalues[at % ny];
                }
                match &mut thomas {
                    Some(thomas) if shifts.iter().all(|&shift| shift < plan.dominant_below) => {
                        thomas.solve(lines, &shifts, scale);
                    }
                    _ => {
                        for (values, &shift) in lines.chunks_mut(nz).zip(&shifts) {
                            removed += plan.solve_carefully(values, shift)?;
                        }
                    }
                }
                check_finite(lines)?;
                line += count;
            }
            if let Some(tiles) = &mut tiles {
                tiles.run(Direction::ToNodes, MatMut::from_column_major_slice_mut(plane, nz, ny));
            }
        }
        Ok(removed)
    }
}
