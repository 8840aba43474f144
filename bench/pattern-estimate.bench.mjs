// How the error estimates of diffract's cell and modal routes compare with the distance from a solve two orders higher.
import { diffract } from "oseen";
import { distances, randomPattern, randomUpright } from "./patterns.mjs";
import { estimateColumns, printTable } from "./support.mjs";

/** The route, the kind of pattern, how many, the tolerance, and what makes one. */
const TRIALS = /** @type {const} */ ([
  ["cell", "Ridge", 40, 1e-3, () => randomPattern("ridge")],
  ["cell", "Cylinder", 8, 1e-2, () => randomPattern("cylinder")],
  ["cell", "Hemisphere", 8, 1e-2, () => randomPattern("hemisphere")],
  ["cell", "Box", 8, 1e-2, () => randomPattern("box")],
  ["modal", "Dielectric ridges", 100, 1e-3, () => randomUpright("ridge", false)],
  ["modal", "Dielectric ridges", 100, 1e-5, () => randomUpright("ridge", false)],
  ["modal", "Metal ridges", 60, 1e-3, () => randomUpright("ridge", true)],
  ["modal", "Round dielectrics", 30, 1e-3, () => randomUpright("round", false)],
  ["modal", "Angular dielectrics", 16, 1e-3, () => randomUpright("angular", false)],
  ["modal", "Round metals", 10, 1e-2, () => randomUpright("round", true)],
  ["modal", "Angular metals", 6, 1e-2, () => randomUpright("angular", true)],
]);

const rows = [];
for (const [route, kind, count, tolerance, make] of TRIALS.filter(([own]) => own === (process.env.ROUTE ?? own))) {
  /** @type {number[]} */
  const ratios = [];
  let [converged, unjudged, seconds] = [0, 0, 0];
  for (let index = 0; index < count; index++) {
    const problem = make();
    const got = await diffract({ ...problem, tolerance, method: { route } });
    // A tighter tolerance alone may end at the same order.
    const method = { route, order: Math.min(got.stats.order + 2, 12) };
    const truth = await diffract({ ...problem, tolerance: tolerance / 100, method });
    // At the highest orders round-off may spoil the finer solve, which its own estimate then shows.
    const own = distances(got, truth).flatMap((error, i) => {
      const [estimate = 0, finer = 0] = [got.errorEstimate[i], truth.errorEstimate[i]];
      return finer < estimate ? error / estimate : [];
    });
    if (got.converged) ratios.push(...own);
    unjudged += got.converged ? got.wavelengths.length - own.length : 0;
    converged += Number(got.converged);
    seconds += got.stats.seconds;
  }
  rows.push({
    Route: route,
    Patterns: kind,
    Tolerance: tolerance.toExponential(),
    Converged: `${converged} of ${count}`,
    "No finer solve": unjudged,
    ...estimateColumns(ratios, seconds / count),
  });
}
printTable("Error over estimate, in powers and amplitudes, on random patterns", rows);
