import { decode, encode } from "@msgpack/msgpack";
import { z } from "zod";
import { check } from "../check.js";
import { messageOf, OseenError } from "../errors.js";
import type { Controls, Progress, Stats } from "../results.js";
import { inTurn } from "./admission.js";
import { chooseEngine } from "./choose.js";
import type { Engine } from "./engine.js";
import { currentSettings, threadsSchema } from "./settings.js";
import type { KernelTable, numerics } from "./wire.js";

export const controlsSchema = z.strictObject({
  signal: z.instanceof(AbortSignal, { error: "must be an AbortSignal, such as controller.signal" }).optional(),
  onProgress: z
    .custom<(progress: Progress) => void>((value) => typeof value === "function", "must be a function")
    .optional(),
  threads: threadsSchema.optional(),
});

type Kernel = keyof KernelTable;
type DeepReadonly<T> = T extends Uint8Array ? T : { readonly [Key in keyof T]: DeepReadonly<T[Key]> };
type Request<Name extends Kernel> = DeepReadonly<KernelTable[Name]["request"]>;
type Reply<Name extends Kernel> = KernelTable[Name]["reply"];

/** A solver's access to the kernels, for the length of one solve. */
export interface Kernels {
  engine: Engine;
  threads: number;
  /** The most bytes that one call may use. */
  memoryLimit: number;
  /** Runs a kernel of crates/api. Calls that are not awaited in turn run side by side, as far as `bytes` allows. */
  call<Name extends Kernel>(
    kernel: Name,
    request: Request<Name>,
    options?: { bytes?: number; onProgress?: (fraction: number) => void },
  ): Promise<Reply<Name>>;
  /** Tells the user's `onProgress`. If that throws, the solve fails with its error. */
  report(progress: Progress): void;
  /** The backend, and the time since the solve began. */
  stats(): Pick<Stats, "backend" | "seconds">;
}

export function readReply<T>(bytes: Uint8Array): T {
  const reply = decode(bytes) as { value: T } | { error: numerics.Error };
  if ("error" in reply) throw new OseenError(reply.error.code, reply.error.message);
  return reply.value;
}

/** Turns a caught panic, a trap or a failed allocation into an `OseenError`. */
export function guarded<T>(work: () => T, saving = "pass fewer points at a time"): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof OseenError) throw cause;
    const remedy = `It may have run out of memory: ${saving}, or dispose of plans that are done.`;
    throw new OseenError("BACKEND", `The backend stopped (${messageOf(cause)}). ${remedy}`, { cause });
  }
}

/** Runs a brief kernel on this thread. It waits for no other solve and heeds no abort, so it may check a problem. */
export async function callHere<Name extends Kernel>(kernel: Name, request: Request<Name>): Promise<Reply<Name>> {
  const { engine } = await chooseEngine(currentSettings().backend);
  const { call } = await engine.bindings(kernel);
  return readReply(guarded(() => call(kernel, encode(request, { ignoreUndefined: true })), "use a smaller problem"));
}

/** Runs `steps` under the user's controls. However it ends, none of its calls goes on working. */
export async function solve<T>(controls: Controls, steps: (kernels: Kernels) => Promise<T>): Promise<T> {
  const start = performance.now();
  const settings = currentSettings();
  const { signal: userSignal, onProgress, threads = settings.threads } = check(controlsSchema, controls, ["controls"]);
  const { engine } = await chooseEngine(settings.backend);
  userSignal?.throwIfAborted();

  const stop = new AbortController();
  const stopped = new Promise<never>((_, reject) => {
    stop.signal.addEventListener("abort", () => reject(stop.signal.reason));
  });
  const active = new Set<AbortController>();
  stop.signal.addEventListener("abort", () => {
    for (const call of active) call.abort();
  });

  const kernels: Kernels = {
    engine,
    threads,
    memoryLimit: Math.min(settings.memoryLimit, engine.addressable),
    call: (kernel, request, { bytes = 0, onProgress = () => {} } = {}) =>
      inTurn({ bytes, threads, memoryLimit: settings.memoryLimit }, async () => {
        stop.signal.throwIfAborted();
        // One controller per call: Node warns of a leak when a signal has more than ten listeners.
        const call = new AbortController();
        active.add(call);
        const reply = await engine
          .call(kernel, encode(request, { ignoreUndefined: true }), { threads, signal: call.signal, onProgress })
          .catch((cause: unknown) => {
            if (cause instanceof OseenError) throw cause;
            const remedy = "It may have run out of memory: lower memoryLimit or threads with configure.";
            throw new OseenError("BACKEND", `The ${engine.name} backend stopped (${messageOf(cause)}). ${remedy}`, {
              cause,
            });
          })
          .finally(() => active.delete(call));
        return readReply(reply);
      }),
    report(progress) {
      try {
        if (!stop.signal.aborted) onProgress?.(progress);
      } catch (error) {
        stop.abort(error);
      }
    },
    stats: () => ({ backend: engine.name, seconds: (performance.now() - start) / 1000 }),
  };

  const abort = (): void => stop.abort(userSignal?.reason);
  userSignal?.addEventListener("abort", abort);
  try {
    return await Promise.race([stopped, steps(kernels)]);
  } finally {
    userSignal?.removeEventListener("abort", abort);
    stop.abort();
  }
}
