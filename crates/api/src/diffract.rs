//! The kernels of `diffract`. Those named `array.*` are the route that meshes only the particles.

use crate::Result;
use oseen_stack::problem::Problem;
use serde::{Deserialize, Serialize};

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackRequest {
    pub problem: Problem,
    #[serde(default)]
    pub memory_limit: f64,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StackSurvey {
    /// Why the array route does not apply, if it does not.
    array_obstacle: Option<String>,
    has_quarter_turn: bool,
}

/// It refuses inclusions that overlap.
pub fn survey(problem: Problem) -> Result<StackSurvey> {
    problem.check_apart()?;
    Ok(StackSurvey { array_obstacle: oseen_array::obstacle(&problem), has_quarter_turn: problem.has_quarter_turn() })
}
