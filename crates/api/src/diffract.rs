//! The kernels of `diffract`. Those named `array.*` are the route that meshes only the particles.

use crate::{Monitor, Result, serve, unknown_kernel};
use oseen_stack::problem::Problem;
use serde::{Deserialize, Serialize};

/// The reply to a solve is `Solved` of crates/stack, for all of the problem's wavelengths.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    problem: Problem,
    #[serde(default)]
    memory_limit: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Survey {
    /// Why the array route does not apply, if it does not.
    array_obstacle: Option<String>,
    has_quarter_turn: bool,
}

/// It refuses inclusions that overlap.
fn survey(problem: Problem) -> Result<Survey> {
    problem.check_apart()?;
    Ok(Survey { array_obstacle: oseen_array::obstacle(&problem), has_quarter_turn: problem.has_quarter_turn() })
}

pub fn call(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
    match name {
        "diffract.survey" => serve(request, survey),
        "diffract.flat" => serve(request, |job: Request| oseen_stack::solve_flat(&job.problem)),
        "diffract.cell" => serve(request, |job: Request| oseen_grating::solve(&job.problem, job.memory_limit, monitor)),
        "array.bytes" => serve(request, |job: Request| oseen_array::first_bytes(&job.problem, job.memory_limit)),
        "array.solve" => serve(request, |job: Request| oseen_array::solve(&job.problem, job.memory_limit, monitor)),
        _ => unknown_kernel(name),
    }
}
