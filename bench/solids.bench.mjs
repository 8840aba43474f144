// Spectra of a gold rod lying on glass and of a gold bowtie, at 61 wavelengths: oseen beside NGSolve on a quarter, with factors reused by CG.
import { ngsolveContestant, oseenContestant, permittivities, rowOf, THREADS } from "./scattering.mjs";
import { peerPython, printTable } from "./support.mjs";

const [GLASS, UNIT, TOLERANCE] = [1.52, 20, 2e-2];
/** A solve at this tolerance stands for the truth. */
const TIGHT = 3e-3;

/** @type {(side: number) => any} */
const wing = (side) => ({
  shape: "prism",
  vertices: [
    [side, 0],
    [87.6 * side, -50],
    [87.6 * side, 50],
  ],
  ...{ height: 30, cornerRadius: 9, rounding: 6, center: [0, 0, 17], material: "Au" },
});
const rod = { shape: "rod", radius: 12.5, length: 70, rotation: [0, 90, 0], center: [0, 0, 13.5], material: "Au" };

// Both float a little above the glass, as NGSolve's mesher cannot join a rounded body to a plane that it touches.
const cases = [
  { name: "Rod", particles: [rod], from: 500, settings: { curvatureSafety: 2, grading: 0.5 }, finer: { order: 4 } },
  {
    name: "Bowtie",
    particles: [wing(1), wing(-1)],
    from: 560,
    settings: { curvatureSafety: 1, grading: 0.6 },
    finer: { curvatureSafety: 1.5 },
  },
];

const python = peerPython();
for (const { name, particles, from, settings, finer } of cases) {
  const wavelengths = Array.from({ length: 61 }, (_, i) => from + 4 * i);
  const problem = { particles, substrate: GLASS, wavelengths };
  const job = { radius: UNIT, wavelengths, eps: permittivities("Au", wavelengths) };
  /** @type {(changes: object) => any} */
  const ngsolve = (changes) =>
    ngsolveContestant(python, "bench/peers/ngsolve_solid.py", {
      ...job,
      settings: { particle: particles[0], ...settings, ...changes },
    })(0);
  const [exact, usual] = [TIGHT, TOLERANCE].map((tolerance) => oseenContestant({ ...problem, tolerance })());
  const runs = { oseen: usual, NGSolve: ngsolve({}), "NGSolve, finer": ngsolve(finer) };
  printTable(
    `${name} on glass, 61 wavelengths, ${THREADS} threads`,
    Object.entries(runs).map(([solver, run]) => rowOf(solver, run, exact, usual)),
  );
}
