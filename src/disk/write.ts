import { mkdir, open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { partialPath } from "./partial.js";
import { codeOf, reasonFor } from "./reasons.js";

/** Small pieces are gathered up to so many characters for one system call. */
const BATCH = 2 ** 16;

async function fill(path: string, pieces: Iterable<string> | AsyncIterable<string>): Promise<void> {
  const file = await open(path, "wx");
  try {
    let batch = "";
    for await (const piece of pieces) {
      batch += piece;
      if (batch.length < BATCH) continue;
      await file.writeFile(batch);
      batch = "";
    }
    await file.writeFile(batch);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes a rename outlast a power cut. Windows and some network disks cannot, and the file is whole all the same. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}

/** Writes a file whole or not at all, and waits until it is on the disk. `remedy` ends the message of a failure. */
export async function writeWhole(path: string, text: string | AsyncIterable<string>, remedy: string): Promise<void> {
  const partial = partialPath(path);
  try {
    await mkdir(dirname(path), { recursive: true });
    await fill(partial, typeof text === "string" ? [text] : text);
    await rename(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    const isOfSystem = cause instanceof Error && "syscall" in cause;
    if (!isOfSystem) throw cause;
    const error = new Error(`Cannot write ${path}: ${reasonFor(cause)}. ${remedy}`, { cause });
    throw Object.assign(error, { code: codeOf(cause) });
  }
  await syncFolder(dirname(path));
}
