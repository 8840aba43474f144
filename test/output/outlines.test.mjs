import { mie } from "oseen";
import { plotCharge, plotMeasured, plotPlane } from "oseen/plot";
import { expect, test } from "vitest";
import { meshSection, particleSection } from "../../dist/output/scene/section.js";
import { failure } from "../support/failure.mjs";
import { meshOf } from "../support/meshes.mjs";
import { sphere } from "../support/spectra.mjs";

const window = [
  [-100, 100],
  [-100, 100],
];
const lengthOf = (segments) => segments.reduce((sum, [[x, y], [u, v]]) => sum + Math.hypot(u - x, v - y), 0);
const ball = { shape: "sphere", radius: 50, material: 2 };

test.each([
  [
    "a coated sphere off its centre",
    { particles: [{ ...ball, coatings: [{ thickness: 28, material: 3 }] }] },
    30,
    2 * Math.PI * (40 + 72),
  ],
  ["a sphere that it misses", { particles: [ball] }, 60, 0],
  [
    "a turned rod",
    { particles: [{ ...ball, shape: "rod", radius: 10, length: 80, rotation: [0, 30, 0] }] },
    0,
    120 + 20 * Math.PI,
  ],
  [
    "a rounded box",
    { particles: [{ shape: "box", size: [40, 50, 60], rounding: 5, material: 2 }] },
    0,
    160 + 10 * Math.PI,
  ],
  ["a torus", { particles: [{ ...ball, shape: "torus", tubeRadius: 20 }] }, 0, 80 * Math.PI],
  [
    "a sphere sunk in a layer",
    { particles: [{ ...ball, center: [0, 0, 0] }], substrate: { layers: [{ thickness: 70, material: 2 }], below: 3 } },
    0,
    100 * Math.PI + 300,
  ],
])("the outline of %s has its length", (_, geometry, offset, length) => {
  expect(Math.abs(lengthOf(particleSection(geometry, { normal: 1, offset, window })) - length)).toBeLessThanOrEqual(
    3e-3 * length,
  );
});

test("so has that of a mesh", async () => {
  const mesh = await meshOf({ kind: "tetrahedron", count: 4, map: (point) => point.map((x) => 30 * x) });
  const [low, high] = [Math.min(...mesh.nodes), Math.max(...mesh.nodes)];
  expect(lengthOf(meshSection(mesh, { normal: 2, offset: 0.7 * low + 0.3 * high, window }))).toBeCloseTo(
    4 * (high - low),
    9,
  );
});

test("a map shows the magnitude under the outlines, and other parts on request", async () => {
  const result = await mie(sphere(40, "Au", { planes: [{ normal: "y", count: [11, 11] }] }));
  const [plain, real] = [plotPlane(result).outerHTML, plotPlane(result, { part: "real" }).outerHTML];
  expect(["|E|", "outlines", "Re Ex"].map((text) => [plain.includes(text), real.includes(text)])).toEqual([
    [true, false],
    [true, true],
    [false, true],
  ]);
  expect(failure(() => plotPlane(result, { field: "H" }))).toMatch(/magnetic: true/);
  expect(failure(() => plotCharge(result))).toMatch(/surface: true/);
  expect(failure(() => plotMeasured(result, { quantity: "force" }))).toMatch(/has no force/);
  const wire = await mie({
    particles: [{ ...ball, shape: "circle" }],
    wavelengths: [500],
    planes: [{ count: [3, 3] }],
  });
  expect(Math.hypot(...wire.planes[0].outlines.slice(0, 2))).toBeCloseTo(50, 0);
});
