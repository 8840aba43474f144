/** A file is written under a name that says which process writes it, so that what a killed one left can be told. */
import { createHash, randomBytes } from "node:crypto";
import { readlinkSync } from "node:fs";
import { readdir, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { codeOf } from "./reasons.js";

const PARTIAL = /\.oseen-([0-9a-f]{8})-(\d+)-[0-9a-f]{8}\.partial$/;
/** Whether a process of another machine lives cannot be asked. After a day its file is taken to be abandoned. */
const ABANDONED_MILLISECONDS = 24 * 3600e3;

/** Containers may share a host's name and still number their processes apart. */
function processNamespace(): string {
  try {
    return readlinkSync("/proc/self/ns/pid");
  } catch {
    return "";
  }
}

const machine = createHash("sha256").update(`${hostname()} ${processNamespace()}`).digest("hex").slice(0, 8);

export const partialPath = (path: string): string =>
  `${path}.oseen-${machine}-${process.pid}-${randomBytes(4).toString("hex")}.partial`;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** Deletes the partial files in `folder` whose writers have died, and nothing else. */
export async function removeLeftovers(folder: string): Promise<void> {
  for (const name of await readdir(folder).catch(() => [])) {
    const [, owner, pid] = PARTIAL.exec(name) ?? [];
    if (owner === undefined) continue;
    const path = join(folder, name);
    try {
      const isDead = owner === machine && !isRunning(Number(pid));
      if (isDead || Date.now() - (await stat(path)).mtimeMs > ABANDONED_MILLISECONDS) await rm(path);
    } catch {
      // Its writer has finished, another run has deleted it, or it is another user's.
    }
  }
}
