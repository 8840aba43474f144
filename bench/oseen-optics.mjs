// One contestant of the optical benchmarks: reads { solver, problem, threads, warmUps }, and prints its last result.
import { readFileSync } from "node:fs";
import { diffract, scatter } from "oseen";

const { solver, problem, threads, warmUps } = JSON.parse(readFileSync(0, "utf8"));
const solve = solver === "diffract" ? diffract : scatter;
for (let count = 0; count < warmUps; count++) await solve(problem, { threads });
const { stats, ...spectrum } = await solve(problem, { threads });
console.log(JSON.stringify({ ...spectrum, ...stats, peakBytes: process.resourceUsage().maxRSS * 1024 }));
