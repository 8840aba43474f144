// The 61-wavelength spectrum of a cell under silver spheres at 1e-3: diffract beside fmmax (RCWA), NGSolve and treams.
import { peerJob, problem, wavelengths } from "./particle-cell.mjs";
import { THREADS } from "./scattering.mjs";
import { fastestOf, measure, peerPython, printTable } from "./support.mjs";

const TOLERANCE = 1e-3;
/** RCWA is too slow for the whole spectrum. */
const FEW = [400, 500, 600, 700];
const python = peerPython();

/**
 * A peer's time for some of the wavelengths is scaled to all, with its set-up and its first wavelength counted once.
 * @type {(name: string, settings: object, threads: number, some?: number[]) => any}
 */
function peer(name, settings, threads, some = wavelengths) {
  const job = peerJob(some, threads, settings);
  const run = measure(python, `bench/peers/${name}_cell.py`, job, { OPENBLAS_NUM_THREADS: String(threads) });
  const later = ((run.seconds - run.firstSeconds) * (wavelengths.length - 1)) / (some.length - 1);
  return { ...run, wavelengths: some, seconds: run.firstSeconds + later };
}

/**
 * In turn with two threads and with one, of which the better counts.
 * @type {(name: string, settings: object) => (round: number) => any}
 */
const eitherThreads = (name, settings) => (round) => peer(name, settings, round % 2 === 0 ? THREADS : 1);

/** @type {(backend: string, tolerance: number) => () => any} */
const oseen = (backend, tolerance) => () => {
  const job = { solver: "diffract", problem: { ...problem, tolerance }, threads: THREADS, warmUps: 0 };
  const run = measure(process.execPath, "bench/oseen-optics.mjs", job, { OSEEN_BACKEND: backend });
  return {
    ...run,
    powers: wavelengths.map((_, i) => [run.reflectance[i], ...run.absorptance[i], run.transmittance[i]]),
  };
};

const reference = peer("treams", { degree: 7, orders: 8 }, 1);

/** @type {(run: { wavelengths: number[], powers: number[][] }) => number} */
function worstError(run) {
  const errors = run.wavelengths.flatMap((wavelength, i) => {
    const exact = reference.powers[wavelengths.indexOf(wavelength)];
    return (run.powers[i] ?? []).map((power, j) => Math.abs(power - exact[j]));
  });
  return Math.max(...errors);
}

// The peers are tuned, knowing the answer, until their true error is just under 1e-3. So is oseen's second row.
/** @type {Record<string, any>} */
const runs = {
  ...fastestOf(2, {
    oseen: oseen("native", TOLERANCE),
    "oseen, tolerance 1e-2": oseen("native", 1e-2),
    "oseen, WebAssembly": oseen("wasm", TOLERANCE),
    "NGSolve, quarter, Cholesky at each wavelength": eitherThreads("ngsolve", { reuseSteps: 0 }),
    "NGSolve, quarter, factors reused by CG": eitherThreads("ngsolve", {}),
    "treams, T-matrix of spheres only": eitherThreads("treams", { degree: 3, orders: 3 }),
  }),
  // JAX uses every core by itself, and more threads of OpenBLAS would only compete with it.
  "fmmax, 100 terms, 8 slices": peer("fmmax", { terms: 100, slices: 8 }, 1, FEW),
  "fmmax, 200 terms, 16 slices": peer("fmmax", { terms: 200, slices: 16 }, 1, FEW),
};
printTable(
  `Silver spheres on a thin cell, ${wavelengths.length} wavelengths, ${THREADS} threads`,
  Object.entries(runs).map(([name, run]) => ({
    Solver: name,
    Unknowns: run.unknowns,
    "True error": `${worstError(run).toExponential(1)}${worstError(run) <= TOLERANCE ? "" : " (missed)"}`,
    Seconds: run.seconds.toPrecision(3),
    "Peak MB": Math.round(run.peakBytes / 1e6),
    "Over oseen": (run.seconds / runs.oseen.seconds).toFixed(1),
  })),
);
const doubt = worstError(peer("treams", { degree: 9, orders: 10 }, 1, FEW)).toExponential(0);
console.log(`
The error is the largest in the reflectance, the transmittance and each layer's absorptance, against treams with
multipoles of degree 7. Degree 9 differs from that by ${doubt} at ${FEW.join(", ")} nm.
fmmax ran at those wavelengths alone, and its time is scaled to all ${wavelengths.length}.`);
