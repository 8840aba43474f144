import fc from "fast-check";
import { diffract } from "oseen";
import { describe, expect, test } from "vitest";
import { distances, imbalances, layer } from "../support/stacks.mjs";

const lit = (theta, polarization) => ({ wavelengths: [600], light: { theta, polarization } });
const degrees = (radians) => (radians * 180) / Math.PI;

describe("a flat stack", () => {
  test.each([0, 30, -60, 89])("has Fresnel's reflectances at %d degrees", async (theta) => {
    const i = (theta * Math.PI) / 180;
    const [a, b] = [Math.cos(i), Math.sqrt(1 - (Math.sin(i) / 1.5) ** 2)];
    const [s, p] = [((a - 1.5 * b) / (a + 1.5 * b)) ** 2, ((1.5 * a - b) / (1.5 * a + b)) ** 2];
    for (const [polarization, exact] of Object.entries({ s, p, unpolarized: (s + p) / 2 })) {
      const got = await diffract({ below: 1.5, layers: [], ...lit(theta, polarization) });
      expect(got.reflectance[0]).toBeCloseTo(exact, 12);
      expect(got.orders[0]).toMatchObject([
        { order: [0, 0], reflectance: got.reflectance[0], transmittance: got.transmittance[0] },
      ]);
      expect(got).toMatchObject({ converged: true, warnings: [], stats: { route: "flat" } });
    }
  });

  test("a quarter wave of the mean index reflects nothing", async () => {
    const got = await diffract({ below: 4, layers: [layer(75, 2)], wavelengths: [600, 300] });
    expect(got.reflectance[0]).toBeLessThan(1e-28);
    expect(got.reflectance[1]).toBeCloseTo(0.36, 13);
  });

  test("a matched magnetic absorber follows Beer's law", async () => {
    const got = await diffract({ layers: [layer(100, { eps: [2, 0.5], mu: [2, 0.5] })], wavelengths: [600] });
    expect(got.reflectance[0]).toBeLessThan(1e-28);
    expect(got.absorptance[0][0]).toBeCloseTo(1 - Math.exp((-4 * Math.PI * 0.5 * 100) / 600), 13);
  });

  test("a negative index of -1 is matched at every angle", async () => {
    const got = await diffract({ below: { eps: [-1, 0], mu: [-1, 0] }, layers: [], ...lit(40, "unpolarized") });
    expect(got.transmittance[0]).toBeCloseTo(1, 13);
  });

  test("a metre of gold is a half-space of it, and a conductor hides what follows", async () => {
    const thick = await diffract({ layers: [layer(1e9, "Au"), layer(10, "Si")], ...lit(60, "p") });
    const half = await diffract({ below: "Au", layers: [], ...lit(60, "p") });
    expect(thick.absorptance[0]).toEqual([expect.closeTo(half.transmittance[0], 13), 0]);
    expect(thick.converged).toBe(true);
    const backed = await diffract({ below: "pec", layers: [layer(50, "aSi")], ...lit(20, "p") });
    const buried = await diffract({ layers: [layer(50, "aSi"), layer(1, "pec"), layer(9, "Si")], ...lit(20, "p") });
    expect(buried.absorptance[0]).toEqual([expect.closeTo(1 - backed.reflectance[0], 13), 0, 0]);
  });

  test("at the critical angle the field in a gap is linear", async () => {
    const got = await diffract({ above: 2, below: 2, layers: [layer(100, 1)], ...lit(degrees(Math.asin(0.5)), "s") });
    const half = (Math.PI / 600) * 100 * Math.sqrt(3);
    expect(got.transmittance[0]).toBeCloseTo(1 / (1 + half * half), 12);
  });

  test("an incoherent layer gives the mean over its phase", async () => {
    const stack = (thickness, coherent) => ({
      layers: [layer(20, "Ag"), { thickness, material: { n: 1.5, k: 1e-7 }, coherent }, layer(30, "aSi")],
      ...lit(35, "p"),
    });
    const fringe = 300 / Math.sqrt(2.25 - Math.sin((35 * Math.PI) / 180) ** 2);
    const steps = Array.from({ length: 32 }, (_, i) => 2e8 + (fringe * (i - 15.5)) / 32);
    const all = await Promise.all(steps.map((thickness) => diffract(stack(thickness, true))));
    const got = await diffract(stack(2e8, false));
    for (const pick of [(it) => it.reflectance[0], (it) => it.transmittance[0], (it) => it.absorptance[0][1]]) {
      expect(pick(got)).toBeCloseTo(all.reduce((sum, it) => sum + pick(it), 0) / 32, 6);
    }
    expect(got.absorptance[0][1]).toBeGreaterThan(0.05);
  });

  test("a pile of thousands of coated plates transmits as Stokes's formula says", async () => {
    // A half wave of coating changes nothing, so each of the 2 n faces reflects 4 %. A dense solve would take hours.
    const [coating, plate, gap] = [
      layer(150, 2),
      ...[1.5, 1].map((index) => ({ ...layer(1e6, index), coherent: false })),
    ];
    const layers = Array(2500).fill([coating, plate, coating, gap]).flat();
    const { transmittance, converged } = await diffract({ layers, wavelengths: [600] });
    expect(converged).toBe(true);
    expect(transmittance[0] / (0.96 / (1 + 4999 * 0.04))).toBeCloseTo(1, 7);
  });

  test("light that cannot reach an incoherent layer leaves it dark", async () => {
    const layers = [layer(1e6, 1), { thickness: 1e6, material: 1.5, coherent: false }];
    const got = await diffract({ above: 1.5, layers, ...lit(60, "s") });
    expect([got.reflectance[0], got.transmittance[0]]).toEqual([expect.closeTo(1, 13), 0]);
  });

  test("random stacks balance, transmit alike both ways, and do not mind phi or a cut", async () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const material = fc.record({ n: between(0.1, 4), k: fc.oneof(fc.constant(0), between(1e-6, 3)) });
    const layers = fc.array(fc.record({ thickness: between(0.1, 400), material }), { minLength: 1, maxLength: 6 });
    const holds = async (layers, theta, polarization) => {
      const problem = { layers, ...lit(theta, polarization) };
      const got = await diffract(problem);
      expect(imbalances(got)[0]).toBeLessThan(1e-11);
      const back = await diffract({ ...problem, layers: layers.toReversed() });
      expect(back.transmittance[0]).toBeCloseTo(got.transmittance[0], 11);
      expect(distances(got, await diffract({ ...problem, light: { theta, phi: 33, polarization } }))[0]).toBeLessThan(
        1e-10,
      );
      const half = { ...layers[0], thickness: layers[0].thickness / 2 };
      const [a, b] = (await diffract({ ...problem, layers: [half, half, ...layers.slice(1)] })).absorptance[0];
      expect(a + b).toBeCloseTo(got.absorptance[0][0], 11);
    };
    await fc.assert(fc.asyncProperty(layers, between(-89, 89), fc.constantFrom("s", "p"), holds), {
      seed: 6,
      numRuns: 60,
    });
  });
});
