import { spawn, spawnSync } from "node:child_process";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** What all clones of one user share. */
export const cacheFolder = () => join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "oseen");

/** @typedef {import("node:child_process").SpawnSyncOptions} Options */

/** @param {string} message */
export function announce(message) {
  console.error(`oseen: ${message}`);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  announce(message);
  process.exit(1);
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {Options} options
 */
function spawnAndWait(command, args, options) {
  // On Windows npm is a batch file, which only a shell can start.
  return spawnSync(command, args, { cwd: root, shell: command === "npm" && process.platform === "win32", ...options });
}

/**
 * @param {string} command
 * @param {string[]} args
 * @param {{ status?: number | null, error?: Error }} outcome
 */
function requireSuccess(command, args, { status, error }) {
  if (error) fail(`${command} could not be started (${error.message}). Install it, and put it on the PATH.`);
  if (status !== 0) fail(`failed: ${command} ${args.join(" ")}`);
}

/**
 * Runs a program in the project's root, and ends this script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 */
export function run(command, args, options = {}) {
  requireSuccess(command, args, spawnAndWait(command, args, { stdio: "inherit", ...options }));
}

/**
 * Like `run`, but this script goes on meanwhile. If the script ends first, the program is stopped.
 * @param {string} command
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Promise<void>}
 */
export async function runAlongside(command, args, env = process.env) {
  const child = spawn(command, args, { cwd: root, stdio: "inherit", env });
  process.once("exit", () => child.kill());
  const outcome = await new Promise((resolve) => {
    child.once("error", (error) => resolve({ error })).once("close", (status) => resolve({ status }));
  });
  requireSuccess(command, args, outcome);
}

/**
 * What a program prints, or undefined if it is missing or fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options} [options]
 * @returns {string | undefined}
 */
export function ask(command, args, options = {}) {
  const { status, stdout } = spawnAndWait(command, args, options);
  return status === 0 ? stdout.toString().trim() : undefined;
}

/**
 * Runs the command of an installed npm package.
 * @param {string} path within node_modules
 * @param {string[]} args
 */
export function runPackage(path, args) {
  run(process.execPath, [`node_modules/${path}`, ...args]);
}

/**
 * Installs those Debian packages that are missing.
 * @param {string[]} packages
 * @param {string} purpose
 */
export function installDebian(packages, purpose) {
  const missing = packages.filter((name) => !ask("dpkg-query", ["--status", name])?.includes("ok installed"));
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || ask("apt-get", ["--version"]) === undefined) {
    fail(`${purpose} needs Debian's ${missing.join(", ")}. Install with apt-get as root, then run this again.`);
  }
  announce(`installing ${missing.join(", ")} for ${purpose}`);
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  run("apt-get", ["update", "-qq"], { env });
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", ...missing], { env });
}
