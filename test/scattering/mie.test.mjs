import fc from "fast-check";
import { mie } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { sphere, worstError } from "../support/spectra.mjs";

const between = (min, max) => fc.double({ min, max, noNaN: true });
const constant = fc
  .tuple(between(0.2, 15), fc.constantFrom(1, -1), between(0.01, 5))
  .map(([re, sign, loss]) => [sign * re, loss]);

// From another implementation of the series, and checked by integrating the loss and the scattered flux.
test.each([
  ["silver", sphere(40, "Ag", { wavelengths: [300] }), 8197.993996753, 2050.469063414],
  ["a nanoshell", sphere(40, "SiO2", { medium: 1.33, wavelengths: [700] }, [10, "Au"]), 27190.03104463, 67003.48199094],
  ["three layers", sphere(20, "Au", { wavelengths: [680] }, [8, "SiO2"], [10, "Ag"]), 8596.207249273, 375.7447460032],
  ["glass with k r = π", sphere(250, 1.5), 0, 683736.2473909],
  ["tiny gold", sphere(2, "Au", { medium: 1.5, wavelengths: [1500] }), 0.004132042900703, 9.484658128461e-7],
])("reference values of %s", async (_, problem, absorption, scattering) => {
  const got = await mie(problem);
  expect(Math.abs(got.absorption[0] - absorption)).toBeLessThanOrEqual(1e-11 * absorption);
  expect(got.scattering[0] / scattering).toBeCloseTo(1, 11);
  expect(got.errorEstimate[0]).toBeLessThan(1e-11);
});

test("small spheres are dipoles", async () => {
  const [radius, k] = [0.02, (2 * Math.PI) / 5000];
  const size = k * radius;
  const lossy = await mie(sphere(radius, { eps: [-3, 1] }, { wavelengths: [5000] }));
  // (eps - 1) / (eps + 2) = (5 + 3i) / 2
  expect(lossy.efficiency.absorption[0] / (4 * size * 1.5)).toBeCloseTo(1, 7);
  expect(lossy.efficiency.scattering[0] / ((8 / 3) * size ** 4 * 8.5)).toBeCloseTo(1, 7);
  const conductor = await mie(sphere(radius, "pec", { wavelengths: [5000] }));
  expect(conductor.efficiency.extinction[0] / ((10 / 3) * size ** 4)).toBeCloseTo(1, 7);
});

test("a large coated sphere removes twice its shadow, without overflow", async () => {
  const { efficiency } = await mie(sphere(5e5, "Si", {}, [5e5, "Au"]));
  expect(Math.abs(efficiency.extinction[0] - 2)).toBeLessThan(0.01);
});

test("a perfect conductor is the limit of a good one, and hides what it coats", async () => {
  const exact = await mie(sphere(80, "pec", {}, [30, 2]));
  expect(worstError(await mie(sphere(80, { eps: [-1e11, 0] }, {}, [30, 2])), exact)).toBeLessThan(1e-4);
  expect((await mie(sphere(50, "Au", {}, [30, "pec"], [30, 2]))).extinction).toEqual(exact.extinction);
});

test("dividing a layer, or swapping eps and mu, changes nothing", async () => {
  const property = fc.asyncProperty(
    between(1, 600),
    between(0.05, 0.95),
    constant,
    constant,
    async (radius, share, eps, mu) => {
      const whole = await mie(sphere(radius, { eps, mu }));
      const dual = { eps: mu, mu: eps };
      expect(worstError(await mie(sphere(radius * share, dual, {}, [radius * (1 - share), dual])), whole)).toBeLessThan(
        1e-9,
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("the estimate covers the round-off of a lossless resonance", async () => {
  const { efficiency, errorEstimate } = await mie(sphere(0.01, { eps: [-2, 0] }, { wavelengths: [1e4] }));
  // From 60-digit arithmetic.
  expect(Math.abs(efficiency.scattering[0] / 4.16666666663 - 1)).toBeLessThan(errorEstimate[0]);
});

test("a sphere past the limit is refused", async () => {
  expect(await rejection(mie(sphere(1e9, 1.5)))).toMatch(/TOO_LARGE.*size parameter.*nanometres/);
});
