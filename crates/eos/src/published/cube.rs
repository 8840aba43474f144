//! The setting of the paper's analysis: a cube of side 1 around the origin.

use super::filter::Filter;
use super::grid::Grid;
use super::interior::Medium;
use super::memory::Sizes;
use super::setup::longest_step;
use crate::messages::{Need, check_memory, rounded};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cube {
    /// Along each side.
    cells: usize,
    /// τ = cΔt/Δx, with the speed of light inside.
    courant: f64,
    pub medium: Medium,
    is_filtered: bool,
    memory_limit: f64,
}

impl Cube {
    pub fn step(&self) -> f64 {
        self.courant / (self.cells as f64 * self.medium.speed())
    }

    pub fn sizes(&self) -> Sizes {
        Sizes { counts: [self.cells as f64; 3], spacing: [1.0 / self.cells as f64; 3], step: self.step() }
    }

    pub fn filter(&self) -> Filter {
        if self.is_filtered { Filter::new(self.sizes().spacing, self.medium, self.step()) } else { Filter::NONE }
    }

    /// The grid, if it fits in memory beside `parts` and the step resolves the current.
    pub fn grid(&self, parts: &[Need]) -> Result<Grid> {
        if self.step() > longest_step(self.medium) {
            let most = rounded(0.99 * self.courant * longest_step(self.medium) / self.step());
            let message =
                format!("current is too fast for a courant of {}. Give at most {most}, or more cells.", self.courant);
            return Err(invalid(message));
        }
        check_memory(self.memory_limit, &[parts, &[("the grid", self.sizes().grid(), "Use fewer cells")]].concat())?;
        Ok(Grid::new([self.cells; 3], self.sizes().spacing))
    }
}
