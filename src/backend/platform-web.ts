import type { Platform } from "./platform.js";

/** The text of worker-web.ts with all that it imports, which scripts/lib/web.mjs fills in. */
declare const WORKER_SOURCE: string;

/** In GB, for browsers that do not tell. */
const USUAL_MEMORY = 4;

let workerUrl: string | undefined;

/** Bundlers find the files by this literal form. */
const FILES = {
  whole: () => new URL("../wasm/oseen_bg.wasm", import.meta.url),
  particles: () => new URL("../wasm/particles_bg.wasm", import.meta.url),
  layers: () => new URL("../wasm/layers_bg.wasm", import.meta.url),
  grids: () => new URL("../wasm/grids_bg.wasm", import.meta.url),
};

/** Before version 8, Vite's development server moves this code into node_modules/.vite, and leaves the modules. */
const ownFile = (name: keyof typeof FILES): string =>
  FILES[name]().href.replace("/node_modules/.vite/wasm/", "/node_modules/oseen/dist/wasm/");

export const platform: Platform = {
  backends: ["wasm"],
  remedy: "Serve oseen_bg.wasm where it is sought, or pass its URL to configure({ wasm })",
  defaultBackend: () => "auto",
  cores: () => navigator.hardwareConcurrency || 2,
  memory: () => 1e9 * (Reflect.get(navigator, "deviceMemory") ?? USUAL_MEMORY),
  loadAddon: () => Promise.reject(new Error("the addon runs only in Node")),
  readPart: (part) => platform.readModule(ownFile(part)),
  async readModule(place = ownFile("whole")) {
    const response = await fetch(place).catch((cause: unknown) => {
      throw new Error(`${place} could not be fetched`, { cause });
    });
    if (!response.ok) throw new Error(`${place} gave the status ${response.status}`);
    // A development server answers an unknown path with its start page.
    if (response.headers.get("content-type")?.startsWith("text/html")) throw new Error(`${place} is a web page`);
    return response.arrayBuffer();
  },
  startWorker({ receive, fail }) {
    // A worker's file would have to be of the page's origin, and be found by every bundler. A blob needs neither.
    workerUrl ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));
    const worker = new Worker(workerUrl, { type: "module", name: "oseen" });
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      fail(new Error(event.message ?? "no worker could start: a content security policy must allow worker-src blob:"));
    };
    return { post: (message) => worker.postMessage(message), hold() {}, end: async () => worker.terminate() };
  },
  later: (work, milliseconds) => setTimeout(work, milliseconds),
};
