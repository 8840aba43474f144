//! The kernels named `planar.*`.

use crate::{Monitor, Result, serve, unknown_kernel};
use oseen_numerics::packed::pack_complex;
use oseen_planar::accuracy::{self, Level};
use oseen_planar::problem::{Point, Problem};
use oseen_planar::{series, survey};
use serde::Deserialize;
use serde_bytes::ByteBuf;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    problem: Problem,
    /// Those to solve. A survey has none.
    #[serde(default)]
    samples: Vec<usize>,
    memory_limit: f64,
}

#[derive(Deserialize)]
struct PlaneRequest {
    problem: Problem,
    sample: usize,
    axes: [Vec<f64>; 2],
    /// The samples that were solved together with it, and the level that it reached. Without them the series is used.
    solved: Option<(Vec<usize>, Level)>,
}

fn plane(PlaneRequest { problem, sample, axes: [xs, ys], solved }: PlaneRequest) -> Result<ByteBuf> {
    let points: Vec<Point> = xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y))).collect();
    let field = match solved {
        Some((samples, level)) => accuracy::field(&problem, &samples, sample, level, &points)?,
        None => series::field(&problem, sample, &points)?,
    };
    Ok(pack_complex(field))
}

pub fn call(name: &str, request: &[u8], monitor: &dyn Monitor) -> Vec<u8> {
    match name {
        "planar.survey" => serve(request, |job: Request| survey::survey(&job.problem, job.memory_limit)),
        "planar.solve" => {
            serve(request, |job: Request| accuracy::solve(&job.problem, &job.samples, job.memory_limit, monitor))
        }
        "planar.series" => serve(request, |problem| series::solve(&problem, monitor)),
        "planar.plane" => serve(request, plane),
        _ => unknown_kernel(name),
    }
}
