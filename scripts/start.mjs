// npm start: the spectrum of a silver sphere, on the addon alone.
import { run } from "./lib/shell.mjs";
import { buildAddon, buildTypeScript, installPackages } from "./lib/steps.mjs";

installPackages();
buildTypeScript();
await buildAddon();
run(process.execPath, ["dist/cli/main.js", "run", "examples/silver-sphere.json", "--out", "out/silver-sphere"]);
