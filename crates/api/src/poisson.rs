//! The fast Poisson solver. Its plan stays in memory and solves synchronously.

use crate::request::read;
use crate::{Result, encode};
use oseen_numerics::poisson::{Axis, OpenPoisson, Poisson, Vertical};
use serde::Deserialize;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum PoissonRequest {
    Walled { x: Axis, y: Axis, z: Vertical },
    Open { shape: [usize; 3], spacing: [f64; 3] },
}

pub enum Plan {
    Walled(Box<Poisson>),
    Open(Box<OpenPoisson>),
}

impl Plan {
    pub fn new(request: PoissonRequest) -> Result<Self> {
        Ok(match request {
            PoissonRequest::Walled { x, y, z } => Self::Walled(Box::new(Poisson::new(x, y, z))),
            PoissonRequest::Open { shape, spacing } => Self::Open(Box::new(OpenPoisson::new(shape, spacing))),
        })
    }

    pub fn is_singular(&self) -> bool {
        matches!(self, Self::Walled(plan) if plan.is_singular())
    }
}

/// A plan, or the reason why there is none.
pub struct PoissonPlan(Result<Plan>);

impl PoissonPlan {
    pub fn new(request: &[u8]) -> Self {
        Self(read(request).and_then(Plan::new))
    }

    /// The reply that says whether the problem is singular.
    pub fn describe(&self) -> Vec<u8> {
        encode(self.0.as_ref().map(Plan::is_singular).map_err(Clone::clone))
    }

    /// Whether a solve shares its work among threads.
    pub fn is_parallel(&self) -> bool {
        self.0.as_ref().is_ok_and(|plan| match plan {
            Plan::Walled(plan) => plan.is_parallel(),
            Plan::Open(plan) => plan.is_parallel(),
        })
    }

    /// Replaces the right-hand side by the solution. The reply holds the mean that was removed.
    pub fn solve(&self, values: &mut [f64]) -> Vec<u8> {
        encode(self.0.as_ref().map_err(Clone::clone).and_then(|plan| match plan {
            Plan::Walled(plan) => plan.solve(values),
            Plan::Open(plan) => plan.solve(values).map(|()| 0.0),
        }))
    }
}
