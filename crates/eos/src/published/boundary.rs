//! The boundary part: the values on the panels, from the retarded identities on both sides of the surface.
//!
//! As principal values, u⁻/2 = S₁[u⁻] + V inside and u⁺/2 = u_inc − S₀[u⁺] outside, where S is the surface integral in
//! each medium and V the current's volume integral. The two are added. The paper leaves this step to a companion paper,
//! so it is a reconstruction.

use super::conduction::Conduction;
use super::filter::Filter;
use super::grid::{Field, Grid, Panel};
use super::history::{History, Orbit, orbits, sites};
use super::interior::Medium;
use super::kernel::Surface;
use super::retarded::RetardedSum;
use super::scheme::Additions;
use super::slopes::Slopes;
use super::weights::Quadrature;
use crate::mirrors::FIELD_PARITY;
use oseen_numerics::iteration::{Stop, gmres};
use oseen_numerics::{Code, Error, Result};

const STOP: Stop = Stop { tolerance: 1e-10, max_iterations: 200 };

/// The surface integral in one medium.
struct Side {
    kernel: Surface,
    sum: RetardedSum,
    history: History<6>,
    /// The terms with no delay, and a history of one step for them.
    present: RetardedSum,
    trial: History<6>,
}

impl Side {
    fn new(grid: &Grid, panels: &[Orbit], medium: Medium, step: f64, filter: Filter) -> Self {
        let quadrature = Quadrature::new(grid.spacing, medium.speed(), step);
        let sum = RetardedSum::new(&sites(panels), panels, &quadrature);
        let [history, trial] =
            [sum.depth().max(filter.depth()), 1].map(|depth| History::new(panels, FIELD_PARITY, depth));
        let kernel = Surface { inverse_speed_squared: medium.eps * medium.mu };
        Self { kernel, present: sum.present(), sum, history, trial }
    }

    /// Begins a step with the part of its densities that is `known`, and adds `factor` times the whole integral.
    fn add_known(&mut self, known: &[Field], factor: f64, panels: &[Orbit], fields: &mut [Field]) {
        self.history.push(known);
        self.sum.add_to(fields, panels, factor, (self.kernel, &self.history));
    }

    fn add_present(&mut self, densities: &[Field], factor: f64, panels: &[Orbit], fields: &mut [Field]) {
        self.trial.replace(densities);
        self.present.add_to(fields, panels, factor, (self.kernel, &self.trial));
    }
}

/// The factors by which a field changes on its way out: normal E is multiplied by ε, and tangential B divided by μ.
pub fn jump(panel: &Panel, medium: Medium) -> Field {
    let mut factors = [1.0, 1.0, 1.0, 1.0 / medium.mu, 1.0 / medium.mu, 1.0 / medium.mu];
    (factors[panel.axis], factors[3 + panel.axis]) = (medium.eps, 1.0);
    factors
}

fn combined(first: &[Field], second: &[Field], combine: impl Fn(f64, f64) -> f64) -> Vec<Field> {
    first.iter().zip(second).map(|(a, b)| std::array::from_fn(|i| combine(a[i], b[i]))).collect()
}

pub fn difference(first: &[Field], second: &[Field]) -> Vec<Field> {
    combined(first, second, |first, second| first - second)
}

pub struct Boundary<'a> {
    grid: &'a Grid,
    panels: Vec<Orbit>,
    jumps: Vec<Field>,
    inner: Side,
    outer: Side,
    /// The same for both sides, so it acts on u⁻ − u⁺.
    slopes: Slopes,
    filter: Filter,
    conduction: Option<Conduction>,
    /// u⁻ and u⁺ on each panel.
    pub inside: Vec<Field>,
    pub outside: Vec<Field>,
}

impl<'a> Boundary<'a> {
    pub fn new(grid: &'a Grid, medium: Medium, step: f64, filter: Filter) -> Self {
        let panels = orbits(&grid.panel_elements());
        let conduction = medium.current.map(|law| Conduction::new(grid, &panels, medium, law, step));
        Self {
            grid,
            jumps: grid.panels.iter().map(|panel| jump(panel, medium)).collect(),
            inner: Side::new(grid, &panels, medium, step, filter),
            outer: Side::new(grid, &panels, Medium::EMPTY, step, filter),
            slopes: Slopes::new(grid),
            conduction,
            filter,
            panels,
            inside: vec![Field::default(); grid.panels.len()],
            outside: vec![Field::default(); grid.panels.len()],
        }
    }

    /// Finds the next step's values, for which u⁺ = jump · u⁻ + n σ. `incident` and `currents` belong to that step.
    pub fn advance(
        &mut self,
        incident: &[Field],
        currents: &[[f64; 3]],
        additions: Option<&Additions<'_>>,
    ) -> Result<()> {
        let zeros = vec![Field::default(); incident.len()];
        let mut known = additions.map_or(&zeros, |additions| &additions.mismatch).clone();
        if let Some(conduction) = &mut self.conduction {
            conduction.add_surface_charge(&self.grid.panels, &self.inside, additions, &mut known);
        }
        let mut load = combined(incident, &known, |incident, known| incident - known / 2.0);
        self.inner.add_known(&zeros, 1.0, &self.panels, &mut load);
        self.outer.add_known(&known, -1.0, &self.panels, &mut load);
        self.slopes.add_to(&mut load, -1.0, &known);
        if let Some(conduction) = &mut self.conduction {
            conduction.add_volume_integral(&self.panels, currents, additions, &mut load);
        }
        self.inside = self.solve(load)?;
        self.outside = combined(&combined(&self.inside, &self.jumps, |u, jump| u * jump), &known, |u, known| u + known);
        for (side, fields) in [(&mut self.inner, &self.inside), (&mut self.outer, &self.outside)] {
            side.history.replace(fields);
            self.filter.apply(&mut side.history);
        }
        Ok(())
    }

    /// Solves for the terms with no delay. The unknown is the mean of both sides, so the matrix is near the identity.
    fn solve(&mut self, mut load: Vec<Field>) -> Result<Vec<Field>> {
        // Squares of a field that has all but died away would underflow.
        let scale = load.as_flattened().iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        load.as_flattened_mut().iter_mut().for_each(|value| *value /= scale);
        let inside_of = |mean: &[f64]| combined(mean.as_chunks().0, &self.jumps, |u, jump| 2.0 * u / (1.0 + jump));
        let apply = |mean: &[f64]| {
            let (inside, mut image) = (inside_of(mean), mean.as_chunks().0.to_vec());
            let outside = combined(&inside, &self.jumps, |u, jump| u * jump);
            self.inner.add_present(&inside, -1.0, &self.panels, &mut image);
            self.outer.add_present(&outside, 1.0, &self.panels, &mut image);
            self.slopes.add_to(&mut image, -1.0, &difference(&inside, &outside));
            Ok(image.into_flattened())
        };
        let outcome = gmres(apply, load.as_flattened(), STOP)?;
        if outcome.residual > STOP.tolerance {
            let message = "The boundary equations of the published scheme could not be solved, because the time step \
                           or the contrast is too large. Use a shorter step, or the stable scheme.";
            return Err(Error::new(Code::NotConverged, message));
        }
        Ok(inside_of(&outcome.solution.iter().map(|value| value * scale).collect::<Vec<_>>()))
    }

    /// Every number that the next step of the whole scheme reads.
    pub fn state(&mut self) -> Vec<&mut [f64]> {
        let mut parts = vec![self.inside.as_flattened_mut()];
        parts.extend(self.inner.history.state().chain(self.outer.history.state()));
        parts.extend(self.conduction.iter_mut().flat_map(Conduction::state));
        parts
    }
}
