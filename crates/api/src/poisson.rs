//! The fast Poisson solver. Its plan stays in memory and solves synchronously.

use crate::request::read;
use crate::{Result, encode};
use oseen_numerics::poisson::{Axis, Poisson, Vertical};
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct PoissonRequest {
    x: Axis,
    y: Axis,
    z: Vertical,
}

pub fn plan(PoissonRequest { x, y, z }: PoissonRequest) -> Result<Poisson> {
    Ok(Poisson::new(x, y, z))
}

/// A plan, or the reason why there is none.
pub struct PoissonPlan(Result<Poisson>);

impl PoissonPlan {
    pub fn new(request: &[u8]) -> Self {
        Self(read(request).and_then(plan))
    }

    /// The reply that says whether the problem is singular.
    pub fn describe(&self) -> Vec<u8> {
        encode(self.0.as_ref().map(Poisson::is_singular).map_err(Clone::clone))
    }

    /// Whether a solve shares its work among threads.
    pub fn is_parallel(&self) -> bool {
        self.0.as_ref().is_ok_and(Poisson::is_parallel)
    }

    /// Replaces the right-hand side by the solution. The reply holds the mean that was removed.
    pub fn solve(&self, values: &mut [f64]) -> Vec<u8> {
        encode(self.0.as_ref().map_err(Clone::clone).and_then(|plan| plan.solve(values)))
    }
}
