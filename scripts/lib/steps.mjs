import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { announce, root, run, runAlongside, runPackage } from "./shell.mjs";
import { TARGET, wasmToolchain } from "./wasm-toolchain.mjs";
import { buildWeb } from "./web.mjs";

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
  run("npm", ["ci", "--include=dev", "--no-audit", "--no-fund"]);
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

/** The library's name and the link flags that napi-rs would set from a build script. */
const PLATFORMS = {
  darwin: { library: "liboseen_node.dylib", flags: ["-Clink-arg=-Wl,-undefined,dynamic_lookup"] },
  win32: { library: "oseen_node.dll", flags: [] },
  // Keeps the library mapped, since its threads may outlive the worker that loaded it.
  other: { library: "liboseen_node.so", flags: ["-Clink-arg=-Wl,-z,nodelete"] },
};

/** Options that every build shares. The fixed folder is where the steps look for what cargo made. */
const CARGO = ["--locked", "--target-dir", "target"];

export async function buildAddon() {
  const { library, flags } =
    PLATFORMS[process.platform === "darwin" || process.platform === "win32" ? process.platform : "other"];
  const built = join("target", "release", library);
  if (!changed(built)) announce("compiling the addon, which takes a few minutes the first time");
  await runAlongside("cargo", ["rustc", ...CARGO, "--release", "-p", "oseen-node", "--", ...flags]);
  const bytes = readFileSync(join(root, built));
  const addon = join(root, "dist", "native", `oseen.${process.platform}-${process.arch}.node`);
  mkdirSync(join(root, "dist", "native"), { recursive: true });
  // Renamed into place: writing over a library crashes any process that has it loaded.
  writeFileSync(`${addon}.new`, bytes);
  renameSync(`${addon}.new`, addon);
  writeFileSync(`${addon}.sha256`, createHash("sha256").update(bytes).digest("hex"));
}

export async function buildWasm() {
  const { cargo, env, flags } = wasmToolchain();
  // A folder of its own, since this may be another compiler than the addon's.
  const build = [
    "build",
    "--locked",
    "--target-dir",
    "target/wasm",
    "--release",
    "--target",
    TARGET,
    "-p",
    "oseen-wasm",
  ];
  const rustFlags = [...flags, "-Ctarget-feature=+simd128"].join("\x1f");
  const settings = { CARGO_ENCODED_RUSTFLAGS: rustFlags, CARGO_PROFILE_RELEASE_LTO: "true" };
  await runAlongside(cargo, build, { ...process.env, ...env, ...settings });
  const module = `target/wasm/${TARGET}/release/oseen_wasm.wasm`;
  if (Math.min(changed("dist/wasm/oseen_bg.wasm"), changed("dist/wasm/oseen.js")) >= changed(module)) return;
  await runAlongside("cargo", ["run", ...CARGO, "-p", "oseen-bindgen", "--", module, "dist/wasm"]);
}

export async function buildAll() {
  installPackages();
  buildTypeScript();
  // Together, because the module's link-time optimisation is long and uses one core.
  await Promise.all([buildWasm(), buildAddon()]);
  await buildWeb();
}
