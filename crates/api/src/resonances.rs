//! The kernel of `resonances` for bodies of revolution.

use crate::{Monitor, Result};
use oseen_adapt::poles::modes::Modes;
use oseen_revolution::modes::{Request, resonances};
use serde::Serialize;

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum AxialModes {
    /// A clause that says what has another axis, or none.
    NoAxis(String),
    Found(Modes),
}

pub fn on_axis(request: Request, monitor: &dyn Monitor) -> Result<AxialModes> {
    Ok(resonances(&request, monitor)?.map_or_else(|fault| AxialModes::NoAxis(fault.message), AxialModes::Found))
}
