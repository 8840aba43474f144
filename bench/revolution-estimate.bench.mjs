// How the error estimate of the route for bodies of revolution compares with its error, on seeded random bodies and substrates.
import { scatter } from "oseen";
import { powerErrors, randomBody } from "./bodies.mjs";
import { estimateColumns, printTable } from "./support.mjs";

const BODIES_PER_TOLERANCE = 100;
/** A solve two orders higher stands for the truth. Its sweep, azimuthal cut and integrals are this many times tighter. */
const TIGHTER = 30;

const rows = [];
for (const tolerance of [1e-2, 1e-3]) {
  /** @type {number[]} */
  const ratios = [];
  let [converged, seconds] = [0, 0];
  for (let count = 0; count < BODIES_PER_TOLERANCE; count++) {
    const problem = randomBody(tolerance);
    /** @type {any} */
    const got = await scatter(problem);
    const method = { route: "revolution", order: got.stats.order + 2 };
    const exact = await scatter({ ...problem, tolerance: tolerance / TIGHTER, method });
    ratios.push(...powerErrors(got, exact).map((error, i) => error / got.errorEstimate[i]));
    converged += Number(got.converged);
    seconds += got.stats.seconds;
  }
  rows.push({
    Tolerance: tolerance.toExponential(),
    Converged: `${converged} of ${BODIES_PER_TOLERANCE}`,
    ...estimateColumns(ratios, seconds / BODIES_PER_TOLERANCE),
  });
}
printTable("Error over estimate, random bodies of revolution, 3 wavelengths each", rows);
