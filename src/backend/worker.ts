import * as grids from "../wasm/grids.js";
import * as layers from "../wasm/layers.js";
import * as particles from "../wasm/particles.js";
import type { FromWorker, ToWorker } from "./platform.js";

/** What a worker does with each message, on either platform. */
export function serveKernels(
  post: (message: FromWorker, transfer: ArrayBuffer[]) => void,
): (message: ToWorker) => void {
  Object.assign(globalThis, { oseenProgress: (fraction: number) => post(fraction, []) });
  return ({ part, module, kernel, request }) => {
    const { initSync, call } = { grids, layers, particles }[part];
    // It does nothing after the first time.
    initSync({ module });
    const reply = call(kernel, request);
    post(reply, [reply.buffer]);
  };
}
