import { solarCell } from "oseen";
import { plotSolarCell } from "oseen/plot";
import { expect, test } from "vitest";

const spheres = {
  thickness: 110,
  material: 1,
  inclusions: [{ shape: "sphere", radius: 45, material: "Ag", center: [0, 0, 50] }],
};
const films = [
  { thickness: 20, material: "SiO2" },
  { thickness: 100, material: "aSi" },
];
const problem = { period: [250, 250], below: "Ag", layers: [spheres, ...films], absorber: 2 };

test("silver spheres give the current of an independent T-matrix solution, and a gain over the bare cell", async () => {
  const wavelengths = { from: 400, to: 700 };
  const cell = await solarCell({ ...problem, wavelengths, tolerance: 1e-2 });
  expect(cell.converged).toBe(true);
  expect(Math.abs(cell.jsc - 14.181)).toBeLessThan(cell.jscErrorEstimate);
  const bare = await solarCell({ below: "Ag", layers: films, absorber: 1, wavelengths });
  expect(cell.bare.jsc).toBeCloseTo(bare.jsc, 9);
  expect(cell.gain.efficiency).toBeCloseTo(cell.efficiency / bare.efficiency - 1, 9);
  expect(cell.bare.quantumEfficiency.at(-1)).toBeCloseTo(bare.quantumEfficiency.at(-1), 12);
  expect(plotSolarCell(cell).outerHTML).toMatch(/absorber of the bare cell.*loss in inclusions/);
});

test("a Wood anomaly of oblique light is sampled", async () => {
  const light = { theta: 30 };
  const cell = await solarCell({
    ...problem,
    period: [420, 420],
    light,
    wavelengths: { from: 621, to: 641 },
    tolerance: 3e-2,
  });
  // The order −1 grazes where λ = period (1 + sin θ).
  expect(cell.wavelengths).toContainEqual(expect.closeTo(630, 9));
  expect(cell.converged).toBe(true);
});
