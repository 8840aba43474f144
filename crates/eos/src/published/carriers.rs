//! The current ∂J/∂t = (α − βρ)E − γJ and the charge that it moves, by Heun's method.

use super::grid::{Field, Grid, halves};
use super::interior::Forcing;
use super::stencil::inward;
use crate::problem::Current;
use oseen_geometry::Vec3;

/// The derivative at a wall from the first three cells: the panels hold no current.
const ONE_SIDED: [f64; 3] = [-1.5, 2.0, -0.5];

pub struct Carriers<'a> {
    grid: &'a Grid,
    law: Current,
    eps: f64,
    step: f64,
    /// J and ρ in each cell.
    pub currents: Vec<[f64; 3]>,
    charges: Vec<f64>,
}

impl<'a> Carriers<'a> {
    pub fn new(grid: &'a Grid, law: Current, eps: f64, step: f64) -> Self {
        Self { grid, law, eps, step, currents: vec![[0.0; 3]; grid.cells.len()], charges: vec![0.0; grid.cells.len()] }
    }

    fn rate(&self, electric: Vec3, current: Vec3, charge: f64) -> Vec3 {
        electric * (self.law.alpha - self.law.beta * charge) - current * self.law.gamma
    }

    fn push(&self, index: usize, time: f64, forcing: Option<Forcing<'_>>) -> Vec3 {
        let position = || self.grid.position(self.grid.cell_site(self.grid.cells[index]));
        forcing.map_or(Vec3::default(), |forcing| forcing(position(), time))
    }

    /// ∂J/∂t in each cell.
    pub fn rates(&self, fields: &[Field], time: f64, forcing: Option<Forcing<'_>>) -> Vec<Vec3> {
        let rate = |(i, field): (usize, &Field)| {
            self.rate(halves(field)[0], Vec3(self.currents[i]), self.charges[i]) + self.push(i, time, forcing)
        };
        fields.iter().enumerate().map(rate).collect()
    }

    /// The weighted sum over `cell` and the cells that follow it in the direction `sense` of `axis`.
    fn along(&self, values: &[Vec3], cell: [usize; 3], (axis, sense): (usize, isize), weights: [f64; 3]) -> Vec3 {
        let term = |steps: usize| {
            let mut other = cell;
            other[axis] = cell[axis].wrapping_add_signed(sense * steps as isize);
            values[self.grid.index(other)] * weights[steps]
        };
        term(0) + term(1) + term(2)
    }

    fn derivative(&self, values: &[Vec3], mut cell: [usize; 3], axis: usize) -> Vec3 {
        let scale = 1.0 / self.grid.spacing[axis];
        if let Some(sense) = inward(cell[axis], self.grid.counts[axis]) {
            return self.along(values, cell, (axis, sense), ONE_SIDED) * (sense as f64 * scale);
        }
        cell[axis] -= 1;
        self.along(values, cell, (axis, 1), [-0.5, 0.0, 0.5]) * scale
    }

    /// Adds the current's terms to `fields`, which have taken the rest of their step from `time`, and follows them.
    pub fn advance(&mut self, fields: &mut [Field], rates: &[Vec3], time: f64, forcing: Option<Forcing<'_>>) {
        let (grid, step) = (self.grid, self.step);
        let before: Vec<Vec3> = self.currents.iter().copied().map(Vec3).collect();
        let midway: Vec<Vec3> = before.iter().zip(rates).map(|(&now, &rate)| now + rate * (step / 2.0)).collect();
        for (index, (&cell, field)) in grid.cells.iter().zip(fields).enumerate() {
            let slopes = [0, 1, 2].map(|axis| self.derivative(&before, cell, axis));
            for a in 0..3 {
                let (b, c) = ((a + 1) % 3, (a + 2) % 3);
                field[a] -= step / self.eps * midway[index][a];
                field[3 + a] += step * step / (2.0 * self.eps) * (slopes[b][c] - slopes[c][b]);
                self.charges[index] -= step * self.derivative(&midway, cell, a)[a];
            }
            let predicted = before[index] + rates[index] * step;
            let rate =
                self.rate(halves(field)[0], predicted, self.charges[index]) + self.push(index, time + step, forcing);
            self.currents[index] = (midway[index] + rate * (step / 2.0)).0;
        }
    }

    /// The kinetic energy, the integral of J²/2α.
    pub fn energy(&self) -> f64 {
        let squares: f64 = self.currents.iter().copied().map(Vec3).map(|current| current.dot(current)).sum();
        if self.law.alpha > 0.0 { squares * self.grid.cell_volume() / (2.0 * self.law.alpha) } else { 0.0 }
    }
}
