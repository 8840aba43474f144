// The modes of a gold rod in water at 1e-3: resonances beside the rod's spectrum, and beside NGSolve's Arnoldi solver.
import { resonances } from "oseen";
import { ngsolveContestant, THREADS } from "./scattering.mjs";
import { fastestOf, measure, peerPython, printTable } from "./support.mjs";

const [WATER, RADIUS] = [1.33, 10];
/** @type {[number, number]} */
const band = [600, 900];
/** It holds the endless plasmons of gold in water. */
const wideBand = [500, 900];
/** @type {import("oseen").ResonancesProblem["particles"]} */
const particles = [{ shape: "rod", radius: RADIUS, length: 60, rotation: [0, 90, 0], material: "Au" }];
const rod = { particles, medium: WATER };

/** @type {(solver: string, problem: object) => () => any} */
const oseen = (solver, problem) => () =>
  measure(process.execPath, "bench/oseen-optics.mjs", { solver, problem: { ...rod, ...problem }, threads: THREADS });
/** @type {(ends: number[]) => () => any} */
const spectrum = ([from, to]) => oseen("scatter", { wavelengths: { from, to, count: 101 } });

// The peer gets the fit that oseen has made, and works in vacuum, so everything is relative to the water.
const model = (await resonances({ ...rod, band })).fits[0]?.model;
if (!model) throw new Error("Gold was not fitted.");
const perElectronvolt = (2 * Math.PI * WATER) / 1239.841984;
const oscillators = [{ strength: model.plasmaEnergy ** 2, energy: 0, damping: model.damping }]
  .concat(model.poles.map((pole) => ({ ...pole, strength: pole.strength * pole.energy ** 2 })))
  .map((it) => [
    (it.strength * perElectronvolt ** 2) / WATER ** 2,
    it.energy * perElectronvolt,
    it.damping * perElectronvolt,
  ]);
const job = {
  ...{ radius: RADIUS, band: band.map((end) => end / WATER), minQ: 2, tolerance: 1e-3 },
  ...{ constant: (model.epsInfinity ?? 1) / WATER ** 2, oscillators },
};
const [python, script, shape] = [peerPython(), "bench/peers/ngsolve_modes.py", { shape: "rod", centre: 2 }];
const [exact] = measure(python, script, {
  ...job,
  meridian: true,
  settings: shape,
  tolerance: 1e-7,
  threads: THREADS,
}).modes;

/** @type {(meridian: boolean, settings: object) => (round: number) => any} */
const ngsolve = (meridian, settings) => (round) => {
  const run = ngsolveContestant(python, script, { ...job, meridian, settings: { ...shape, ...settings } })(round);
  return { ...run, modes: run.modes.map((/** @type {any} */ it) => ({ ...it, wavelength: it.wavelength * WATER })) };
};
const coarse = {
  order: 3,
  surfaceSize: 0.86,
  grading: 0.94,
  meshSize: 3.3,
  shells: [4, 12],
  pmlStart: 4,
  pmlStretch: [18, 53],
};
const runs = fastestOf(2, {
  "oseen, modes": oseen("resonances", { band }),
  "oseen, spectrum": spectrum(band),
  "NGSolve, meridian": ngsolve(true, coarse),
  "NGSolve, quarter, one parity": ngsolve(false, { order: 3 }),
  "oseen, modes from 500 nm": oseen("resonances", { band: wideBand }),
  "oseen, spectrum from 500 nm": spectrum(wideBand),
});

/** @param {{ wavelength: number, q: number }} mode */
function errorOf({ wavelength, q }) {
  const ratio = (exact.wavelength * WATER) / wavelength;
  return Math.hypot(ratio - 1, ratio / (2 * q) - 1 / (2 * exact.q));
}

printTable(
  `Gold rod, 20 nm by 60 nm, from ${band.join(" to ")} nm, ${THREADS} threads`,
  Object.entries(runs).map(([name, { modes, unknowns, seconds }]) => ({
    Solver: name,
    Modes: modes?.length ?? "",
    Unknowns: unknowns,
    // The wider band has another fit.
    "True error": modes && !name.includes("from") ? Math.min(...modes.map(errorOf)).toExponential(1) : "",
    Seconds: seconds.toPrecision(2),
    "Over oseen's modes": (seconds / runs["oseen, modes"].seconds).toPrecision(3),
  })),
);
