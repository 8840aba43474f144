// npm run test:system: the package as users install it.
import { installChromium } from "./lib/chromium.mjs";
import { runPackage } from "./lib/shell.mjs";
import { buildAll } from "./lib/steps.mjs";

await buildAll();
installChromium();
runPackage("vitest/vitest.mjs", ["run", "--project", "system"]);
