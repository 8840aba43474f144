// One contestant of the optical benchmarks: reads { solver, problem, threads, warmUps }, and prints its last result.
// A further key, entry, is the path of another build of oseen.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { peakBytes } from "./memory.mjs";

const { solver = "scatter", problem, threads, warmUps = 0, entry } = JSON.parse(readFileSync(0, "utf8"));
const { [solver]: solve, backend } = await import(entry ? pathToFileURL(entry).href : "oseen");
// The peers load their libraries as they are imported, and oseen when it is first asked.
await backend();
const startBytes = peakBytes();
for (let count = 0; count < warmUps; count++) await solve(problem, { threads });
const { stats, ...spectrum } = await solve(problem, { threads });
console.log(JSON.stringify({ ...spectrum, ...stats, peakBytes: peakBytes(), startBytes }));
