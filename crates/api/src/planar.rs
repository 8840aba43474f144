//! The kernels named `planar.*`.

use crate::{Monitor, Result};
use oseen_numerics::packed::pack_complex;
use oseen_planar::accuracy::{self, Level, Solved};
use oseen_planar::problem::{Point, Problem};
use oseen_planar::series;
use serde::Deserialize;
use serde_bytes::ByteBuf;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PlanarRequest {
    pub problem: Problem,
    /// Those to solve. A survey has none.
    #[serde(default)]
    samples: Vec<usize>,
    pub memory_limit: f64,
}

pub fn solve(request: PlanarRequest, monitor: &dyn Monitor) -> Result<Solved> {
    accuracy::solve(&request.problem, &request.samples, request.memory_limit, monitor)
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct PlaneRequest {
    problem: Problem,
    sample: usize,
    axes: [Vec<f64>; 2],
    /// The samples that were solved together with it, and the level that it reached. Without them the series is used.
    solved: Option<(Vec<usize>, Level)>,
}

pub fn plane(PlaneRequest { problem, sample, axes: [xs, ys], solved }: PlaneRequest) -> Result<ByteBuf> {
    let points: Vec<Point> = xs.iter().flat_map(|&x| ys.iter().map(move |&y| Point::new(x, y))).collect();
    let field = match solved {
        Some((samples, level)) => accuracy::field(&problem, &samples, sample, level, &points)?,
        None => series::field(&problem, sample, &points)?,
    };
    Ok(pack_complex(field))
}
