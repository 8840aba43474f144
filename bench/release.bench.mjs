// This commit beside the released one, at the same tolerance: spectra of particles with an axis and without, and near fields.
import { logUniform } from "./random.mjs";
import { releasedEntry } from "./released.mjs";
import { THREADS } from "./scattering.mjs";
import { worstError } from "./spectra.mjs";
import { fastestOf, measure, printTable } from "./support.mjs";

const RELEASE = "0087d60";

const inWater = { medium: 1.33, wavelengths: { from: 500, to: 900, count: 101 } };
const brick = { shape: "box", size: [80, 50, 30], rounding: 8, material: "Au" };
const ellipsoid = { shape: "ellipsoid", semiAxes: [50, 30, 20], rotation: [20, 35, 50], material: "Au" };
const sphere = { particles: [{ shape: "sphere", radius: 40, material: "Ag" }], wavelengths: [380] };
const count = [201, 201];
const probes = Array.from({ length: 1000 }, () => [0, 1, 2].map(() => 100 * Math.log(logUniform(1 / Math.E, Math.E))));
const offCentre = [
  [-70, 83],
  [-66, 90],
];

const rod = { shape: "rod", radius: 10, length: 60, rotation: [0, 90, 0], material: "Au" };
const dimer = [-22, 22].map((x) => ({ shape: "sphere", radius: 20, center: [x, 0, 0], material: "Au" }));

const problems = {
  "Sphere, spectrum": { ...sphere, wavelengths: { from: 300, to: 700, count: 101 } },
  "Rod, spectrum": { particles: [rod], ...inWater },
  "Dimer, spectrum": { particles: dimer, ...inWater, wavelengths: { from: 450, to: 750, count: 101 } },
  "Brick, spectrum": { particles: [brick], ...inWater },
  "Tilted ellipsoid, spectrum": { particles: [ellipsoid], ...inWater },
  "Sphere, one wavelength": sphere,
  "Sphere, with a map": { ...sphere, planes: [{ normal: "y", count }] },
  "Sphere, with a map off centre": { ...sphere, planes: [{ normal: "y", count, offset: 5, range: offCentre }] },
  "Sphere, with 1,000 probes": { ...sphere, probes },
  "Sphere, with 1,000 probes at 101 wavelengths": {
    ...sphere,
    probes,
    wavelengths: { from: 300, to: 700, count: 101 },
  },
  "Brick, one wavelength": { particles: [brick], ...inWater, wavelengths: [680] },
  "Brick, with a map": { particles: [brick], ...inWater, wavelengths: [680], planes: [{ normal: "y", count }] },
};

/**
 * @param {any} result
 * @returns {number[]} |E| at its probes and on its planes
 */
const magnitudes = ({ fieldMagnitude = [], planes = [] }) => [
  ...fieldMagnitude.flat(),
  ...Object.values(planes[0]?.magnitude[0] ?? {}),
];

const entry = releasedEntry(RELEASE);
const rows = Object.entries(problems).map(([name, problem]) => {
  /** @type {(entry?: string) => () => any} */
  const contestant = (entry) => () =>
    measure(process.execPath, "bench/oseen-optics.mjs", { problem, threads: THREADS, entry });
  const { own, released } = fastestOf(2, { own: contestant(), released: contestant(entry) });
  const former = magnitudes(released);
  const changes = magnitudes(own).map((value, i) => Math.abs(value - Number(former[i])) / Math.max(value, 1));
  return {
    Case: name,
    Seconds: own.seconds.toPrecision(2),
    [`Seconds of ${RELEASE}`]: released.seconds.toPrecision(3),
    Ratio: (released.seconds / own.seconds).toFixed(1),
    "Largest difference": changes.reduce((a, b) => Math.max(a, b), worstError(own, released)).toExponential(0),
  };
});
printTable(`Beside commit ${RELEASE}, tolerance 1e-3, ${THREADS} threads`, rows);
