// How the error estimate of diffract's cell route compares with the distance from a solve two orders higher.
import { diffract } from "oseen";
import { distances, randomPattern } from "./patterns.mjs";
import { estimateColumns, printTable } from "./support.mjs";

/** The shape, how many patterns, and the tolerance. */
const TRIALS = /** @type {const} */ ([
  ["ridge", 40, 1e-3],
  ["cylinder", 8, 1e-2],
  ["hemisphere", 8, 1e-2],
  ["box", 8, 1e-2],
]);

const rows = [];
for (const [shape, count, tolerance] of TRIALS) {
  /** @type {number[]} */
  const ratios = [];
  let [converged, seconds] = [0, 0];
  for (let index = 0; index < count; index++) {
    const problem = randomPattern(shape);
    const got = await diffract({ ...problem, tolerance });
    // A tighter tolerance alone may end at the same order.
    const method = { order: got.stats.order + 2 };
    const truth = await diffract({ ...problem, tolerance: tolerance / 100, method });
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
