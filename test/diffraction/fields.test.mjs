import { diffract } from "oseen";
import { expect, test } from "vitest";
import { expectFieldsAgree, expectRoutesAgree, gap, layer, onRoute, orderOf } from "../support/stacks.mjs";

const K = (2 * Math.PI) / 600;
const probes = [
  [30, 40, -130],
  [-250, 10, 45],
  [90, -70, 130],
  [400, 0, 320],
];

test("the field before a mirror is a standing wave", async () => {
  const depths = [-300, -150, -40];
  const got = await diffract({ below: "pec", layers: [], wavelengths: [600], probes: depths.map((z) => [0, 0, z]) });
  expect(
    gap(
      got.field[0],
      depths.map((z) => [0, 0, 0, -2 * Math.sin(K * z), 0, 0]),
    ),
  ).toBeLessThan(1e-14);
});

test("p light is transverse, and carries its phase along the layers", async () => {
  const light = { theta: 30, polarization: "p" };
  const { field } = await diffract({ layers: [layer(100, 1)], wavelengths: [600], light, probes });
  const [sine, cosine] = [0.5, Math.sqrt(0.75)];
  const wave = ([x, , z]) =>
    [cosine, 0, -sine].map((part) => [Math.cos, Math.sin].map((of) => part * of(-K * (sine * x + cosine * z))));
  expect(gap(field[0], probes.map(wave))).toBeLessThan(1e-14);
});

test.each([
  ["modal", 500, { shape: "ridge", width: 200 }],
  ["cell", 500, { shape: "ridge", width: 200 }],
  ["modal", [300, 260], { shape: "cylinder", radius: 80 }],
  ["cell", [300, 260], { shape: "cone", radius: 80, topRadius: 40 }],
])(
  "on the %s route an inclusion of the layer's own material leaves the flat field",
  { tags: "slow" },
  async (route, period, shape) => {
    const [film, light] = [
      { n: 1.8, k: 0.2 },
      { theta: 25, phi: 40, polarization: "left" },
    ];
    const stack = (...inclusions) => ({
      period,
      below: 1.5,
      layers: [layer(100, film, ...inclusions), layer(60, 2)],
      wavelengths: [600],
      light,
      probes,
    });
    expectFieldsAgree(await onRoute(route, stack({ ...shape, material: film })), await diffract(stack()));
  },
);

test("far above spheres the field is that of their reflected order", { tags: "slow" }, async () => {
  const layers = [layer(140, 1, { shape: "sphere", radius: 50, center: [20, 30], material: 2.5 })];
  const got = await expectRoutesAgree(["array", "cell"], {
    period: [250, 250],
    below: 1.5,
    layers,
    wavelengths: [600],
    probes: [[70, 10, -1200]],
  });
  const [re, im] = orderOf(got).reflected.s;
  expect(gap(got.field[0], [0, 0, 1 + re, im, 0, 0])).toBeLessThan(2e-3);
});

test("a plane holds the field of probes at its points, at the wavelength that is absorbed most", async () => {
  const grating = {
    period: 400,
    layers: [layer(60, 1, { shape: "ridge", width: 150, material: "aSi" })],
    wavelengths: [800, 500],
  };
  const { planes } = await diffract({
    ...grating,
    planes: [
      {
        normal: "y",
        range: [
          [-100, 20],
          [-10, 30],
        ],
        count: [3, 2],
      },
    ],
  });
  expect(planes[0]).toMatchObject({
    wavelengths: [500],
    axes: [
      [-100, -40, 20],
      [-10, 30],
    ],
  });
  const points = planes[0].axes[0].flatMap((x) => planes[0].axes[1].map((z) => [x, 0, z]));
  const { field } = await diffract({ ...grating, probes: points });
  expect(gap([...planes[0].field[0]], field[1])).toBeLessThan(0.02);
});

test("unpolarised light has no field but its mean size", async () => {
  const lit = (polarization) =>
    diffract({ below: "Si", layers: [layer(90, 2)], wavelengths: [600], light: { theta: 50, polarization }, probes });
  const [s, p, both] = await Promise.all(["s", "p", "unpolarized"].map(lit));
  expect(both.field).toBeUndefined();
  for (const [i, size] of both.fieldMagnitude[0].entries())
    expect(size).toBeCloseTo(Math.hypot(s.fieldMagnitude[0][i], p.fieldMagnitude[0][i]) / Math.SQRT2, 12);
});
