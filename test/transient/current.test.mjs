import { transient } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { expectNear, largest, WAVE, WAVELENGTHS } from "../support/pulses.mjs";

/** In eV fs. */
const HBAR = 0.6582119569;

test("a linear current is a Drude term, in a medium too", async () => {
  const run = (rest) =>
    transient({
      particles: [{ shape: "sphere", radius: 50, ...rest }],
      ...{ medium: 1.33, source: WAVE, wavelengths: WAVELENGTHS, cellSize: 20 },
    });
  const metal = await run({ material: { model: "drude", epsInfinity: 4, plasmaEnergy: 5, damping: 1 } });
  const current = await run({ material: 2, current: { alpha: (5 / HBAR) ** 2, gamma: 1 / HBAR } });
  expectNear(current.absorption, metal.absorption, 1e-6);
  expectNear(current.scattering, metal.scattering, 1e-6);
});

describe("the second harmonic", () => {
  const radiated = async (amplitude, beta = 10) => {
    const run = await transient({
      particles: [{ shape: "sphere", radius: 50, material: 1.5, current: { alpha: 30, beta, gamma: 1 } }],
      source: { kind: "plane-wave", amplitude, pulse: { width: 4, wavelength: 800 } },
      wavelengths: [800, 400],
      cellSize: 20,
    });
    expect([run.warnings, run.scattering]).toEqual([[], undefined]);
    return run.spectra.radiated;
  };

  test("grows as the square of the amplitude, and the fundamental in proportion", async () => {
    const [weak, strong] = [await radiated(0.02), await radiated(0.06)];
    const exponents = [0, 1].map((i) => Math.log(strong[i] / weak[i]) / 2 / Math.log(3));
    expect(exponents[0]).toBeCloseTo(1, 3);
    expect(exponents[1]).toBeCloseTo(2, 2);
  });

  test("of a small sphere is the quadrupole of its surface charge times the field within", {
    tags: "slow",
  }, async () => {
    const [radius, distance, width, amplitude] = [0.1, 0.2, 4, 1e-3];
    const current = { alpha: 1, beta: 0.5, gamma: 1.5 };
    async function harmonic(cells) {
      const run = await transient({
        units: "natural",
        particles: [{ shape: "sphere", radius, material: 1, current }],
        source: { kind: "plane-wave", amplitude, pulse: { width, wavelength: 2 * Math.PI } },
        probes: [distance, -distance].map((x) => [x, 0, 0]),
        cellSize: radius / cells,
        duration: 36,
      });
      // The fundamental is even in x, and the harmonic odd. So is the rectified field, which is faded out.
      const odd = (t, i) =>
        Math.cos((Math.PI / 14) * Math.max(0, t - 29)) ** 2 * (run.field[0][3 * i] - run.field[1][3 * i]);
      const parts = [Math.cos, Math.sin].map((wave) =>
        run.times.reduce((sum, t, i) => sum + wave(2 * t) * odd(t, i), 0),
      );
      return (Math.hypot(...parts) * run.stats.timeStep) / 2;
    }

    const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
    const inverse = ([a, b]) => [a / (a * a + b * b), -b / (a * a + b * b)];
    const susceptibility = (omega) => times([-current.alpha, 0], inverse([omega ** 2, current.gamma * omega]));
    const withSusceptibility = (a, b, omega) =>
      times([b, 0], susceptibility(omega)).map((x, i) => (i === 0 ? x + a : x));
    const pulse = (omega) =>
      ((amplitude * width * Math.sqrt(Math.PI)) / 2) * Math.exp(-(((omega - 1) * width) ** 2) / 4);
    const within = (omega) => times([3 * pulse(omega), 0], inverse(withSusceptibility(3, 1, omega)));
    // The surface charge is χ E cos θ. Its product with E is a convolution over the frequencies that add up to 2.
    const pairs = Array.from({ length: 200 }, (_, i) => (i + 0.5) / 100).map((omega) =>
      times(times(susceptibility(omega), within(omega)), within(2 - omega)),
    );
    const product = Math.hypot(...[0, 1].map((i) => pairs.reduce((sum, pair) => sum + pair[i], 0))) / (200 * Math.PI);
    // −β σ E drives a sheet of dipoles just within the surface.
    const sheet = (current.beta / current.alpha) * Math.hypot(...susceptibility(2)) * product;
    const field = (10 * radius ** 3 * sheet) / (Math.hypot(...withSusceptibility(5, 2, 2)) * distance ** 4);
    const [coarse, fine] = [await harmonic(4), await harmonic(6)];
    expectNear([fine], [field], 0.1);
    // The error is of first order, so this removes it.
    expectNear([3 * fine - 2 * coarse], [field], 0.02);
  });

  test("a pulse strong enough to feed the current stops the run, and names the cause", async () => {
    expect(await rejection(radiated(100))).toMatch(/UNSTABLE.*at [\d.]+ fs. The nonlinear current feeds it.*amplitude/);
  });
});

describe("nothing grows late", () => {
  const pulse = { width: 0.6, wavelength: 600 };
  const source = { kind: "plane-wave", direction: [1, 2, 3], polarization: [2, -1, 0], pulse };
  test.each([
    ["eps 12", { eps: 12 }],
    ["mu 4, with which the published scheme grows at once", { eps: 2.5, mu: 4 }],
    ["eps 0.3", { eps: 0.3 }],
    ["a Drude metal", { model: "drude", plasmaEnergy: 5, damping: 0.5 }],
  ])("on a sphere of %s", { tags: "slow" }, async (_, material) => {
    const particles = [{ shape: "sphere", radius: 30, material }];
    const { energy } = await transient({ particles, source, cellSize: 15, steps: 5000 });
    expect(largest(energy.subarray(4500)) / largest(energy)).toBeLessThan(1e-10);
  });
});
