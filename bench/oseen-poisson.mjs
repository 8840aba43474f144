// oseen's side of poisson.bench.mjs. The job is { shape, repeats }, or { storm } for a run of thunderstorm.
import { readFileSync } from "node:fs";
import { poisson, thunderstorm } from "oseen";
import { peakBytes } from "./memory.mjs";

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/**
 * Along each axis, a rough sequence and its second difference. The solution is the product of the three sequences.
 * @param {number[]} shape
 */
function factors(shape) {
  return shape.map((n, axis) => {
    const at = (/** @type {number} */ i) => (i < 1 || i > n ? 0 : Math.sin(i * i + axis));
    return Array.from({ length: n }, (_, i) => ({ value: at(i + 1), curvature: at(i) - 2 * at(i + 1) + at(i + 2) }));
  });
}

/**
 * @param {number[]} shape
 * @param {(at: number, solution: number, laplacian: number) => void} visit
 */
function forEachNode(shape, visit) {
  const [xs = [], ys = [], zs = []] = factors(shape);
  let at = 0;
  for (const x of xs) {
    for (const y of ys) {
      const [value, curvature] = [x.value * y.value, x.curvature * y.value + x.value * y.curvature];
      for (const z of zs) visit(at++, value * z.value, curvature * z.value + value * z.curvature);
    }
  }
}

/** @param {{ shape: [number, number, number], repeats: number }} job */
async function timePoisson({ shape, repeats }) {
  const plan = await poisson({ shape, spacing: [1, 1, 1], boundaries: Array(3).fill("dirichlet") }, { threads: 1 });
  const values = new Float64Array(plan.stats.unknowns);
  let [seconds, error] = [Number.POSITIVE_INFINITY, 0];
  for (let run = 0; run < repeats; run++) {
    forEachNode(shape, (at, _, laplacian) => {
      values[at] = laplacian;
    });
    const start = cpuSeconds();
    plan.solve(values, { into: values });
    seconds = Math.min(seconds, cpuSeconds() - start);
  }
  forEachNode(shape, (at, solution) => {
    error = Math.max(error, Math.abs(Number(values[at]) - solution));
  });
  return { seconds, error };
}

/** @param {import("oseen").ThunderstormProblem} problem */
async function timeStorm(problem) {
  const start = cpuSeconds();
  const { potential, errorEstimate } = await thunderstorm(problem, { threads: 1 });
  return { seconds: cpuSeconds() - start, potential: potential[0]?.[0], errorEstimate: errorEstimate[0] };
}

const job = JSON.parse(readFileSync(0, "utf8"));
const result = job.storm ? await timeStorm(job.storm) : await timePoisson(job);
console.log(JSON.stringify({ ...result, peakBytes: peakBytes() }));
