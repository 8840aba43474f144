//! The kernel of `thunderstorm`.

use crate::{Monitor, Result};
use oseen_atmosphere::problem::Problem;
use oseen_atmosphere::record::Report;
use oseen_numerics::packed::pack;
use serde::Serialize;
use serde_bytes::ByteBuf;

#[derive(Serialize)]
struct Grid {
    potential: ByteBuf,
    field: ByteBuf,
}

#[derive(Serialize)]
pub struct Solved {
    report: Report,
    grids: Vec<Grid>,
}

pub fn solve(problem: &Problem, monitor: &dyn Monitor) -> Result<Solved> {
    let mut report = oseen_atmosphere::thunderstorm(problem, monitor)?;
    let grids = std::mem::take(&mut report.grids).into_iter().map(|samples| Grid {
        potential: pack(samples.iter().map(|sample| sample[0])),
        field: pack(samples.iter().flat_map(|&[_, x, y, z]| [x, y, z])),
    });
    Ok(Solved { grids: grids.collect(), report })
}
