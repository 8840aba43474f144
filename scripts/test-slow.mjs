// npm run test:slow: the long runs that npm test leaves out, most of them checks of accuracy.
import { runPackage } from "./lib/shell.mjs";
import { buildAll } from "./lib/steps.mjs";

await buildAll();
runPackage("vitest/vitest.mjs", ["run", "--project", "native", "--project", "wasm", "--tags-filter=slow"]);
runPackage("vitest/vitest.mjs", ["run", "--project", "*-long"]);
