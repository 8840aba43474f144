//! The field at probes and in snapshots: interpolated inside the box, and u_inc − S₀[u⁺ − u_inc] outside.
//!
//! The incident field adds nothing to the exact integral. Leaving it out keeps its quadrature error from a weak echo.

use super::grid::{Field, Site, halves};
use super::history::{History, Orbit, orbits};
use super::interior::Interior;
use super::kernel::Surface;
use super::retarded::RetardedSum;
use super::setup::Setup;
use super::weights::{Quadrature, depth};
use crate::mirrors::FIELD_PARITY;
use oseen_geometry::Vec3;
use oseen_numerics::parallel;

/// The weights of a snapshot's points are used once, so only this many points have them at a time.
pub const SNAPSHOT_BATCH: usize = 64;
const POINTS_PER_TASK: usize = 4;

/// Points with the weights that give their field.
pub struct Sampler<'a> {
    points: &'a [Vec3],
    /// For each point, its cells and their weights if it is inside.
    interpolations: Vec<Option<Vec<(usize, f64)>>>,
    outside: RetardedSum,
}

pub struct Observers<'a> {
    setup: &'a Setup<'a>,
    panels: Vec<Orbit>,
    quadrature: Quadrature,
    /// Of the scattered field on the panels.
    history: History<6>,
    /// The steps that light takes from the box to the farthest probe.
    pub probe_delay: usize,
}

impl<'a> Observers<'a> {
    pub fn new(setup: &'a Setup<'a>) -> Self {
        let Setup { problem, grid, centre, step, .. } = setup;
        let corner = grid.position(grid.counts.map(|count| count as f64));
        let steps_to = |points: &[Vec3]| {
            let outside = points.iter().map(|&point| point - *centre).filter(|&offset| grid.is_outside(offset));
            // One more step allows for round-off in the distance.
            let steps = |offset: Vec3| depth((Vec3(offset.0.map(f64::abs)) + corner).length(), *step) as usize + 1;
            outside.map(steps).max().unwrap_or(1)
        };
        let (panels, probe_delay) = (orbits(&grid.panel_elements()), steps_to(&problem.probes));
        let history = History::new(&panels, FIELD_PARITY, probe_delay.max(steps_to(&problem.snapshots.points)));
        Self { setup, panels, quadrature: Quadrature::new(grid.spacing, 1.0, *step), history, probe_delay }
    }

    pub fn push(&mut self, scattered: &[Field]) {
        self.history.push(scattered);
    }

    pub fn sampler(&self, points: &'a [Vec3]) -> Sampler<'a> {
        let (grid, offsets) = (&self.setup.grid, points.iter().map(|&point| point - self.setup.centre));
        let sites: Vec<Site> = offsets.clone().filter(|&at| grid.is_outside(at)).map(|at| grid.site(at)).collect();
        let interpolations = offsets.map(|at| (!grid.is_outside(at)).then(|| grid.interpolation(at))).collect();
        let outside = RetardedSum::new(&sites, &self.panels, &self.quadrature);
        Sampler { points, interpolations, outside }
    }

    /// The total E at each of the sampler's points.
    pub fn sample(&self, sampler: &Sampler<'_>, interior: &Interior<'_>, time: f64) -> Vec<Vec3> {
        let mut integrals = sampler.outside.apply(Surface { inverse_speed_squared: 1.0 }, &self.history).into_iter();
        let field = |(&point, weights): (&Vec3, &Option<Vec<_>>)| match weights {
            Some(weights) => interior.electric(weights),
            None => {
                self.setup.problem.source.field(point, time)[0] - halves(&integrals.next().unwrap_or_default()[0])[0]
            }
        };
        sampler.points.iter().zip(&sampler.interpolations).map(field).collect()
    }

    pub fn snapshot(&self, interior: &Interior<'_>, time: f64) -> Vec<f64> {
        let mut values = Vec::new();
        for batch in self.setup.problem.snapshots.points.chunks(SNAPSHOT_BATCH) {
            let sample = |points| self.sample(&self.sampler(points), interior, time);
            let fields = parallel::map(batch.chunks(POINTS_PER_TASK), sample);
            values.extend(fields.iter().flatten().flat_map(|field| field.0));
        }
        values
    }
}
