//! What both bindings expose: kernels called by name, with requests and replies in MessagePack.
//!
//! MessagePack, unlike JSON, carries every double exactly, NaN included.

mod diffract;
mod green;
mod mesh;
mod planar;
mod poisson;
mod request;
mod scatter;
mod sparse;
mod thunderstorm;
mod tokens;
mod transient;

pub use green::GreenPlan;
pub use oseen_numerics::monitor::Unwatched;
pub use oseen_numerics::simd::instruction_set;
pub use oseen_numerics::{Code, Error, Monitor, Result, abort};
pub use poisson::PoissonPlan;

use serde::{Serialize, de::DeserializeOwned};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Reply<T> {
    Value(T),
    Error(Error),
}

fn encode<T: Serialize>(outcome: Result<T>) -> Vec<u8> {
    rmp_serde::to_vec_named(&outcome.map_or_else(Reply::Error, Reply::Value)).expect("replies are plain data")
}

fn serve<Request: DeserializeOwned, Value: Serialize>(
    request: &[u8],
    kernel: impl FnOnce(Request) -> Result<Value>,
) -> Vec<u8> {
    encode(request::read(request).and_then(kernel))
}

fn internal_error(cause: &str) -> Error {
    Error::new(
        Code::Backend,
        format!("oseen failed internally ({cause}). Please report this together with the problem."),
    )
}

/// The reply that stands for a fault of oseen itself, such as a panic.
pub fn internal_failure(cause: &str) -> Vec<u8> {
    encode::<()>(Err(internal_error(cause)))
}

fn unknown_kernel(name: &str) -> Vec<u8> {
    internal_failure(&format!("there is no kernel {name}"))
}

/// Runs the kernel of that name to its end. The reply is `{ value }` or `{ error: { code, message } }`.
pub fn call(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
    match name {
        "green.recipe" => serve(request, |problem| oseen_lattice::recipe(&problem)),
        "green.table" => serve(request, |request| green::table(request, monitor)),
        "mesh.read" => serve(request, mesh::read),
        "mie" => serve(request, |problem| oseen_fem::series::mie(&problem, monitor)),
        "polarizability" => serve(request, |problem| oseen_fem::statics::polarizability(&problem, monitor)),
        "scatter.edges" => serve(request, |bodies| Ok(oseen_fem::sharp_edges::warnings(&bodies))),
        "scatter.plan" => serve(request, scatter::plan),
        "scatter.solve" => serve(request, |request| scatter::solve(request, monitor)),
        "sparse" => serve(request, |request| sparse::solve(request, monitor)),
        "thunderstorm" => serve(request, |problem| thunderstorm::solve(&problem, monitor)),
        _ if name.starts_with("diffract.") || name.starts_with("array.") => diffract::call(name, request, monitor),
        _ if name.starts_with("planar.") => planar::call(name, request, monitor),
        _ if name.starts_with("transient.") => transient::call(name, request, monitor),
        _ => unknown_kernel(name),
    }
}
