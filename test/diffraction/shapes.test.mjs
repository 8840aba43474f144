import { diffract } from "oseen";
import { describe, expect, test } from "vitest";
import {
  distances,
  expectAgreement,
  expectRoutesAgree,
  imbalances,
  layer,
  onRoute,
  orderOf,
} from "../support/stacks.mjs";

const lossy = { n: 2, k: 0.1 };
const lattice = (...inclusions) => ({
  period: [300, 300],
  below: 1.5,
  layers: [layer(80, 1, ...inclusions.map((it) => ({ material: lossy, ...it })))],
  wavelengths: [600],
  light: { phi: 20 },
});
const box = (size, rest) => ({ shape: "box", size, ...rest });
const disc = (radius, rest) => ({ shape: "cylinder", radius, ...rest });
const withoutLayers = (result) => ({ ...result, absorptance: [[]] });

test.each([
  [
    "a polygon is a box",
    [
      {
        shape: "polygon",
        vertices: [
          [-80, -40],
          [-80, 40],
          [80, 40],
          [80, -40],
        ],
        rotation: 30,
      },
    ],
    [box([160, 80], { rotation: 30 })],
  ],
  [
    "a turned ellipse has its axes exchanged",
    [{ shape: "elliptic-cylinder", semiAxes: [90, 50], rotation: 90 }],
    [{ shape: "elliptic-cylinder", semiAxes: [50, 90] }],
  ],
  [
    "a ring is a disc with a later hole",
    [{ shape: "ring", radius: 100, innerRadius: 50 }],
    [disc(100), disc(50, { material: 1 })],
  ],
  [
    "two bars that overlap are an L",
    [box([160, 60], { center: [0, -50] }), box([60, 160], { center: [-50, 0] })],
    [
      {
        shape: "polygon",
        vertices: [
          [-80, -80],
          [80, -80],
          [80, -20],
          [-20, -20],
          [-20, 80],
          [-80, 80],
        ],
      },
    ],
  ],
  ["a later box hides a disc", [disc(40, { material: "Si" }), box([120, 100])], [box([120, 100])]],
  ["a cone with equal radii is a cylinder", [{ shape: "cone", radius: 70, topRadius: 70 }], [disc(70)]],
])("%s", { tags: "slow" }, async (_, first, second) => {
  const [a, b] = await Promise.all([first, second].map((inclusions) => diffract(lattice(...inclusions))));
  expect([a, b]).toMatchObject([{ converged: true }, { converged: true }]);
  expectAgreement(a, b);
});

test.each([
  ["a ring", [{ shape: "ring", radius: 110, innerRadius: 50 }]],
  ["an ellipse", [{ shape: "elliptic-cylinder", semiAxes: [110, 50] }]],
  ["discs that cross", [disc(60, { center: [-40, 0] }), disc(60, { center: [40, 0], material: 1.6 })]],
])("both meshed routes agree on %s", { tags: "slow" }, (_, inclusions) =>
  expectRoutesAgree(["modal", "cell"], { ...lattice(...inclusions), tolerance: 3e-3 }),
);

test("a disc that overlaps its own copies is solved with a warning", { tags: "slow" }, async () => {
  const got = await diffract(lattice(disc(170)));
  expect(got).toMatchObject({ converged: true, warnings: [expect.stringMatching(/own cop/)] });
  expect(imbalances(got)[0]).toBeLessThan(1e-6);
});

describe("a sloped wall is the limit of a staircase", () => {
  /** Steps that take the cross section at their middles. `share` is 0 at the bottom. */
  const stairs = (problem, count, at) => {
    const [{ thickness }] = problem.layers;
    const step = (_, i) => layer(thickness / count, 1, { material: lossy, ...at(1 - (i + 0.5) / count) });
    return { ...problem, layers: Array.from({ length: count }, step) };
  };

  test("at second order, for a blazed ridge in s light", { tags: "slow" }, async () => {
    const blazed = { shape: "ridge", width: 900, topWidth: 0, skew: 450, material: lossy };
    const problem = {
      period: 900,
      below: 1.5,
      layers: [layer(300, 1, blazed)],
      wavelengths: [600],
      light: { theta: 10 },
      tolerance: 1e-4,
    };
    const smooth = await diffract(problem);
    expect(smooth.converged).toBe(true);
    expect(orderOf(smooth, 1).transmittance).toBeGreaterThan(1.5 * orderOf(smooth, -1).transmittance);
    const at = (share) => ({ shape: "ridge", width: 900 * (1 - share), center: [450 * share] });
    const error = async (count) =>
      distances(withoutLayers(await diffract(stairs(problem, count, at))), withoutLayers(smooth))[0];
    expect(Math.log2((await error(5)) / (await error(10)))).toBeCloseTo(2, 0);
  });

  test.each([
    ["a cone", { shape: "cone", radius: 100 }, (share) => disc(100 * (1 - share))],
    ["a cone on its head", { shape: "cone", radius: 40, topRadius: 100 }, (share) => disc(40 + 60 * share)],
    ["a pyramid", { shape: "pyramid", size: [200, 160] }, (share) => box([200 * (1 - share), 160 * (1 - share)])],
  ])("for %s", { tags: "slow" }, async (_, shape, at) => {
    const problem = { ...lattice(shape), light: {}, tolerance: 3e-3 };
    const smooth = await diffract(problem);
    expect(smooth).toMatchObject({ converged: true, stats: { route: "cell" } });
    const error = async (count) =>
      distances(withoutLayers(await onRoute("modal", stairs(problem, count, at))), withoutLayers(smooth))[0];
    const [coarse, fine] = [await error(2), await error(4)];
    expect(fine).toBeLessThan(Math.min(0.65 * coarse, 0.01));
  });
});

describe("an anisotropic material", () => {
  const crystal = (axis) => ({ ordinary: { n: 1.6, k: 0.02 }, extraordinary: 2.1, axis });
  const light = { theta: 30, phi: 20, polarization: "left" };

  test("half a wave thick turns the polarisation by twice its axis", async () => {
    const plate = layer(3e5, { ordinary: 1.001, extraordinary: 1.002, axis: [1, 1, 0] });
    const { s, p } = orderOf(await diffract({ layers: [plate], wavelengths: [600] })).transmitted;
    expect([Math.hypot(...s), Math.hypot(...p)]).toEqual([expect.closeTo(0, 5), expect.closeTo(1, 5)]);
  });

  test.each([
    ["modal", 400, { principal: [1.5, 1.9, 2.2] }],
    ["cell", 400, crystal([1, 2, 3])],
    ["modal", [200, 240], crystal([1, 2, 0])],
    ["cell", [200, 240], crystal([1, 2, 3])],
  ])("that fills the cell is a flat layer, on the %s route", { tags: "slow" }, async (route, period, material) => {
    const part = period.length ? box([100, 90]) : { shape: "ridge", width: 150 };
    const stack = (...inclusions) => ({
      period,
      below: 1.5,
      layers: [layer(90, material, ...inclusions), layer(40, material)],
      wavelengths: [600],
      light,
    });
    expectAgreement(await onRoute(route, stack({ ...part, material })), await diffract(stack()));
  });

  test("in a pillar gives the same on both meshed routes", { tags: "slow" }, () =>
    expectRoutesAgree(["modal", "cell"], lattice(disc(90, { material: crystal([2, 1, 0]) }))),
  );
});
