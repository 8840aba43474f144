import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { reasonFor } from "../disk/reasons.js";
import { writeWhole } from "../disk/write.js";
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
export function checkOutputFolder(folder: string, subject = `--out is "${folder}", which`): void {
  try {
    const firstCreated = mkdirSync(folder, { recursive: true });
    rmdirSync(mkdtempSync(join(folder, ".oseen-")));
    if (firstCreated !== undefined) removeEmptyFolders(resolve(folder), resolve(firstCreated));
  } catch (cause) {
    const fault = `${subject} cannot be used as a folder: ${reasonFor(cause)}.`;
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

/** The one of `paths` that leads to the same file as `target`, if that exists. */
export function sameFileAmong(paths: string[], target: string): string | undefined {
  const real = (path: string): string | undefined => {
    try {
      return realpathSync.native(path);
    } catch {
      return undefined;
    }
  };
  const file = real(target);
  return file && paths.find((path) => real(path) === file);
}

/** Writes a file of `--out`, and returns its path. */
export async function writeOutput(folder: string, name: string, content: string | Uint8Array): Promise<string> {
  const path = join(folder, name);
  await writeWhole(path, content, "Choose another --out.");
  return path;
}
