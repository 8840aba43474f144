// Reads the limits of docs/limits.md as JSON, oversteps each, and prints what was thrown and the peak memory so far.
import { mkdtempSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as oseen from "oseen";
import { peakBytes } from "../../bench/memory.mjs";
import { readProblemFile } from "../../dist/cli/problem-file.js";
import { parseData } from "../../dist/jobs/problem-file.js";
import { solvers } from "../../dist/solvers/list.js";
import { meshOf } from "./meshes.mjs";
import { ballSurface, stlBytes } from "./surfaces.mjs";

const { configure, diffract, mie, periodicGreen, polarizability, scatter, thunderstorm, transient } = oseen;

const many = (count, item) => Array.from({ length: count }, (_, i) => (typeof item === "function" ? item(i) : item));
const band = (count) => ({ from: 400, to: 800, count });
/** The least factor that takes `other` to `total`. */
const toReach = (total, other) => Math.ceil(total / other);

const ball = { shape: "sphere", radius: 20, material: 2 };
const nothing = { wavelengths: [500], medium: [1], degree: 1, matrices: [new Float64Array(72)] };
const wire = { ...ball, shape: "circle" };
const coated = (shape, count) => ({ ...shape, coatings: many(count, (i) => ({ thickness: 1, material: 2 + i })) });
const lit = (particle, more) => scatter({ particles: [particle], wavelengths: [500], ...more });
/** The same call in three dimensions and in two. `origin` has as many coordinates. */
const inBoth = (call) => [() => call(ball, [0, 0, 0], { normal: "z" }), () => call(wire, [0, 0], {})];

const searched = (more) => oseen.resonances({ particles: [ball], band: [500, 600], ...more });

const film = { thickness: 100, material: 1 };
const post = { shape: "cylinder", radius: 100, material: 2 };
const ridge = { shape: "ridge", width: 100, material: 2 };
const stack = (more) => diffract({ layers: [film], below: 1.5, wavelengths: [500], ...more });
const cell = (more) => oseen.solarCell({ layers: [{ ...film, material: "aSi" }], wavelengths: band(2), ...more });

const pulse = { particles: [ball], source: { kind: "plane-wave", band: [400, 900] }, cellSize: 10 };
const pulsed = (more) => transient({ ...pulse, ...more });

const generator = { position: [0, 0, 1e4], current: 1, radius: 1000 };
const air = { halfWidth: [5e4, 5e4], height: 1e5, conductivity: { kind: "constant", sigma0: 1e-13 } };
const storm = (more) => thunderstorm({ ...air, generators: [generator], times: [1], ...more });
const side = (count) => ({ from: 0, to: 1e4, count });
const published = (intervals, timeStep) => ({ method: { scheme: "published", intervals, timeStep } });

const square = {
  lattice: {
    kind: "point-grid",
    vectors: [
      [1, 0],
      [0, 1],
    ],
  },
  k: 1,
};
const range = { min: 0, max: 1 };
const search = (more) => oseen.optimize({ parameters: { x: range }, objective: ({ x }) => x, ...more });

const varied = { min: 1, max: 2, sets: "below" };
const base = { solver: "diffract", layers: [], below: 1.5 };
const fitted = (more) =>
  oseen.fit({ base, data: { wavelengths: [500], psi: [1] }, parameters: { x: varied }, ...more });

function diagonal(count) {
  const [rowStart, rhs] = [Uint32Array.from({ length: count + 1 }, (_, i) => i), new Float64Array(count).fill(1)];
  return { matrix: { rowStart, columns: rowStart.slice(0, -1), values: rhs }, rhs, method: "gmres" };
}

async function readHollowFile(bytes) {
  const folder = mkdtempSync(join(tmpdir(), "oseen-limit-"));
  const path = join(folder, "p.json");
  writeFileSync(path, "");
  truncateSync(path, bytes);
  await readProblemFile(path).finally(() => rmSync(folder, { recursive: true }));
}

/** By the first cell of a row. Each is given one more than the limit, and may give several calls. */
const STEPS = {
  "The materials of all parts at all wavelengths, at 250 bytes each": () =>
    mie({ particles: [coated(ball, 40)], wavelengths: band(1e5) }),
  "The first system of `scatter`": () => lit({ ...ball, radius: 900 }),
  "The first system of `scatter` in 2-D": () => lit({ ...wire, radius: 5000 }),
  "The first system of `polarizability`": () =>
    polarizability({ particles: [coated({ ...ball, shape: "rod", length: 400 }, 100)], wavelengths: [500] }),
  "The first systems of `resonances`": () => [
    () => searched({ particles: [{ ...ball, radius: 4000 }] }),
    () => searched({ particles: [{ shape: "box", size: [600, 500, 400], material: 3 }] }),
    () =>
      searched({
        particles: undefined,
        period: [1500, 1400],
        layers: [{ ...film, thickness: 1500, inclusions: [post] }],
      }),
  ],
  "The first system of a pattern in `diffract` or `solarCell`": () =>
    stack({ period: [1500, 1400], layers: [{ thickness: 1500, material: 1, inclusions: [post] }] }),
  "The grids, histories and spectra of `transient`": () => pulsed({ cellSize: 0.05, steps: 1 }),
  "The output of `thunderstorm`": () => storm({ grids: [{ x: side(1e4), y: side(1e4), z: side(1e4) }] }),
  "The grid of `thunderstorm`": () => storm(published([1000, 1000, 1000], 1)),
  "The grid of `poisson`": () =>
    oseen.poisson({ shape: [1e3, 1e3, 1e3], spacing: [1, 1, 1], boundaries: many(3, "dirichlet") }),
  "The matrix and the vectors of `solveSparse`": () => oseen.solveSparse({ ...diagonal(1e5), restart: 1e4 }),
  "A batch of points of `periodicGreen`, which is also at most 1 GiB": async () =>
    (await periodicGreen(square)).evaluate(new Float64Array(3e6), { derivatives: 2 }),

  Wavelengths: (n) => [() => lit(ball, { wavelengths: band(n) }), () => stack({ wavelengths: new Float64Array(1e9) })],
  "Poles of a Drude-Lorentz model": (n) => {
    const poles = many(n, { strength: 1, energy: 1, damping: 1 });
    return oseen.refractiveIndex({ model: "drude-lorentz", plasmaEnergy: 1, damping: 1, poles }, [500]);
  },
  Threads: (threads) => configure({ threads }),
  "A material file": (n) => oseen.readMaterial(new Uint8Array(n)),
  "A problem file that is not plain JSON": (n) => parseData("- 1\n".repeat(toReach(n, 4)), "YAML"),
  "Values of YAML, aliases written out": (n) =>
    parseData(`- &a [${many(1000, 1)}]\n- [${many(toReach(n, 1000), "*a")}]`, "YAML"),
  "A mesh file": (n) => oseen.readMesh(new Uint8Array(n), { unit: "nm" }),
  "Any file that the command reads": readHollowFile,
  "Points of a [sweep](sweeps.md)": (n) =>
    [n, 1e15].map((count) => () => oseen.sweep({ solver: "mie", vary: { medium: { from: 1, to: 2, count } } })),

  Particles: (n) => inBoth((shape) => lit(shape, { particles: many(n, shape) })),
  "Paths of a `gradient`, in `diffract` too": (n) => [
    () => lit(ball, { gradient: many(n, "medium") }),
    () => stack({ gradient: many(n, "below") }),
  ],
  "Coatings of a particle": (n) => inBoth((shape) => lit(coated(shape, n))),
  "Particles and coatings, or regions, times wavelengths": (n) => {
    const wavelengths = band(toReach(n, 100));
    const statics = () => polarizability({ particles: [coated(ball, 99)], wavelengths });
    return [...inBoth((shape) => lit(coated(shape, 99), { wavelengths })), statics];
  },
  "Vertices of a polygon": (n) =>
    lit({
      shape: "polygon",
      material: 2,
      vertices: many(n, (i) => [Math.cos, Math.sin].map((f) => 99 * f((6 * i) / n))),
    }),
  Probes: (n) => inBoth((shape, origin) => lit(shape, { probes: many(n, origin) })),
  "Probes times wavelengths": (n) =>
    inBoth((shape, origin) => lit(shape, { probes: many(100, origin), wavelengths: band(toReach(n, 100)) })),
  Planes: (n) => inBoth((shape, _, plane) => lit(shape, { planes: many(n, plane) })),
  "Points along a side of a plane": (n) =>
    inBoth((shape, _, plane) => lit(shape, { planes: [{ ...plane, count: [n, 2] }] })),
  "Points of all planes, times their wavelengths": (n) =>
    inBoth((shape, _, plane) => {
      const wavelengths = band(toReach(n, 100));
      return lit(shape, { wavelengths, planes: [{ ...plane, count: [10, 10], wavelengths }] });
    }),
  "Values of each angle of a pattern": (count) =>
    inBoth((shape) => lit(shape, { pattern: { phi: { from: 0, to: 1, count } } })),
  "Directions of a pattern, times wavelengths": (n) =>
    inBoth((shape, { length }) => {
      const pattern = { phi: { from: 0, to: 1, count: 1000 }, ...(length === 3 && { theta: [90] }) };
      return lit(shape, { pattern, wavelengths: band(toReach(n, 1000)) });
    }),
  "`method.order` of `scatter`": (order) => inBoth((shape) => lit(shape, { method: { order } })),
  "Distance from the middle of a cluster in 3-D": (n) =>
    lit(ball, { particles: [ball, { ...ball, center: [1000 * n, 0, 0] }] }),
  "A cell of a given mesh or `meshSize` in 3-D": (n) => [
    () => lit(ball, { wavelengths: [20 / n], method: { meshSize: 20 } }),
    ...[5.2e-7, 0.52].map((wavelength) => async () => {
      const mesh = await meshOf({ kind: "tetrahedron", count: 4, map: (point) => point.map((x) => 30 * x) });
      return scatter({ mesh, regions: { default: 1.5 }, wavelengths: [wavelength] });
    }),
  ],
  "Cells of a mesh in 3-D": () => lit({ ...ball, radius: 1e5 }),
  "Cells of a mesh in 2-D": () => lit({ ...wire, radius: 5e4 }),
  "Edges of that mesh around one particle": () => lit({ ...wire, radius: 2e5 }),
  "Index times wavenumber times radius, for `mie`": (n) =>
    inBoth((shape) => mie({ particles: [{ ...shape, radius: (500 * n) / (4 * Math.PI) }], wavelengths: [500] })),
  "Parts of a composite": (n) => lit({ shape: "composite", parts: many(n, ball) }),
  "Corners of a profile": (n) => lit({ shape: "revolved", profile: many(n, (i) => [i, i * i]), material: 2 }),
  "Vertices of a prism": (n) => lit({ shape: "prism", vertices: many(n, (i) => [i, i * i]), height: 9, material: 2 }),
  "Triangles of a surface that `scatter` meshes": async (n) => {
    const mesh = await oseen.readMesh(stlBytes(ballSurface(30, Math.ceil(Math.sqrt(n / 12)))), { unit: "nm" });
    return scatter({ mesh, regions: { default: 2 }, wavelengths: [500] });
  },
  "Directions for a random orientation without a T-matrix": () =>
    lit({ shape: "polyhedron", faces: 4, edge: 1500, material: 2 }, { orientation: "random" }),
  "Layers of a substrate": (n) => lit(ball, { substrate: { layers: many(n, film), below: 2 } }),
  "Vertices of the mesh of a body of revolution": () =>
    lit(ball, { substrate: { layers: [{ ...film, thickness: 1e7 }], below: 2 } }),
  "Azimuthal orders": () => lit(ball, { substrate: 2, light: { position: [500, 0, 1], orientation: [0, 0, 1] } }),
  "Cylindrical waves of an electron in a substrate": () =>
    lit(ball, {
      substrate: { layers: [{ thickness: 0.1, material: 2 }], below: "Au" },
      light: { kind: "electron", energy: 300, position: [3000, 0] },
    }),
  "`multipoles`": (multipoles) => lit(ball, { multipoles }),
  "Directions of a Mueller matrix, times wavelengths": (n) =>
    lit(ball, { pattern: { theta: [90], phi: many(100, 0), mueller: true }, wavelengths: band(toReach(n, 100)) }),
  "Numbers in all results of a `spread`": (n) => {
    const pattern = { theta: many(100, 0), phi: many(toReach(n, 33 * 17 * 100), 0), mueller: true };
    return mie({ particles: [ball], wavelengths: [500], pattern, spread: { path: "particles.0.radius", sigma: 1 } });
  },
  "k r from the origin to the particles, for `multipoles`": (n) =>
    ["3d", "revolution"].map(
      (route) => () =>
        lit(
          { ...ball, center: [0, 0, (n * 500) / (2 * Math.PI)] },
          { multipoles: 1, probes: [[0, 0, (n * 500) / (2 * Math.PI)]], method: { route } },
        ),
    ),
  "Positions along a side of a `scan`": (n) =>
    lit(ball, { light: { kind: "electron", energy: 100, scan: { count: [2, n] } } }),
  "Positions of a `scan`, times wavelengths": (n) =>
    lit(ball, { light: { kind: "electron", energy: 100, scan: {} }, wavelengths: band(toReach(n, 2500)) }),
  "`tMatrices`": (n) => scatter({ tMatrices: many(n, { data: nothing, radius: 1 }), wavelengths: [500] }),
  "Particles of `tMatrix`": (n) => oseen.tMatrix({ particles: many(n, ball), wavelengths: [500] }),
  "`degree` of `tMatrix`": (degree) => oseen.tMatrix({ particles: [ball], wavelengths: [500], degree }),
  "Degree of the waves that hold a cluster, or a sphere in one": () => [
    () => oseen.tMatrix({ particles: [{ ...ball, center: [1e4, 0, 0] }], wavelengths: [500] }),
    () => oseen.tMatrix({ particles: [{ ...ball, radius: 1e4 }], wavelengths: [500] }),
  ],
  "Degree of the waves of bodies of revolution": () =>
    lit({ ...ball, shape: "rod", length: 6000 }, { orientation: "random" }),
  "Degree of the waves of any other shape": () =>
    lit({ shape: "box", size: [50, 50, 3000], material: 2 }, { orientation: "random" }),
  "Spherical waves of all particles": (n) =>
    lit(ball, {
      particles: many(toReach(n, 30), (i) => ({ ...ball, center: [99 * i, 0, 0] })),
      tMatrices: [{ data: nothing, radius: 1, center: [0, 99, 0] }],
    }),
  "Degree of one sphere in a beam or beside an electron": () =>
    lit({ ...ball, radius: 1e4 }, { light: { kind: "beam", waist: 1e4 } }),
  "Its degree for `surface` in a plane wave": () => lit({ ...ball, radius: 4e4 }, { surface: true }),
  "That for `surface` in a beam, or `multipoles` off its centre": () => [
    () => lit({ ...ball, radius: 3e3 }, { surface: true, light: { kind: "beam", waist: 1e4 } }),
    () => lit({ ...ball, radius: 3e3, center: [1, 0, 0] }, { multipoles: 1 }),
  ],

  Layers: (n) => stack({ layers: many(n, film) }),
  "Inclusions of a layer": (n) => stack({ period: [500, 500], layers: [{ ...film, inclusions: many(n, post) }] }),
  "Layers and inclusions, times wavelengths": (n) =>
    stack({ layers: many(100, film), wavelengths: band(toReach(n, 100)) }),
  "Orders that propagate, over all wavelengths": (n) => {
    const layers = [{ ...film, inclusions: [{ ...ball, center: [0, 0, 50] }] }];
    return stack({ period: [1e4, 1e4], layers, wavelengths: many(toReach(n, Math.PI * 30 ** 2), 500) });
  },
  "Vertices of a polygon in a layer": (n) => {
    const vertices = many(n, (i) => [Math.cos, Math.sin].map((of) => 100 * of((2 * Math.PI * i) / n)));
    return stack({
      period: [500, 500],
      layers: [{ ...film, inclusions: [{ shape: "polygon", vertices, material: 2 }] }],
    });
  },
  "Values of `theta`, and of `phi`": (count) =>
    ["theta", "phi"].map((key) => () => stack({ light: { [key]: { from: 0, to: 80, count } } })),
  "Directions times wavelengths": (n) =>
    stack({ light: { theta: many(1000, 0) }, wavelengths: band(toReach(n, 1000)) }),
  "Probes of `diffract`": (n) => stack({ probes: many(n, [0, 0, 0]) }),
  "Planes of `diffract`": (n) => stack({ planes: many(n, { normal: "y" }) }),
  "Junctions of a tandem": (n) => cell({ junctions: many(n, { absorber: 0 }) }),
  "Depths of a generation profile": (generation) => cell({ absorber: 0, generation }),
  "Orders that propagate in the modal route": () =>
    stack({ period: 1e5, layers: [{ ...film, inclusions: [ridge] }], method: { route: "modal" } }),
  "Triangles of the modal route": () =>
    stack({ period: [500, 500], layers: [{ ...film, inclusions: [post] }], method: { route: "modal", meshSize: 1 } }),
  "`method.order` of `diffract`": (order) => stack({ method: { order } }),
  "Harmonics of a meshed cell": () => stack({ period: 5e5, layers: [{ ...film, inclusions: [ridge] }] }),
  "Cells of the mesh of a grating": () =>
    stack({ period: 1e5, layers: [{ ...film, thickness: 1e6, inclusions: [ridge] }] }),
  "Prisms of the mesh of a lattice": () => stack({ period: [2e4, 2e4], layers: [{ ...film, inclusions: [post] }] }),
  "Vertices in the cross section of that mesh": () =>
    stack({ period: [9000, 9000], layers: [{ ...film, inclusions: [post] }] }),

  "Particles of `resonances`": (n) => searched({ particles: many(n, ball) }),
  "The end of `band` over its start": (n) => searched({ band: [500, 500 * n] }),
  "Probes of `resonances`": (n) => searched({ probes: many(n, [0, 0, 0]) }),
  "Planes of `resonances`": (n) => searched({ planes: many(n, { normal: "z" }) }),
  "Azimuthal orders of a search for modes": () =>
    searched({ particles: [{ shape: "torus", radius: 2500, tubeRadius: 20, material: 8 }] }),

  "Particles under a pulse": (n) => pulsed({ particles: many(n, ball) }),
  "Probes of a pulse": (n) => pulsed({ probes: many(n, [0, 0, 0]) }),
  "Wavelengths of a pulse's spectra": (n) => pulsed({ wavelengths: band(n) }),
  "Samples of a pulse of your own": (n) =>
    pulsed({ source: { kind: "plane-wave", pulse: { step: 1, values: many(n, 0) } } }),
  "`steps`": (steps) => pulsed({ steps }),
  "Steps that a `duration` takes": (n) => pulsed({ timeStep: 0.01, duration: 0.0101 * n }),
  Snapshots: (times) => pulsed({ snapshots: { times } }),
  "Points of a snapshot": (n) => pulsed({ snapshots: { times: 1, count: [500, toReach(n, 500)] } }),
  "Points of all snapshots": (n) => pulsed({ snapshots: { times: toReach(n, 1e5), count: [500, 200] } }),
  "Points of all snapshots, in a problem file": (n) =>
    solvers.transient.solve({ ...pulse, snapshots: { times: toReach(n, 1e4), count: [100, 100] } }, {}),
  "`cells` of the published scheme's analyses": (cells) => oseen.eosSpectralRadius({ cells, courants: [0.4] }),

  Generators: (n) => storm({ generators: many(n, generator) }),
  Charges: (n) => storm({ charges: many(n, { position: generator.position, charge: 1, radius: generator.radius }) }),
  "Samples of a generator's current": (n) =>
    storm({ generators: [{ ...generator, current: { times: many(n, Number), values: many(n, 1) } }] }),
  Clouds: (n) => storm({ clouds: many(n, { center: [0, 0, 1e4], semiAxes: [1e3, 1e3, 1e3], factor: 0.1 }) }),
  "Rows of a table of conductivity": (n) =>
    storm({ conductivity: { kind: "table", heights: many(n, Number), values: many(n, 1e-13) } }),
  Times: (n) => storm({ times: many(n, Number) }),
  "Samples of the history": (history) => storm({ history }),
  "Probes of a storm": (n) => storm({ probes: many(n, [0, 0, 0]) }),
  "Output grids": (n) => storm({ grids: many(n, { x: 0, y: 0, z: 0 }) }),
  "Points along a side of an output grid": (n) => storm({ grids: [{ x: side(n), y: 0, z: 0 }] }),
  "`lightning.maxFlashes`": (maxFlashes) => storm({ breakdownField: 1e5, lightning: { maxFlashes } }),
  "Steps of the published scheme": (n) => storm({ ...published([10, 10, 10], 1), times: [n] }),

  "`digits`": (digits) => periodicGreen({ ...square, digits }),
  "Harmonics of a sum, as for a grid about 130 wavelengths wide": () => periodicGreen({ ...square, k: 2e3 }),
  "Sources of a sum": () => periodicGreen({ ...square, k: 1e-3, method: { split: 1e-3 } }),
  "Samples of a table": () => periodicGreen({ ...square, k: 200, table: { heights: [0, 100] } }),
  "Samples along a side of a map": (n) => solvers.periodicGreen.solve({ ...square, map: { samples: n + 1 } }, {}),

  Parameters: (n) => search({ parameters: Object.fromEntries(many(n, (i) => [`x${i}`, range])) }),
  "`maxEvaluations`": (maxEvaluations) => search({ maxEvaluations }),
  "`population`": (population) => search({ population }),
  "`frontSize`": (frontSize) => search({ algorithm: "nsga2", frontSize }),
  "Parameters of a fit": (n) => fitted({ parameters: Object.fromEntries(many(n, (i) => [`x${i}`, varied])) }),
  "`samples` of a fit": (samples) => fitted({ samples }),
  "Rows of a measured spectrum": (n) => fitted({ data: { wavelengths: many(n, () => 500), psi: many(n, () => 1) } }),
  "A file of a measured one": (bytes) => oseen.readSpectrum("5".repeat(bytes)),
  "`restart` of GMRES": (restart) => oseen.solveSparse({ ...diagonal(2), restart }),
};

const { limits, memoryLimit, processes, turn } = JSON.parse(readFileSync(0, "utf8"));
const outcomes = {};
for (const [what, step] of Object.entries(STEPS).filter((_, row) => row % processes === turn)) {
  // With memory to spare, it is the count that must refuse.
  configure({ memoryLimit: limits[what] === null ? memoryLimit : 1e15 });
  const thrown = [];
  const attempt = async (call) => {
    try {
      const more = await call();
      if (!Array.isArray(more)) thrown.push("It was accepted.");
      else for (const each of more) await attempt(each);
    } catch (error) {
      thrown.push(String(error));
    }
  };
  await attempt(() => step(limits[what] + 1));
  outcomes[what] = { thrown, peak: peakBytes() };
  // One row's input must not count toward the peak of the next.
  globalThis.gc();
}
console.log(JSON.stringify(outcomes));
