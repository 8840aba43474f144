import { diffract, mie, thunderstorm } from "oseen";
import { expect, test } from "vitest";
import { labelText } from "../../dist/output/sweep-table.js";
import { diffractionSummary } from "../../dist/solvers/diffract/tables.js";
import { spectrumSummary } from "../../dist/solvers/scatter/summary.js";
import { stormSummary, vtkGrid } from "../../dist/solvers/thunderstorm/tables.js";

const firstCells = (summary) => [...summary.matchAll(/^ *([\d.]+) {2}/gm)].map(([, cell]) => cell);
const filmAt = (wavelengths) => diffract({ layers: [{ thickness: 100, material: 2 }], wavelengths });
const storm = {
  halfWidth: [5e4, 5e4],
  height: 1e5,
  conductivity: { kind: "constant", sigma0: 1e-13 },
  generators: [{ position: [5e3, 0, 2e4], current: 1, radius: 5e3 }],
  times: [1],
  tolerance: 0.1,
};

test.each([
  ["a typed wavelength whole", [1000.001], ["1000.001"]],
  ["a range without its round-off", { from: 0.1, to: 0.4, count: 4, unit: "um" }, ["100", "200", "300", "400"]],
  ["six digits of a computed one", { from: 300, to: 400, count: 4 }, ["300", "333.333", "366.667", "400"]],
  [
    "enough to tell neighbours apart",
    { from: 1000, to: 1000.001, count: 4 },
    ["1000", "1000.0003", "1000.0007", "1000.001"],
  ],
])("a table prints %s", async (_, wavelengths, cells) => {
  expect(firstCells(diffractionSummary(await filmAt(wavelengths)))).toEqual(cells);
});

test("so do the peak of a spectrum, a storm's times and places, and a sweep's values", async () => {
  const spectrum = await mie({
    particles: [{ shape: "sphere", radius: 40, material: 2 }],
    wavelengths: [1000.001, 1001],
  });
  expect(spectrumSummary(spectrum)).toMatch(/Peak extinction: .* at 1000\.001 nm/);
  const probes = [[0, 0, 10000.25]];
  expect(stormSummary(await thunderstorm({ ...storm, times: [10.0001], probes }), probes)).toMatch(
    /10\.0001 +0 +0 +10000\.25/,
  );
  expect([1000.001, 1000 / 3].map((value) => labelText(value, 5))).toEqual(["1000.001", "333.33"]);
});

test("a VTK grid has rising coordinates, in whatever order they were asked for", async () => {
  const rising = { x: [-1e4, 0, 2e4], y: [0, 3e3], z: [1e4, 2e4, 3e4] };
  const mixed = { x: [0, 2e4, -1e4, 0], y: [3e3, 0], z: { from: 3e4, to: 1e4, count: 3 } };
  const [wanted, got] = (await thunderstorm({ ...storm, grids: [rising, mixed] })).grids.map(vtkGrid);
  expect(got).toContain("DIMENSIONS 3 2 3\nX_COORDINATES 3 double\n-10000 0 20000\n");
  expect(got).toBe(wanted);
});
