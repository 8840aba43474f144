// What the benchmarks of scatter share.
import { refractiveIndex } from "oseen";
import { worstError } from "./spectra.mjs";
import { measure } from "./support.mjs";

export const THREADS = 2;

/**
 * A built-in material's permittivities as [re, im], under e^{+jωt}.
 * @param {import("oseen").Material} material
 * @param {number[]} wavelengths
 * @returns {number[][]}
 */
export function permittivities(material, wavelengths) {
  const index = refractiveIndex(material, wavelengths);
  return index.n.map((n, i) => [n * n - (index.k[i] ?? 0) ** 2, -2 * n * (index.k[i] ?? 0)]);
}

/**
 * Each run is a new process. Its time leaves out the imports, the loading of the kernels, and as many solves as `warmUps`.
 * @type {(problem: object, backend?: string, warmUps?: number) => () => any}
 */
export const oseenContestant =
  (problem, backend = "native", warmUps = 0) =>
  () =>
    measure(
      process.execPath,
      "bench/oseen-optics.mjs",
      { problem, threads: THREADS, warmUps },
      { OSEEN_BACKEND: backend },
    );

/**
 * NGSolve gets the better of one thread and two.
 * @type {(python: string, script: string, job: object) => (round: number) => any}
 */
export const ngsolveContestant = (python, script, job) => (round) =>
  measure(python, script, { ...job, threads: round % 2 === 0 ? THREADS : 1 });

/**
 * NGSolve on the meridian plane, with settings from a random search for the fewest unknowns at a true error under 1e-3.
 * @type {(python: string, job: object, settings: object) => Record<string, (round: number) => any>}
 */
export function meridianContestants(python, job, settings) {
  /** @type {(changes: object) => (round: number) => any} */
  const run = (changes) =>
    ngsolveContestant(python, "bench/peers/ngsolve_meridian.py", {
      ...job,
      settings: { order: 3, ...settings, ...changes },
    });
  return {
    "NGSolve, meridian, factors reused by CG": run({ reuseSteps: 4 }),
    "NGSolve, meridian, Cholesky at each wavelength": run({}),
  };
}

/**
 * One row of a table, with the time also over that of oseen's `usual` run.
 * @param {string} name
 * @param {any} run
 * @param {import("oseen").CrossSections} exact
 * @param {{ seconds: number }} usual
 * @returns {Record<string, string | number>}
 */
export function rowOf(name, run, exact, usual) {
  return {
    Solver: name,
    Unknowns: run.unknowns,
    "True error": worstError(run, exact).toExponential(1),
    Seconds: run.seconds.toPrecision(3),
    "Peak MB": Math.round(run.peakBytes / 1e6),
    "Over oseen": (run.seconds / usual.seconds).toFixed(1),
  };
}
