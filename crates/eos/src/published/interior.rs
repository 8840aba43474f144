//! The domain part: Lax-Wendroff steps of ∂B/∂t = −∇×E and ∂E/∂t = c²∇×B − J/ε, given the values on the panels.

use super::carriers::Carriers;
use super::grid::{Field, Grid, halves};
use super::stencil::{Derivatives, Stencils};
use crate::problem::Current;
use oseen_geometry::Vec3;
use oseen_numerics::parallel;
use serde::Deserialize;

/// Enough cells to be worth a thread's waking.
const CELLS_PER_TASK: usize = 2048;

/// What fills the box.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Deserialize)]
pub struct Medium {
    pub eps: f64,
    pub mu: f64,
    pub current: Option<Current>,
}

impl Medium {
    pub const EMPTY: Self = Self { eps: 1.0, mu: 1.0, current: None };

    pub fn speed(&self) -> f64 {
        1.0 / (self.eps * self.mu).sqrt()
    }
}

/// An addition to dJ/dt, as a function of position and time.
pub type Forcing<'a> = &'a dyn Fn(Vec3, f64) -> Vec3;

pub struct Interior<'a> {
    grid: &'a Grid,
    medium: Medium,
    step: f64,
    stencils: Stencils,
    /// The stencils' copy of the cells, and the panels.
    nodes: Vec<Field>,
    pub cells: Vec<Field>,
    pub carriers: Option<Carriers<'a>>,
}

/// u + Δt u̇ + Δt² ü/2 without the current, where ü = −c² ∇×∇×u.
#[inline(always)]
fn lax_wendroff(field: &Field, Derivatives { first, second }: &Derivatives, step: f64, speed: f64) -> Field {
    let mut next = *field;
    for a in 0..3 {
        let (b, c) = ((a + 1) % 3, (a + 2) % 3);
        for (own, other, rate) in [(0, 3, speed * speed), (3, 0, -1.0)] {
            let curl = first[b][other + c] - first[c][other + b];
            let curl_curl =
                second[a][b][own + b] + second[a][c][own + c] - second[b][b][own + a] - second[c][c][own + a];
            next[own + a] += step * rate * curl - 0.5 * (speed * step).powi(2) * curl_curl;
        }
    }
    next
}

impl<'a> Interior<'a> {
    pub fn new(grid: &'a Grid, medium: Medium, step: f64) -> Self {
        let stencils = Stencils::new(grid);
        let [nodes, cells] = [stencils.node_count(), grid.cells.len()].map(|count| vec![Field::default(); count]);
        let carriers = medium.current.map(|law| Carriers::new(grid, law, medium.eps, step));
        Self { grid, medium, step, stencils, nodes, cells, carriers }
    }

    /// Goes from `time` to the next step, with the values that the panels have at `time`.
    pub fn advance(&mut self, panels: &[Field], time: f64, forcing: Option<Forcing<'_>>) {
        let (grid, stencils, step, speed) = (self.grid, &self.stencils, self.step, self.medium.speed());
        grid.cells.iter().zip(&self.cells).for_each(|(&cell, &field)| self.nodes[stencils.cell_node(cell)] = field);
        grid.panels.iter().zip(panels).for_each(|(panel, &field)| self.nodes[stencils.panel_node(panel)] = field);
        let rates = self.carriers.as_ref().map(|carriers| carriers.rates(&self.cells, time, forcing));
        let nodes = &self.nodes;
        let tasks = self.cells.chunks_mut(CELLS_PER_TASK).zip(grid.cells.chunks(CELLS_PER_TASK));
        parallel::map(tasks, |(fields, cells)| {
            for (field, &cell) in fields.iter_mut().zip(cells) {
                *field = lax_wendroff(field, &stencils.derivatives(nodes, cell), step, speed);
            }
        });
        if let Some((carriers, rates)) = self.carriers.as_mut().zip(rates) {
            carriers.advance(&mut self.cells, &rates, time, forcing);
        }
    }

    /// The energy of `fields` on the cells: the integral of (εE² + B²/μ)/2.
    pub fn field_energy(&self, fields: impl Iterator<Item = [Vec3; 2]>) -> f64 {
        let Medium { eps, mu, .. } = self.medium;
        fields.map(|[e, b]| eps * e.dot(e) + b.dot(b) / mu).sum::<f64>() * self.grid.cell_volume() / 2.0
    }

    /// The field's energy and the current's.
    pub fn energy(&self) -> f64 {
        self.field_energy(self.cells.iter().map(halves)) + self.carriers.as_ref().map_or(0.0, Carriers::energy)
    }

    /// E from the cells and weights of [`Grid::interpolation`].
    pub fn electric(&self, weights: &[(usize, f64)]) -> Vec3 {
        weights.iter().map(|&(cell, weight)| halves(&self.cells[cell])[0] * weight).sum()
    }

    /// Every number that the next step reads, if the current is linear.
    pub fn state(&mut self) -> Vec<&mut [f64]> {
        let mut parts = vec![self.cells.as_flattened_mut()];
        parts.extend(self.carriers.iter_mut().map(|carriers| carriers.currents.as_flattened_mut()));
        parts
    }
}
