import { mkdir, open, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { partialPath } from "./partial.js";
import { codeOf, reasonFor } from "./reasons.js";
import { renamePatiently } from "./rename.js";

/** Small pieces are gathered up to so many characters for one system call. */
const BATCH = 2 ** 16;

type Content = string | Uint8Array | AsyncIterable<string>;

async function* batched(pieces: AsyncIterable<string>): AsyncGenerator<string> {
  let batch = "";
  for await (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH) continue;
    yield batch;
    batch = "";
  }
  yield batch;
}

async function fill(path: string, content: Content): Promise<void> {
  const file = await open(path, "wx");
  try {
    const isWhole = typeof content === "string" || content instanceof Uint8Array;
    for await (const part of isWhole ? [content] : batched(content)) await file.writeFile(part);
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
export async function writeWhole(path: string, content: Content, remedy: string): Promise<void> {
  const partial = partialPath(path);
  try {
    await mkdir(dirname(path), { recursive: true });
    await fill(partial, content);
    await renamePatiently(partial, path);
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    const isOfSystem = cause instanceof Error && "syscall" in cause;
    if (!isOfSystem) throw cause;
    const error = new Error(`Cannot write ${path}: ${reasonFor(cause)}. ${remedy}`, { cause });
    throw Object.assign(error, { code: codeOf(cause) });
  }
  await syncFolder(dirname(path));
}
