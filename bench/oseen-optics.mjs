// One contestant of the optical benchmarks: reads { solver, problem, threads, warmUps }, and prints its last result.
import { readFileSync } from "node:fs";
import { diffract, scatter, transient } from "oseen";
import { peakBytes } from "./memory.mjs";

const { solver = "scatter", problem, threads, warmUps = 0 } = JSON.parse(readFileSync(0, "utf8"));
/** @type {Record<string, Function>} */
const solvers = { diffract, scatter, transient };
const solve = /** @type {Function} */ (solvers[solver]);
const startBytes = peakBytes();
for (let count = 0; count < warmUps; count++) await solve(problem, { threads });
const { stats, ...spectrum } = await solve(problem, { threads });
console.log(JSON.stringify({ ...spectrum, ...stats, peakBytes: peakBytes(), startBytes }));
