/** The exports of a module of crates/wasm, as wasm-bindgen wraps them in dist/wasm. */

export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function initSync(options: { module: WebAssembly.Module }): void;
export function call(kernel: string, request: Uint8Array): Uint8Array<ArrayBuffer>;
