//! The module for particles.

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
pub fn call(name: &str, request: &[u8]) -> Vec<u8> {
    oseen_api::particles(name, request, &oseen_wasm::Watcher)
}
