// Run with --expose-gc. Prints the bytes that a thousand solves carried, and how much the process grew by them.
import { serialize } from "node:v8";
import { diffract, mie, periodicGreen, solveSparse } from "oseen";

const wavelengths = { from: 400, to: 900, count: 50 };
const rowStart = Uint32Array.from({ length: 30_001 }, (_, i) => i);
const values = new Float64Array(30_000).fill(2);
const matrix = { rowStart, columns: rowStart.slice(0, -1), values };

const solvers = [
  (size) => mie({ particles: [{ shape: "sphere", radius: size, material: "Au" }], wavelengths }),
  (size) => diffract({ layers: [{ thickness: size, material: "TiO2" }], below: "Si", wavelengths }),
  async (size) =>
    (await periodicGreen({ lattice: { kind: "point-chain", period: 1 }, k: size / 10 })).evaluate([0, 1, 1]),
  // This one carries much at little cost.
  () => solveSparse({ matrix, rhs: values, method: "jacobi" }),
];

const solve = (i) => solvers[i % solvers.length](20 + i / 50);

async function usageAfter(count) {
  let [carried, resident] = [0, Infinity];
  for (let i = 0; i < count; i++) {
    carried += serialize(await solve(i)).length;
    // The size of a process rises and falls with its collections, so the least near the end is what counts.
    if (i >= count - 200) resident = Math.min(resident, process.memoryUsage.rss());
    // Failures must leave nothing behind either.
    if (i % 50 === 0)
      await mie({ particles: [{ shape: "sphere", radius: 1e12, material: 2 }], wavelengths }).catch(String);
  }
  globalThis.gc();
  await new Promise((resume) => setTimeout(resume));
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return { carried, heap: heapUsed + external, resident };
}

// The first solves compile code and size the heaps.
const [before, after] = [await usageAfter(400), await usageAfter(1000)];
const [heap, resident] = [after.heap - before.heap, after.resident - before.resident];
console.log(JSON.stringify({ carried: after.carried, heap, resident }));
