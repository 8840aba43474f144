import { platform } from "#platform";
import type { Bindings, Engine } from "./engine.js";
import { WorkerPool } from "./pool.js";
import { currentSettings } from "./settings.js";

/** wasm32 addresses 4 GiB; the rest is left for fragmentation. */
const ADDRESSABLE = 3e9;

/** An instance on this thread, for the calls that are synchronous. */
async function instantiateHere(module: WebAssembly.Module): Promise<Bindings> {
  const bindings = await import("../wasm/oseen.js");
  await bindings.default({ module_or_path: module });
  return bindings;
}

/** Compiles the WebAssembly module, or throws the reason why it cannot be used. */
export async function loadWasm(): Promise<Engine> {
  const { wasm } = currentSettings();
  const isBytes = wasm instanceof ArrayBuffer || wasm instanceof Uint8Array;
  const module = await WebAssembly.compile(isBytes ? (wasm as BufferSource) : await platform.readModule(wasm));
  const pool = new WorkerPool(module);
  let here: Promise<Bindings> | undefined;
  const bindings = () => {
    here ??= instantiateHere(module);
    return here;
  };
  return {
    name: "wasm",
    simd: "simd128",
    addressable: ADDRESSABLE,
    call: (...args) => pool.call(...args),
    bindings,
  };
}
