import { readFileSync } from "node:fs";

/**
 * The most memory that this program has held. On Linux, `maxRSS` starts at the size of the process that started it.
 * @param {number | "self"} [pid] another process, on Linux
 * @returns {number}
 */
export function peakBytes(pid = "self") {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(readFileSync(`/proc/${pid}/status`, "utf8").match(/VmHWM:\s*(\d+)/)?.[1]);
}
