import { mie, refractiveIndex, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers } from "../support/powers.mjs";
import { sphere } from "../support/spectra.mjs";

const RADIUS = "particles.0.radius";

/** The mean of what `pick` takes from the series, by the midpoint rule with an end correction below 1e-7. */
async function plainMean(problemAt, sigma, pick, steps = 400) {
  let [sums, total] = [undefined, 0];
  for (let i = 0; i < steps; i++) {
    const t = -4 + (8 * (i + 0.5)) / steps;
    const [values, weight] = [pick(await mie(problemAt(t * sigma))), Math.exp((-t * t) / 2)];
    sums = values.map((list, j) => Array.from(list, (value, k) => weight * value + (sums?.[j][k] ?? 0)));
    total += weight;
  }
  return sums.map((list) => list.map((value) => value / total));
}

async function meanSections(problemAt, sigma) {
  const means = await plainMean(problemAt, sigma, (one) => CROSS_SECTIONS.map((key) => one[key]));
  return Object.fromEntries(CROSS_SECTIONS.map((key, i) => [key, means[i]]));
}

describe("spread", () => {
  test.each([
    ["silver", 30, 3, "Ag", 1.33, [400, 430, 480]],
    ["silicon", 80, 4, "Si", 1, [470, 520, 640]],
    ["lossless", 300, 15, 2, 1, [500, 610]],
  ])("the estimate covers the mean of %s spheres", async (_, radius, sigma, material, medium, wavelengths) => {
    const at = (change) => sphere(radius + change, material, { medium, wavelengths });
    const got = await mie({ ...at(0), spread: { path: RADIUS, sigma }, tolerance: 1e-5 });
    expectPowers(got, await meanSections(at, sigma), { uncertainty: 2e-7 });
  });

  test("finite elements need seven solves, and report their progress", { tags: "slow" }, async () => {
    const [at, reports] = [(change) => sphere(40 + change, "Au", { medium: 1.33, wavelengths: [520, 560] }), []];
    const got = await scatter(
      { ...at(0), spread: { path: RADIUS, sigma: 4 } },
      { onProgress: (it) => reports.push(it) },
    );
    expectPowers(got, await meanSections(at, 4));
    expect(got.stats.solves).toBe(7);
    expect(reports.map(({ done }) => done)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expectNear(got.absorptionByRegion["particles[0]"], got.absorption, 1e-9);
  });

  test("ratios are those of the means, and amplitudes are left out", async () => {
    const pattern = { theta: [30, 120], phi: [0], mueller: true };
    const at = (change) => sphere(90 + change, "Au", { wavelengths: [600], asymmetry: true, multipoles: 2, pattern });
    const got = await mie({ ...at(0), spread: { path: "particles[0].radius", sigma: 8 } });
    const pick = (one) => [[one.asymmetry[0] * one.scattering[0]], one.multipoles.magnetic[0], one.pattern.mueller[0]];
    expectNear(pick(got), await plainMean(at, 8, pick, 100), 1e-5);
    const [[shadow]] = await plainMean(at, 8, (one) => [[one.extinction[0] / one.efficiency.extinction[0]]], 100);
    expectNear(got.efficiency.scattering, [got.scattering[0] / shadow], 1e-6);
    expect([got.pattern.amplitude, got.pattern.amplitudeMatrix]).toEqual([[], undefined]);
  });

  test("it takes wires, indices and an electron's path", async () => {
    const wire = (change) => ({
      particles: [{ shape: "circle", radius: 50, material: 2 + change }],
      wavelengths: [500],
    });
    const wires = await mie({ ...wire(0), spread: { path: "particles.*.material", sigma: 0.1 } });
    expectPowers(wires, await meanSections(wire, 0.1), { uncertainty: 2e-7 });
    const at = (change) =>
      sphere(20, "Ag", { wavelengths: [360], light: { kind: "electron", energy: 80, position: [40 + change, 0] } });
    const [loss, emission] = await plainMean(at, 2, (one) => [one.loss, one.emission], 40);
    expectPowers(
      await mie({ ...at(0), spread: { path: "light.position.0", sigma: 2 } }),
      { loss, emission },
      { uncertainty: 1e-5 },
    );
  });

  test("resonances that it cannot resolve are a miss", { tags: "slow" }, async () => {
    const got = await mie(sphere(900, 2.5, { spread: { path: RADIUS, sigma: 100 }, tolerance: 1e-6 }));
    expect([got.converged, got.warnings[0]]).toEqual([false, expect.stringMatching(/2049 values do not resolve/)]);
  });

  test.each([
    [{ path: "wavelengths.0", sigma: 1 }, {}, /must begin with particles/],
    [{ path: "particles.0.raduis", sigma: 1 }, {}, /Did you mean "radius"/],
    [{ path: "particles.0.material", sigma: 1 }, {}, /"Au", which is no number/],
    [
      { path: RADIUS, sigma: 6 },
      {},
      /to -4, 4 sigma from its mean. Lower spread.sigma, since there particles\[0\].radius is -4/,
    ],
    [{ path: RADIUS, sigma: 0 }, {}, /spread.sigma is 0/],
    [{ path: RADIUS, sigma: 1 }, { probes: [[0, 0, 30]] }, /probes is given, but spread is given/],
    [{ path: RADIUS, sigma: 1 }, { wavelengths: [5] }, /^OseenError \[MATERIAL_RANGE\]: wavelengths/],
  ])("%j with %j is refused", async (spread, more, message) => {
    for (const controls of [{}, { signal: AbortSignal.abort() }])
      expect(await rejection(scatter(sphere(20, "Au", { spread, ...more }), controls))).toMatch(message);
  });

  test("an abort stops all of its solves", async () => {
    const stop = new AbortController();
    const controls = { signal: stop.signal, onProgress: () => stop.abort("enough") };
    await expect(mie(sphere(20, "Au", { spread: { path: RADIUS, sigma: 1 } }), controls)).rejects.toBe("enough");
  });
});

describe("cuvette", () => {
  test("the absorbance follows Beer and Lambert", async () => {
    const counted = await mie(sphere(20, "Au", { cuvette: { particlesPerMl: 1e11, pathCm: 0.2 } }));
    expectNear([10 ** -counted.absorbance[0]], [Math.exp(-1e17 * counted.extinction[0] * 1e-18 * 2e-3)], 1e-12);
    const molar = await mie(sphere(20, "Au", { cuvette: { molarity: 1e-9 } }));
    expectNear(molar.absorbance, [counted.absorbance[0] * 5 * 6.02214076], 1e-12);
  });

  test.each([
    [{ cuvette: {} }, /one of molarity and particlesPerMl/],
    [{ cuvette: { molarity: 1e-9 }, substrate: 1.5 }, /float freely/],
    [{ cuvette: { molarity: 1e-9 }, light: { kind: "beam", waist: 500 } }, /defined for a plane wave/],
  ])("%j is refused", async (more, message) => {
    expect(await rejection(scatter(sphere(20, "Au", more)))).toMatch(message);
  });
});

describe("surfaceDamping", () => {
  const drude = (damping) => ({ model: "drude", epsInfinity: 4, plasmaEnergy: 9, damping });
  // ħ v_F in eV nm of free electrons with ħωp = 9 eV, from the constants in SI units.
  const density = (8.8541878188e-12 * 9.1093837139e-31 * (9 / 6.582119569e-16) ** 2) / 1.602176634e-19 ** 2;
  const velocity = ((1.054571817e-34 * Math.cbrt(3 * Math.PI ** 2 * density)) / 9.1093837139e-31) * 6.582119569e-7;
  const wavelengths = [420, 340, 380, 380];

  test("a sphere and a shell gain A v_F S / 4 V", async () => {
    const small = await mie(sphere(4, drude(0.02), { wavelengths, surfaceDamping: { factor: 0.5 } }));
    const plain = await mie(sphere(4, drude(0.02 + (0.5 * 0.75 * velocity) / 4), { wavelengths }));
    expectNear(small.extinction, plain.extinction, 1e-7);
    const path = (4 * (12 ** 3 - 10 ** 3)) / (3 * (12 ** 2 + 10 ** 2));
    const shell = await mie(sphere(10, 1.5, { wavelengths, surfaceDamping: {} }, [2, drude(0.02)]));
    expectNear(
      shell.extinction,
      (await mie(sphere(10, 1.5, { wavelengths }, [2, drude(0.02 + velocity / path)]))).extinction,
      1e-7,
    );
  });

  test("measured data keep all but their free electrons", async () => {
    const { n, k } = refractiveIndex("Au", [520]);
    const table = { n: n[0], k: k[0] };
    const of = (material, surfaceDamping) =>
      mie(sphere(3, material, { medium: 1.33, wavelengths: [520], surfaceDamping }));
    const [bulk, none, damped] = await Promise.all([of("Au"), of("Au", { factor: 0 }), of("Au", {})]);
    expectNear(none.extinction, bulk.extinction, 1e-12);
    expect(damped.extinction[0]).toBeLessThan(0.8 * bulk.extinction[0]);
    expectNear((await of(table, { plasmaEnergy: 9.02, damping: 0.071 })).extinction, damped.extinction, 1e-12);
    expect(await rejection(of(table, {}))).toMatch(/free electrons are not known.*plasmaEnergy/);
    expect(await rejection(of(1.5, {}))).toMatch(/no core, coating or region is an isotropic metal/);
  });

  test("it follows the size through a spread", async () => {
    const at = (change) => sphere(4 + change, drude(0.02 + (0.75 * velocity) / (4 + change)), { wavelengths: [340] });
    const got = await mie(
      sphere(4, drude(0.02), { wavelengths: [340], surfaceDamping: {}, spread: { path: RADIUS, sigma: 0.7 } }),
    );
    expectPowers(got, await meanSections(at, 0.7), { uncertainty: 3e-7 });
  });

  test("other shapes need their mean free path", { tags: "slow" }, async () => {
    const cone = (material, more) => ({
      particles: [{ shape: "cone", radius: 8, height: 10, rounding: 2, material }],
      wavelengths: [600],
      tolerance: 0.01,
      ...more,
    });
    expect(await rejection(scatter(cone("Au", { surfaceDamping: {} })))).toMatch(/is a cone.*meanFreePath/);
    const got = await scatter(cone(drude(0.02), { surfaceDamping: { meanFreePath: 5 } }));
    expectNear(got.extinction, (await scatter(cone(drude(0.02 + velocity / 5)))).extinction, 1e-5);
  });
});
