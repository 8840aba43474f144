// What twenty derivatives cost beside the solve, and how many solves a search saves with them.
import { diffract, scatter } from "oseen";
import { solvers } from "../dist/solvers/list.js";
import { printTable } from "./support.mjs";

const ROUNDS = 5;

/**
 * @param {(problem: any, controls: object) => Promise<any>} solve
 * @param {string} name
 * @param {object} problem
 * @param {string[]} gradient
 */
async function cost(solve, name, problem, gradient) {
  let [alone, both, method] = [Infinity, Infinity, ""];
  for (let round = 0; round < ROUNDS; round++) {
    alone = Math.min(alone, (await solve(problem, { threads: 1 })).stats.seconds);
    const result = await solve({ ...problem, gradient }, { threads: 1 });
    both = Math.min(both, result.stats.seconds);
    method = `${result.gradient[String(gradient[0])].method}${result.converged ? "" : ", not converged"}`;
  }
  return {
    Case: name,
    Method: method,
    "Solve (s)": alone.toPrecision(2),
    "With derivatives (s)": both.toPrecision(2),
    "Derivatives / solve": (both / alone - 1).toFixed(1),
  };
}

const ten = Array.from({ length: 10 }, (_, i) => i);
/** @param {(i: number) => number} radius */
const profileOf = (radius) => [[0, -90], ...ten.map((i) => [radius(i), 20 * i - 90]), [0, 90]];
const vase = {
  shape: "revolved",
  profile: profileOf((i) => 60 + 15 * Math.sin(0.6 * i)),
  material: { n: 2.5, k: 0.05 },
};
const corners = ten.flatMap((i) => [0, 1].map((axis) => `particles.0.profile.${i + 1}.${axis}`));
const band = { from: 500, to: 800, count: 61 };
const ridges = ten.map((i) => ({ shape: "ridge", width: 40 + 5 * i, center: [130 * i], material: 2.4 }));
const deflector = { period: 1300, layers: [{ thickness: 500, material: 1, inclusions: ridges }], below: 1.46 };
const ofRidges = ten.flatMap((i) => ["width", "center.0"].map((key) => `layers.0.inclusions.${i}.${key}`));
const vertices = ten.map((i) => [Math.cos, Math.sin].map((part) => (90 + 4 * i) * part((Math.PI * i) / 5)));
const pillar = { shape: "polygon", vertices, material: 2 };
const pillars = { period: [400, 400], layers: [{ thickness: 300, material: 1, inclusions: [pillar] }], below: 1.46 };
const ofVertices = ten.flatMap((i) => [0, 1].map((axis) => `layers.0.inclusions.0.vertices.${i}.${axis}`));
printTable("Twenty derivatives at the tolerance 1e-3, on one thread", [
  await cost(scatter, "Corners of a profile", { particles: [vase], wavelengths: [600] }, corners),
  await cost(
    scatter,
    "The same on glass",
    { particles: [vase], substrate: 1.5, wavelengths: [600] },
    corners.with(1, "substrate"),
  ),
  await cost(scatter, "The first at 61 wavelengths", { particles: [vase], wavelengths: band }, corners),
  await cost(diffract, "Widths and places of ridges", { ...deflector, wavelengths: [700] }, ofRidges),
  await cost(diffract, "Vertices of a pillar", { ...pillars, wavelengths: [700] }, ofVertices),
]);

/**
 * @param {object} range
 * @param {(i: number) => string} sets
 */
const tenOf = (range, sets) => Object.fromEntries(ten.map((i) => [`p${i}`, { ...range, sets: sets(i) }]));
const coatings = ten.slice(1).map((i) => ({ thickness: 10, material: i % 2 ? 1.45 : { n: 2.6, k: 0.1 } }));
const studies = {
  "Radii of a profile, for the most absorption": {
    base: { solver: "scatter", particles: [vase], wavelengths: [700], tolerance: 0.01 },
    parameters: tenOf({ min: 30, max: 90 }, (i) => `particles.0.profile.${i + 1}.0`),
    objective: "absorption.0",
    goal: "maximize",
  },
  "Layers of a sphere, for the most absorption": {
    base: {
      solver: "scatter",
      particles: [{ shape: "sphere", radius: 20, material: "Au", coatings }],
      wavelengths: [600],
    },
    parameters: tenOf({ min: 5, max: 25 }, (i) => `particles.0.${i > 0 ? `coatings.${i - 1}.thickness` : "radius"}`),
    objective: "absorption.0",
    goal: "maximize",
  },
  "Layers on glass, for the least reflectance": {
    base: {
      solver: "diffract",
      layers: ten.map((i) => ({ thickness: 50, material: i % 2 ? 2.3 : 1.38 })),
      below: 1.52,
      wavelengths: { from: 400, to: 800, count: 21 },
    },
    parameters: tenOf({ min: 5, max: 150 }, (i) => `layers.${i}.thickness`),
    objective: { path: "reflectance.*", reduce: "mean" },
  },
};
const rows = [];
for (const [name, study] of Object.entries(studies)) {
  /** @type {(settings: object) => Promise<any>} */
  const search = async (settings) => (await solvers.optimize.solve({ ...study, ...settings }, {})).result;
  const { best, history } = await search({ algorithm: "ga", maxEvaluations: 1000 });
  // Two runs differ by the solver's error, so a design within 0.1 % of the best counts as reaching it.
  const sign = "goal" in study ? 1 : -1;
  const target = best.value * (1 - sign * 1e-3);
  const needed =
    1 + history.findIndex((/** @type {any} */ { value }) => value !== null && sign * (value - target) >= 0);
  const { evaluations, stopped } = await search({ algorithm: "bfgs", maxEvaluations: 1000, target });
  const reached = stopped === "target" ? evaluations : `over ${evaluations}`;
  rows.push({ Design: name, "Best of ga": best.value.toPrecision(4), "ga reaches it at": needed, "bfgs at": reached });
}
printTable("Ten parameters: the solves that reach the best of 1000 designs of the genetic algorithm", rows);
