import { configure, diffract } from "oseen";
import { describe, expect, onTestFinished, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { distances, expectAgreement, hexagonal, imbalances, layer } from "../support/stacks.mjs";

const inCell = (problem, method) => diffract({ wavelengths: [600], ...problem, method: { route: "cell", ...method } });
const ball = (radius, material, center) => ({ shape: "sphere", radius, material, center });
const post = (radius, material, center) => ({ shape: "cylinder", radius, material, center });
const box = (size, material, rest) => ({ shape: "box", size, material, ...rest });
const powersOf = (result) => ({
  ...result,
  orders: result.orders.map((all) => all.map(({ reflected, transmitted, ...powers }) => powers)),
});

test("a resonant pillar stops at the order that a loose tolerance needs", { tags: "slow" }, async () => {
  const pillar = {
    period: [280, 280],
    below: 1.46,
    layers: [layer(600, 1, post(100, 2.4))],
    wavelengths: [532],
    light: { polarization: "unpolarized" },
  };
  const [got, finer] = [await inCell({ ...pillar, tolerance: 1e-2 }), await inCell(pillar, { order: 6 })];
  expect(got.converged).toBe(true);
  expect(got.stats.order).toBeLessThanOrEqual(5);
  expect(Math.abs(got.transmittance[0] - finer.transmittance[0])).toBeLessThan(got.errorEstimate[0]);
});

describe("the mesh of a cell", () => {
  test.each([1e-2, 1e-3])("oblique posts at %d are within their estimate", { tags: "slow" }, async (tolerance) => {
    const light = { theta: 20, phi: 30, polarization: "p" };
    const layers = [layer(120, 1, box([200, 150], 2))];
    const got = await inCell({ period: [400, 400], below: 1.5, layers, wavelengths: [550], light, tolerance });
    // From a modal solver that is good to 1e-5.
    const exact = { "-1,0": 0.039712798, "0,-1": 0.07443977, "0,0": 0.884959343 };
    expect(got.converged).toBe(true);
    expect(got.orders[0].map(({ order }) => String(order))).toEqual(Object.keys(exact));
    for (const { order, transmittance } of got.orders[0]) {
      expect(Math.abs(transmittance - exact[order])).toBeLessThan(Math.min(tolerance, got.errorEstimate[0]));
    }
  });

  const overSilicon = {
    period: [300, 300],
    below: "Ag",
    layers: [layer(110, 1, ball(45, "Ag", [0, 0, 50])), layer(20, "SiO2"), layer(200, "aSi")],
  };

  test("silver spheres over silicon are within their estimate", async () => {
    const got = await inCell({ ...overSilicon, wavelengths: [500, 650] });
    // From multipoles and lattice sums.
    const exact = [
      [0.2971584975, 0.0097762325, 0.6929945521],
      [0.3859946815, 0.0013252559, 0.6094946572],
    ];
    expect(got.converged).toBe(true);
    for (const [i, values] of exact.entries()) {
      const found = [got.reflectance[i], got.inclusionAbsorptance[i][0][0], got.absorptance[i][2]];
      expect(Math.max(...found.map((value, j) => Math.abs(value - values[j])))).toBeLessThan(got.errorEstimate[i]);
    }
  });

  test.each([{ theta: 0 }, { theta: 25, polarization: "p" }])(
    "a sweep at %o equals a solve of every wavelength",
    { tags: "slow" },
    async (light) => {
      const problem = { ...overSilicon, period: [200, 200], wavelengths: { from: 500, to: 700, count: 16 }, light };
      const [swept, every] = [await inCell(problem, { order: 3 }), await inCell(problem, { order: 3, sweep: "every" })];
      expect(Math.max(...distances(swept, every))).toBeLessThan(1e-4);
      expect(swept.stats.factorizations).toBeLessThan(every.stats.factorizations / 2);
    },
  );

  // A faint absorber takes k0 Im(eps) V / A of the light, whatever its shape.
  const faint = { eps: [1, 1e-5] };
  test.each([
    [
      "a turned box",
      [
        [300, 20],
        [90, 260],
      ],
      [box([150, 60], faint, { rotation: 20 })],
      150 * 60 * 80,
    ],
    ["cylinders that touch", hexagonal(200), [post(100, faint)], Math.PI * 1e4 * 80],
    ["spheres that touch one another and both faces", [80, 80], [ball(40, faint)], (4 / 3) * Math.PI * 40 ** 3],
    [
      "a turned ellipsoid",
      [250, 200],
      [{ shape: "ellipsoid", semiAxes: [90, 50, 30], rotation: 30, material: faint }],
      180_000 * Math.PI,
    ],
    [
      "a hanging hemisphere",
      [200, 250],
      [{ shape: "hemisphere", radius: 60, dome: "down", material: faint }],
      144_000 * Math.PI,
    ],
    [
      "a ridge beside a post",
      [300, 200],
      [{ shape: "ridge", width: 70, material: faint }, post(50, 1, [150, 0])],
      70 * 200 * 80,
    ],
  ])("%s has its volume", async (_, period, inclusions, volume) => {
    const layers = [layer(80, 1, ...inclusions)];
    const got = await inCell({ period, below: 1.000001, layers, wavelengths: [3000] }, { order: 3 });
    const [[a, b], [c, d]] =
      typeof period[0] === "number"
        ? [
            [period[0], 0],
            [0, period[1]],
          ]
        : period;
    const exact = (((2 * Math.PI) / 3000) * 1e-5 * volume) / (a * d - b * c);
    expect(got.inclusionAbsorptance[0][0][0] / exact).toBeCloseTo(1, 2);
  });

  test("outlines that cross in two layers, and a dome on a post, leave a uniform medium undisturbed", async () => {
    const medium = { n: 1.5, k: 0.1 };
    const dome = { shape: "hemisphere", radius: 40, material: medium };
    const layers = [
      layer(40, medium, dome),
      layer(30, medium, post(40, medium)),
      layer(30, medium, box([140, 50], medium)),
    ];
    const problem = { period: [200, 200], below: 2, layers, wavelengths: [900] };
    const flat = await diffract({ ...problem, layers: layers.map((it) => ({ ...it, inclusions: [] })) });
    expect(distances(await inCell(problem, { order: 3 }), flat)[0]).toBeLessThan(1e-4);
  });

  test("ridges in a lattice are a grating, in conical light too", async () => {
    const layers = [layer(60, 1, { shape: "ridge", width: 150, material: { n: 2, k: 0.1 } })];
    const problem = { below: 1.5, layers, light: { theta: 40, phi: 35, polarization: "p" }, wavelengths: [500] };
    const [lattice, grating] = [
      await inCell({ ...problem, period: [300, 200] }, { order: 3 }),
      await inCell({ ...problem, period: 300 }),
    ];
    expect(distances(powersOf(lattice), grating)[0]).toBeLessThan(1e-3);
    expectAgreement(lattice, grating);
    expect(grating.orders[0].find(({ order }) => order[0] === -1).transmittance).toBeGreaterThan(0.005);
  });

  test.each([
    ["a square lattice", [350, 350], { polarization: "unpolarized" }],
    ["a hexagonal lattice", hexagonal(400), { phi: 20 }, 4],
    ["oblique light", [350, 300], { theta: -30, phi: 90, polarization: "unpolarized" }],
  ])("mirror planes change nothing in %s", { tags: "slow" }, async (_, period, light, order = 3) => {
    const problem = {
      period,
      below: 1.5,
      layers: [layer(60, 1, post(100, { n: 2, k: 0.2 }, [30, 70]))],
      wavelengths: [490],
      light,
    };
    const [part, whole] = [await inCell(problem, { order }), await inCell(problem, { order, symmetry: false })];
    expect(distances(powersOf(part), whole)[0]).toBeLessThan(5e-4);
    expectAgreement(part, whole);
    expect(part.orders[0].length).toBeGreaterThan(1);
    expect(part.stats.unknowns).toBeLessThan(0.7 * whole.stats.unknowns);
  });

  test.each([{ theta: 0 }, { theta: 89, polarization: "p" }, { theta: -89 }])(
    "powers add up at %o with the wavelength at the period",
    { tags: "slow" },
    async (light) => {
      const layers = [layer(50, 1, { shape: "hemisphere", radius: 50, material: "aSi" })];
      const got = await inCell({ period: [400, 400], below: 1.5, layers, wavelengths: [400], light }, { order: 3 });
      expect(imbalances(got)[0]).toBeLessThan(1e-3);
      expect(got.absorptance[0][0]).toBeGreaterThan(1e-3);
    },
  );

  test("a conductor that fills its layer is a mirror", async () => {
    const layers = [layer(40, "aSi"), layer(20, 1, box([200, 200], "pec"))];
    const flat = await diffract({ layers: [layers[0], layer(20, "pec")], wavelengths: [600] });
    expectAgreement(await inCell({ period: [200, 200], layers }), flat);
  });

  test("a pattern on a wafer balances, and traps light", async () => {
    const wafer = { thickness: 2e4, material: { n: 2, k: 2e-4 }, coherent: false };
    const on = (...inclusions) =>
      inCell({ period: [350, 350], layers: [layer(100, 1, ...inclusions), wafer] }, { order: 3 });
    const [bare, patterned] = [await on(), await on(post(110, 2))];
    expect(imbalances(patterned)[0]).toBeLessThan(2e-3);
    expect(patterned.absorptance[0][1]).toBeGreaterThan(2 * bare.absorptance[0][1]);
  });

  test("too little memory is refused at once, or reported with the missed tolerance", async () => {
    const problem = { period: [300, 300], layers: [layer(40, 1, post(60, "Au"))], tolerance: 1e-7 };
    onTestFinished(() => configure({ memoryLimit: undefined }));
    configure({ memoryLimit: 1e8 });
    expect(await rejection(inCell(problem))).toMatch(/TOO_LARGE.*raise memoryLimit/);
    configure({ memoryLimit: 1.5e8 });
    const got = await inCell(problem);
    expect(got).toMatchObject({ converged: false, warnings: [expect.stringMatching(/is missed.*raise memoryLimit/)] });
  });
});
