//! The two kernels of `scatter`, which TypeScript calls in turn until the plan is done.

use crate::packed::pack_complex;
use crate::{Monitor, Result};
use oseen_fem::accuracy::{self, Step};
use oseen_fem::job::{Job, Seen, Solved, View};
use oseen_fem::problem::Problem;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PlanRequest {
    problem: Problem,
    solved: Vec<Solved>,
    memory_limit: f64,
}

#[derive(Deserialize)]
pub struct SolveRequest {
    problem: Problem,
    job: Job,
    view: View,
}

/// [`Seen`], as typed arrays.
#[derive(Serialize)]
pub struct Packed {
    pattern: ByteBuf,
    planes: Vec<ByteBuf>,
}

pub fn plan(request: PlanRequest) -> Result<Step> {
    accuracy::plan(&request.problem, &request.solved, request.memory_limit)
}

pub fn solve(request: SolveRequest, monitor: &dyn Monitor) -> Result<(Solved, Vec<Packed>)> {
    let (solved, seen) = request.job.run(&request.problem, &request.view, monitor)?;
    let all = |Seen { pattern, planes }: Seen| Packed {
        pattern: pack_complex(pattern),
        planes: planes.into_iter().map(pack_complex).collect(),
    };
    Ok((solved, seen.into_iter().map(all).collect()))
}
