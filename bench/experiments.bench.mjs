// What a spread and a random orientation cost, and how the estimates of T-matrices and spreads compare with their errors.
import { mie, scatter } from "oseen";
import { logUniform, pick, random } from "./random.mjs";
import { estimateColumns, printTable } from "./support.mjs";

const CASES = 20;
const MATERIALS = /** @type {const} */ (["Au", "Ag", "Si", 1.6, 2.5]);

/**
 * On one thread, with the processor's time.
 * @param {any} problem
 * @returns {Promise<any>}
 */
async function timed(problem, solver = scatter) {
  const before = process.cpuUsage();
  const result = await solver(problem, { threads: 1 });
  const { user, system } = process.cpuUsage(before);
  return { ...result, seconds: (user + system) / 1e6 };
}

const rod = {
  particles: [{ shape: "rod", radius: 10, length: 60, material: "Au" }],
  medium: 1.33,
  wavelengths: { from: 500, to: 900, count: 101 },
};
const lit = { ...rod, light: { direction: [1, 0, 0], polarization: [0, 0, 1] } };
const variants = {
  "Length 60 ± 3 nm": { ...lit, spread: { path: "particles.0.length", sigma: 3 } },
  "Length 60 ± 6 nm": { ...lit, spread: { path: "particles.0.length", sigma: 6 } },
  "Radius 10 ± 1 nm": { ...lit, spread: { path: "particles.0.radius", sigma: 1 } },
  "Random orientation": { ...rod, orientation: "random" },
};
const costs = [];
await timed(lit);
for (const [name, problem] of Object.entries(variants)) {
  const [before, { seconds, stats }, after] = [await timed(lit), await timed(problem), await timed(lit)];
  const ratio = (2 * seconds) / (before.seconds + after.seconds);
  costs.push({ Case: name, Solves: stats.solves ?? 1, Seconds: seconds.toFixed(1), "Over one rod": ratio.toFixed(1) });
}
printTable("A gold rod in water at 101 wavelengths, in the processor's time on one thread", costs);

const direction = () => [random() - 0.5, random() - 0.5, random() - 0.5];
const surroundings = () => ({ medium: pick([1, 1.33]), wavelengths: [0, 1, 2].map(() => logUniform(400, 800)) });

/** Two to four spheres in a bent chain, with gaps of 0.15 to 1.5 radii. */
function cluster() {
  const [radius, count] = [logUniform(10, 60), pick([2, 3, 4])];
  let center = [0, 0, 0];
  const particles = Array.from({ length: count }, () => {
    const step = direction().with(0, 0.8);
    const length = (radius * (2 + logUniform(0.15, 1.5))) / Math.hypot(...step);
    center = center.map((part, axis) => part + length * (step[axis] ?? 0));
    return { shape: "sphere", radius, material: pick(MATERIALS), center };
  });
  const light = { direction: direction(), polarization: pick(["left", "p"]) };
  return { particles, ...surroundings(), multipoles: 2, ...pick([{ orientation: "random" }, { light, force: true }]) };
}

function body() {
  const [radius, aspect] = [logUniform(10, 45), logUniform(1.2, 3)];
  const shape = pick([
    { shape: "rod", radius, length: 2 * radius * aspect },
    { shape: "ellipsoid", semiAxes: [radius * aspect, radius * aspect, radius] },
    { shape: "cylinder", radius, height: radius * aspect, rounding: radius / 4 },
  ]);
  const light = { direction: direction(), polarization: pick(["s", "p"]) };
  return { particles: [{ ...shape, material: pick(MATERIALS) }], ...surroundings(), light };
}

function colloid() {
  const radius = logUniform(15, 100);
  const spread = { path: "particles.0.radius", sigma: radius * logUniform(0.02, 0.15) };
  return { particles: [{ shape: "sphere", radius, material: pick(MATERIALS) }], ...surroundings(), spread };
}

/** @type {Record<string, [() => any, (problem: any) => Promise<any>, (problem: any) => Promise<any>]>} */
const kinds = {
  "Clusters of spheres": [cluster, timed, (problem) => timed({ ...problem, tolerance: 3e-5 })],
  "Single shapes": [
    body,
    (problem) => timed({ ...problem, backscattering: true }),
    (problem) => timed({ ...problem, tolerance: 2e-5 }),
  ],
  "Spreads of a sphere": [
    colloid,
    timed,
    (problem) => timed({ ...problem, tolerance: 1e-6 }, /** @type {any} */ (mie)),
  ],
};

/** @type {(result: any, like: any, i: number) => number[]} Those that `like` has too. */
const powersOf = (result, like, i) =>
  ["absorption", "scattering", "extinction", "force", "torque", "dichroism", "multipoles"]
    .filter((key) => key in like)
    .flatMap((key) => (Array.isArray(result[key]) ? [result[key]] : Object.values(result[key])))
    .flatMap((list) => [list[i]].flat(2));

const rows = [];
for (const [name, [draw, solve, solveExactly]] of Object.entries(kinds)) {
  /** @type {number[]} */
  const ratios = [];
  let [converged, seconds] = [0, 0];
  for (let count = 0; count < CASES; count++) {
    const problem = { ...draw(), tolerance: pick([1e-2, 1e-3]) };
    const [got, exact] = [await solve(problem), await solveExactly(problem)];
    for (const [i, estimate] of got.errorEstimate.entries()) {
      const [found, wanted] = [powersOf(got, exact, i), powersOf(exact, exact, i)];
      const floor = Math.max(...wanted.map(Math.abs)) / 100;
      const errors = wanted.map((value, j) => Math.abs((found[j] ?? 0) - value) / Math.max(Math.abs(value), floor));
      // An estimate below that of the reference cannot be judged.
      if (estimate > exact.errorEstimate[i]) ratios.push(Math.max(...errors) / estimate);
    }
    converged += Number(got.converged);
    seconds += got.seconds;
  }
  rows.push({ Kind: name, Converged: `${converged} of ${CASES}`, ...estimateColumns(ratios, seconds / CASES) });
}
printTable("Error over estimate, seeded random problems at tolerances of 1e-2 and 1e-3, 3 wavelengths each", rows);
