// The steps of a release, which .github/workflows/release.yml runs on its machines. Each can be run by hand.
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { manifest, requireComplete } from "./lib/contents.mjs";
import { buildAddon, buildWasm } from "./lib/kernels.mjs";
import { announce, fail, root, run } from "./lib/shell.mjs";
import { buildDerived, buildTypeScript, installPackages } from "./lib/steps.mjs";
import { tryTarball } from "./lib/trial.mjs";

const USAGE = `usage: node scripts/release.mjs STEP
  addon [--glibc 2.28]            builds this machine's addon, which must need no later glibc
  wasm                            builds the WebAssembly module
  pack [--tag v1.2.3] PLATFORM... packs these addons of dist/native, such as linux-x64, into out/release
  try                             installs that tarball and solves the silver sphere on both backends`;

const folder = join(root, "out", "release");
const tarball = join(folder, `${manifest.name}-${manifest.version}.tgz`);
/** @type {(a: string, b: string) => number} */
const byVersion = (a, b) => a.localeCompare(b, "en", { numeric: true });

/** @param {string} oldest the version of glibc on which the addon must load */
function requireGlibc(oldest) {
  const addon = readFileSync(join(root, "dist", "native", `oseen.${process.platform}-${process.arch}.node`), "latin1");
  const needed = [...addon.matchAll(/GLIBC_(\d[\d.]*)/g)].map(([, version = ""]) => version).sort(byVersion);
  const latest = needed.at(-1) ?? fail("the addon is not linked with glibc. Leave out --glibc.");
  if (byVersion(latest, oldest) > 0) fail(`the addon needs glibc ${latest}. Build it on a system with ${oldest}.`);
  announce(`the addon needs glibc ${latest}`);
}

/**
 * @param {string[]} platforms
 * @param {string | undefined} tag
 */
async function pack(platforms, tag) {
  if (platforms.length === 0) fail(USAGE);
  if (tag && tag !== `v${manifest.version}`) {
    fail(`the tag is ${tag}, but package.json has version ${manifest.version}. Tag the commit v${manifest.version}.`);
  }
  installPackages();
  buildTypeScript();
  await buildDerived();
  requireComplete(platforms);
  const isWanted = (/** @type {string} */ name) => platforms.some((one) => name.startsWith(`oseen.${one}.node`));
  const strays = readdirSync(join(root, "dist", "native")).filter((name) => !isWanted(name));
  if (strays.length > 0) fail(`dist/native also holds ${strays.join(", ")}. Remove these, or name their platforms.`);
  mkdirSync(folder, { recursive: true });
  // prepare would replace one of the gathered addons by a build of this machine.
  run("npm", ["pack", "--ignore-scripts", "--loglevel=warn", "--pack-destination", "out/release"]);
}

function readArguments() {
  try {
    return parseArgs({ allowPositionals: true, options: { glibc: { type: "string" }, tag: { type: "string" } } });
  } catch {
    return fail(USAGE);
  }
}

const { values, positionals } = readArguments();
const [step, ...platforms] = positionals;
if (step === "addon") {
  await buildAddon();
  if (values.glibc) requireGlibc(values.glibc);
} else if (step === "wasm") await buildWasm();
else if (step === "pack") await pack(platforms, values.tag);
else if (step === "try") tryTarball(tarball);
else fail(USAGE);
