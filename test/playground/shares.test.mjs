import { scatter } from "oseen";
import { expect, test } from "vitest";
import { spectrumSummary } from "../../dist/solvers/scatter/summary.js";

test("the shares of the absorption in coated particles add up to the whole", async () => {
  const wire = { shape: "circle", radius: 10, material: "Au", coatings: [{ thickness: 3, material: "Ag" }] };
  const particles = [wire, { ...wire, center: [60, 0] }];
  const summary = spectrumSummary(await scatter({ particles, wavelengths: [500], tolerance: 0.1 }));
  const shares = [...summary.matchAll(/([\d.]+) %$/gm)].map(([, share]) => Number(share));
  expect(shares).toHaveLength(4);
  expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(100, 0);
});
