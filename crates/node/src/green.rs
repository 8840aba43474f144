//! A plan for a periodic Green's function, whose methods block the calling thread.

use crate::{PLAN_POOLS, pool};
use napi::bindgen_prelude::{Float64ArraySlice, Uint8Array};
use napi_derive::napi;
use oseen_api::GreenPlan;
use rayon::ThreadPool;
use std::sync::Arc;

#[napi]
pub struct Green {
    plan: Option<GreenPlan>,
    pool: Arc<ThreadPool>,
}

#[napi]
impl Green {
    #[napi(constructor, catch_unwind)]
    pub fn new(request: &[u8], threads: u32) -> napi::Result<Self> {
        let pool = pool(&PLAN_POOLS, threads)?;
        Ok(Self { plan: Some(pool.install(|| GreenPlan::new(request))), pool })
    }

    fn plan(&self) -> napi::Result<&GreenPlan> {
        self.plan.as_ref().ok_or_else(|| napi::Error::from_reason("the plan has been freed"))
    }

    #[napi(catch_unwind)]
    pub fn describe(&self) -> napi::Result<Uint8Array> {
        Ok(Uint8Array::new(self.plan()?.describe()))
    }

    #[napi(catch_unwind)]
    pub fn evaluate(
        &self,
        points: &[f64],
        regular: bool,
        dyadic: bool,
        mut value: Float64ArraySlice,
        mut gradient: Float64ArraySlice,
        mut hessian: Float64ArraySlice,
    ) -> napi::Result<Option<Uint8Array>> {
        let plan = self.plan()?;
        // SAFETY: TypeScript makes the outputs for this call alone, and no JavaScript runs until it returns.
        let output = unsafe { [value.as_mut(), gradient.as_mut(), hessian.as_mut()] };
        let work = || plan.evaluate(points, regular, dyadic, output);
        let failure = if points.len() <= GreenPlan::SERIAL_NUMBERS { work() } else { self.pool.install(work) };
        Ok(failure.map(Uint8Array::new))
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.plan = None;
    }
}
