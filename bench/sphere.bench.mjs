// The 101-wavelength spectrum of a 40 nm silver sphere at 1e-3: scatter beside NGSolve and Meep.
import { mie } from "oseen";
import {
  meridianContestants,
  ngsolveContestant,
  oseenContestant,
  permittivities,
  rowOf,
  THREADS,
} from "./scattering.mjs";
import { fastestOf, measure, meepPython, peerPython, printTable } from "./support.mjs";

const RADIUS = 40;
const MERIDIAN_MESH = { shape: "sphere", centre: 0, surfaceSize: 0.51, meshSize: 4.2, grading: 0.68 };
const MERIDIAN_PML = { shells: [1.2, 4.7], pmlStart: 1.2, pmlStretch: [1.9, 13], pmlPower: 2 };
/** @type {import("oseen").ScatterProblem} */
const problem = {
  particles: [{ shape: "sphere", radius: RADIUS, material: "Ag" }],
  wavelengths: { from: 300, to: 700, count: 101 },
};
const exact = await mie(problem);
const peerJob = { radius: RADIUS, wavelengths: exact.wavelengths, eps: permittivities("Ag", exact.wavelengths) };

const [python, withMeep] = [peerPython(), meepPython()];

/** @type {(backend: string, changes?: object, warmUps?: number) => () => any} */
const oseen = (backend, changes, warmUps) => oseenContestant({ ...problem, ...changes }, backend, warmUps);
/** @type {(settings: object) => (round: number) => any} */
const ngsolve = (settings) => ngsolveContestant(python, "bench/peers/ngsolve_sphere.py", { ...peerJob, settings });

// The peers are tuned, knowing the answer, until their true error is just under 1e-3. So is this.
const TUNED = "oseen, tolerance 1e-2";
const runs = {
  ...fastestOf(4, {
    oseen: oseen("native"),
    [TUNED]: oseen("native", { tolerance: 1e-2 }),
    "oseen, third solve": oseen("native", {}, 2),
    "oseen, WebAssembly": oseen("wasm"),
    "oseen, WebAssembly, third solve": oseen("wasm", {}, 2),
    "oseen, 3-D route": oseen("native", { method: { route: "3d" } }),
    ...meridianContestants(python, peerJob, { ...MERIDIAN_MESH, ...MERIDIAN_PML }),
    "NGSolve, quarter, Cholesky at each wavelength": ngsolve({ reuseSteps: 0 }),
    "NGSolve, quarter, factors reused by CG": ngsolve({}),
  }),
  ...fastestOf(2, {
    "oseen, 3-D route, whole": oseen("native", { method: { symmetry: false } }),
    "NGSolve, whole, factors reused by CG": ngsolve({ symmetry: false }),
  }),
  "NGSolve, whole, Cholesky at each wavelength": ngsolve({ symmetry: false, reuseSteps: 0 })(0),
  "Meep, quarter, 4 nm grid, one thread": measure(withMeep, "bench/peers/meep_sphere.py", {
    ...peerJob,
    threads: 1,
  }),
};
/** @type {Record<string, any>} */
const { oseen: usual, [TUNED]: tuned } = runs;
printTable(
  `Silver sphere, 101 wavelengths, ${THREADS} threads`,
  Object.entries(runs).map(([name, run]) => ({
    ...rowOf(name, run, exact, usual),
    "Over tolerance 1e-2": (run.seconds / tuned.seconds).toFixed(1),
  })),
);
