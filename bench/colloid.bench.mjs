// What the means of a colloid cost, over the spectrum of one gold rod in one orientation; and an electron's map, over one position.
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

const electron = { kind: "electron", energy: 100 };
const disc = { shape: "cylinder", radius: 50, height: 30, rounding: 5, material: "Au" };
/** @type {Record<string, [object, number[]]>} Each with a position at the scan's clearance. */
const mapped = {
  "Gold rod across the beam": [{ particles: rod.particles, wavelengths: [600] }, [27, 9.8]],
  "Gold disc": [{ particles: [disc], wavelengths: [560] }, [53, 0]],
};
printTable(
  `An electron's map of 50 × 50 positions at one wavelength, tolerance 1e-3, ${THREADS} threads`,
  Object.entries(mapped).map(([name, [problem, position]]) => {
    const { one, map } = fastestOf(2, {
      one: oseenContestant({ ...problem, light: { ...electron, position } }),
      map: oseenContestant({ ...problem, light: { ...electron, scan: {} } }),
    });
    const seconds = { "One position (s)": one.seconds.toPrecision(2), "Map (s)": map.seconds.toPrecision(2) };
    return { Case: name, Converged: String(map.converged), ...seconds, Ratio: (map.seconds / one.seconds).toFixed(1) };
  }),
);
