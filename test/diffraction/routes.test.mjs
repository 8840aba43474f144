import { diffract } from "oseen";
import { expect, test } from "vitest";
import { expectAgreement, layer } from "../support/stacks.mjs";

const gold = { shape: "sphere", radius: 40, material: "Au" };
const flake = { shape: "ellipsoid", semiAxes: [60, 45, 30], material: "Si" };

test.each([
  {
    name: "gold spheres in water, at a Wood anomaly too",
    period: [400, 400],
    above: 1.33,
    below: 1.33,
    layers: [layer(80, 1.33, gold)],
    wavelengths: [532, 600],
  },
  {
    name: "a skewed lattice over a film, in oblique light",
    period: [
      [200, 0],
      [60, 180],
    ],
    below: 1.5,
    layers: [layer(110, 1, gold), layer(40, "aSi")],
    wavelengths: [650],
    light: { theta: -35, phi: 20, polarization: "p" },
  },
  {
    name: "silicon ellipsoids over a mirror",
    period: [250, 200],
    below: "Al",
    layers: [layer(120, 1, flake)],
    wavelengths: [500],
    light: { polarization: "unpolarized" },
  },
])("the two routes agree on $name", { tags: "slow" }, async ({ name, ...problem }) => {
  const [array, cell] = await Promise.all(
    ["array", "cell"].map((route) => diffract({ ...problem, method: { route } })),
  );
  expect([array, cell]).toMatchObject(["array", "cell"].map((route) => ({ converged: true, stats: { route } })));
  expectAgreement(array, cell);
});
