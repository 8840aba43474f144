import { configure, polarizability, refractiveIndex, scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { meshOf } from "../support/meshes.mjs";
import { CUBE } from "../support/spectra.mjs";

const alone = (particle, rest = {}) => ({ particles: [particle], wavelengths: [500], ...rest });
const ball = (a, b = a, c = a) => (4 / 3) * Math.PI * a * b * c;
const quotient = ([a, b], [c, d]) => [a * c + b * d, b * c - a * d].map((part) => part / (c * c + d * d));
const diagonal = (entries) =>
  entries.map((entry, row) => entries.map((_, column) => (row === column ? entry : [0, 0])));
const isotropic = (entry) => diagonal([entry, entry, entry]);

/** V (eps − 1) / (1 + L (eps − 1)), along an axis of an ellipsoid with the depolarisation factor L. */
const uniform = (volume, [re, im], factor = 1 / 3) =>
  quotient([volume * (re - 1), volume * im], [1 + factor * (re - 1), factor * im]);

/** L = (abc / 2) ∫ ds / ((s + a²) √((s + a²)(s + b²)(s + c²))), by the trapezoidal rule in ln s. */
function depolarisation([a, b, c], own) {
  const places = Array.from({ length: 400 }, (_, i) => Math.exp(i / 4 - 40));
  const term = (s) => s / ((s + own ** 2) * Math.sqrt((s + a * a) * (s + b * b) * (s + c * c)));
  return ((a * b * c) / 8) * places.reduce((sum, s) => sum + term(s), 0);
}

function expectCovered(got, tensors, tolerance = 1e-3) {
  expect(got.converged).toBe(true);
  expect(got.tensor).toHaveLength(tensors.length);
  for (const [i, tensor] of tensors.entries()) {
    const [exact, found] = [tensor.flat(2), got.tensor[i].flat(2)];
    const error = Math.hypot(...exact.map((part, j) => part - found[j])) / Math.hypot(...exact);
    expect(error).toBeLessThanOrEqual(got.errorEstimate[i]);
    expect(got.errorEstimate[i]).toBeLessThanOrEqual(tolerance);
  }
}

test.each([
  [2, 1.5, 1e-5],
  ["pec", 3, 1e-3],
  [{ eps: 1e300 }, 3, 1e-3],
  [{ eps: 1e-12 }, -1.5, 1e-3],
])("a sphere of %j has %f times its volume", async (material, ratio, tolerance) => {
  const got = await polarizability(alone({ shape: "sphere", radius: 10, material }, { tolerance }));
  expectCovered(got, [isotropic([ratio * ball(10), 0])], tolerance);
  expect(got.stats.order).toBeLessThan(7);
});

test.each([
  ["engineering", -1],
  ["physics", 1],
])("a silver sphere in water passes its resonance, in the convention of %s", async (convention, sign) => {
  const got = await polarizability(
    alone(
      { shape: "sphere", radius: 5, material: "Ag" },
      { medium: 1.33, convention, wavelengths: { from: 340, to: 460, count: 13 } },
    ),
  );
  const { n, k } = refractiveIndex("Ag", got.wavelengths);
  const eps = n.map((_, i) => [n[i] ** 2 - k[i] ** 2, sign * 2 * n[i] * k[i]].map((part) => part / 1.33 ** 2));
  expectCovered(
    got,
    eps.map((value) => isotropic(uniform(ball(5), value))),
  );
});

test("a coated sphere is a plain one of Maxwell Garnett's permittivity", async () => {
  const [core, coating, filled] = [2.25, -6, 0.8 ** 3];
  const contrast = (filled * (core - coating)) / (core + 2 * coating);
  const coatings = [{ thickness: 2, material: { eps: coating } }];
  const got = await polarizability(alone({ shape: "sphere", radius: 8, material: { eps: core }, coatings }));
  expectCovered(got, [isotropic(uniform(ball(10), [(coating * (1 + 2 * contrast)) / (1 - contrast), 0]))]);
});

test("the tensor of an ellipsoid turns with it", async () => {
  const semiAxes = [12, 8, 5];
  const [a, b, c] = semiAxes.map((own) => uniform(ball(...semiAxes), [5, -2], depolarisation(semiAxes, own)));
  const mix = (ofA, ofB) => a.map((part, i) => ofA * part + ofB * b[i]);
  const [zero, across] = [[0, 0], mix(Math.sqrt(3) / 4, -Math.sqrt(3) / 4)];
  const got = await polarizability(
    alone({ shape: "ellipsoid", semiAxes, material: { eps: [5, 2] }, rotation: [0, 0, 30], center: [7, 0, 100] }),
  );
  expectCovered(got, [
    [
      [mix(0.75, 0.25), across, zero],
      [across, mix(0.25, 0.75), zero],
      [zero, zero, c],
    ],
  ]);
});

test.each([
  ["pec", CUBE.conductor],
  [{ eps: 1e-12 }, CUBE.insulator],
])("a sharp cube of %j has %f times its volume", { tags: "slow" }, async (material, ratio) => {
  const got = await polarizability(alone({ shape: "box", size: [10, 10, 10], material }));
  expectCovered(got, [isotropic([1000 * ratio, 0])]);
});

test("a small rounded cylinder absorbs as its polarisability says", async () => {
  const problem = alone(
    { shape: "cylinder", radius: 1, height: 1.2, rounding: 0.3, material: { eps: [-8, 3] } },
    { wavelengths: [5000], tolerance: 3e-3 },
  );
  const [{ tensor, errorEstimate }, wave] = [await polarizability(problem), await scatter(problem)];
  const ratio = ((-2 * Math.PI) / 5000) * (tensor[0][0][0][1] / wave.absorption[0]);
  expect(Math.abs(ratio - 1)).toBeLessThan(errorEstimate[0] + wave.errorEstimate[0]);
});

test("an imported cube that is turned out of its mirror planes is still isotropic", async () => {
  const map = ([x, y, z]) => [2 * x + 3 * y + 6 * z, 3 * x - 6 * y + 2 * z, 6 * x + 2 * y - 3 * z];
  const mesh = await meshOf({ kind: "hexahedron", count: 8, map });
  const got = await polarizability({ mesh, regions: { default: "pec" }, wavelengths: [500], tolerance: 0.1 });
  expectCovered(got, [isotropic([14 ** 3 * CUBE.conductor, 0])], 0.1);
});

test("the medium's own material gives zero", async () => {
  const got = await polarizability(alone({ shape: "sphere", radius: 10, material: 1.33 }, { medium: 1.33 }));
  expect(got).toMatchObject({ tensor: [isotropic([0, 0])], converged: true });
});

test("a memory limit is an error at the first solve, and a warning at a later one", async () => {
  const problem = alone({ shape: "sphere", radius: 10, material: 2 }, { tolerance: 1e-7 });
  try {
    configure({ memoryLimit: 1e6 });
    expect(await rejection(polarizability(problem))).toMatch(/TOO_LARGE.*raise memoryLimit/);
    configure({ memoryLimit: 6e6 });
    const { converged, warnings } = await polarizability(problem);
    expect(converged).toBe(false);
    expect(warnings.join()).toMatch(/tolerance 1e-7 is missed at 1 of 1 wavelengths.*raise memoryLimit/);
  } finally {
    configure({ memoryLimit: undefined });
  }
});

test("bad problems are refused", async () => {
  const [sphere, flat] = [
    { shape: "sphere", radius: 10, material: "Au" },
    await meshOf({ kind: "triangle", count: 3 }),
  ];
  for (const [change, message] of [
    [{ particles: [sphere, sphere] }, /INVALID_INPUT.*more than one particle/],
    [{ particles: undefined }, /INVALID_INPUT.*particles is missing/],
    [{ mesh: flat }, /INVALID_INPUT.*mesh is given beside particles/],
    [{ particles: undefined, mesh: flat, regions: { default: 2 } }, /INVALID_INPUT.*two dimensions/],
    [{ wavelengths: [0.5] }, /MATERIAL_RANGE/],
    [{ particles: [{ shape: "rod", radius: 1, length: 1e7, material: 2 }] }, /TOO_LARGE.*proportions/],
  ]) {
    expect(await rejection(polarizability(alone(sphere, change)))).toMatch(message);
  }
});
