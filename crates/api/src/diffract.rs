//! The kernels of `diffract`. Those named `array.*` are the route that meshes only the particles.

use crate::Result;
use oseen_stack::problem::{Problem, Variation};
use serde::{Deserialize, Serialize};

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackRequest {
    pub problem: Problem,
    #[serde(default)]
    pub memory_limit: f64,
    /// Only the modal route follows them.
    #[serde(default)]
    pub variations: Vec<Variation>,
}

#[oseen_numerics::wire]
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StackSurvey {
    /// Why the array route does not apply, if it does not.
    array_obstacle: Option<String>,
    /// The same for the modal route, and whether that is likely to be faster than the cell route.
    modal_obstacle: Option<String>,
    suits_modes: bool,
    has_quarter_turn: bool,
    warnings: Vec<String>,
}

/// It refuses inclusions that cannot be meshed.
pub fn survey(problem: Problem) -> Result<StackSurvey> {
    let warnings = problem.check_pattern()?;
    Ok(StackSurvey {
        array_obstacle: oseen_array::obstacle(&problem),
        modal_obstacle: oseen_grating::modal::obstacle(&problem),
        suits_modes: oseen_grating::modal::is_faster(&problem),
        has_quarter_turn: problem.has_rotation(4),
        warnings,
    })
}
