//! What a laboratory measures on particles in a uniform medium. See docs/experiments.md and docs/t-matrix.md.
//!
//! Requests and replies have `exp(+j omega t)`, like those of the other crates, apart from T-matrices and polarisations.
//! Within, this crate has `exp(-i omega t)`, as the waves of [`oseen_multipole::basis`] do. Lengths are in nm.
//!
//! - [`solve`] sums the `series` of one sphere, or takes the `route` of T-matrices.
//! - On that route each kind of particle gets its T-matrix from a [`source`], and multiple scattering couples them.
//! - Both end in coefficients of spherical waves, from which `measure` and `pattern` read the results.
//! - [`spread`] averages any results over a normal distribution, and [`damping`] corrects a small metal's permittivity.

pub mod damping;
mod light;
mod measure;
mod pattern;
pub mod problem;
pub mod reply;
mod route;
mod series;
mod sizes;
pub mod source;
pub mod spread;

use oseen_numerics::{Monitor, Result};
use problem::Problem;
use reply::Reply;

pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Reply> {
    light::Lighting::new(problem).check()?;
    if series::serves(problem) { series::solve(problem, monitor) } else { route::solve(problem, monitor) }
}
