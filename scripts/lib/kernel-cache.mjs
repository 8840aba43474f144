// Built kernels, kept outside the project and found by the content of everything that went into them.
// An install from a git URL builds in a new folder each time, where cargo would start from nothing.
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { announce, cacheFolder } from "./shell.mjs";

/** An addon takes 15 MB and a WebAssembly module 6 MB. */
export const MOST_ENTRIES = 8;
const SOURCES = ["Cargo.toml", "Cargo.lock", "crates", "scripts/bindgen"];
/** The variables by which cargo, the compiler or the linker can be made to give other code. */
const VARIABLES = /^(RUSTC|RUSTFLAGS$|CARGO_(BUILD|ENCODED|INCREMENTAL|PROFILE|TARGET)|MACOSX_DEPLOYMENT|SDKROOT$)/;

/** @typedef {Record<string, Buffer>} Files by name */

/**
 * @param {string} project
 * @param {string} path
 * @returns {string[]} the files at or below it, in a fixed order
 */
function filesAt(project, path) {
  if (!statSync(join(project, path)).isDirectory()) return [path];
  return readdirSync(join(project, path))
    .sort()
    .flatMap((name) => filesAt(project, `${path}/${name}`));
}

/**
 * @param {string} project
 * @returns {string[]} the text of each configuration file that cargo reads there
 */
function cargoSettings(project) {
  const folders = [process.env.CARGO_HOME ?? join(homedir(), ".cargo"), join(project, ".cargo")];
  for (let folder = project; folder !== dirname(folder); folder = dirname(folder)) {
    folders.push(join(dirname(folder), ".cargo"));
  }
  const files = [...new Set(folders)].flatMap((folder) => [join(folder, "config"), join(folder, "config.toml")]);
  return files.filter((file) => existsSync(file)).map((file) => readFileSync(file, "utf8"));
}

/** @param {string | Buffer} content */
export const checksum = (content) => createHash("sha256").update(content).digest("hex");

/**
 * @param {string} project
 * @param {unknown} recipe
 * @returns {string}
 */
function keyOf(project, recipe) {
  const sources = SOURCES.flatMap((path) => filesAt(project, path));
  const variables = Object.entries(process.env).filter(([name]) => VARIABLES.test(name));
  const contents = sources.map((path) => [path, checksum(readFileSync(join(project, path)))]);
  return checksum(JSON.stringify([recipe, contents, variables.sort(), cargoSettings(project)]));
}

/**
 * @param {string} entry
 * @returns {Files | undefined} nothing if the entry is missing or damaged
 */
function recall(entry) {
  try {
    /** @type {[string, string][]} */
    const checksums = JSON.parse(readFileSync(join(entry, "checksums.json"), "utf8"));
    const files = Object.fromEntries(checksums.map(([name]) => [name, readFileSync(join(entry, name))]));
    if (checksums.some(([name, expected]) => checksum(files[name] ?? "") !== expected)) return undefined;
    utimesSync(entry, new Date(), new Date());
    return files;
  } catch {
    return undefined;
  }
}

/**
 * Stores an entry, and removes those that have gone unused for longest.
 * @param {string} entry
 * @param {Files} files
 */
function remember(entry, files) {
  const folder = dirname(entry);
  mkdirSync(folder, { recursive: true });
  // Renamed into place, so that a build in another clone never sees half of it.
  const draft = mkdtempSync(join(folder, "draft-"));
  const checksums = Object.entries(files).map(([name, bytes]) => [name, checksum(bytes)]);
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(draft, name), bytes);
  writeFileSync(join(draft, "checksums.json"), JSON.stringify(checksums));
  rmSync(entry, { recursive: true, force: true });
  renameSync(draft, entry);
  const entries = readdirSync(folder).map((name) => join(folder, name));
  entries.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  for (const old of entries.slice(MOST_ENTRIES)) rmSync(old, { recursive: true, force: true });
}

/**
 * What `build` gives, from the cache if the same sources have been built in the same way before.
 * @param {string} project its root
 * @param {unknown} recipe plain data: the compiler's version, its arguments and whatever else shapes the outcome
 * @param {() => Promise<Files>} build
 * @returns {Promise<Files>}
 */
export async function cached(project, recipe, build) {
  const key = keyOf(project, recipe);
  const entry = join(cacheFolder(), "kernels", key);
  const known = recall(entry);
  if (known) return known;
  const files = await build();
  try {
    // A source that was edited meanwhile may or may not be in these files.
    if (keyOf(project, recipe) === key) remember(entry, files);
  } catch (error) {
    announce(`the kernels are built, but could not be kept for next time (${error}).`);
  }
  return files;
}
