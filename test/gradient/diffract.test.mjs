// Derivatives of the powers and amplitudes of layers, against closed forms and against differences of tighter solves.
import { diffract } from "oseen";
import { plotGradient } from "oseen/plot";
import { expect, test } from "vitest";
import { solvers } from "../../dist/solvers/list.js";
import { centralDifference } from "../support/differences.mjs";
import { rejection } from "../support/failure.mjs";

const numbersOf = (value) =>
  typeof value === "number"
    ? [value]
    : Object.entries(value).flatMap(([key, part]) => (key === "order" ? [] : numbersOf(part)));
const outputs = ({ reflectance, transmittance, absorptance, inclusionAbsorptance = [], orders }) =>
  numbersOf([reflectance, transmittance, absorptance, inclusionAbsorptance, orders]);

/** Every power and amplitude must be right to the estimate, and that within the tolerance. Keys of an inclusion are the first's. */
async function expectSlopes(problem, keys, method = "tangent") {
  const paths = keys.map((key) =>
    /^(layers|below|above|period|light)/.test(key) ? key : `layers.0.inclusions.0.${key}`,
  );
  const { gradient, converged } = await diffract({ ...problem, gradient: paths });
  const tighter = { ...problem, tolerance: Array.isArray(problem.period) ? 2e-4 : 2e-5 };
  expect(converged).toBe(true);
  for (const path of paths) {
    const step = /material|below|above/.test(path) ? 3e-4 : 0.05;
    const [want, got] = [await centralDifference(diffract, tighter, path, step, outputs), outputs(gradient[path])];
    const error = Math.max(...want.map((value, i) => Math.abs(value - got[i]))) / Math.max(...want.map(Math.abs));
    expect(gradient[path].method, path).toBe(method);
    expect(error, path).toBeLessThan(Math.max(...gradient[path].errorEstimate) + 1e-3);
  }
}

const ridge = { shape: "ridge", width: 200, center: [0], material: { n: 2, k: 0.02 } };
const layerOf = (...inclusions) => ({ thickness: 200, material: 1.1, inclusions });
const grating = { period: 500, layers: [layerOf(ridge)], below: 1.5, wavelengths: [600] };
const latticeOf = (inclusion) => ({
  period: [300, 300],
  layers: [layerOf(inclusion)],
  below: 1.46,
  wavelengths: [532],
});
const pillar = { shape: "cylinder", radius: 80, material: 2.2 };

test.each([
  ["normal light", { polarization: "s" }],
  ["oblique light", { polarization: "p", theta: 20 }],
  ["conical light", { polarization: "p", theta: 25, phi: 40 }],
])("a grating in %s, by its sizes, its place and every index", async (_, light) => {
  const keys = ["width", "center.0", "material.n", "material.k", "layers.0.thickness", "layers.0.material", "below"];
  await expectSlopes({ ...grating, light }, keys);
});

test("a spectrum of two ridges in unpolarised light, over a film and a thick plate", async () => {
  const layers = [
    layerOf(ridge, { shape: "ridge", width: 60, center: [190], material: 1.5 }),
    { thickness: 80, material: 2.1 },
    { thickness: 1e6, material: 1.5, coherent: false },
  ];
  const problem = {
    ...grating,
    layers,
    below: 1,
    light: { polarization: "unpolarized" },
    wavelengths: [600, 650, 800],
  };
  await expectSlopes(problem, ["layers.0.inclusions.1.center.0", "layers.1.thickness", "layers.2.material"]);
});

test("a metal's edges", async () => {
  const layers = [layerOf({ ...ridge, material: { n: 0.2, k: 5 } })];
  await expectSlopes({ ...grating, layers, light: { polarization: "p" } }, ["width", "material.n"]);
});

test("a crystal", async () => {
  const layers = [layerOf({ ...ridge, material: { ordinary: 1.8, extraordinary: 2.1, axis: [1, 0, 0] } })];
  await expectSlopes({ ...grating, layers, light: { polarization: "p" } }, ["width", "material.extraordinary"]);
});

test("a pillar", async () => {
  await expectSlopes(latticeOf(pillar), ["radius", "material", "layers.0.thickness"]);
});

const hexagonal = {
  period: [
    [300, 0],
    [150, 150 * Math.sqrt(3)],
  ],
  light: { polarization: "p" },
};
const vertices = [
  [-70, -50],
  [70, -50],
  [50, 60],
  [-40, 45],
];
const ellipse = { shape: "elliptic-cylinder", semiAxes: [90, 60], rotation: 0, material: 2.2 };
test.each([
  ["a hexagonal lattice", { ...latticeOf(pillar), ...hexagonal }, ["radius"]],
  ["a ring", latticeOf({ shape: "ring", radius: 100, innerRadius: 50, material: 2 }), ["radius", "innerRadius"]],
  ["a polygon", latticeOf({ shape: "polygon", vertices, material: 2 }), ["vertices.2.0", "vertices.0.1"]],
  ["a turn that breaks the mirrors", { ...latticeOf(ellipse), jones: true }, ["semiAxes.0", "rotation"]],
])("%s", { tags: ["slow"] }, async (_, problem, keys) => {
  await expectSlopes(problem, keys);
});

test("a derivative keeps its value when another needs a better basis", { tags: ["slow"] }, async () => {
  const corner = (i) => [Math.cos, Math.sin].map((part) => (90 + 4 * i) * part((Math.PI * i) / 5));
  const decagon = { shape: "polygon", vertices: Array.from({ length: 10 }, (_, i) => corner(i)), material: 2 };
  const layers = [{ thickness: 300, material: 1, inclusions: [decagon] }];
  const problem = { period: [400, 400], layers, below: 1.46, wavelengths: [700] };
  const [easy, hard] = ["2.1", "5.1"].map((key) => `layers.0.inclusions.0.vertices.${key}`);
  const [alone, both] = await Promise.all([[easy], [easy, hard]].map((gradient) => diffract({ ...problem, gradient })));
  expect(both.stats).toMatchObject({ order: alone.stats.order, factorizations: 2 * alone.stats.factorizations });
  const [want, got] = [alone, both].map(({ gradient }) => outputs(gradient[easy]));
  for (const [i, value] of want.entries()) expect(got[i]).toBeCloseTo(value, 9);
});

test("what changes the harmonics, a slope, or a wall that two layers share goes by differences", async () => {
  await expectSlopes({ ...grating, light: { theta: 10 } }, ["period", "light.theta"], "differences");
  await expectSlopes({ ...grating, layers: [layerOf({ ...ridge, topWidth: 120 })] }, ["topWidth"], "differences");
  await expectSlopes({ ...grating, layers: [layerOf(ridge), layerOf({ ...ridge })] }, ["width"], "differences");
});

test("a film's reflectance has the slope of Airy's formula", async () => {
  const [n, thickness, wavelength] = [2, 100, 600];
  const problem = { layers: [{ thickness, material: n }], below: 1, wavelengths: [wavelength] };
  const { gradient } = await diffract({ ...problem, gradient: ["layers.0.thickness"] });
  const [finesse, k] = [((n * n - 1) / (2 * n)) ** 2, (2 * Math.PI * n) / wavelength];
  const exact = (finesse * k * Math.sin(2 * k * thickness)) / (1 + finesse * Math.sin(k * thickness) ** 2) ** 2;
  expect(gradient["layers.0.thickness"].reflectance[0] / exact).toBeCloseTo(1, 6);
});

test("Δ has a slope where it passes from 360° to 0°", async () => {
  // A film of half a wave leaves the bare glass's Δ, which is 0 beyond Brewster's angle.
  const thickness = 300 / Math.sqrt(1.3 ** 2 - Math.sin((70 * Math.PI) / 180) ** 2);
  const problem = { layers: [{ thickness, material: 1.3 }], below: 1.5, light: { theta: 70 }, wavelengths: [600] };
  const path = "layers.0.thickness";
  const { gradient } = await diffract({ ...problem, gradient: [path] });
  const [exact] = await centralDifference(diffract, problem, path, 1e-3, ({ delta }) => [(delta[0] + 180) % 360]);
  expect(gradient[path].delta[0] / exact).toBeCloseTo(1, 5);
});

test("probes keep their field beside a gradient", async () => {
  const problem = { ...grating, probes: [[50, 0, 100]] };
  const [alone, both] = await Promise.all([diffract(problem), diffract({ ...problem, gradient: ["below"] })]);
  expect(both.gradient.below.method).toBe("tangent");
  for (const [i, value] of numbersOf(alone.field).entries()) expect(numbersOf(both.field)[i]).toBeCloseTo(value, 2);
});

test("the width of one of two flush ridges is refused", async () => {
  const layers = [layerOf(ridge, { shape: "ridge", width: 100, center: [150], material: 1.5 })];
  expect(await rejection(diffract({ ...grating, layers, gradient: ["layers.0.inclusions.0.width"] }))).toMatch(
    /gradient\[0\] is "layers.0.inclusions.0.width", but that number changes the topology: walls that meet at x = 100/,
  );
});

test("they are shown in the summary, a table and a figure", async () => {
  const solution = await solvers.diffract.solve({ ...grating, wavelengths: [600, 620], gradient: ["below"] }, {});
  const table = solution.files().find(({ name }) => name === "gradient.csv");
  expect(solution.summary()).toMatch(/below .* tangent/);
  expect(table.text().split("\n")[1].split(",")[1]).toBe(String(solution.result.gradient.below.reflectance[0]));
  expect(plotGradient(solution.result).outerHTML).toContain("Derivative by below");
});
