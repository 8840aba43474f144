//! Light pulses by Ewald-Oseen Scattering: a grid on each object, and retarded integrals for the rest of space.
//!
//! In this crate the surroundings have c = ε = μ = 1, so a time is the length that light travels in it.
//! A transform is F(k) = ∫ f(t) exp(+ikt) dt.

pub mod fit;
pub mod integrals;
mod messages;
mod mirrors;
pub mod problem;
pub mod published;
mod radiation;
pub mod report;
pub mod source;
mod spline;
mod stable;
mod transform;

use oseen_numerics::{Monitor, Result, parallel};
use problem::{Problem, Scheme};
use report::Report;

/// Runs the scheme that the problem names.
pub fn transient(problem: &Problem, monitor: &dyn Monitor) -> Result<Report> {
    let report = match problem.scheme {
        Scheme::Stable => stable::run(problem, monitor),
        Scheme::Published => published::transient(problem, monitor),
    }?;
    let probe_spectra = parallel::map(&report.traces.probes, |trace| {
        problem.wavenumbers.iter().map(|&k| transform::of_trace(trace, report.time_step, report.fading, k)).collect()
    });
    Ok(Report { probe_spectra, ..report })
}
