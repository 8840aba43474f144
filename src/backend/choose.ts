import { platform } from "#platform";
import { messageOf, OseenError } from "../errors.js";
import type { BackendName, Engine } from "./engine.js";
import { currentSettings, type Settings } from "./settings.js";
import { loadWasm } from "./wasm.js";

/** The kernels that are in use. */
export interface BackendInfo {
  name: BackendName;
  /** The widest vector instructions in use, such as `"avx2"` or `"simd128"`. */
  simd: string;
  threads: number;
  /** Why the addon is not in use, if WebAssembly stands in for it. */
  fallbackReason?: string;
}

const loaders = { native: platform.loadAddon, wasm: loadWasm };
/** Each backend is loaded once; concurrent calls share the attempt. */
const attempts: Partial<Record<BackendName, Promise<Engine>>> = {};

/** A backend that stands in for another is verified at once, so that an error can give the reasons of both. */
export async function chooseEngine(
  wanted: Settings["backend"],
  mustVerify = false,
): Promise<{ engine: Engine; fallbackReason?: string }> {
  const reasons: string[] = [];
  const names = wanted === "auto" ? platform.backends : [wanted];
  for (const name of names) {
    attempts[name] ??= loaders[name]();
    try {
      const engine = await attempts[name];
      if (mustVerify || reasons.length > 0) await engine.verify?.();
      return reasons.length > 0 ? { engine, fallbackReason: reasons[0] } : { engine };
    } catch (error) {
      reasons.push(messageOf(error));
    }
  }
  const subject = reasons.length > 1 ? "Neither backend can" : `The ${names[0]} backend cannot`;
  const remedy = platform.backends.some((name) => !names.includes(name))
    ? `${platform.remedy}, or choose the other backend`
    : platform.remedy;
  throw new OseenError("BACKEND", `${subject} be loaded: ${reasons.join("; ")}. ${remedy}.`);
}

/**
 * The backend that solvers use under the present settings.
 *
 * @throws {OseenError} `BACKEND` if none can be loaded.
 */
export async function backend(): Promise<BackendInfo> {
  const settings = currentSettings();
  const { engine, ...fallback } = await chooseEngine(settings.backend, true);
  return { name: engine.name, simd: engine.simd, threads: settings.threads, ...fallback };
}
