import { diffract } from "oseen";
import { describe, expect, test } from "vitest";
import { distances, expectAgreement, imbalances, layer } from "../support/stacks.mjs";

const ridge = (width, material, x = 0) => ({ shape: "ridge", width, material, center: [x] });
const silver = {
  period: 450,
  below: "Si",
  layers: [layer(50, 1, ridge(250, "Ag")), layer(30, "SiO2")],
  wavelengths: [550],
};
const glass = { period: 1200, below: 1.5, layers: [layer(500, 1, ridge(600, 1.5))], wavelengths: [500] };
const order = (result, m) => result.orders[0].find((it) => it.order[0] === m);

describe("a grating", () => {
  // Reflectance, transmittance and the reflectance of order -1, from a modal solver that is good to 2e-6.
  test.each([
    [silver, 15, "s", [0.7438664679, 0.2429151851, 0.0277596218]],
    [silver, 15, "p", [0.6910406813, 0.2901899316, 0.2029083599]],
    [glass, 20, "p", [0.0231232625, 0.9768767375, 0.000377887]],
    [glass, -20, "p", [0.0231232625, 0.9768767375, 0.0024372501]],
  ])("case %# is within its estimate", async (grating, theta, polarization, exact) => {
    for (const [route, tolerance] of ["cell", "modal"].flatMap((route) => [
      [route, 1e-2],
      [route, 1e-4],
    ])) {
      const got = await diffract({ ...grating, light: { theta, polarization }, tolerance, method: { route } });
      expect(got).toMatchObject({ converged: true, warnings: [], stats: { route } });
      for (const [i, value] of [got.reflectance[0], got.transmittance[0], order(got, -1).reflectance].entries()) {
        expect(Math.abs(value - exact[i])).toBeLessThan(got.errorEstimate[0] + 2e-6);
      }
      expect(got.inclusionAbsorptance[0][0]).toEqual([got.absorptance[0][0]]);
    }
  });

  test.each([
    { theta: 89, polarization: "p" },
    { theta: -89, polarization: "s" },
    { theta: -40, phi: 50, polarization: "unpolarized" },
    { theta: 0, polarization: "p" },
    { theta: 0, phi: 30, polarization: "s" },
  ])("its powers add up at %o, also with the wavelength at the period", { tags: "slow" }, async (light) => {
    const got = await diffract({ ...silver, wavelengths: [450, 449.999999], light });
    expect(got.converged).toBe(true);
    expect(Math.max(...imbalances(got))).toBeLessThan(1e-4);
    expect(got.absorptance[0][0]).toBeGreaterThan(1e-5);
    expect(got.reflectance[0]).toBeCloseTo(got.reflectance[1], 3);
  });

  const unseen = {
    period: 500,
    below: { n: 2, k: 0.2 },
    layers: [layer(200, { eps: [3, 0.4], mu: [1.2, 0.3] })],
    wavelengths: [900],
    light: { theta: 35, phi: 25, polarization: "unpolarized" },
  };
  const filled = { ...unseen, layers: [layer(200, 1, ridge(500, unseen.layers[0].material))] };

  test.each([1, 2, 3])("a ridge that fills the period is a flat layer, to twice the order %d", async (order) => {
    const exact = await diffract(unseen);
    const error = async (meshSize) => distances(await diffract({ ...filled, method: { order, meshSize } }), exact)[0];
    expect(Math.log2((await error(50)) / (await error(25)))).toBeCloseTo(2 * order, 0);
  });

  test("conducting strips and slots follow Babinet's principle", async () => {
    const strips = (width, polarization) =>
      diffract({
        period: 400,
        layers: [layer(0.01, 1, ridge(width, "pec"))],
        wavelengths: [600],
        light: { theta: 10, polarization },
        tolerance: 1e-4,
      });
    const [one, other] = [await strips(150, "s"), await strips(250, "p")];
    expect(one.transmittance[0]).toBeCloseTo(other.reflectance[0], 3);
  });

  test("a staircase turns the light, and its mirror image turns it back", async () => {
    const stairs = (way) => [1, 2, 3].map((step) => layer(250, 1, ridge(400 * step, 1.5, way * 200 * step)));
    const [right, left] = await Promise.all(
      [1, -1].map((way) => diffract({ ...glass, period: 1600, layers: stairs(way), tolerance: 1e-2 })),
    );
    // Light bends toward the thick side, which is at x = 0.
    expect(order(right, -1).transmittance).toBeGreaterThan(0.5);
    expect(order(left, 1).transmittance).toBeCloseTo(order(right, -1).transmittance, 6);
  });

  test("two patterned layers give the same in one mesh or in two", { tags: "slow" }, async () => {
    const pair = (...inclusions) => ({
      ...glass,
      period: 400,
      layers: [layer(80, 1, ridge(200, "Si")), layer(300, 1.4, ...inclusions), layer(60, 1.4, ridge(100, "Au", 70))],
      light: { theta: 25, phi: 20, polarization: "p" },
    });
    expectAgreement(await diffract(pair()), await diffract(pair(ridge(90, 1.4))));
  });

  test("on an incoherent pane, orders that are trapped return to the grating", { tags: "slow" }, async () => {
    const on = (thickness, coherent) => ({
      period: 500,
      layers: [layer(60, 1, ridge(220, "aSi")), { thickness, material: 1.5, coherent }],
      wavelengths: [650],
      light: { theta: 20 },
      tolerance: 1e-2,
    });
    // Only the orders 0 and -1 propagate in the glass, and both leave it. So the mean over thickness is the same thing.
    const panes = Array.from({ length: 150 }, (_, i) =>
      diffract({ ...on(1e5 + 977.7 * i, true), method: { order: 3 } }),
    );
    const mean = (await Promise.all(panes)).reduce((sum, it) => sum + it.reflectance[0], 0) / panes.length;
    expect((await diffract(on(1e6, false))).reflectance[0]).toBeCloseTo(mean, 2);

    const trapping = { ...on(1e6, false), light: { theta: 5 } };
    const [pane, half] = [
      await diffract(trapping),
      await diffract({ ...trapping, layers: trapping.layers.slice(0, 1), below: 1.5 }),
    ];
    expect(imbalances(pane)[0]).toBeLessThan(1e-3);
    expect(pane.orders[0].map((it) => it.order)).toEqual([[0, 0]]);
    expect(pane.absorptance[0][0]).toBeGreaterThan(1.2 * half.absorptance[0][0]);
  });

  test("a corner of critical contrast misses its tolerance, and says why", { tags: "slow" }, async () => {
    const got = await diffract({
      period: 100,
      layers: [layer(30, 1, ridge(50, { eps: [-2, 0.001] }))],
      wavelengths: [500],
      light: { polarization: "p" },
      tolerance: 1e-4,
    });
    expect(got.converged).toBe(false);
    expect(got.warnings).toEqual([
      expect.stringMatching(/tolerance 0.0001 is missed.*inclusions\[0\] is nearly the opposite/),
    ]);
  });
});
