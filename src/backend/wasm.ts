/** The WebAssembly backend. Its kernels come in parts, each a module that is loaded when it is first needed. */

import { platform } from "#platform";
import { messageOf, OseenError } from "../errors.js";
import type { Bindings, Engine, Part } from "./engine.js";
import { WorkerPool } from "./pool.js";
import { currentSettings } from "./settings.js";
import { PARTS } from "./wire.js";

/** wasm32 addresses 4 GiB; the rest is left for fragmentation. */
const ADDRESSABLE = 3e9;

const GLUE = {
  particles: () => import("../wasm/particles.js"),
  layers: () => import("../wasm/layers.js"),
  grids: () => import("../wasm/grids.js"),
};

/** Gives a function that does its work once for each key, unless that fails: a download may succeed the next time. */
function oncePer<Key, Value>(work: (key: Key) => Promise<Value>): (key: Key) => Promise<Value> {
  const attempts = new Map<Key, Promise<Value>>();
  return (key) => {
    const attempt = attempts.get(key) ?? work(key);
    attempts.set(key, attempt);
    attempt.catch(() => attempts.delete(key));
    return attempt;
  };
}

/** oseen_bg.wasm holds every part, in a custom section of its name. */
async function partOfWhole(part: Part, given = currentSettings().wasm): Promise<BufferSource> {
  const isBytes = given instanceof ArrayBuffer || given instanceof Uint8Array;
  const whole = await WebAssembly.compile(isBytes ? (given as BufferSource) : await platform.readModule(given));
  const [bytes] = WebAssembly.Module.customSections(whole, part);
  if (!bytes) throw new Error("the file is not the oseen_bg.wasm of this version");
  return bytes;
}

/** A site may serve only the whole file. */
const compile = oncePer(async (part: Part) =>
  WebAssembly.compile(
    await (currentSettings().wasm ? partOfWhole(part) : platform.readPart(part).catch(() => partOfWhole(part))),
  ),
);

function moduleOf(name: keyof typeof PARTS): Promise<WebAssembly.Module> {
  return compile(PARTS[name]).catch((cause: unknown) => {
    const message = `The wasm backend cannot be loaded: ${messageOf(cause)}. ${platform.remedy}.`;
    throw new OseenError("BACKEND", message, { cause });
  });
}

/** An instance on this thread, for the calls that are synchronous. Each part has those of the bindings that belong to it. */
const instantiateHere = oncePer(async (part: Part) => {
  const bindings = await GLUE[part]();
  await bindings.default({ module_or_path: await compile(part) });
  return bindings as unknown as Bindings;
});

export async function loadWasm(): Promise<Engine> {
  const pool = new WorkerPool();
  return {
    name: "wasm",
    simd: "simd128",
    addressable: ADDRESSABLE,
    verify: () => compile("particles"),
    async call(kernel, request, options) {
      const module = await moduleOf(kernel);
      options.signal.throwIfAborted();
      return pool.call({ part: PARTS[kernel], module, kernel, request }, options);
    },
    bindings: (name) => moduleOf(name).then(() => instantiateHere(PARTS[name])),
  };
}
