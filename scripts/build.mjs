// npm run build: the TypeScript, the addon and the WebAssembly module, into dist.
import { buildAll } from "./lib/steps.mjs";

await buildAll();
