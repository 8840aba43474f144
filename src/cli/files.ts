import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { partialPath } from "../disk/partial.js";
import { reasonFor } from "../disk/reasons.js";
import { OseenError } from "../errors.js";
import { blamed } from "../jobs/problem-file.js";
import { checkFileSize, LARGEST_FILE } from "../text/size.js";

/** Reads a file with `parse`, and puts its path before any complaint about it. */
export function parseFile<Value>(path: string, parse: (bytes: Uint8Array) => Value, remedy: string): Value {
  let bytes: Uint8Array;
  try {
    checkFileSize(statSync(path).size, LARGEST_FILE, "Check that it is the file you mean.");
    bytes = readFileSync(path);
  } catch (cause) {
    if (cause instanceof OseenError) throw blamed(path, cause);
    throw new OseenError("BAD_FILE", `Cannot read ${path}: ${reasonFor(cause)}. ${remedy}`, { cause });
  }
  try {
    return parse(bytes);
  } catch (cause) {
    throw blamed(path, cause);
  }
}

/** Proves that files can be written in `folder`, so that no solve is lost for want of it. Leaves nothing behind. */
export function checkOutputFolder(folder: string): void {
  try {
    const firstCreated = mkdirSync(folder, { recursive: true });
    rmdirSync(mkdtempSync(join(folder, ".oseen-")));
    if (firstCreated !== undefined) removeEmptyFolders(resolve(folder), resolve(firstCreated));
  } catch (cause) {
    const fault = `--out is "${folder}", which cannot be used as a folder: ${reasonFor(cause)}.`;
    throw new OseenError("INVALID_INPUT", `${fault} Choose a folder that you can write to.`, { cause });
  }
}

function removeEmptyFolders(deepest: string, outermost: string): void {
  try {
    for (let folder = deepest; folder.startsWith(outermost); folder = dirname(folder)) rmdirSync(folder);
  } catch {
    // Another run has begun to use the folder, so it stays.
  }
}

/** Writes a file whole or not at all, and returns its path. */
export function writeOutput(folder: string, name: string, text: string | Uint8Array, option = "--out"): string {
  const path = join(folder, name);
  const partial = partialPath(path);
  try {
    mkdirSync(folder, { recursive: true });
    try {
      writeFileSync(partial, text, { flush: true });
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (cause) {
    throw new Error(`Cannot write ${path}: ${reasonFor(cause)}. Choose another ${option}.`, { cause });
  }
  return path;
}
