import { mie, scatter } from "oseen";
import { expect, test } from "vitest";
import { expectCovered, sphere, worstError } from "../support/spectra.mjs";

test.each([
  { method: { boundary: "pml" }, tolerance: 1e-3 },
  { method: { boundary: "absorbing" }, tolerance: 5e-2 },
  { method: { solver: "cocg" }, tolerance: 1e-3 },
  { method: { boundary: "pml", solver: "cocg" }, tolerance: 2e-2 },
])("$method gives the series' result within its estimate", { tags: "slow" }, async ({ method, tolerance }) => {
  const problem = sphere(60, { n: 2, k: 0.3 });
  const [got, exact] = [await scatter({ ...problem, method, tolerance }), await mie(problem)];
  expectCovered(got, exact.absorption, exact.scattering);
  // Only RBCI has an outer loop, and only COCG an inner one.
  expect(got.stats.iterations > 0).toBe(method.solver === "cocg");
});

test("RBCI and PML agree on a rounded cube", { tags: "slow" }, async () => {
  const cube = { shape: "box", size: [60, 60, 60], rounding: 12, material: "Au" };
  const problem = { particles: [cube], wavelengths: [540], tolerance: 5e-3 };
  const [rbci, pml] = [await scatter(problem), await scatter({ ...problem, method: { boundary: "pml" } })];
  expect([rbci.converged, pml.converged]).toEqual([true, true]);
  expect(worstError(pml, rbci)).toBeLessThan(1e-3);
  expect(pml.stats.cells).toBeGreaterThan(rbci.stats.cells);
});
