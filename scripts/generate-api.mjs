// npm run docs: writes the API reference, docs/api.md and docs/api, from the source.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, runPackage } from "./lib/shell.mjs";
import { installPackages } from "./lib/steps.mjs";

installPackages();
// The schemas are read from dist. Compiling over it leaves the rest of a build in place.
runPackage("typescript/bin/tsc", []);
const { apiPages } = await import("./api/pages.mjs");
const pages = await apiPages();
rmSync(join(root, "docs", "api"), { recursive: true, force: true });
mkdirSync(join(root, "docs", "api"));
for (const [path, text] of Object.entries(pages)) writeFileSync(join(root, "docs", path), text);
