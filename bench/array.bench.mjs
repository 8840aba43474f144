// How the error estimate of diffract's array route compares with its true error, on seeded random lattices of spheres.
import { diffract, refractiveIndex } from "oseen";
import { logUniform, pick, random } from "./random.mjs";
import { estimateColumns, measure, peerPython, printTable } from "./support.mjs";

const CELLS = 30;

/** @type {(...choices: import("oseen").Material[]) => import("oseen").Material} */
const oneOf = (...choices) => pick(choices);

/** @typedef {{ shape: "sphere", radius: number, material: any, center: [number, number, number] }} Sphere */

/** @type {(center: [number, number, number], radius: number) => Sphere} */
function sphere(center, radius) {
  const constants = [logUniform(1.2, 3.5), { n: logUniform(0.05, 3), k: logUniform(0.1, 4) }];
  return { shape: "sphere", radius, center, material: oneOf(...constants, "Ag", "Ag", "Au", "Al", "Si", "TiO2") };
}

function randomCell() {
  const [radius, host] = [logUniform(20, 100), pick([1, 1, 1.33, 1.5])];
  const [top, bottom] = [radius * logUniform(0.1, 1.5), radius * logUniform(0.1, 1.5)];
  const thickness = top + 2 * radius + bottom;
  const inclusions = [sphere([0, 0, top + radius], radius)];
  let side = radius * (2 + logUniform(0.15, 3));
  const [height, shear] = [side * pick([1, 1, logUniform(1, 1.4)]), pick([0, 0, 0.5, random() / 2])];
  if (random() < 0.25) {
    const depth = thickness / 2 + (random() - 0.5) * radius * 0.4;
    inclusions.push(sphere([side * 0.85, random() * radius, depth], radius * logUniform(0.4, 0.6)));
    side *= 2;
  }
  const film = () => ({ thickness: logUniform(10, 150), material: oneOf("SiO2", "aSi", "ITO", "TiO2", "Au") });
  const front = Array.from({ length: pick([0, 0, 1]) }, film);
  const [from, step] = [logUniform(330, 550), logUniform(0.01, 0.06)];
  /** @type {[[number, number], [number, number]]} */
  const period = [
    [side, 0],
    [inclusions.length > 1 ? 0 : shear * side, height],
  ];
  return {
    period,
    above: pick([host, host, 1, 1.5]),
    layers: [...front, { thickness, material: host, inclusions }, ...Array.from({ length: pick([0, 1, 2]) }, film)],
    below: oneOf(host, 1.5, "Ag", "Si"),
    wavelengths: Array.from({ length: 11 }, (_, i) => from * (1 + step * i)),
    light: {
      theta: pick([0, 0, 160 * random() - 80, 160 * random() - 80, 89]),
      phi: pick([0, 90, 360 * random()]),
      polarization: pick(/** @type {const} */ (["s", "p", "unpolarized"])),
    },
  };
}

/**
 * The job of the peer. `fineness` scales its degree and its reach, so that its own error can be seen.
 * @param {ReturnType<typeof randomCell>} cell
 * @param {number} wavelength
 * @param {number} fineness
 */
function peerCase({ period, above, below, layers, light }, wavelength, fineness) {
  /** @type {(material: any) => number[]} */
  const index = (material) => Object.values(refractiveIndex(material, [wavelength])).flat();
  const host = layers.findIndex((layer) => "inclusions" in layer);
  const spheres = /** @type {{ inclusions: Sphere[] }} */ (layers[host]).inclusions;
  return {
    ...light,
    lattice: period,
    above: index(above),
    below: index(below),
    layers: layers.map(({ thickness, material }) => ({ thickness, index: index(material) })),
    host,
    spheres: spheres.map(({ radius, center, material }) => ({ radius, center, index: index(material) })),
    wavelength,
    degree: Math.round((fineness * 14) / Math.sqrt(spheres.length)),
    reach: (fineness * 14) / (spheres[0]?.radius ?? 1),
  };
}

/** @type {(a: any, b: any) => number} the largest difference in a figure of `a` */
const distance = (a, b) =>
  typeof a === "number"
    ? Math.abs(a - b)
    : Math.max(0, ...Object.keys(a).map((key) => distance(a[key], b[key] ?? [0, 0])));

const python = peerPython();
/** @type {{ tolerance: number, ratios: number[], converged: number, seconds: number }[]} */
const tallies = [1e-2, 1e-3, 1e-4].map((tolerance) => ({ tolerance, ratios: [], converged: 0, seconds: 0 }));
for (let count = 0; count < CELLS; count++) {
  const cell = randomCell();
  const i = Math.floor(random() * cell.wavelengths.length);
  const cases = [1, 0.8].map((fineness) => peerCase(cell, cell.wavelengths[i] ?? 0, fineness));
  const [exact, coarser] = measure(python, "bench/peers/treams_array.py", cases).answers;
  for (const tally of tallies) {
    const got = await diffract({ ...cell, tolerance: tally.tolerance, method: { route: "array" } });
    tally.converged += Number(got.converged);
    tally.seconds += got.stats.seconds;
    const orders = Object.fromEntries(
      (got.orders[i] ?? []).map((it) => [it.order, [it.reflectance, it.transmittance]]),
    );
    const own = {
      reflectance: got.reflectance[i],
      transmittance: got.transmittance[i],
      absorptance: got.absorptance[i],
      orders,
    };
    const estimate = got.errorEstimate[i] ?? 0;
    // The peer must be surer than the estimate to judge it.
    if (distance(exact, coarser) < estimate / 2) tally.ratios.push(distance(own, exact) / estimate);
  }
}
const rows = tallies.map(({ tolerance, ratios, converged, seconds }) => ({
  Tolerance: tolerance.toExponential(),
  Converged: `${converged} of ${CELLS}`,
  Compared: ratios.length,
  ...estimateColumns(ratios, seconds / CELLS),
}));
printTable("True error over estimate, at one of 11 wavelengths of random lattices of spheres", rows);
