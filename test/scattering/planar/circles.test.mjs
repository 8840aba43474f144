import fc from "fast-check";
import { mie, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../../support/failure.mjs";
import {
  circle,
  distance,
  expectAgreement,
  expectCovered,
  points,
  problemOf,
  rectangle,
} from "../../support/wires.mjs";

const probes = points(0, 0, 10, 5, 40, 0, 45, 3, -70, 20, 900, -400);
const againstSeries = async (problem) => expectAgreement(await scatter(problem), await mie(problem));

describe("the series", () => {
  test("has Rayleigh's limits for a thin wire", async () => {
    const [radius, eps, loss, k] = [0.02, 3, 0.5, (2 * Math.PI) / 450];
    const [area, wire] = [Math.PI * radius ** 2, circle(radius, { eps: [eps, loss] })];
    const [along, across] = await Promise.all(["Ez", "Hz"].map((name) => mie(problemOf(wire, name))));
    const [less, more] = [(eps - 1) ** 2 + loss ** 2, (eps + 1) ** 2 + loss ** 2];
    expect(along.absorption[0] / (k * area * loss)).toBeCloseTo(1, 4);
    expect(along.scattering[0] / ((k ** 3 * area ** 2 * less) / 4)).toBeCloseTo(1, 4);
    expect(across.absorption[0] / ((4 * k * area * loss) / more)).toBeCloseTo(1, 4);
    expect(across.scattering[0] / ((k ** 3 * area ** 2 * less) / more / 2)).toBeCloseTo(1, 4);
  });

  test("takes twice the shadow from the light of a large opaque circle", async () => {
    const { efficiency } = await mie(problemOf(circle(1e6, "Al"), "Ez"));
    expect(efficiency.extinction[0]).toBeCloseTo(2, 2);
  });

  test("swaps eps and mu with the polarisation, and ignores a surface within one material", async () => {
    const [material, dual] = [
      { eps: [4, 1], mu: [2, 0.3] },
      { eps: [2, 0.3], mu: [4, 1] },
    ];
    const whole = await mie(problemOf(circle(50, material), "Ez", { probes }));
    const split = circle(20, dual, { coatings: [{ thickness: 30, material: dual }] });
    expectAgreement(await mie(problemOf(split, "Hz", { probes })), whole);
  });
});

describe.each(["Ez", "Hz"])("%s", (polarization) => {
  const problem = (particle, rest) => problemOf(particle, polarization, { probes, ...rest });

  test("random layered circles are within their estimates", async () => {
    const material = fc.constantFrom("Ag", "Au", "Si", "pec", 1.5, { eps: [-3, 0.2], mu: [2, 0.4] });
    const coatings = fc.array(fc.record({ thickness: fc.integer({ min: 1, max: 40 }), material }), { maxLength: 2 });
    const size = fc.integer({ min: 2, max: 120 });
    const property = fc.asyncProperty(
      size,
      material,
      coatings,
      fc.integer({ min: 2, max: 6 }),
      (r, core, layers, digits) =>
        againstSeries(
          problem(circle(r, core, { coatings: layers, center: [7, -3] }), {
            light: { direction: [r - 50, 30] },
            medium: 1.2,
            tolerance: 10 ** -digits,
          }),
        ),
    );
    await fc.assert(property, { seed: 2, numRuns: 12 });
  });

  test.each([
    ["a faint one", circle(100, 1.0001), {}],
    ["the tightest tolerance", circle(40, "Ag"), { tolerance: 1e-8 }],
    ["a line current", circle(40, "Ag"), { light: { position: [30, 30] } }],
    ["a line of dipoles", circle(40, "Ag"), { light: { position: [30, 28], orientation: [1, 2] } }],
  ])("%s agrees with the series", (_, particle, rest) => againstSeries(problem(particle, rest)));

  test("a tiny wire agrees with the series, and both warn that its size may be a slip", async () => {
    const tiny = problem(circle(0.05, "Ag"), {});
    const [got, exact] = [await scatter(tiny), await mie(tiny)];
    for (const result of [got, exact])
      expect(result).toMatchObject({ converged: true, warnings: [expect.stringMatching(/less than an atom/)] });
    expectCovered(got, exact);
  });

  test.each([
    { boundary: "pml" },
    { boundary: "absorbing" },
    { solver: "cocg" },
    { outer: "fixed-point" },
    { order: 1 },
    { order: 2 },
    { meshSize: 8 },
  ])("the method %o agrees with the series", { tags: "slow" }, async (method) => {
    for (const material of ["Au", "pec"])
      await againstSeries(problem(circle(40, material), { method, tolerance: 3e-3 }));
  });

  test("the reduced sweep is as good as the full one, with under half its factorisations", async () => {
    const sweep = problem(circle(40, "Ag"), { wavelengths: { from: 700, to: 320, count: 60 } });
    const [reduced, every] = [await scatter(sweep), await scatter({ ...sweep, method: { sweep: "every" } })];
    for (const result of [reduced, every]) expectAgreement(result, await mie(sweep));
    expect(reduced.stats.factorizations).toBeLessThan(every.stats.factorizations / 2);
  });

  test("the pattern, the planes and the absorption of each layer are those of the series", async () => {
    const particle = circle(30, "Si", { center: [20, 10], coatings: [{ thickness: 8, material: "Au" }] });
    const rest = { wavelengths: [450, 600], pattern: {}, planes: [{ count: [15, 12] }], tolerance: 1e-5 };
    const [got, exact] = [await scatter(problem(particle, rest)), await mie(problem(particle, rest))];
    const gap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
    expect(gap(got.pattern.amplitude[1], exact.pattern.amplitude[1])).toBeLessThan(1e-4);
    expect(got.planes[0]).toMatchObject({ wavelengths: exact.planes[0].wavelengths, axes: exact.planes[0].axes });
    expect(gap(got.planes[0].field[0], exact.planes[0].field[0])).toBeLessThan(2e-4);
    for (const name of ["particles[0]", "particles[0].coatings[0]"]) {
      expect(got.absorptionByRegion[name][0] / exact.absorptionByRegion[name][0]).toBeCloseTo(1, 4);
    }
  });
});

test("a plane's points go by y fastest, and both conventions match the probes", async () => {
  const planes = [{ range: points(-60, 45, -20, 3), count: [2, 3] }];
  const base = problemOf(circle(40, "Au"), "Hz", { probes: [[45, -20]], planes, pattern: { phi: [30] } });
  const [usual, physics] = [await scatter(base), await scatter({ ...base, convention: "physics" })];
  const conjugate = ([re, im]) => [re, -im];
  for (const { planes, field } of [usual, physics]) {
    expect(distance(planes[0].field[0].subarray(6, 8), field[0][0])).toBeLessThan(1e-9);
  }
  expect(physics.field[0][0]).toEqual(conjugate(usual.field[0][0]));
  expect([...physics.pattern.amplitude[0]]).toEqual(conjugate(usual.pattern.amplitude[0]));
});

test("a circle of the medium scatters nothing, and leaves a source as it is", async () => {
  const wave = await scatter(problemOf(circle(40, 1.33), "Ez", { medium: 1.33, probes: [[0, 0]] }));
  expect(wave).toMatchObject({ extinction: [0], fieldMagnitude: [[1]], converged: true });
  const light = { position: [100, 0], orientation: [1, 0] };
  const { decayRate, pattern } = await scatter(problemOf(circle(40, 1), "Hz", { light, pattern: { phi: [0, 90] } }));
  expect(decayRate.total[0]).toBeCloseTo(1, 12);
  expect([...pattern.intensity[0]]).toEqual([expect.closeTo(0, 12), expect.closeTo(1 / Math.PI, 12)]);
});

describe("a missed tolerance is reported", () => {
  test("on a fixed mesh of fixed order, whose estimate still holds", async () => {
    const problem = problemOf(circle(40, "Au"), "Hz", { method: { order: 1, meshSize: 10 }, probes });
    const result = await scatter(problem);
    expect(result).toMatchObject({ converged: false, stats: { order: 1 } });
    expect(result.warnings).toEqual([expect.stringMatching(/missed at 1 of 1 .*method\.order/)]);
    expectCovered(result, await mie(problem));
  });

  test("at a sharp metal corner whose field has no limit", async () => {
    const { converged, warnings } = await scatter(problemOf(rectangle([40, 40], "Ag"), "Hz", { wavelengths: [370] }));
    expect(converged).toBe(false);
    expect(warnings[0]).toMatch(/sharp corner near \[-?20, -?20\].*rounding/);
  });

  test("where the fixed-point iteration diverges", async () => {
    const resonant = problemOf(
      [0, 12].map((y) => circle(5, { eps: [-1.1, 0.01] }, { center: [0, y] })),
      "Hz",
      { method: { outer: "fixed-point" } },
    );
    expect(await rejection(scatter(resonant))).toMatch(/NOT_CONVERGED.*450 nm.*gmres/);
  });
});
