// poisson beside FISHPACK and FFTW, and Huang's largest run beside FISHPACK's solves: one thread, by CPU time.
import { fastestOf, measure, ONE_THREAD, peerPython, printTable } from "./support.mjs";

const LARGEST = { shape: [239, 239, 799], repeats: 2 };
const DIPOLE = {
  halfWidth: [25e3, 25e3],
  height: 1e5,
  conductivity: {
    kind: "log10Polynomial",
    coefficientsKm: [-13.16136255493, 0.0635085042376, 8.681926191228e-4, -8.67437419706e-6, 5.780618478637e-8],
    factor: 0.05,
  },
  generators: [
    { position: [0, 0, 1e4], current: 1, radius: 1000 },
    { position: [0, 0, 5e3], current: -1, radius: 1000 },
  ],
  times: [65],
  probes: [[0, 0, 1e4]],
};
const python = peerPython();

/** @type {(job: object, backend?: string) => any} */
const oseen = (job, backend = "native") =>
  measure(process.execPath, "bench/oseen-poisson.mjs", job, { OSEEN_BACKEND: backend });
/** @type {(job: object, peer: string) => any} */
const peer = (job, peer) => measure(python, "bench/peers/poisson_peers.py", { ...job, peer }, ONE_THREAD);

/**
 * Prints one table, and returns the seconds of one FISHPACK solve.
 * @param {{ shape: number[], repeats: number }} job
 * @returns {number}
 */
function compare(job) {
  const runs = fastestOf(4, {
    "oseen, addon": () => oseen(job),
    "oseen, WebAssembly": () => oseen(job, "wasm"),
    "FISHPACK POIS3D": () => peer(job, "fishpack"),
    "FFTW and LAPACK": () => peer(job, "fftw"),
  });
  const [own, fishpack] = [runs["oseen, addon"], runs["FISHPACK POIS3D"]];
  const arrayBytes = job.shape.reduce((bytes, nodes) => bytes * nodes, 8);
  printTable(
    `One Poisson solve on ${job.shape.join(" × ")} nodes, an array of ${Math.round(arrayBytes / 1e6)} MB`,
    Object.entries(runs).map(([solver, { error, seconds, peakBytes }]) => ({
      solver,
      error: error.toExponential(0),
      "time (ms)": (1e3 * seconds).toFixed(1),
      "peak memory (MB)": Math.round(peakBytes / 1e6),
      "time over the addon's": (seconds / own.seconds).toFixed(1),
    })),
  );
  return fishpack.seconds;
}

compare({ shape: [127, 127, 127], repeats: 8 });
const fishpackSeconds = compare(LARGEST);

const huang = (/** @type {number[]} */ intervals) => ({ method: { scheme: "published", intervals, timeStep: 0.5 } });
const converged = oseen({ storm: { ...DIPOLE, tolerance: 1e-7 } }).potential;
const storms = {
  "published, 50 × 50 × 100": huang([50, 50, 100]),
  "published, 240 × 240 × 800": huang([240, 240, 800]),
  "default, tolerance 1e-3": {},
};
printTable(
  "Huang's dipole to 65 s (130 steps), and the potential at its upper centre",
  Object.entries(storms).map(([method, settings]) => {
    const { potential, seconds, peakBytes } = oseen({ storm: { ...DIPOLE, ...settings } });
    return {
      method,
      error: Math.abs(potential / converged - 1).toExponential(0),
      "time (s)": seconds.toFixed(2),
      "peak memory (MB)": Math.round(peakBytes / 1e6),
      "in FISHPACK solves of the largest grid": (seconds / fishpackSeconds).toFixed(2),
    };
  }),
);
