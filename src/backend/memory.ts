import { OseenError } from "../errors.js";
import { rounded } from "../wording.js";

/** What a kernel that sizes its own grids reserves among other calls, as a share of its limit. */
export const RESERVED_SHARE = 1 / 4;

/**
 * Refuses work before anything is allocated for it. `subject` starts the message.
 *
 * @throws {OseenError} `TOO_LARGE`
 */
export function checkMemory(subject: string, bytes: number, limit: number, remedy: string): void {
  if (bytes <= limit) return;
  const fault = `${subject} needs ${rounded(bytes / 1e9, 3)} GB, but the limit is ${rounded(limit / 1e9, 3)} GB.`;
  throw new OseenError("TOO_LARGE", `${fault} ${remedy}, or raise memoryLimit with configure.`);
}
