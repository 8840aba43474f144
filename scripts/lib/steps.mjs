import { chmodSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { buildAddon, buildWasm, requireRust } from "./kernels.mjs";
import { announce, root, run, runPackage } from "./shell.mjs";
import { buildWeb } from "./web.mjs";

export { buildAddon };

/**
 * @param {string} path
 * @returns {number} when it last changed, or 0 if it is missing
 */
function changed(path) {
  return statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

export function installPackages() {
  if (changed("node_modules/.package-lock.json") >= changed("package-lock.json")) return;
  announce("installing npm packages");
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]);
}

/** Compiles src to dist, which is the strict type check too. */
export function buildTypeScript() {
  const dist = join(root, "dist");
  for (const name of existsSync(dist) ? readdirSync(dist) : []) {
    if (name !== "native" && name !== "wasm") rmSync(join(dist, name), { recursive: true });
  }
  runPackage("typescript/bin/tsc", []);
  chmodSync(join(dist, "cli", "main.js"), 0o755);
}

/** What is made from the compiled TypeScript and the WebAssembly module. */
export async function buildDerived() {
  await buildWeb();
  run(process.execPath, ["scripts/generate-schemas.mjs"]);
}

export async function buildAll() {
  requireRust();
  installPackages();
  buildTypeScript();
  // Together, because the module's link-time optimisation is long and uses one core.
  await Promise.all([buildWasm(), buildAddon()]);
  await buildDerived();
}
