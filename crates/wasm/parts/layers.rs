//! The module for layers and lattices.

use oseen_api::GreenPlan;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn call(name: &str, request: &[u8]) -> Vec<u8> {
    oseen_api::layers(name, request, &oseen_wasm::Watcher)
}

/// A plan for a periodic Green's function, in an instance on the calling thread.
#[wasm_bindgen]
pub struct Green(GreenPlan);

#[wasm_bindgen]
impl Green {
    #[wasm_bindgen(constructor)]
    pub fn new(request: &[u8]) -> Self {
        Self(GreenPlan::new(request))
    }

    pub fn describe(&self) -> Vec<u8> {
        self.0.describe()
    }

    pub fn evaluate(
        &self,
        points: &[f64],
        regular: bool,
        dyadic: bool,
        value: &mut [f64],
        gradient: &mut [f64],
        hessian: &mut [f64],
    ) -> Option<Vec<u8>> {
        self.0.evaluate(points, regular, dyadic, [value, gradient, hessian])
    }
}
