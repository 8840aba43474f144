import { parentPort } from "node:worker_threads";
import { serveKernels } from "./worker.js";

parentPort?.on(
  "message",
  serveKernels((message, transfer) => parentPort?.postMessage(message, transfer)),
);
