// One sweep into a folder, and its rerun. The process that solves is watched from outside, which needs Linux.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { sweep } from "oseen";
import { peakBytes } from "./memory.mjs";

/** @type {{ problem: import("oseen").SweepProblem, out: string }} */
const { problem, out } = JSON.parse(readFileSync(0, "utf8"));

let solverBytes = Number.NaN;
/** @param {import("oseen").SweepProgress} progress */
function onProgress({ done, total }) {
  if (done < total || process.platform !== "linux") return;
  solverBytes = peakBytes(Number(readFileSync(`/proc/self/task/${process.pid}/children`, "utf8")));
}

const first = await sweep(problem, { out, collect: false, onProgress });
const bytes = peakBytes();
const again = await sweep(problem, { out, collect: false });
if (first.counts.failed > 0 || again.counts.attempted > 0) throw new Error(JSON.stringify([first, again]));
const mergedBytes = statSync(join(out, "sweep.json")).size;
const seconds = first.stats.seconds;
console.log(JSON.stringify({ seconds, rerunSeconds: again.stats.seconds, bytes, solverBytes, mergedBytes }));
