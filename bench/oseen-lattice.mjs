// oseen's side of green.bench.mjs. The time covers the plan, its table if any, and one batch.
import { readFileSync } from "node:fs";
import { periodicGreen } from "oseen";
import { latticePoints } from "./lattice-points.mjs";
import { peakBytes } from "./memory.mjs";

const { problem, count, box, reported } = JSON.parse(readFileSync(0, "utf8"));
const points = latticePoints(count, box);
const controls = { threads: 1 };
(await periodicGreen(problem, controls)).evaluate(points.subarray(0, 30_000));

const start = process.cpuUsage();
const { value } = (await periodicGreen(problem, controls)).evaluate(points);
const { user, system } = process.cpuUsage(start);
const peak = peakBytes();
console.log(
  JSON.stringify({ value: [...value.subarray(0, 2 * reported)], seconds: (user + system) / 1e6, peakBytes: peak }),
);
