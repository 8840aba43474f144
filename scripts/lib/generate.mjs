// What the scripts share that turn other people's data into source files.
import { execFileSync, execSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { announce, root } from "./shell.mjs";

/**
 * Puts a Python package, without its dependencies, into an ignored folder, and returns that.
 * @param {{ name: string, version: string }} wanted
 * @returns {string}
 */
export function unpackFromPyPI({ name, version }) {
  const target = join(root, ".cache", "data", `${name}-${version}`);
  if (!existsSync(target)) {
    announce(`installing ${name} ${version} into ${target}`);
    const pip = ["-m", "pip", "install", "--quiet", "--no-deps", "--no-compile", "--target", target];
    execFileSync("python3", [...pip, `${name}==${version}`], { stdio: "inherit" });
  }
  return target;
}

/**
 * Writes and formats a file.
 * @param {string} path from the project's root
 * @param {string} text
 */
export function writeSource(path, text) {
  writeFileSync(join(root, path), text);
  execSync(`npx biome format --write ${path}`, { cwd: root, stdio: "inherit" });
}
