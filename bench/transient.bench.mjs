// transient beside Meep: one glass sphere and a distant pair at equal true error, and the cost against the grid size.
// PARTS=one,pair,gold,grid,accuracy chooses among the parts. SEPARATION gives the pair's distance in wavelengths.
import { mie, scatter, transient } from "oseen";
import { fail } from "../scripts/lib/shell.mjs";
import { permittivities } from "./scattering.mjs";
import { fastestOf, measure, meepPython, printTable } from "./support.mjs";

/** @typedef {import("oseen").TransientProblem} Problem */
/** @typedef {{ cellSize: number, gap: number, pml: number }} MeepSettings */

const RADIUS = 100;
const CENTRE_WAVELENGTH = 650;
const wavelengths = Array.from({ length: 16 }, (_, i) => 500 + 20 * i);
/** Both solvers stop at this share of the peak energy. A smaller one changes neither's error. */
const DECAY = 1e-5;
/** What oseen tries, in cells across a sphere. */
const CELLS_ACROSS = [5, 6, 7, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 48];

/** The thinnest gap and PML, in nm, that leave Meep's error at that of its grid. The manual's are half a wavelength. */
const MEEP = {
  one: [
    { cellSize: 20, gap: 40, pml: 100 },
    { cellSize: 10, gap: 20, pml: 80 },
    { cellSize: 8, gap: 16, pml: 64 },
  ],
  pair: [
    { cellSize: 31.25, gap: 62.5, pml: 125 },
    { cellSize: 1000 / 44, gap: 2000 / 44, pml: 5000 / 44 },
  ],
};

/** @type {(problem: Problem, threads?: number) => any} */
const oseen = (problem, threads = 1) =>
  measure(
    process.execPath,
    "bench/oseen-optics.mjs",
    { solver: "transient", problem, threads },
    { OSEEN_BACKEND: "native" },
  );

/** @type {(job: object, settings: MeepSettings) => any} */
const meep = (job, settings) =>
  measure(python, "bench/peers/meep_pulse.py", {
    wavelengths,
    ...job,
    settings: { ...settings, decay: DECAY },
  });

/** @type {(place: number) => { shape: "sphere", radius: number, material: number, center: [number, number, number] }} */
const sphereAt = (place) => ({ shape: "sphere", radius: RADIUS, material: 2, center: [place, place, place] });

/** @type {(got: number[], exact: number[]) => number} */
const errorOf = (got, exact) => Math.max(...exact.map((value, i) => Math.abs((got[i] ?? 0) / value - 1)));

/** @type {(run: any) => Record<string, string | number>} */
const costOf = (run) => ({
  Unknowns: run.unknowns,
  Seconds: run.seconds.toPrecision(3),
  "Peak MB": Math.round(run.peakBytes / 1e6),
  "MB after imports": Math.round((run.startBytes ?? run.settings.startBytes) / 1e6),
});

/**
 * Finds oseen's coarsest grid for an error. The next finer one must reach it too, so that luck does not count.
 * @param {Problem["particles"]} particles
 * @param {number[]} exact
 * @returns {(error: number) => Problem}
 */
function gridFinder(particles, exact) {
  const problems = CELLS_ACROSS.map((cells) => ({
    particles,
    wavelengths,
    decay: DECAY,
    cellSize: (2 * RADIUS) / cells,
  }));
  /** @type {number[]} */
  const errors = [];
  return (error) => {
    /** @type {(index: number) => boolean} */
    const reaches = (index) => {
      const problem = problems[index] ?? fail(`no grid of oseen's has an error under ${error.toExponential(1)}`);
      errors[index] ??= errorOf(oseen(problem, 2).scattering, exact);
      return errors[index] <= error;
    };
    return /** @type {Problem} */ (problems.find((_, index) => reaches(index) && reaches(index + 1)));
  };
}

/**
 * @param {string} title
 * @param {Problem["particles"]} particles
 * @param {number[]} exact
 * @param {MeepSettings[]} grids
 * @param {number} meepRounds
 */
function compare(title, particles, exact, grids, meepRounds) {
  const gridFor = gridFinder(particles, exact);
  const rows = grids.flatMap((settings) => {
    const { peer } = fastestOf(meepRounds, { peer: () => meep({ particles }, settings) });
    const problem = gridFor(errorOf(peer.scattering, exact));
    const own = fastestOf(2, { oseen: () => oseen(problem), "oseen, two threads": () => oseen(problem, 2) });
    const loaded = { ...peer, seconds: peer.seconds - peer.settings.emptySeconds };
    return Object.entries({ Meep: peer, "Meep, less its empty run": loaded, ...own }).map(([name, run]) => ({
      Solver: name,
      "Cell (nm)": (run.cellSize ?? settings.cellSize).toPrecision(3),
      "True error": errorOf(run.scattering, exact).toExponential(1),
      ...costOf(run),
      "Time over oseen": (run.seconds / own.oseen.seconds).toFixed(1),
      "Memory over oseen": (run.peakBytes / own.oseen.peakBytes).toFixed(1),
    }));
  });
  printTable(`${title}: scattering from 500 to 800 nm, on one thread unless noted`, rows);
}

async function one() {
  const particles = [sphereAt(0)];
  const { scattering } = await mie({ particles, wavelengths });
  compare("A glass sphere, for which Meep uses two mirror planes", particles, scattering, MEEP.one, 2);
}

async function pair() {
  const separation = Number(process.env.SEPARATION ?? 10);
  if (!(separation >= 1)) fail("SEPARATION must be a number of wavelengths, 1 or more.");
  const particles = [-1, 1].map((side) => sphereAt((side * separation * CENTRE_WAVELENGTH) / 2 / Math.sqrt(3)));
  const { scattering, converged } = await scatter({ particles, wavelengths });
  if (!converged) fail("scatter, which gives the pair's true spectrum, missed its tolerance");
  compare(
    `Two glass spheres, ${separation} wavelengths apart on the body diagonal`,
    particles,
    scattering,
    MEEP.pair,
    1,
  );
}

async function gold() {
  const [radius, band] = [40, Array.from({ length: 21 }, (_, i) => 500 + 10 * i)];
  const problem = { particles: [{ ...sphereAt(0), radius, material: "Au" }], wavelengths: band };
  const exact = await mie(/** @type {import("oseen").ScatterProblem} */ (problem));
  const job = { radius, wavelengths: band, eps: permittivities("Au", band), threads: 1 };
  const runs = [
    ["oseen, tolerance 0.05", oseen(/** @type {Problem} */ ({ ...problem, tolerance: 0.05 }))],
    ...[4, 2.5].map((cellSize) => [
      `Meep, ${cellSize} nm`,
      measure(python, "bench/peers/meep_sphere.py", { ...job, settings: { cellSize } }),
    ]),
  ];
  printTable(
    "A gold sphere of radius 40 nm: absorption from 500 to 700 nm, on one thread",
    runs.map(([name, run]) => ({
      Solver: name,
      "True error": errorOf(run.absorption, exact.absorption).toExponential(1),
      Seconds: run.seconds.toPrecision(3),
      "Time over oseen": (run.seconds / runs[0]?.[1].seconds).toFixed(1),
    })),
  );
}

function grid() {
  const [side, duration] = [2 * RADIUS, 10];
  /** @type {Problem["particles"]} */
  const particles = [{ shape: "box", size: [side, side, side], material: 1.2 }];
  /** @type {(scheme: Problem["scheme"]) => (cellSize: number) => any} */
  const withScheme = (scheme) => (cellSize) =>
    oseen({ particles, source: { kind: "plane-wave", band: [500, 800] }, scheme, cellSize, duration });
  /** @type {[string, number[], (cellSize: number) => any][]} */
  const contestants = [
    ["oseen, published", [4, 6, 8, 12], withScheme("published")],
    ["oseen, stable", [8, 12, 16, 32, 64], withScheme("stable")],
    [
      "Meep, two mirror planes",
      [8, 16, 32, 64],
      (cellSize) => meep({ particles, duration }, { cellSize, gap: 2 * cellSize, pml: Math.max(64, 5 * cellSize) }),
    ],
  ];
  const rows = contestants.flatMap(([name, sizes, contestant]) =>
    sizes.map((cells) => {
      const run = contestant(side / cells);
      const steps = run.iterations ?? run.settings.steps;
      const perStep = ((1e3 * run.seconds) / steps).toPrecision(3);
      return { Solver: name, "Cells across": cells, Steps: steps, ...costOf(run), "ms per step": perStep };
    }),
  );
  printTable(`A cube of index 1.2 and side ${side} nm for ${duration} fs, on one thread, set-up included`, rows);
}

/** The largest errors of the stable scheme against Mie's series. */
async function accuracy() {
  /** @type {[string, import("oseen").Material, number][]} */
  const spheres = [
    ["Index 2", 2, 100],
    ["eps 2.5, mu 3", { eps: 2.5, mu: 3 }, 80],
    ["Drude metal", { model: "drude", epsInfinity: 4, plasmaEnergy: 6, damping: 0.4 }, 60],
    ["Gold", "Au", 50],
    ["Perfect conductor", "pec", 80],
  ];
  const rows = [];
  for (const [name, material, radius] of spheres) {
    const problem = { particles: [{ ...sphereAt(0), radius, material }], wavelengths };
    const exact = await mie(problem);
    /** @type {Record<string, string>} */
    const row = { Sphere: `${name}, radius ${radius} nm` };
    for (const cells of [8, 16, 32]) {
      const { scattering = [], absorption = [] } = await transient({ ...problem, cellSize: (2 * radius) / cells });
      const errors = [errorOf(scattering, exact.scattering)];
      if (absorption.some(Boolean)) errors.push(errorOf(absorption, exact.absorption));
      row[`${cells} cells across`] = errors.map((error) => Number((100 * error).toPrecision(2))).join(" / ");
    }
    rows.push(row);
  }
  printTable("The largest error from 500 to 800 nm, in %: of scattering / of absorption", rows);
}

/** @type {Record<string, () => unknown>} */
const parts = { one, pair, gold, grid, accuracy };
const chosen = (process.env.PARTS?.split(",") ?? Object.keys(parts)).map(
  (name) => parts[name] ?? fail(`PARTS names ${name}. Choose from ${Object.keys(parts).join(", ")}.`),
);
const python = meepPython();
for (const part of chosen) await part();
