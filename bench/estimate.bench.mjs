// How the error estimate of scatter compares with its true error, on seeded random spheres with up to two coatings.
import { mie, scatter } from "oseen";
import { logUniform, pick } from "./random.mjs";
import { errors } from "./spectra.mjs";
import { estimateColumns, printTable } from "./support.mjs";

const SPHERES_PER_TOLERANCE = 50;

/** @returns {import("oseen").Material} */
function material() {
  /** @type {import("oseen").Material[]} */
  const constants = [
    logUniform(1.05, 3.5),
    { n: logUniform(1.1, 4), k: logUniform(1e-3, 1) },
    { eps: [-logUniform(0.7, 30), logUniform(0.05, 3)] },
    { eps: [logUniform(1, 6), logUniform(0.01, 1)], mu: [logUniform(0.5, 3), logUniform(0.01, 1)] },
  ];
  return pick([...constants, "pec", "Ag", "Au", "Cu", "Al", "Si", "aSi", "GaAs", "TiO2", "SiO2", "ITO"]);
}

/**
 * @param {number} tolerance
 * @returns {import("oseen").ScatterProblem}
 */
function randomProblem(tolerance) {
  const coatings = Array.from({ length: pick([0, 0, 1, 2]) }, () => ({
    thickness: logUniform(1, 30),
    material: material(),
  }));
  const from = logUniform(330, 550);
  return {
    particles: [{ shape: "sphere", radius: logUniform(3, 120), material: material(), coatings }],
    medium: pick([1, 1.33, 1.5]),
    wavelengths: { from, to: from * logUniform(1.2, 1.8), count: 20 },
    tolerance,
  };
}

const rows = [];
const routes = /** @type {const} */ (["3d", "revolution"]);
for (const { route, tolerance } of routes.flatMap((route) =>
  [1e-2, 1e-3, 1e-4].map((tolerance) => ({ route, tolerance })),
)) {
  /** @type {number[]} */
  const ratios = [];
  let [converged, seconds] = [0, 0];
  for (let count = 0; count < SPHERES_PER_TOLERANCE; count++) {
    const problem = randomProblem(tolerance);
    const got = await scatter(/** @type {import("oseen").ScatterProblem} */ ({ ...problem, method: { route } }));
    ratios.push(...errors(got, await mie(problem)).map((error, i) => error / (got.errorEstimate[i] ?? 0)));
    converged += Number(got.converged);
    seconds += got.stats.seconds;
  }
  rows.push({
    Route: route,
    Tolerance: tolerance.toExponential(),
    Converged: `${converged} of ${SPHERES_PER_TOLERANCE}`,
    ...estimateColumns(ratios, seconds / SPHERES_PER_TOLERANCE),
  });
}
printTable("True error over estimate, random spheres, 20 wavelengths each", rows);
