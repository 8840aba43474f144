// What a user's folder holds before a release is recorded. Every problem is small, and uses many of its solver's keys.

const gold = { shape: "sphere", radius: 20, material: "Au" };
const film = { file: "film.csv" };
const coated = {
  layers: [
    { thickness: 70, material: film },
    { thickness: 200, material: "aSi" },
  ],
  below: "Ag",
};
const ridges = {
  period: 600,
  layers: [{ thickness: 100, material: 1, inclusions: [{ shape: "ridge", width: 200, material: 2 }] }],
  below: 1.5,
};

/** By the name of its file: a problem, and the key of its result whose numbers later releases must find again. */
export const problems = {
  scatter: [
    {
      solver: "scatter",
      particles: [{ ...gold, coatings: [{ thickness: 5, material: film }] }],
      medium: 1.33,
      wavelengths: [520],
      probes: [[30, 0, 0]],
      planes: [{ normal: "y", count: [2, 2] }],
      pattern: { theta: [0, 90], phi: [0] },
    },
    "extinction",
  ],
  dipole: [
    {
      solver: "scatter",
      particles: [gold],
      light: { position: [0, 0, 60], orientation: [0, 0, 1] },
      wavelengths: [600],
      tolerance: 1e-2,
    },
    "decayRate",
  ],
  wire: [
    {
      solver: "scatter",
      particles: [{ ...gold, shape: "circle" }],
      light: { polarization: "Hz" },
      wavelengths: [520],
      probes: [[30, 0]],
    },
    "extinction",
  ],
  mie: [
    {
      version: 1,
      description: "A sphere",
      solver: "mie",
      particles: [{ ...gold, material: { file: "clear.txt", unit: "um" } }],
      wavelengths: { from: 400, to: 700, count: 3 },
    },
    "extinction",
  ],
  polarizability: [
    {
      solver: "polarizability",
      mesh: { file: "cube.msh", unit: "nm" },
      regions: { particle: 1.5 },
      wavelengths: [600],
      tolerance: 1e-2,
    },
    "tensor",
  ],
  diffract: [
    { solver: "diffract", ...ridges, light: { theta: 10, polarization: "p" }, wavelengths: [500] },
    "reflectance",
  ],
  solarCell: [{ solver: "solarCell", ...coated, absorber: 1, wavelengths: { from: 500, to: 510 } }, "jsc"],
  periodicGreen: [
    { solver: "periodicGreen", lattice: { kind: "point-chain", period: 1 }, k: 2, map: { samples: 2 } },
    "value",
  ],
  thunderstorm: [
    {
      solver: "thunderstorm",
      halfWidth: [5e4, 5e4],
      height: 1e5,
      conductivity: { kind: "exponential", sigma0: 5e-14, scaleHeight: 6000 },
      generators: [{ position: [0, 0, 1e4], current: 1, radius: 2000 }],
      times: [10],
      probes: [[0, 0, 5e3]],
      history: 2,
      grids: [{ x: [0, 1e3], y: 0, z: [1e3, 2e3] }],
    },
    "potential",
  ],
  transient: [
    {
      solver: "transient",
      particles: [{ ...gold, radius: 100, material: 1.5 }],
      cellSize: 40,
      decay: 1e-4,
      wavelengths: [700],
      probes: [[0, 0, 0]],
      snapshots: { times: 1, count: [2, 2] },
    },
    "extinction",
  ],
};

export const study = {
  solver: "optimize",
  base: { solver: "diffract", ...coated, wavelengths: [600] },
  parameters: { coat: { min: 10, max: 150, sets: "layers.0.thickness" } },
  objective: "reflectance.0",
  maxEvaluations: 12,
};

export const files = {
  "film.csv": "wavelength (nm),n,k\n300,2.1,0.02\n550,2,0.01\n900,1.9,0\n",
  "clear.txt": "0.3 1.55\n0.9 1.45\n",
  "sweep.yaml": [
    "solver: mie",
    "particles:",
    "  - { shape: sphere, radius: 20, material: Au }",
    "wavelengths: [500, 600]",
    "vary:",
    "  particles.0.material: [Ag, { file: film.csv }, { file: clear.txt, unit: um }]",
    "",
  ].join("\n"),
};

/** A search from a program, which counts the calls of its objective. */
export const search = (more, calls = []) => ({
  parameters: { x: { min: -2, max: 2 }, y: { min: -2, max: 2 } },
  objective: ({ x, y }) => {
    calls.push(x);
    return (x - 1) ** 2 + y ** 4;
  },
  ...more,
});
