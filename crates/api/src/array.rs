//! The kernels named `array.*`: the route of `diffract` that meshes only the particles.

use crate::{Monitor, serve, unknown_kernel};
use oseen_stack::problem::Problem;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    problem: Problem,
    memory_limit: f64,
}

pub fn call(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
    match name {
        "array.bytes" => serve(request, |job: Request| oseen_array::first_bytes(&job.problem, job.memory_limit)),
        "array.solve" => serve(request, |job: Request| oseen_array::solve(&job.problem, job.memory_limit, monitor)),
        _ => unknown_kernel(name),
    }
}
