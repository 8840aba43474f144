//! The potential between Earth and ionosphere: `eps0 d/dt lap V + div(sigma grad V) = -S`, in SI units.
//!
//! `V` starts as the fair-weather potential and keeps it on every wall. All methods solve for the departure from it.
//! Open sides are walls so far away that the departure has died out before them.

mod accuracy;
mod air;
mod axis;
mod breakdown;
mod cloudy;
mod crossing;
mod discharge;
mod history;
mod inner_field;
mod layered;
mod lightning;
mod mesh;
mod plates;
pub mod problem;
mod published;
pub mod record;
mod relaxation;
mod sampling;
mod separable;
mod storm;
mod volume;
mod waveform;

use oseen_numerics::error::invalid;
use oseen_numerics::{Monitor, Result};
use problem::Problem;
use record::Report;

/// The permittivity of vacuum, in F/m.
const EPSILON: f64 = 8.854_187_817e-12;

/// Solves a problem that has passed the checks of the schema.
pub fn thunderstorm(problem: &Problem, monitor: &dyn Monitor) -> Result<Report> {
    let storm = storm::Storm::new(problem, monitor)?;
    let report = match &problem.published {
        Some(settings) => published::run(&storm, settings)?,
        None => accuracy::run(&storm)?,
    };
    if report.is_finite() {
        return Ok(report);
    }
    Err(invalid("The fields overflow. Check that all values are in SI units."))
}
