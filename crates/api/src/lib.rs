//! What both bindings expose: kernels called by name, with requests and replies in MessagePack.
//!
//! MessagePack, unlike JSON, carries every double exactly, NaN included.

mod diffract;
mod green;
mod mesh;
mod planar;
mod poisson;
mod request;
mod resonances;
mod scatter;
mod sparse;
mod thunderstorm;
mod tokens;
mod transient;
#[cfg(feature = "typescript")]
mod typescript;

pub use green::GreenPlan;
pub use oseen_numerics::monitor::Unwatched;
pub use oseen_numerics::simd::instruction_set;
pub use oseen_numerics::{Code, Error, Monitor, Result, abort};
pub use poisson::PoissonPlan;
pub use sparse::SparsePlan;

use diffract::StackRequest;
use planar::PlanarRequest;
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
    monitor: &dyn Monitor,
    kernel: impl FnOnce(Request, &dyn Monitor) -> Result<Value>,
) -> Vec<u8> {
    encode(request::read(request).and_then(|request| kernel(request, monitor)))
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

/// Makes `call` from a table of kernels. The signature of each function gives its request and its reply in TypeScript.
///
/// The table has parts, each of which is a WebAssembly module that is loaded when it is first needed.
macro_rules! kernels {
    ($($part:ident { $($name:literal => $kernel:expr,)* })*) => {
        $(
            /// [`call`] for the kernels of one part.
            pub fn $part(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
                match name {
                    $($name => serve(request, monitor, $kernel),)*
                    _ => internal_failure(&format!("there is no kernel {name}")),
                }
            }
        )*

        /// Runs the kernel of that name to its end. The reply is `{ value }` or `{ error: { code, message } }`.
        pub fn call(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
            match name {
                $($($name)|* => $part(name, request, monitor),)*
                _ => internal_failure(&format!("there is no kernel {name}")),
            }
        }

        /// The text of `src/backend/wire.ts`.
        #[cfg(feature = "typescript")]
        pub fn declarations() -> String {
            let mut file = typescript::Declarations::default();
            $($(file.kernel(stringify!($part), $name, $kernel);)*)*
            file.plan("layers", "Green", green::plan, |green| green.plan().clone());
            file.plan("grids", "Poisson", poisson::Plan::new, poisson::Plan::is_singular);
            file.plan("grids", "Sparse", oseen_numerics::csr::kernels::Kept::new, |kept| kept.size());
            file.finish()
        }
    };
}

kernels! {
    particles {
        "experiment.damping" => |metal, _| Ok(oseen_experiment::damping::damped(&metal)),
        "experiment.matrices" => |patterns, _| Ok(oseen_experiment::pattern::matrices(patterns)),
        "experiment.scan" => |request, monitor| oseen_experiment::scan::solve(request, monitor),
        "experiment.solve" => |problem, monitor| oseen_experiment::solve(problem, monitor),
        "experiment.spread" => |samples, _| Ok(oseen_experiment::spread::averages(&samples)),
        "mesh.read" => |request, _| mesh::read(request),
        "mie" => |problem, monitor| oseen_fem::series::mie(&problem, monitor),
        "planar.plane" => |request, _| planar::plane(request),
        "planar.series" => |problem, monitor| oseen_planar::series::solve(&problem, monitor),
        "planar.solve" => planar::solve,
        "planar.survey" => |job: PlanarRequest, _| oseen_planar::survey::survey(&job.problem, job.memory_limit),
        "polarizability" => |problem, monitor| oseen_fem::statics::polarizability(&problem, monitor),
        "revolution.modes" => resonances::on_axis,
        "revolution.solve" => |request, monitor| oseen_revolution::solve(&request, monitor),
        "revolution.survey" => |request, _| oseen_revolution::survey(&request),
        "scatter.edges" => |bodies, _| Ok(oseen_fem::sharp_edges::warnings(&bodies)),
        "scatter.plan" => |request, _| scatter::plan(request),
        "scatter.solve" => scatter::solve,
        "scatter.sum" => |parities, _| oseen_fem::FieldSamples::sum(parities),
        "solids.modes" => |request, monitor| oseen_solids::modes::resonances(&request, monitor),
        "solids.solve" => |problem, monitor| oseen_solids::solve(&problem, monitor),
    }
    layers {
        "array.bytes" => |job: StackRequest, _| oseen_array::first_bytes(&job.problem, job.memory_limit),
        "array.solve" => |job: StackRequest, monitor| oseen_array::solve(&job.problem, job.memory_limit, monitor),
        "diffract.cell" => |job: StackRequest, monitor| oseen_grating::solve(&job.problem, job.memory_limit, monitor),
        "diffract.flat" => |job: StackRequest, _| oseen_stack::solve_flat(&job.problem),
        "diffract.modal" => |job: StackRequest, monitor| oseen_grating::modal::solve_varied(&job.problem, &job.variations, job.memory_limit, monitor),
        "diffract.resonances" => oseen_grating::modes::resonances,
        "diffract.survey" => |problem, _| diffract::survey(problem),
        "green.recipe" => |problem, _| oseen_lattice::recipe(&problem),
        "green.table" => green::table,
    }
    grids {
        "sparse" => oseen_numerics::csr::kernels::solve,
        "sparse.factor" => |request, _| oseen_numerics::csr::kernels::factor(request),
        "thunderstorm" => |problem, monitor| thunderstorm::solve(&problem, monitor),
        "transient.artificialSources" => |request, monitor| oseen_eos::published::artificial_sources(&request, monitor),
        "transient.fit" => |measurements, _| oseen_eos::fit::fit(&measurements),
        "transient.integrals" => |region, _| oseen_eos::integrals::cell_integrals(&region),
        "transient.radius" => |request, _| oseen_eos::published::spectral_radius(&request),
        "transient.run" => |problem, monitor| transient::solve(&problem, monitor),
        "transient.source" => |request, _| transient::describe(request),
        "transient.threeMethods" => |request, monitor| oseen_eos::published::three_methods(&request, monitor),
    }
}
