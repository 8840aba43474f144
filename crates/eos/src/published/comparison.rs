//! The paper's two experiments (its sections 2.1 and 2.2), which tell the parts' instabilities apart.

use super::boundary::jump;
use super::cube::Cube;
use super::exact::{Manufactured, outer_dipole};
use super::grid::{Field, Grid, Panel, halves, joined};
use super::history::{History, orbits, sites};
use super::interior::Interior;
use super::kernel::Surface;
use super::retarded::RetardedSum;
use super::scheme::{Additions, Scheme};
use super::weights::Quadrature;
use crate::messages::Need;
use crate::mirrors::FIELD_PARITY;
use oseen_geometry::Vec3;
use oseen_numerics::{Monitor, Result, abort};
use serde::{Deserialize, Serialize};

/// An experiment ends early at this error in any cell, which is far above any exact field and far below overflow.
const RUINED: f64 = 1e6;

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Experiment {
    cube: Cube,
    duration: f64,
    probe: Vec3,
}

#[oseen_numerics::wire]
#[derive(Default, Serialize)]
pub struct Method {
    /// |E|² at the probe at each step.
    intensity: Vec<f64>,
    /// Of (E, cB) over all cells and steps, relative to the exact field, in the L2 norm.
    error: f64,
}

#[oseen_numerics::wire]
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Comparison {
    time_step: f64,
    unknowns: usize,
    exact: Vec<f64>,
    methods: [Method; 2],
    is_cut_short: bool,
}

impl Experiment {
    fn steps(&self) -> f64 {
        (self.duration / self.cube.step() - 1e-9).ceil().max(1.0)
    }

    fn grid(&self, [history, weights]: [f64; 2]) -> Result<Grid> {
        let parts: [Need; 3] = [
            ("the history of the retarded sums", history, "Use fewer cells or a larger courant"),
            ("the weights that read the history", weights, "Use fewer cells"),
            ("the traces", 100.0 * self.steps(), "Use a shorter duration"),
        ];
        self.cube.grid(&parts)
    }

    /// `advance` takes both methods through the step that begins at its time, and returns their fields on the cells.
    fn compare(
        &self,
        grid: &Grid,
        exact: &dyn Fn(Vec3, f64) -> Field,
        advance: &mut dyn FnMut(f64) -> Result<[Vec<Field>; 2]>,
        monitor: &dyn Monitor,
    ) -> Result<Comparison> {
        let (step, speed, positions) = (self.cube.step(), self.cube.medium.speed(), grid.cell_positions());
        let weights = grid.interpolation(self.probe);
        let square = |[electric, magnetic]: [Vec3; 2]| electric.dot(electric) + speed * speed * magnetic.dot(magnetic);
        let intensity = |electric: Vec3| electric.dot(electric);
        let unknowns = 6 * (grid.cells.len() + grid.panels.len());
        let mut result = Comparison { time_step: step, unknowns, ..Comparison::default() };
        let (mut fields, mut total) = ([(); 2].map(|()| vec![Field::default(); positions.len()]), 0.0);
        for index in 0..=self.steps() as usize {
            abort::poll();
            monitor.progress(index as f64 / self.steps());
            let time = index as f64 * step;
            if index > 0 {
                fields = advance(time - step)?;
            }
            let wanted: Vec<Field> = positions.iter().map(|&position| exact(position, time)).collect();
            let errors = fields.each_ref().map(|cells| {
                let difference = |(u, v): (&Field, &Field)| square(halves(&std::array::from_fn(|i| u[i] - v[i])));
                cells.iter().zip(&wanted).map(difference).sum::<f64>()
            });
            if errors.iter().any(|error| error.is_nan() || *error > RUINED * RUINED) {
                result.is_cut_short = true;
                break;
            }
            total += wanted.iter().map(halves).map(square).sum::<f64>();
            result.exact.push(intensity(halves(&exact(self.probe, time))[0]));
            for ((method, cells), error) in result.methods.iter_mut().zip(&fields).zip(errors) {
                method.intensity.push(intensity(weights.iter().map(|&(i, w)| halves(&cells[i])[0] * w).sum()));
                method.error += error;
            }
        }
        result.methods.iter_mut().for_each(|method| method.error = (method.error / total.max(1e-200)).sqrt());
        Ok(result)
    }
}

fn sampled(positions: &[Vec3], time: f64, field: impl Fn(Vec3, f64) -> Field) -> Vec<Field> {
    positions.iter().map(|&position| field(position, time)).collect()
}

/// A dipole's pulse through an empty cube, from its exact values on the panels: by Lax-Wendroff, and by the surface
/// integral.
pub fn three_methods(experiment: &Experiment, monitor: &dyn Monitor) -> Result<Comparison> {
    let (step, sizes) = (experiment.cube.step(), experiment.cube.sizes());
    let history = sizes.history(6.0 * sizes.panels(), sizes.diagonal(), 1.0);
    let grid = &experiment.grid([history, sizes.weights(sizes.cells(), sizes.panels(), 3.0 * sizes.cells(), 1.0)])?;
    let (source, positions) = (outer_dipole(), grid.panel_positions());
    let exact = |position: Vec3, time: f64| joined(source.field(position, time));
    let (cells, panels) = (orbits(&grid.cell_elements()), orbits(&grid.panel_elements()));
    let sum = RetardedSum::new(&sites(&cells), &panels, &Quadrature::new(grid.spacing, 1.0, step));
    let mut history = History::new(&panels, FIELD_PARITY, sum.depth());
    let mut interior = Interior::new(grid, experiment.cube.medium, step);
    let mut advance = |time: f64| {
        interior.advance(&sampled(&positions, time, exact), time, None);
        history.push(&sampled(&positions, time + step, exact));
        let mut integral = vec![Field::default(); grid.cells.len()];
        sum.add_to(&mut integral, &cells, 1.0, (Surface { inverse_speed_squared: 1.0 }, &history));
        Ok([interior.cells.clone(), integral])
    };
    experiment.compare(grid, &exact, &mut advance, monitor)
}

/// A chosen field inside and the dipole's outside, with the sources that make them a solution: by Lax-Wendroff from
/// exact values on the panels, and by the whole scheme.
pub fn artificial_sources(experiment: &Experiment, monitor: &dyn Monitor) -> Result<Comparison> {
    let (medium, step) = (experiment.cube.medium, experiment.cube.step());
    let grid = &experiment.grid(experiment.cube.sizes().boundary(medium))?;
    let (source, chosen, positions) = (outer_dipole(), Manufactured::new(medium), grid.panel_positions());
    let exact = |position: Vec3, time: f64| chosen.field(position, time);
    let cell_positions = grid.cell_positions();
    let forcing = |position: Vec3, time: f64| chosen.forcing(position, time);
    let (mut interior, mut scheme) =
        (Interior::new(grid, medium, step), Scheme::new(grid, medium, step, experiment.cube.filter()));
    let mut advance = |time: f64| {
        interior.advance(&sampled(&positions, time, exact), time, Some(&forcing));
        let incident = sampled(&positions, time + step, |position, time| joined(source.field(position, time)));
        let mut mismatch = incident.clone();
        for ((field, panel), &position) in mismatch.iter_mut().zip(&grid.panels).zip(&positions) {
            let (inside, factors) = (exact(position, time + step), jump(panel, medium));
            (0..6).for_each(|i| field[i] -= factors[i] * inside[i]);
            field[panel.axis] -= chosen.displacement(position, time + step)[panel.axis];
        }
        let charges = cell_positions.iter().map(|&position| chosen.charge(position, time + step)).collect();
        let normal = |(panel, &position): (&Panel, &Vec3)| chosen.linear_forcing(position, time).dot(panel.normal());
        let normal_forcing = grid.panels.iter().zip(&positions).map(normal).collect();
        scheme.advance(time, &incident, Some(&Additions { forcing: &forcing, charges, normal_forcing, mismatch }))?;
        Ok([interior.cells.clone(), scheme.interior.cells.clone()])
    };
    experiment.compare(grid, &exact, &mut advance, monitor)
}
