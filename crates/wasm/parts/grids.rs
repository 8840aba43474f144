//! The module for pulses, storms and linear systems.

use oseen_api::{PoissonPlan, SparsePlan};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn call(name: &str, request: &[u8]) -> Vec<u8> {
    oseen_api::grids(name, request, &oseen_wasm::Watcher)
}

/// A plan of the fast Poisson solver, in an instance on the calling thread.
#[wasm_bindgen]
pub struct Poisson(PoissonPlan);

#[wasm_bindgen]
impl Poisson {
    #[wasm_bindgen(constructor)]
    pub fn new(request: &[u8]) -> Self {
        Self(PoissonPlan::new(request))
    }

    pub fn describe(&self) -> Vec<u8> {
        self.0.describe()
    }

    pub fn solve(&self, values: &mut [f64]) -> Vec<u8> {
        self.0.solve(values)
    }
}

/// The factors of a sparse matrix, likewise.
#[wasm_bindgen]
pub struct Sparse(SparsePlan);

#[wasm_bindgen]
impl Sparse {
    #[wasm_bindgen(constructor)]
    pub fn new(request: &[u8]) -> Self {
        Self(SparsePlan::new(request))
    }

    pub fn describe(&self) -> Vec<u8> {
        self.0.describe()
    }

    pub fn solve(&self, load: &[u8]) -> Vec<u8> {
        self.0.solve(load)
    }
}
