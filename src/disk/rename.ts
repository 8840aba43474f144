import { rename } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { codeOf } from "./reasons.js";

/** What Windows reports while a virus scanner, the indexer or a reader has either file open. */
const HELD_OPEN = ["EPERM", "EACCES", "EBUSY"];
/** Between tries, in ms: five seconds in all. */
const PAUSES = [10, 20, 40, 80, 150, 200, 500, 1000, 1000, 2000];

/** What `renamePatiently` needs of the system. */
interface System {
  platform: string;
  rename(from: string, to: string): Promise<void>;
  sleep(milliseconds: number): Promise<unknown>;
}

/** Renames a file over another. On Windows that fails while either is open, so it is tried again for a while. */
export async function renamePatiently(
  from: string,
  to: string,
  system: System = { platform: process.platform, rename, sleep },
): Promise<void> {
  for (const pause of system.platform === "win32" ? PAUSES : []) {
    try {
      return await system.rename(from, to);
    } catch (error) {
      if (!HELD_OPEN.includes(codeOf(error))) throw error;
      await system.sleep(pause);
    }
  }
  return system.rename(from, to);
}
