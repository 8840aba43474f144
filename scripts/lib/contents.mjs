// What a package must hold.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checksum } from "./kernel-cache.mjs";
import { PARTS } from "./kernels.mjs";
import { fail, root } from "./shell.mjs";

export const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/**
 * @param {string | object} targets a part of package.json
 * @returns {string[]} the paths in it. Of a pattern, the folder
 */
function pathsIn(targets) {
  return typeof targets === "string" ? [targets.replace(/\*.*/, "")] : Object.values(targets).flatMap(pathsIn);
}

/**
 * Ends this script unless dist has every file that package.json names, the licences, and a sound addon for each platform.
 * @param {string[]} [platforms] such as "linux-x64"
 */
export function requireComplete(platforms = []) {
  const addons = platforms.map((platform) => `./dist/native/oseen.${platform}.node`);
  const named = pathsIn([
    manifest.bin,
    manifest.exports,
    manifest.imports,
    PARTS.flatMap((part) => [`./dist/wasm/${part}.js`, `./dist/wasm/${part}_bg.wasm`]),
    "./dist/wasm/licences.txt",
  ]);
  const native = addons.flatMap((path) => [path, `${path}.sha256`, `${path}.licences.txt`]);
  const missing = [...named, ...native].filter((path) => !existsSync(join(root, path)));
  if (missing.length > 0) fail(`the package would lack ${missing.join(", ")}. Build these first.`);
  for (const path of addons) {
    if (checksum(readFileSync(join(root, path))) !== readFileSync(join(root, `${path}.sha256`), "utf8")) {
      fail(`${path} does not match its checksum. Build it again.`);
    }
  }
}
