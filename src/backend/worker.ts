import { call, initSync } from "../wasm/oseen.js";
import type { FromWorker, ToWorker } from "./platform.js";

/** What a worker does with each message, on either platform. */
export function serveKernels(
  post: (message: FromWorker, transfer: ArrayBuffer[]) => void,
): (message: ToWorker) => void {
  Object.assign(globalThis, { oseenProgress: (fraction: number) => post(fraction, []) });
  return (message) => {
    if (!("kernel" in message)) return initSync({ module: message });
    const reply = call(message.kernel, message.request);
    post(reply, [reply.buffer]);
  };
}
