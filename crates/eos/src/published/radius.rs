//! The spectral radius of one step without sources, by Arnoldi's method.
//!
//! The eigenvalues of one step crowd along the unit circle. The method is applied to a power of it, the steps in which
//! light crosses the box, where the largest stand apart.

use super::boundary::Boundary;
use super::cube::Cube;
use super::grid::{Field, Grid};
use super::interior::{Interior, Medium};
use super::scheme::Scheme;
use oseen_numerics::dense::Scalar;
use oseen_numerics::iteration::{inner, length};
use oseen_numerics::{Result, abort};
use serde::{Deserialize, Serialize};

const MOST_VECTORS: usize = 100;
const VECTORS_PER_CHECK: usize = 5;
/// The iteration ends when two checks in a row have moved the radius by less than this.
const SETTLED: f64 = 1e-6;
/// Few enough steps that no growth overflows, and no mode that matters falls below round-off beside another.
const LONGEST_GROWTH: f64 = 1e3;

#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum SchemeBlock {
    /// Lax-Wendroff with zero on the panels: the paper's matrix M.
    Interior,
    /// The boundary update with no current.
    Boundary,
    Whole,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Request {
    cube: Cube,
    part: SchemeBlock,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct Estimate {
    pub radius: f64,
    converged: bool,
    unknowns: usize,
    steps: usize,
}

/// A linear map that works on its own state.
trait Recursion {
    fn state(&mut self) -> Vec<&mut [f64]>;
    /// `zeros` has one field for each panel.
    fn step(&mut self, zeros: &[Field]) -> Result<()>;
}

impl Recursion for Interior<'_> {
    fn state(&mut self) -> Vec<&mut [f64]> {
        Interior::state(self)
    }

    fn step(&mut self, zeros: &[Field]) -> Result<()> {
        self.advance(zeros, 0.0, None);
        Ok(())
    }
}

impl Recursion for Boundary<'_> {
    fn state(&mut self) -> Vec<&mut [f64]> {
        Boundary::state(self)
    }

    fn step(&mut self, zeros: &[Field]) -> Result<()> {
        self.advance(zeros, &[], None)
    }
}

impl Recursion for Scheme<'_> {
    fn state(&mut self) -> Vec<&mut [f64]> {
        self.interior.state().into_iter().chain(self.boundary.state()).collect()
    }

    fn step(&mut self, zeros: &[Field]) -> Result<()> {
        self.advance(0.0, zeros, None)
    }
}

/// The logarithm of the spectral radius of a small matrix, as the limit of ln ‖Mⁿ‖ / n for n = 2, 4, 8 and so on.
fn log_radius(columns: &[Vec<f64>]) -> f64 {
    let size = columns.len();
    let mut matrix: Vec<f64> = (0..size * size).map(|i| *columns[i / size].get(i % size).unwrap_or(&0.0)).collect();
    let mut logarithm = 0.0;
    for squarings in 0..32 {
        let norm = length(&matrix).max(f64::MIN_POSITIVE);
        logarithm += norm.ln() * 0.5f64.powi(squarings);
        // Entries that no longer count would become subnormal, and slow.
        matrix.iter_mut().for_each(|value| *value = if value.abs() > 1e-100 * norm { *value / norm } else { 0.0 });
        let mut square = vec![0.0; size * size];
        for (image, column) in square.chunks_mut(size).zip(matrix.chunks(size)) {
            column.iter().zip(matrix.chunks(size)).for_each(|(&factor, other)| f64::add_scaled(image, factor, other));
        }
        matrix = square;
    }
    logarithm
}

fn load(recursion: &mut dyn Recursion, vector: &[f64]) {
    recursion.state().into_iter().flatten().zip(vector).for_each(|(slot, &value)| *slot = value);
}

fn normalised(mut vector: Vec<f64>) -> Vec<f64> {
    let norm = length(&vector).max(f64::MIN_POSITIVE);
    vector.iter_mut().for_each(|value| *value /= norm);
    vector
}

fn arnoldi(recursion: &mut dyn Recursion, grid: &Grid, crossing: f64) -> Result<Estimate> {
    let zeros = vec![Field::default(); grid.panels.len()];
    let unknowns = recursion.state().iter().map(|part| part.len()).sum();
    let mut steps = 0;
    let mut power = |vector: &[f64], count: usize| -> Result<Vec<f64>> {
        load(recursion, vector);
        steps += count;
        for _ in 0..count {
            abort::poll();
            recursion.step(&zeros)?;
        }
        Ok(recursion.state().concat())
    };
    // A chirp has no symmetry and a flat spectrum, so it holds every mode. Two crossings flush the histories of it.
    let mut start = normalised((0..unknowns).map(|i| (0.618_034 * (i as f64).powi(2)).sin()).collect());
    let (batch, mut growth) = ((crossing / 4.0).ceil(), 0.0);
    for _ in 0..8 {
        let image = power(&start, batch as usize)?;
        (growth, start) = (length(&image).ln() / batch, normalised(image));
    }
    let stride = crossing.min(LONGEST_GROWTH.ln() / growth.abs()).ceil();
    let (mut basis, mut columns, mut radii) = (vec![start], Vec::<Vec<f64>>::new(), Vec::<f64>::new());
    let converged = loop {
        let mut image = power(&basis[columns.len()], stride as usize)?;
        let mut column = vec![0.0; basis.len()];
        // Twice, because most of the image cancels once the largest modes are in the basis.
        for i in (0..basis.len()).chain(0..basis.len()) {
            let overlap = inner(&basis[i], &image);
            f64::add_scaled(&mut image, -overlap, &basis[i]);
            column[i] += overlap;
        }
        let is_exhausted = length(&image) <= 1e-12 * length(&column);
        column.push(length(&image));
        columns.push(column);
        basis.push(normalised(image));
        if is_exhausted || columns.len() % VECTORS_PER_CHECK == 0 {
            radii.push((log_radius(&columns) / stride).exp());
            let has_settled = matches!(radii[..], [.., a, b, c] if (a - b).abs().max((b - c).abs()) < SETTLED * c);
            if is_exhausted || has_settled || columns.len() == MOST_VECTORS {
                break is_exhausted || has_settled;
            }
        }
    };
    Ok(Estimate { radius: radii[radii.len() - 1], converged, unknowns, steps })
}

fn crossing(grid: &Grid, medium: Medium, step: f64) -> f64 {
    let longest = (0..3).map(|axis| grid.counts[axis] as f64 * grid.spacing[axis]).fold(0.0, f64::max);
    longest / (medium.speed() * step)
}

pub fn interior_radius(grid: &Grid, medium: Medium, step: f64) -> Result<Estimate> {
    arnoldi(&mut Interior::new(grid, medium, step), grid, crossing(grid, medium, step))
}

/// The current must be linear.
pub fn spectral_radius(Request { cube, part }: &Request) -> Result<Estimate> {
    let (medium, step, sizes) = (cube.medium, cube.step(), cube.sizes());
    let [history, weights] = if matches!(part, SchemeBlock::Interior) { [0.0; 2] } else { sizes.boundary(medium) };
    let copies = (MOST_VECTORS + 3) as f64 * (history + 80.0 * (sizes.cells() + sizes.panels()));
    let grid = &cube.grid(&[
        ("copies of the fields and their history", copies, "Use fewer cells or a larger courant"),
        ("the weights that read the history", weights, "Use fewer cells"),
    ])?;
    let crossing = crossing(grid, medium, step);
    match part {
        SchemeBlock::Interior => interior_radius(grid, medium, step),
        SchemeBlock::Boundary => arnoldi(&mut Boundary::new(grid, medium, step, cube.filter()), grid, crossing),
        SchemeBlock::Whole => arnoldi(&mut Scheme::new(grid, medium, step, cube.filter()), grid, crossing),
    }
}
