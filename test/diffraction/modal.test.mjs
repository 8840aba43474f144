import { diffract } from "oseen";
import { describe, expect, test } from "vitest";
import {
  distances,
  expectAgreement,
  expectRoutesAgree,
  gap,
  hexagonal,
  imbalances,
  layer,
  onRoute,
  orderOf,
} from "../support/stacks.mjs";

const post = (radius, material, center) => ({ shape: "cylinder", radius, material, center });
const ridge = (width, material, x = 0) => ({ shape: "ridge", width, material, center: [x] });
const pillar = { period: [280, 280], below: 1.46, layers: [layer(600, 1, post(60, 2.4))], wavelengths: [532] };
const probes = [
  [10, 20, -40],
  [20, -10, 25],
  [135, 110, 35],
  [-700, 420, 15],
  [40, 60, 400],
];

test("a pillar has the amplitudes of an independent solver", async () => {
  const got = await diffract({ ...pillar, light: { polarization: "p" } });
  expect(got).toMatchObject({ converged: true, warnings: [], stats: { route: "modal" } });
  const { reflected, transmitted } = orderOf(got);
  // By NGSolve, good to 1.8e-4.
  expect(gap([reflected.p, transmitted.p], [0.008495, -0.111743, -0.539423, -0.834545])).toBeLessThan(
    got.errorEstimate[0] + 1.8e-4,
  );
});

test.each([
  {
    name: "a grating on silicon in conical light",
    period: 800,
    below: "Si",
    layers: [layer(30, 1.4), layer(120, 1, ridge(300, "TiO2", 70), ridge(90, "Au", 400)), layer(40, "ITO")],
    light: { theta: -30, phi: 40, polarization: "left" },
  },
  {
    name: "two gratings with a film between them",
    period: 500,
    layers: [layer(50, 1, ridge(200, "Si")), layer(20, 1.4), layer(70, 1.4, ridge(150, "Al", 90))],
    light: { theta: 20, polarization: "p" },
  },
  {
    name: "a grating on a pane, whose back returns its orders",
    period: 700,
    layers: [layer(90, 1, ridge(300, "aSi")), { thickness: 1e6, material: 1.5, coherent: false }],
    light: { theta: 15, phi: 50, polarization: { s: 1, p: [1, 1] } },
  },
  {
    name: "ridges that stand on a perfect conductor",
    period: 700,
    below: "pec",
    layers: [layer(120, 1, ridge(300, { n: 2, k: 0.1 }))],
    light: { theta: 25, phi: 30, polarization: "p" },
  },
  {
    name: "posts that stand on a perfect conductor",
    period: [300, 300],
    below: "pec",
    layers: [layer(80, 1, post(80, { n: 2, k: 0.1 }))],
    wavelengths: [600, 650, 700, 750, 800],
  },
  {
    name: "holes off the origin that diffract",
    period: [450, 330],
    below: 1.5,
    layers: [layer(80, { n: 2, k: 0.1 }, post(90, 1, [60, -30]))],
    light: { phi: 30, polarization: "p" },
  },
  {
    name: "a hexagonal lattice in oblique light",
    period: hexagonal(260),
    below: 1.5,
    layers: [layer(70, 1, post(70, 2))],
    light: { theta: 40, phi: 15 },
    tolerance: 3e-3,
  },
  {
    name: "gold discs over a mirror",
    period: [300, 300],
    below: "Au",
    layers: [layer(30, 1, post(60, "Au")), layer(20, "SiO2")],
    wavelengths: [850],
    tolerance: 1e-2,
  },
])("the modes and the cell agree in phase and field on $name", { tags: "slow" }, ({ name, ...problem }) =>
  expectRoutesAgree(["modal", "cell"], { wavelengths: [600], probes, ...problem }),
);

describe("the modal route", () => {
  test("converges exponentially with the order", { tags: "slow" }, async () => {
    const at = (order) => onRoute("modal", { ...pillar, tolerance: 1e-8 }, { order });
    const [finest, ...coarse] = await Promise.all([9, 2, 4, 6].map(at));
    const errors = coarse.map((got) => distances(got, finest)[0]);
    expect(Math.min(errors[0] / errors[1], errors[1] / errors[2])).toBeGreaterThan(15);
    for (const [i, error] of errors.entries()) expect(error).toBeLessThan(coarse[i].errorEstimate[0]);
  });

  test("finds a flat layer in inclusions that fill the cell, at twice the order", async () => {
    const flat = {
      layers: [layer(200, { n: 2, k: 0.1 })],
      wavelengths: [900],
      light: { theta: 50, phi: 25 },
      tolerance: 1e-10,
    };
    const filled = { ...flat, period: 500, layers: [layer(200, 1, ridge(500, flat.layers[0].material))] };
    const exact = await diffract(flat);
    const error = async (meshSize) => distances(await onRoute("modal", filled, { order: 2, meshSize }), exact)[0];
    expect(Math.log2((await error(60)) / (await error(30)))).toBeGreaterThan(3.5);
  });

  test("costs the same at any thickness, and a layer may be cut in two", async () => {
    const of = (...thicknesses) =>
      diffract({ ...pillar, layers: thicknesses.map((it) => layer(it, 1, post(60, 2.4))) });
    const [whole, parts, deep] = await Promise.all([of(600), of(170, 430), of(1e5)]);
    const total = ({ absorptance, ...rest }) => ({ ...rest, absorptance: [[]] });
    expectAgreement(total(whole), total(parts));
    expect(deep).toMatchObject({ converged: true, stats: { route: "modal" } });
    expect(deep.stats.unknowns).toBeLessThan(2e4);
    expect(imbalances(deep)[0]).toBeLessThan(1e-8);
  });

  test("shares a basis among wavelengths, and converges on a gold resonance", { tags: "slow" }, async () => {
    const discs = { period: [300, 300], below: "Au", layers: [layer(30, 1, post(60, "Au")), layer(20, "SiO2")] };
    const all = await diffract({ ...discs, wavelengths: { from: 600, to: 890, count: 30 } });
    expect(all).toMatchObject({ converged: true, stats: { route: "modal" } });
    expect(all.stats.factorizations).toBeLessThan(60);
    const dip = all.reflectance.indexOf(Math.min(...all.reflectance));
    const alone = await diffract({ ...discs, wavelengths: [all.wavelengths[dip]], tolerance: 1e-4 });
    expect(gap(all.orders[dip][0].reflected.s, orderOf(alone).reflected.s)).toBeLessThan(all.errorEstimate[dip] + 1e-4);
  });

  test("is right at a Wood anomaly, and nearly at normal incidence", async () => {
    const grating = { period: 600, below: 1.5, layers: [layer(150, 1, ridge(250, 2))], wavelengths: [600, 900] };
    for (const theta of [0, 1e-9, 1e-3])
      await expectRoutesAgree(["modal", "cell"], { ...grating, light: { theta, phi: 30 } });
  });
});

test.each([
  ["modal", [layer(600, 1, post(60, 2.4))], {}],
  ["cell", [layer(100, 1, post(60, 2.4))], { order: 2 }],
  ["cell", [layer(100, 1, post(60, "pec"))], {}],
  ["cell", [layer(100, 1, post(60, { eps: 2, mu: 1.5 }))], {}],
])("the route is %s by itself for case %#", { tags: "slow" }, async (route, layers, method) => {
  expect((await diffract({ ...pillar, layers, method, tolerance: 0.1 })).stats.route).toBe(route);
});
