// treams and smuthi take the T-matrix of a tilted gold spheroid from our file, and couple two of them. oseen solves the
// same dimer by finite elements, and again from the file that treams writes.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readTMatrix, scatter, tMatrix, writeTMatrix } from "oseen";
import { fail } from "../scripts/lib/shell.mjs";
import { measure, ONE_THREAD, peerPython, printTable, smuthiPython } from "./support.mjs";

const TOLERANCE = 1e-3;

/** @typedef {[number, number, number]} Vector */
/** @type {import("oseen").Particle} */
const spheroid = { shape: "ellipsoid", semiAxes: [20, 20, 32], material: "Au", rotation: [0, 40, 25] };
/** @type {Vector[]} */
const centers = [
  [-50, 0, -10],
  [50, 20, 10],
];
/** @type {{ direction: Vector, polarization: Vector }} */
const light = { direction: [0, 0.6, 0.8], polarization: [0.6, 0.64, -0.48] };
const common = { medium: 1.33, wavelengths: [540, 600], tolerance: TOLERANCE };

const folder = mkdtempSync(join(tmpdir(), "oseen-tmat-"));
const [file, copy] = [join(folder, "ours.tmat.h5"), join(folder, "theirs.tmat.h5")];
const single = await tMatrix({ ...common, particles: [spheroid], degree: 6 });
writeFileSync(file, await writeTMatrix(single));
const job = {
  file,
  copy,
  centers,
  radius: 32,
  direction: light.direction,
  polarization: light.polarization.map((part) => [part, 0]),
};
const peer = measure(peerPython(), "bench/peers/treams_dimer.py", job, ONE_THREAD);
const smuthi = measure(smuthiPython(), "bench/peers/smuthi_dimer.py", job, ONE_THREAD);
const returned = await readTMatrix(readFileSync(copy));
rmSync(folder, { recursive: true });

const dimer = await scatter({ ...common, particles: centers.map((center) => ({ ...spheroid, center })), light });
const fromFile = await scatter({
  ...common,
  tMatrices: centers.map((center) => ({ data: returned, radius: 32, center })),
  light,
});
/** @type {[string, number[], number[]][]} */
const pairs = [
  ["Dimer's extinction by smuthi", dimer.extinction, smuthi.extinction],
  ["Dimer's extinction by oseen from treams' file", dimer.extinction, fromFile.extinction],
  ["Dimer's extinction", dimer.extinction, peer.extinction],
  ["Dimer's scattering", dimer.scattering, peer.scattering],
  ["Mean extinction of one", single.extinction, peer.meanExtinction],
];
const rows = pairs.flatMap(([name, ours, theirs]) =>
  common.wavelengths.map((wavelength, i) => ({ name, wavelength, ours: ours[i] ?? 0, theirs: theirs[i] ?? 0 })),
);
printTable(
  "Gold spheroids in water: oseen, and treams from oseen's .tmat.h5 file",
  rows.map(({ name, wavelength, ours, theirs }) => ({
    Quantity: name,
    nm: wavelength,
    "oseen (nm²)": ours.toFixed(2),
    "From the file (nm²)": theirs.toFixed(2),
    Difference: Math.abs(theirs / ours - 1).toExponential(1),
  })),
);
const changes = single.matrices.map((matrix, i) =>
  matrix.reduce((most, value, j) => Math.max(most, Math.abs(value - (returned.matrices[i]?.[j] ?? Number.NaN))), 0),
);
console.log(
  `\nThe matrix that treams wrote by helicity differs from ours by ${Math.max(...changes).toExponential(1)}.`,
);
if (!rows.every(({ ours, theirs }) => Math.abs(theirs / ours - 1) < 2 * TOLERANCE) || !(Math.max(...changes) < 1e-12))
  fail("the results from the files and those of the elements disagree");
