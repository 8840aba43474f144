//! The two kernels of `scatter`, which TypeScript calls in turn until the plan is done.

use crate::{Monitor, Result};
use oseen_fem::accuracy::{self, Step};
use oseen_fem::job::{CoarseBasis, Job, Solved};
use oseen_fem::problem::Problem;
use oseen_fem::{FieldRequest, JobOutput};
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct PlanRequest {
    problem: Problem,
    solved: Vec<Solved>,
    wants_fields: bool,
    memory_limit: f64,
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct SolveRequest {
    problem: Problem,
    job: Job,
    coarse: Option<CoarseBasis>,
    view: FieldRequest,
}

pub fn plan(request: PlanRequest) -> Result<Step> {
    accuracy::plan(&request.problem, &request.solved, request.wants_fields, request.memory_limit)
}

pub fn solve(request: SolveRequest, monitor: &dyn Monitor) -> Result<JobOutput> {
    oseen_fem::run_job(&request.problem, request.job, request.coarse.as_ref(), &request.view, monitor)
}
