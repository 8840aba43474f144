import { serveKernels } from "./worker.js";

const receive = serveKernels((message, transfer) => postMessage(message, { transfer }));
addEventListener("message", ({ data }) => receive(data));
