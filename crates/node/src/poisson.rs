//! A plan of the fast Poisson solver, whose methods block the calling thread.

use crate::{PLAN_POOLS, pool};
use napi::bindgen_prelude::{Float64ArraySlice, Uint8Array};
use napi_derive::napi;
use oseen_api::PoissonPlan;
use rayon::ThreadPool;
use std::sync::Arc;

#[napi]
pub struct Poisson {
    plan: PoissonPlan,
    pool: Arc<ThreadPool>,
}

#[napi]
impl Poisson {
    #[napi(constructor, catch_unwind)]
    pub fn new(request: &[u8], threads: u32) -> napi::Result<Self> {
        Ok(Self { pool: pool(&PLAN_POOLS, threads)?, plan: PoissonPlan::new(request) })
    }

    #[napi(catch_unwind)]
    pub fn describe(&self) -> Uint8Array {
        Uint8Array::new(self.plan.describe())
    }

    #[napi(catch_unwind)]
    pub fn solve(&self, mut values: Float64ArraySlice) -> Uint8Array {
        // SAFETY: this is the call's only array, and no JavaScript runs on this thread until it returns.
        let values = unsafe { values.as_mut() };
        let plan = &self.plan;
        Uint8Array::new(if plan.is_parallel() { self.pool.install(|| plan.solve(values)) } else { plan.solve(values) })
    }
}
