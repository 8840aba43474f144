//! What a current adds to the boundary identities: its volume integral, and the charge that it piles on the surface.
//!
//! Neither takes its charge from the divergence of the cells' current. Lax-Wendroff does not keep Gauss's law, so that
//! charge is not pushed back by its own field, and fed to the boundary it grows at any conductivity. Instead each panel
//! has a normal current of its own, and the bulk has the charge that it has exactly: none, but for artificial sources.

use super::grid::{Field, Grid, Panel};
use super::history::{History, Orbit, orbits, sites};
use super::interior::Medium;
use super::kernel::Volume;
use super::retarded::RetardedSum;
use super::scheme::Additions;
use super::weights::Quadrature;
use crate::mirrors::CURRENT_PARITY;
use crate::problem::Current;

pub struct Conduction {
    kernel: Volume,
    sum: RetardedSum,
    history: History<4>,
    law: Current,
    step: f64,
    /// On each panel: the outward current half a step ago, and the charge.
    surface: Vec<[f64; 2]>,
}

impl Conduction {
    pub fn new(grid: &Grid, panels: &[Orbit], medium: Medium, law: Current, step: f64) -> Self {
        let (cells, quadrature) = (orbits(&grid.cell_elements()), Quadrature::new(grid.spacing, medium.speed(), step));
        let sum = RetardedSum::new(&sites(panels), &cells, &quadrature);
        let history = History::new(&cells, CURRENT_PARITY, sum.depth());
        Self { kernel: Volume(medium), sum, history, law, step, surface: vec![[0.0; 2]; grid.panels.len()] }
    }

    /// Takes a leapfrog step of the surface charge σ, from the field `inside` the panels, and adds n σ to `fields`.
    pub fn add_surface_charge(
        &mut self,
        panels: &[Panel],
        inside: &[Field],
        additions: Option<&Additions<'_>>,
        fields: &mut [Field],
    ) {
        let damping = self.law.gamma * self.step / 2.0;
        for (i, (panel, [current, charge])) in panels.iter().zip(&mut self.surface).enumerate() {
            let forcing = additions.map_or(0.0, |additions| additions.normal_forcing[i]);
            let rate = self.law.alpha * panel.side * inside[i][panel.axis] + forcing;
            *current = ((1.0 - damping) * *current + self.step * rate) / (1.0 + damping);
            *charge += self.step * *current;
            fields[i][panel.axis] += panel.side * *charge;
        }
    }

    /// Begins a step with the cells' `currents`, and adds their field on the panels to `fields`.
    pub fn add_volume_integral(
        &mut self,
        panels: &[Orbit],
        currents: &[[f64; 3]],
        additions: Option<&Additions<'_>>,
        fields: &mut [Field],
    ) {
        let density =
            |(i, &[x, y, z]): (usize, &[f64; 3])| [x, y, z, additions.map_or(0.0, |additions| additions.charges[i])];
        self.history.push(&currents.iter().enumerate().map(density).collect::<Vec<_>>());
        self.sum.add_to(fields, panels, 1.0, (self.kernel, &self.history));
    }

    pub fn state(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.history.state().chain([self.surface.as_flattened_mut()])
    }
}
