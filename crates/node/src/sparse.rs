//! The factors of a sparse matrix, whose methods block the calling thread.

use napi::bindgen_prelude::Uint8Array;
use napi_derive::napi;
use oseen_api::SparsePlan;

#[napi]
pub struct Sparse {
    plan: Option<SparsePlan>,
}

#[napi]
impl Sparse {
    #[napi(constructor, catch_unwind)]
    pub fn new(request: &[u8]) -> Self {
        Self { plan: Some(SparsePlan::new(request)) }
    }

    fn plan(&self) -> napi::Result<&SparsePlan> {
        self.plan.as_ref().ok_or_else(|| napi::Error::from_reason("the factors have been freed"))
    }

    #[napi(catch_unwind)]
    pub fn describe(&self) -> napi::Result<Uint8Array> {
        Ok(Uint8Array::new(self.plan()?.describe()))
    }

    #[napi(catch_unwind)]
    pub fn solve(&self, load: &[u8]) -> napi::Result<Uint8Array> {
        Ok(Uint8Array::new(self.plan()?.solve(load)))
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.plan = None;
    }
}
