//! The kernel of `thunderstorm`.

use crate::{Monitor, Result};
use oseen_atmosphere::problem::Problem;
use oseen_atmosphere::record::Report;
use oseen_numerics::packed::pack;
use serde::Serialize;
use serde_bytes::ByteBuf;

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct StormGrid {
    potential: ByteBuf,
    field: ByteBuf,
    charge_density: ByteBuf,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
pub struct StormReply {
    report: Report,
    grids: Vec<StormGrid>,
}

pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<StormReply> {
    let mut report = oseen_atmosphere::thunderstorm(problem, monitor)?;
    let grids = std::mem::take(&mut report.grids).into_iter().map(|(samples, densities)| StormGrid {
        charge_density: pack(densities),
        potential: pack(samples.iter().map(|sample| sample[0])),
        field: pack(samples.iter().flat_map(|&[_, x, y, z]| [x, y, z])),
    });
    Ok(StormReply { grids: grids.collect(), report })
}
