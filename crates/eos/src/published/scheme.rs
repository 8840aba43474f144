//! The two parts together.

use super::boundary::Boundary;
use super::filter::Filter;
use super::grid::{Field, Grid};
use super::interior::{Forcing, Interior, Medium};
use oseen_numerics::Result;

/// What artificial sources add to the equations.
pub struct Additions<'a> {
    pub forcing: Forcing<'a>,
    /// ρ in each cell at the end of the step.
    pub charges: Vec<f64>,
    /// On each panel at the start of the step: what the normal current's rate has beyond αE − γJ.
    pub normal_forcing: Vec<f64>,
    /// On each panel at the end of the step: how far the outer field is from meeting the interface conditions.
    pub mismatch: Vec<Field>,
}

pub struct Scheme<'a> {
    pub interior: Interior<'a>,
    pub boundary: Boundary<'a>,
}

impl<'a> Scheme<'a> {
    pub fn new(grid: &'a Grid, medium: Medium, step: f64, filter: Filter) -> Self {
        Self { interior: Interior::new(grid, medium, step), boundary: Boundary::new(grid, medium, step, filter) }
    }

    /// Takes the step that begins at `time`. `incident` is the field on the panels at its end.
    pub fn advance(&mut self, time: f64, incident: &[Field], additions: Option<&Additions<'_>>) -> Result<()> {
        self.interior.advance(&self.boundary.inside, time, additions.map(|additions| additions.forcing));
        let currents = self.interior.carriers.as_ref().map_or(&[][..], |carriers| &carriers.currents);
        self.boundary.advance(incident, currents, additions)
    }
}
