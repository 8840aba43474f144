//! What a laboratory measures on particles in a uniform medium. See docs/experiments.md and docs/t-matrix.md.
//!
//! Requests and replies have `exp(+j omega t)`, like those of the other crates, apart from T-matrices.
//! Within, this crate has `exp(-i omega t)`, as the waves of [`oseen_multipole::basis`] do. Lengths are in nm.
//!
//! - `kinds` finds the axes of the particles, and joins close ones.
//! - [`solve`] sums the `series` of one sphere, or takes the `route` of T-matrices.
//! - On that route each kind of particle gets its T-matrix from a [`source`], and multiple scattering couples them.
//! - Both end in coefficients of spherical waves, from which `measure` and `pattern` read the results.
//! - [`scan`] maps an electron's loss and emission over its positions.
//! - [`spread`] averages any results over a normal distribution, and [`damping`] corrects a small metal's permittivity.

pub mod damping;
mod kinds;
mod light;
mod measure;
pub mod pattern;
pub mod problem;
mod progress;
pub mod reply;
mod route;
pub mod scan;
mod series;
mod sizes;
pub mod source;
pub mod spread;

use oseen_numerics::{Monitor, Result};
use problem::Problem;
use reply::Reply;

pub fn solve(mut problem: Problem, monitor: &dyn Monitor) -> Result<Reply> {
    let (shadow, problem) = (kinds::settle(&mut problem)?, &problem);
    light::Lighting::new(problem).check()?;
    let reply = if series::serves(problem) { series::solve(problem, monitor) } else { route::solve(problem, monitor) };
    Ok(Reply { shadow, ..reply? })
}
