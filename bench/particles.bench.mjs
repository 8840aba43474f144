// 101-wavelength spectra of a gold rod and a gold dimer in water at 1e-3: scatter beside NGSolve.
import {
  meridianContestants,
  ngsolveContestant,
  oseenContestant,
  permittivities,
  rowOf,
  THREADS,
} from "./scattering.mjs";
import { fastestOf, measure, peerPython, printTable } from "./support.mjs";

const WATER = 1.33;
// Both lie along x. `centre` is that of a sphere or of the rod's cap, in radii.
const CASES = {
  "Gold rod, 20 nm by 60 nm": {
    particles: [{ shape: "rod", radius: 10, length: 60, rotation: [0, 90, 0], material: "Au" }],
    band: [500, 900],
    geometry: { shape: "rod", centre: 2 },
    meridian: { surfaceSize: 0.86, grading: 0.94, shells: [4, 12], pmlStart: 4, pmlStretch: [18, 53] },
  },
  "Gold dimer, radii 20 nm, gap 4 nm": {
    particles: [-22, 22].map((x) => ({ shape: "sphere", radius: 20, center: [x, 0, 0], material: "Au" })),
    band: [450, 750],
    geometry: { shape: "dimer", centre: 1.1 },
    meridian: { surfaceSize: 0.54, grading: 0.4, shells: [3.7, 10], pmlStart: 3.7, pmlStretch: [19, 38], pmlPower: 2 },
  },
};
const python = peerPython();

for (const [title, { particles, band, geometry, meridian }] of Object.entries(CASES)) {
  const [from = 0, to = 0] = band;
  const wavelengths = Array.from({ length: 101 }, (_, i) => from + ((to - from) * i) / 100);
  // The peers work in vacuum, so everything is relative to the water.
  const peerJob = {
    radius: particles[0]?.radius,
    wavelengths: wavelengths.map((wavelength) => wavelength / WATER),
    eps: permittivities("Au", wavelengths).map((parts) => parts.map((part) => part / WATER ** 2)),
  };
  const exact = measure(python, "bench/peers/ngsolve_meridian.py", {
    ...peerJob,
    settings: geometry,
    threads: THREADS,
  });

  /** @type {(tolerance: number) => () => any} */
  const oseen = (tolerance) => oseenContestant({ particles, medium: WATER, wavelengths, tolerance });
  /** @type {(settings: object) => (round: number) => any} */
  const ngsolve = (settings) =>
    ngsolveContestant(python, "bench/peers/ngsolve_particle.py", {
      ...peerJob,
      settings: { ...geometry, ...settings },
    });
  const runs = fastestOf(2, {
    oseen: oseen(1e-3),
    "oseen, tolerance 1e-2": oseen(1e-2),
    ...meridianContestants(python, peerJob, { ...geometry, ...meridian, harmonics: 2, meshSize: 3.3 }),
    "NGSolve, quarter, factors reused by CG": ngsolve({}),
    "NGSolve, quarter, Cholesky at each wavelength": ngsolve({ reuseSteps: 0 }),
  });
  printTable(
    `${title}, 101 wavelengths, ${THREADS} threads`,
    Object.entries(runs).map(([name, run]) => rowOf(name, run, exact, runs.oseen)),
  );
}
