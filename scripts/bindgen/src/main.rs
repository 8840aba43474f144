//! `wasm-bindgen --target web INPUT --out-dir OUTPUT`, built from this workspace's lock file.
//!
//! The version always matches the `wasm-bindgen` crate, and the stock command's test runner need not be compiled.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [input, output]: [String; 2] =
        std::env::args().skip(1).collect::<Vec<_>>().try_into().map_err(|_| "usage: oseen-bindgen INPUT OUTPUT")?;
    let mut bindgen = Bindgen::new();
    bindgen.input_path(input).web(true)?.typescript(false);
    // The loaders always pass the module, and bundlers trip on the URL of a default.
    bindgen.omit_default_module_path(true);
    // The names are 4 % of the download. Keep them here to profile the module.
    bindgen.remove_name_section(true).remove_producers_section(true);
    bindgen.generate(output)?;
    Ok(())
}
