// What the means of a colloid cost, over the spectrum of one gold rod in one orientation.
import { oseenContestant, THREADS } from "./scattering.mjs";
import { fastestOf, printTable } from "./support.mjs";

const rod = {
  particles: [{ shape: "rod", radius: 10, length: 60, rotation: [0, 90, 0], material: "Au" }],
  medium: 1.33,
  wavelengths: { from: 500, to: 900, count: 101 },
};
const ONE = "One orientation and size";
const runs = fastestOf(5, {
  [ONE]: oseenContestant(rod),
  "All orientations": oseenContestant({ ...rod, orientation: "random" }),
  "Lengths with a sigma of 3 nm": oseenContestant({ ...rod, spread: { path: "particles.0.length", sigma: 3 } }),
});
printTable(
  `Gold rod, 101 wavelengths, tolerance 1e-3, ${THREADS} threads`,
  Object.entries(runs).map(([name, run]) => ({
    Case: name,
    Converged: String(run.converged),
    Seconds: run.seconds.toPrecision(2),
    Ratio: (run.seconds / runs[ONE].seconds).toFixed(1),
  })),
);
