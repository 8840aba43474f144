// For each entry of crates/api, calls of the public functions that keep it busy. Each takes the controls.
import * as oseen from "oseen";
import { laplacian } from "./matrices.mjs";

const many = (count, item) => Array.from({ length: count }, (_, i) => item(i));
const band = (count) => ({ from: 400, to: 800, count });
const call = (solver, problem) => (controls) => solver(typeof problem === "function" ? problem() : problem, controls);

const ball = (radius, material = 1.5, more = {}) => ({ shape: "sphere", radius, material, ...more });
const wire = (radius, more = {}) => ({ shape: "circle", radius, material: 1.5, ...more });
const coatings = many(100, (i) => ({ thickness: 10, material: 1.4 + i / 1000 }));
const squareGrid = {
  kind: "point-grid",
  vectors: [
    [1, 0],
    [0, 1],
  ],
};
const lattice = (inclusions, more) => ({
  period: [900, 900],
  layers: [{ thickness: 400, material: 1, inclusions }],
  below: 1.5,
  ...more,
});
const spheres = lattice(
  many(25, (i) => ball(60 + i / 4, "Ag", { center: [180 * (i % 5), 180 * Math.floor(i / 5)] })),
  { wavelengths: band(400) },
);
const pulse = { particles: [ball(100, "Au")], source: { kind: "plane-wave", band: [400, 900] }, steps: 1e6 };
const storm = {
  halfWidth: [5e4, 5e4],
  height: 1e5,
  conductivity: { kind: "exponential", sigma0: 5e-14, scaleHeight: 6000 },
  generators: [{ position: [1e3, 2e3, 1e4], current: 1, radius: 1000 }],
  times: [60],
};

/** A row of so many hexahedra, in format 2.2. */
function meshText(count) {
  const nodes = many(4 * count + 4, (i) => `${i + 1} ${i >> 2} ${[0, 1, 1, 0][i % 4]} ${(i >> 1) % 2}`);
  const cells = many(count, (i) => `${i + 1} 5 0 ${many(8, (j) => 4 * i + j + 1).join(" ")}`);
  const sections = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", nodes.length, nodes, "$EndNodes"];
  return [...sections, "$Elements", count, cells, "$EndElements"].flat().join("\n");
}

/** These run for seconds or for hours. */
export const longCalls = [
  [
    "green.table",
    "",
    call(oseen.periodicGreen, { lattice: squareGrid, k: 60.3, table: { heights: [0, 1], derivatives: 1 } }),
  ],
  ["mie", "of raindrops", call(oseen.mie, { particles: [ball(3e7, 1.33, { coatings })], wavelengths: band(1000) })],
  [
    "experiment.solve",
    "by elements",
    call(oseen.tMatrix, {
      particles: [{ shape: "rod", radius: 60, length: 400, material: "Au" }],
      wavelengths: band(100),
    }),
  ],
  [
    "experiment.solve",
    "of a cluster",
    call(oseen.tMatrix, {
      particles: many(8, (i) => ball(20, "Au", { center: [0, 0, 42 * i] })),
      wavelengths: band(100),
    }),
  ],
  [
    "experiment.solve",
    "by the series",
    call(oseen.mie, { particles: [ball(1e6, 1.33)], wavelengths: band(100), pattern: {} }),
  ],
  ...[
    [0, 0, 0],
    [0, 90, 0],
  ].map((rotation) => [
    "experiment.scan",
    `of a rod that is turned by ${rotation}`,
    call(oseen.scatter, {
      particles: [{ shape: "rod", radius: 60, length: 300, rotation, material: "Au" }],
      light: { kind: "electron", energy: 100, scan: { count: [140, 140], clearance: 4 } },
      wavelengths: band(100),
    }),
  ]),
  [
    "revolution.solve",
    "in a beam",
    call(oseen.scatter, {
      particles: [ball(300, "Au", { center: [0, 0, 400] })],
      substrate: 1.5,
      light: { kind: "beam", waist: 300, focus: [900, 300, 0], direction: [1, 0, -2], polarization: [0, 1, 0] },
      force: true,
      wavelengths: band(100),
    }),
  ],
  [
    "polarizability",
    "",
    call(oseen.polarizability, {
      particles: [{ shape: "box", size: [10, 20, 300], material: "Au" }],
      wavelengths: band(100),
      tolerance: 1e-7,
    }),
  ],
  [
    "revolution.solve",
    "",
    call(oseen.scatter, {
      particles: [ball(700, "Au")],
      substrate: "Si",
      light: { direction: [1, 0, -1], polarization: "p" },
      wavelengths: band(100),
    }),
  ],
  ["revolution.modes", "", call(oseen.resonances, { particles: [ball(1200, 2.5)], band: [500, 800] })],
  [
    "solids.solve",
    "",
    call(oseen.scatter, {
      particles: [{ shape: "polyhedron", faces: 20, edge: 90, rounding: 6, rotation: [5, 9, 0], material: "Au" }],
      substrate: 1.5,
      wavelengths: band(100),
    }),
  ],
  [
    "solids.modes",
    "",
    call(oseen.resonances, { particles: [{ shape: "box", size: [300, 240, 200], material: 3.5 }], band: [700, 1200] }),
  ],
  [
    "diffract.resonances",
    "",
    call(oseen.resonances, lattice([{ shape: "cylinder", radius: 300, material: 3 }], { band: [900, 1500] })),
  ],
  [
    "revolution.survey",
    "",
    call(oseen.scatter, { particles: many(1000, (i) => ball(20, 2, { center: [0, 0, 41 * i] })), wavelengths: [500] }),
  ],
  [
    "scatter.plan",
    "",
    call(oseen.scatter, {
      particles: many(1000, (i) => ball(20 + i / 100, 2, { center: [70 * (i % 32), 70 * (i >> 5), i % 7] })),
      wavelengths: [500],
    }),
  ],
  [
    "scatter.solve",
    "",
    call(oseen.scatter, {
      particles: [ball(300, "Au")],
      wavelengths: band(100),
      method: { order: 7 },
    }),
  ],
  ["sparse", "by LU", call(oseen.solveSparse, () => laplacian(45, 3))],
  ["sparse.factor", "", call(oseen.factorSparse, () => ({ matrix: laplacian(30, 3).matrix }))],
  [
    "sparse",
    "by GMRES",
    call(oseen.solveSparse, () => ({ ...laplacian(1e5, 1), method: "gmres", preconditioner: "none" })),
  ],
  [
    "thunderstorm",
    "at many probes",
    call(oseen.thunderstorm, { ...storm, times: many(100, (i) => i + 1), probes: many(1e4, (i) => [i, 0, 5e3]) }),
  ],
  [
    "thunderstorm",
    "in a cloud",
    call(oseen.thunderstorm, { ...storm, clouds: [{ center: [0, 0, 1e4], semiAxes: [5e3, 5e3, 2e3], factor: 0.1 }] }),
  ],
  [
    "diffract.flat",
    "",
    call(oseen.diffract, {
      layers: many(1e4, (i) => ({ thickness: 1e4, material: 1.5 + (i % 3), coherent: i % 2 > 0 })),
      wavelengths: band(400),
    }),
  ],
  [
    "diffract.cell",
    "",
    call(
      oseen.diffract,
      lattice([{ shape: "cylinder", radius: 300, material: 2.4 }], { wavelengths: [600], method: { order: 5 } }),
    ),
  ],
  [
    "diffract.modal",
    "",
    call(
      oseen.diffract,
      lattice([{ shape: "box", size: [300, 200], rotation: 20, material: "Au" }], {
        wavelengths: [800],
        light: { theta: 30 },
        method: { route: "modal", order: 5 },
      }),
    ),
  ],
  ["array.solve", "", call(oseen.diffract, spheres)],
  [
    "planar.survey",
    "",
    call(oseen.scatter, {
      particles: many(400, (i) => wire(100 + i / 50, { center: [230 * (i % 20), 230 * Math.floor(i / 20)] })),
      wavelengths: band(1e4),
    }),
  ],
  ["planar.solve", "", call(oseen.scatter, { particles: [wire(5000)], wavelengths: band(64) })],
  ["planar.series", "", call(oseen.mie, { particles: [wire(1e6, { coatings })], wavelengths: band(1000) })],
  [
    "planar.series",
    "with a pattern",
    call(oseen.mie, {
      particles: [wire(3e7)],
      wavelengths: [500],
      pattern: { phi: { from: 0, to: 360, count: 3601 } },
    }),
  ],
  [
    "planar.plane",
    "",
    call(oseen.mie, { particles: [wire(1e5)], wavelengths: [500], planes: [{ count: [1001, 1001] }] }),
  ],
  ["transient.radius", "", call(oseen.eosSpectralRadius, { cells: 16, courants: [0.45], part: "whole" })],
  ["transient.threeMethods", "", call(oseen.eosThreeMethods, { cells: 16, duration: 1e3 })],
  ["transient.artificialSources", "", call(oseen.eosArtificialSources, { cells: 16, duration: 1e3 })],
  ["transient.run", "by the stable scheme", call(oseen.transient, { ...pulse, cellSize: 4 })],
  [
    "transient.run",
    "by the published scheme",
    call(oseen.transient, {
      ...pulse,
      particles: [{ shape: "box", size: [200, 200, 200], material: 1.2 }],
      scheme: "published",
      cellSize: 12.5,
    }),
  ],
];

/** These are as large as their kernels' input gets, or a test can afford. They may end before they are aborted. */
export const briefCalls = [
  [
    "green.recipe",
    "",
    call(oseen.ewaldRecipe, {
      lattice: squareGrid,
      k: 3,
      point: [0.1, 0.2, 0.3],
      limits: { spatial: [499, 499], spectral: [499, 499] },
    }),
  ],
  ["mesh.read", "", (controls) => oseen.readMesh(meshText(1e5), { unit: "nm" }, controls)],
  [
    "scatter.edges",
    "",
    call(oseen.polarizability, { particles: [ball(10, "Au")], wavelengths: band(1000), tolerance: 0.1 }),
  ],
  [
    "experiment.spread",
    "",
    call(oseen.mie, {
      particles: [ball(30, "Ag")],
      wavelengths: band(1000),
      spread: { path: "particles.0.radius", sigma: 2 },
    }),
  ],
  [
    "scatter.sum",
    "",
    call(oseen.scatter, { particles: [ball(10)], wavelengths: [500], pattern: {}, method: { route: "3d" } }),
  ],
  ["array.bytes", "", call(oseen.diffract, spheres)],
  ["transient.fit", "", call(oseen.transient, { ...pulse, source: { kind: "plane-wave", band: [200, 1900] } })],
  ["transient.integrals", "", call(oseen.cellIntegrals, { size: [1e-100, 1, 1e100], target: [1e-90, 0.5, 1] })],
  [
    "transient.source",
    "",
    call(oseen.transient, () => ({
      ...pulse,
      wavelengths: band(1e4),
      source: {
        kind: "plane-wave",
        pulse: { step: 0.01, values: many(1e5, (i) => Math.sin(i / 30) * Math.exp(-(((i - 500) / 100) ** 2))) },
      },
    })),
  ],
];

/** These run on the calling thread, before a solve heeds its signal. */
export const blockingCalls = [
  [
    "experiment.matrices",
    "",
    call(oseen.scatter, {
      particles: [ball(20, 2)],
      substrate: 1.5,
      pattern: { mueller: true },
      wavelengths: band(20),
    }),
  ],
  [
    "experiment.damping",
    "",
    call(oseen.mie, { particles: [ball(5, "Ag")], wavelengths: band(1e4), surfaceDamping: {} }),
  ],
  [
    "diffract.survey",
    "",
    call(
      oseen.diffract,
      lattice(
        many(100, (i) => ({
          shape: "ellipsoid",
          semiAxes: [40, 35, 30],
          rotation: i,
          material: 2,
          center: [90 * (i % 10), 90 * Math.floor(i / 10), 150 + i],
        })),
        { wavelengths: band(1000) },
      ),
    ),
  ],
];
