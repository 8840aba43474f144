import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { messageOf, OseenError } from "../errors.js";
import { blamed } from "../jobs/problem-file.js";

const REASONS: Record<string, string> = {
  ENOENT: "it does not exist",
  EISDIR: "it is a folder",
  EEXIST: "it is a file",
  ENOTDIR: "part of that path is a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
};

function reasonFor(error: unknown): string {
  return REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
}

/** Reads a file with `parse`, and puts its path before any complaint about it. */
export function parseFile<Value>(path: string, parse: (bytes: Uint8Array) => Value, remedy: string): Value {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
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
  const partial = `${path}.${process.pid}.partial`;
  try {
    mkdirSync(folder, { recursive: true });
    try {
      writeFileSync(partial, text);
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (cause) {
    throw new Error(`Cannot write ${path}: ${reasonFor(cause)}. Choose another ${option}.`, { cause });
  }
  return path;
}
