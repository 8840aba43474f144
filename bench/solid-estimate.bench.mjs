// How the error estimate of the box compares with its error, on seeded random prisms and composites.
import { scatter } from "oseen";
import { powerErrors } from "./bodies.mjs";
import { randomSolid } from "./solids.mjs";
import { estimateColumns, printTable } from "./support.mjs";

const [COUNT, TOLERANCE] = [50, 3e-2];
/** A solve whose tolerance is this many times below the first one's estimate stands for the truth. */
const TIGHTER = 4;

/** @type {number[]} */
const ratios = [];
let [converged, seconds] = [0, 0];
for (let count = 0; count < COUNT; count++) {
  const problem = randomSolid(TOLERANCE);
  /** @type {any} */
  const got = await scatter(problem);
  const exact = await scatter({ ...problem, tolerance: got.errorEstimate[0] / TIGHTER });
  ratios.push(...powerErrors(got, exact).map((error) => error / got.errorEstimate[0]));
  converged += Number(got.converged);
  seconds += got.stats.seconds;
}
printTable("Error over estimate, random prisms and composites", [
  {
    Tolerance: TOLERANCE.toExponential(),
    Converged: `${converged} of ${COUNT}`,
    ...estimateColumns(ratios, seconds / COUNT),
  },
]);
