import { readFileSync } from "node:fs";

/**
 * The most memory that this program has held. On Linux, `maxRSS` starts at the size of the process that started it.
 * @returns {number}
 */
export function peakBytes() {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  return 1024 * Number(readFileSync("/proc/self/status", "utf8").match(/VmHWM:\s*(\d+)/)?.[1]);
}
