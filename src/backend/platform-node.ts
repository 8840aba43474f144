import { readFile } from "node:fs/promises";
import { availableParallelism, totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { invalid } from "../errors.js";
import { loadAddon } from "./addon.js";
import type { Platform } from "./platform.js";

/** A count that Slurm has given this job. For memory, 0 means all of the node's. */
function granted(variable: string): number | undefined {
  const count = Number(process.env[variable]);
  return Number.isInteger(count) && count > 0 ? count : undefined;
}

/** Many clusters do not fence a job in, so it would see the cores and the memory of the whole node. */
const cores = (): number => granted("SLURM_CPUS_PER_TASK") ?? granted("SLURM_CPUS_ON_NODE") ?? availableParallelism();

function memoryOfJob(): number | undefined {
  const [perNode, perCore] = [granted("SLURM_MEM_PER_NODE"), granted("SLURM_MEM_PER_CPU")];
  const mebibytes = perNode ?? (perCore && perCore * cores());
  return mebibytes && mebibytes * 2 ** 20;
}

export const platform: Platform = {
  backends: ["native", "wasm"],
  remedy: "Reinstall oseen, or in a clone run npm run build",
  defaultBackend() {
    const value = process.env.OSEEN_BACKEND;
    const name = value?.trim().toLowerCase() || "auto";
    if (name === "auto" || name === "native" || name === "wasm") return name;
    throw invalid(`OSEEN_BACKEND is "${value}". Set it to native or wasm, or leave it unset.`);
  },
  cores,
  memory: () => Math.min(totalmem(), process.constrainedMemory() || Infinity, memoryOfJob() ?? Infinity),
  loadAddon,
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
