import { z } from "zod";
import { platform } from "#platform";
import { check } from "../check.js";

const backendSchema = z.enum(["auto", "native", "wasm"]);
export const threadsSchema = z.int().min(1).max(1024);

const settingsSchema = z.strictObject({
  backend: backendSchema.optional(),
  threads: threadsSchema.optional(),
  memoryLimit: z.number().positive().optional(),
  wasm: z
    .custom<NonNullable<Settings["wasm"]>>(
      (value) => typeof value === "string" || [URL, Uint8Array, ArrayBuffer].some((kind) => value instanceof kind),
      "must be the URL, the path or the bytes of oseen_bg.wasm.",
    )
    .optional(),
});

export interface Settings {
  /** `"auto"` tries the addon, then WebAssembly. The default is `OSEEN_BACKEND`, or else `"auto"`. */
  backend: z.output<typeof backendSchema>;
  /** Threads in the addon, workers in WebAssembly. The default is the number of cores. */
  threads: number;
  /** Bytes that the running solves may use together. The default is half of the machine's or container's memory. */
  memoryLimit: number;
  /** The URL, path or bytes of the WebAssembly module, if a bundler has moved it. Set it before the first solve. */
  wasm?: string | URL | Uint8Array | ArrayBuffer | undefined;
}

let chosen: z.output<typeof settingsSchema> = {};

/** Changes settings for later calls. A key that is left out keeps its value; `undefined` restores the default. */
export function configure(settings: Partial<Settings>): void {
  chosen = { ...chosen, ...check(settingsSchema, settings, "The settings") };
}

export function currentSettings(): Settings {
  return {
    backend: chosen.backend ?? platform.defaultBackend(),
    threads: chosen.threads ?? platform.cores(),
    memoryLimit: chosen.memoryLimit ?? platform.memory() / 2,
    wasm: chosen.wasm,
  };
}
