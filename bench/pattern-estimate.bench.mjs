// How the error estimate of diffract's cell route compares with the distance from a much tighter solve.
import { diffract } from "oseen";
import { distances, randomPattern } from "./patterns.mjs";
import { estimateColumns, printTable } from "./support.mjs";

/** The shape, how many patterns, the tolerance, and that of the solve which stands for the truth. */
const TRIALS = /** @type {const} */ ([
  ["ridge", 40, 1e-3, 1e-5],
  ["cylinder", 8, 1e-2, 5e-4],
  ["hemisphere", 8, 1e-2, 5e-4],
  ["box", 8, 1e-2, 5e-4],
]);

const rows = [];
for (const [shape, count, tolerance, tighter] of TRIALS) {
  /** @type {number[]} */
  const ratios = [];
  let [converged, seconds] = [0, 0];
  for (let index = 0; index < count; index++) {
    const problem = randomPattern(shape);
    const [got, truth] = [
      await diffract({ ...problem, tolerance }),
      await diffract({ ...problem, tolerance: tighter }),
    ];
    if (got.converged) ratios.push(...distances(got, truth).map((error, i) => error / (got.errorEstimate[i] ?? 0)));
    converged += Number(got.converged);
    seconds += got.stats.seconds;
  }
  rows.push({
    Shape: shape,
    Tolerance: tolerance.toExponential(),
    Converged: `${converged} of ${count}`,
    ...estimateColumns(ratios, seconds / count),
  });
}
printTable("Error over estimate, random patterns, 2 wavelengths each", rows);
