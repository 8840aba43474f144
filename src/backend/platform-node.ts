import { readFile } from "node:fs/promises";
import { Worker } from "node:worker_threads";
import { invalid } from "../errors.js";
import { loadAddon } from "./addon.js";
import { allowance } from "./allowance-node.js";
import type { Platform } from "./platform.js";

export const platform: Platform = {
  backends: ["native", "wasm"],
  remedy: "Reinstall oseen, or in a clone run npm run build",
  defaultBackend() {
    const value = process.env.OSEEN_BACKEND;
    const name = value?.trim().toLowerCase() || "auto";
    if (name === "auto" || name === "native" || name === "wasm") return name;
    throw invalid(`OSEEN_BACKEND is "${value}". Set it to native or wasm, or leave it unset.`);
  },
  cores: () => allowance().cores,
  memory: () => allowance().bytes,
  loadAddon,
  readPart: (part) => readFile(new URL(`../wasm/${part}_bg.wasm`, import.meta.url)),
  readModule: (place = new URL("../wasm/oseen_bg.wasm", import.meta.url)) => readFile(place),
  startWorker({ receive, fail }) {
    // Flags of the main script, such as --input-type, would stop a worker from starting.
    const worker = new Worker(new URL("./worker-node.js", import.meta.url), { execArgv: [] });
    worker.on("message", receive).on("error", fail);
    return {
      post: (message) => worker.postMessage(message),
      hold: (isHeld) => (isHeld ? worker.ref() : worker.unref()),
      end: () => worker.terminate(),
    };
  },
  later: (work, milliseconds) => setTimeout(work, milliseconds).unref(),
};
