//! What the WebAssembly modules in `parts` share. A call blocks its worker, and is aborted by ending that worker.

#[cfg(target_arch = "wasm32")]
mod heap;

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// The worker defines this global before its first call.
    #[wasm_bindgen(js_name = oseenProgress)]
    fn report_progress(fraction: f64);
}

pub struct Watcher;

impl oseen_api::Monitor for Watcher {
    fn progress(&self, fraction: f64) {
        report_progress(fraction);
    }
}
