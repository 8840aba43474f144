// npm run test:system: the package as users install it.
import { runPackage } from "./lib/shell.mjs";
import { buildAll } from "./lib/steps.mjs";

await buildAll();
runPackage("vitest/vitest.mjs", ["run", "--project", "system"]);
