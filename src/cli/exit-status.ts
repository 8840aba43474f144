import { type ErrorCode, OseenError } from "../errors.js";

export const ExitStatus = {
  done: 0,
  failed: 1,
  badInput: 2,
  toleranceMissed: 3,
  /** 128 + SIGINT, as shells report it. */
  interrupted: 130,
  /** 128 + SIGTERM. */
  terminated: 143,
} as const;

/** The errors that come before any work, and that only a change to the input cures. */
const BAD_INPUT: ErrorCode[] = ["INVALID_INPUT", "MATERIAL_RANGE", "BAD_FILE", "TOO_LARGE", "WOOD_ANOMALY"];

export function statusFor(error: unknown): number {
  return error instanceof OseenError && BAD_INPUT.includes(error.code) ? ExitStatus.badInput : ExitStatus.failed;
}
