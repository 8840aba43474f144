import { mie } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { scatterInVolume as scatter } from "../support/routes.mjs";
import { cubeScattering, expectCovered, sphere, worstError } from "../support/spectra.mjs";

const alone = (particle, rest = {}) => ({ particles: [particle], wavelengths: [500], ...rest });
const glass = { n: 2, k: 0.2 };

// The reference values were computed apart from oseen, to 3e-7 or better: for spheroids by Waterman's extended boundary
// condition, checked by point matching.
test("a gold needle at its resonance", { tags: "slow" }, async () => {
  const got = await scatter(
    alone({ shape: "ellipsoid", semiAxes: [45, 15, 15], material: "Au" }, { medium: 1.33, wavelengths: [700] }),
  );
  expectCovered(got, [23729.51417788], [15860.12385609]);
});

test("the weak parities of a tilted particle rest early, within the estimate", { tags: "slow" }, async () => {
  const ellipsoid = { shape: "ellipsoid", semiAxes: [40, 30, 20], rotation: [20, 35, 50], material: "Au" };
  const problem = alone(ellipsoid, { wavelengths: [520, 600] });
  const [got, withPattern] = [await scatter(problem), await scatter({ ...problem, pattern: { theta: [0], phi: [0] } })];
  expect(got.stats.factorizations).toBeLessThan(withPattern.stats.factorizations);
  const exact = await scatter({ ...problem, tolerance: 1e-5 });
  expectCovered(got, exact.absorption, exact.scattering);
});

test("the estimate keeps a margin where a rounded metal bar converges unevenly", { tags: "slow" }, async () => {
  const bar = { shape: "box", size: [39.4, 17.71, 17.66], rounding: 5.6, material: "Al" };
  const problem = alone(bar, { medium: 1.33, wavelengths: [683] });
  const [got, exact] = [await scatter(problem), await scatter({ ...problem, tolerance: 3e-5 })];
  expect(worstError(got, exact)).toBeLessThan(0.75 * got.errorEstimate[0]);
});

test("a silver spheroid, lit obliquely", { tags: "slow" }, async () => {
  const light = { direction: [2, 3, 6], polarization: [3, -6, 2] };
  const got = await scatter(
    alone({ shape: "ellipsoid", semiAxes: [25, 25, 50], material: "Ag" }, { light, wavelengths: [420] }),
  );
  expectCovered(got, [571.4071524873], [2364.067863549]);
});

test("a small oblate spheroid has its static polarisability", async () => {
  const [a, c, k, eps] = [1, 0.4, (2 * Math.PI) / 5000, 4];
  const e = Math.sqrt((a / c) ** 2 - 1);
  const depolarization = ((1 + e * e) / e ** 3) * (e - Math.atan(e));
  const polarisability = (((4 * Math.PI) / 3) * a * a * c * (eps - 1)) / (1 + depolarization * (eps - 1));
  const light = { direction: [1, 0, 0], polarization: [0, 0, 1] };
  const got = await scatter(
    alone({ shape: "ellipsoid", semiAxes: [a, a, c], material: 2 }, { light, wavelengths: [5000] }),
  );
  expectCovered(got, [0], [(k ** 4 * polarisability ** 2) / (6 * Math.PI)]);
});

test.each([
  { shape: "rod", radius: 30, length: 60 },
  { shape: "rod", radius: 30, length: 60.00000000000001 },
  { shape: "rod", radius: 30, length: 60.0000001 },
  { shape: "rod", radius: 30, length: 60.0007 },
  { shape: "ellipsoid", semiAxes: [30, 30, 30], rotation: [10, 20, 30] },
  { shape: "box", size: [60, 60, 60.0000001], rounding: 30 },
  { shape: "cylinder", radius: 30, height: 60, rounding: 30 },
])("a round $shape is a sphere", async (shape) => {
  const got = await scatter(alone({ ...shape, material: "Au", coatings: [{ thickness: 5, material: glass }] }));
  const exact = await mie(sphere(30, "Au", {}, [5, glass]));
  expectCovered(got, exact.absorption, exact.scattering);
  expect(got.efficiency.extinction[0] / exact.efficiency.extinction[0]).toBeCloseTo(1, 3);
});

test("a faint rod absorbs by its volume, and casts its shadow", async () => {
  const [radius, length, loss] = [10, 70, 1e-6];
  const light = { direction: [3, 0, 4], polarization: [0, 1, 0] };
  const got = await scatter(alone({ shape: "rod", radius, length, material: { eps: [1, loss] } }, { light }));
  const volume = Math.PI * radius ** 2 * (length - (2 * radius) / 3);
  expect(got.absorption[0] / (((2 * Math.PI) / 500) * loss * volume)).toBeCloseTo(1, 4);
  expect(got.absorption[0] / got.efficiency.absorption[0]).toBeCloseTo(100 * Math.PI + 20 * 50 * 0.6, 9);
});

test("a small conducting cube has its two static dipoles", async () => {
  const cube = { shape: "box", size: [1, 1, 1], material: "pec" };
  const got = await scatter(alone(cube, { wavelengths: [5000] }));
  expectCovered(got, [0], [cubeScattering(5000)]);
});

test("a cylinder that is rounded in full is a rod", async () => {
  const [common, light] = [
    { radius: 15, material: "Au" },
    { direction: [1, 0, 0], polarization: [0, 0, 1] },
  ];
  const rod = await scatter(alone({ shape: "rod", length: 70, ...common }, { light, tolerance: 1e-4 }));
  const got = await scatter(alone({ shape: "cylinder", height: 70, rounding: 15, ...common }, { light }));
  expectCovered(got, rod.absorption, rod.scattering);
});

const { PI } = Math;
test.each([
  [{ shape: "box", size: [20, 30, 50] }, 30_000, 1500 * 0.6 + 600 * 0.8],
  // A box of 10 × 20 × 40 that has grown by 5.
  [
    { shape: "box", size: [20, 30, 50], rounding: 5 },
    8000 + 2800 * 5 + 70 * 25 * PI + (500 * PI) / 3,
    800 * 0.6 + 200 * 0.8 + 10 * (10 * 0.8 + 20 + 40 * 0.6) + 25 * PI,
  ],
  [{ shape: "cylinder", radius: 20, height: 30 }, 12_000 * PI, 400 * PI * 0.8 + 1200 * 0.6],
  // By Pappus's rule. An ellipse with the semi-axes 15 and 12 has the perimeter 85.0850036669.
  [
    { shape: "cylinder", radius: 20, height: 30, rounding: 5 },
    225 * PI * 30 + 175 * PI * 20 + 25 * PI * PI * (15 + 20 / (3 * PI)),
    180 * PI + 600 * 0.6 + 5 * (85.0850036669 + 24) + 25 * PI,
  ],
])("a faint %j absorbs by its volume, and casts its shadow", { tags: "slow" }, async (shape, volume, shadow) => {
  const [loss, light] = [1e-9, { direction: [3, 0, 4], polarization: [0, 1, 0] }];
  const got = await scatter(alone({ ...shape, material: { eps: [1, loss] } }, { light, tolerance: 1e-2 }));
  expectCovered(got, [((2 * PI) / 500) * loss * volume], [0]);
  expect(got.absorption[0] / got.efficiency.absorption[0]).toBeCloseTo(shadow, 6);
});

test("a coating of the core's material makes a larger and rounder box", { tags: "slow" }, async () => {
  const core = { shape: "box", size: [30, 40, 20], material: glass };
  const larger = await scatter(alone({ ...core, size: [40, 50, 30], rounding: 5 }, { tolerance: 1e-4 }));
  const got = await scatter(alone({ ...core, coatings: [{ thickness: 5, material: glass }] }));
  expectCovered(got, larger.absorption, larger.scattering);
  expect(got.absorptionByRegion["particles[0].coatings[0]"][0]).toBeGreaterThan(got.absorption[0] / 2);
});

test("eps times the normal field is continuous through the face of a box", { tags: "slow" }, async () => {
  const probes = [20 - 1e-9, 20].map((x) => [x, 3, -4]);
  const box = { shape: "box", size: [40, 40, 40], rounding: 4, material: 2 };
  const { field, fieldMagnitude, fieldErrorEstimate } = await scatter(alone(box, { probes }));
  const [[inside], [outside]] = field[0];
  expect(outside[0]).toBeGreaterThan(1.5);
  const [within, without] = fieldMagnitude[0].map((magnitude) => Math.max(1, magnitude) * fieldErrorEstimate[0]);
  expect(Math.hypot(4 * inside[0] - outside[0], 4 * inside[1] - outside[1])).toBeLessThan(4 * within + without);
});

test("sharp edges of a metal get a warning at the wavelengths where they resonate", async () => {
  const cube = { shape: "box", size: [20, 20, 20], material: "Ag" };
  const warnings = async (particle, wavelengths) =>
    (await scatter(alone(particle, { wavelengths, method: { order: 1, meshSize: 20 } }))).warnings.join();
  expect(await warnings(cube, [350, 380, 600])).toMatch(
    /particles\[0\] has sharp edges, and from 350 to 380 nm.*rounding/,
  );
  expect(await warnings(cube, [600])).not.toMatch("sharp");
  expect(await warnings({ ...cube, rounding: 4 }, [380])).not.toMatch("sharp");
});

test("a solve at such a wavelength stops early, and asks for a rounding", async () => {
  const got = await scatter(alone({ shape: "box", size: [20, 20, 20], material: "Ag" }, { wavelengths: [380] }));
  expect(got.converged).toBe(false);
  expect(got.warnings.join()).toMatch(/sharp edge is out of reach.*rounding/);
  expect(got.stats.order).toBeLessThanOrEqual(6);
});

test("a cube that fits beside another overlaps it once it is turned", async () => {
  const cube = { shape: "box", size: [20, 20, 20], material: 1.5 };
  const pair = (rotation) =>
    alone(cube, { particles: [cube, { ...cube, center: [24, 0, 0], rotation }], method: { order: 1 } });
  expect((await scatter(pair([0, 0, 0]))).scattering[0]).toBeGreaterThan(0);
  expect(await rejection(scatter(pair([0, 0, 45])))).toMatch(/particles\[0\] and particles\[1\] overlap/);
});

test("a coated ellipsoid casts the shadow of an offset ellipse", async () => {
  const particle = {
    shape: "ellipsoid",
    semiAxes: [20, 10, 15],
    material: 2,
    coatings: [{ thickness: 3, material: 1.5 }],
  };
  const got = await scatter(alone(particle, { tolerance: 0.1 }));
  expect(got.extinction[0] / got.efficiency.extinction[0]).toBeCloseTo(209 * Math.PI + 3 * 96.884482205, 6);
});

test("turning a rod is turning the light the other way", async () => {
  const rod = { shape: "rod", radius: 15, length: 70, material: "Au" };
  // 90° about x takes the axis z to -y, and 30° about z takes that to (1/2, -√3/2, 0).
  const turned = await scatter(
    alone({ ...rod, rotation: [90, 0, 30] }, { light: { polarization: [1, -Math.sqrt(3), 0] } }),
  );
  const upright = await scatter(alone(rod, { light: { direction: [0, 1, 0], polarization: [0, 0, 1] } }));
  expect(worstError(turned, upright)).toBeLessThan(1e-9);
  expect(worstError(await scatter(alone(rod)), upright)).toBeGreaterThan(0.1);
});

test.each([
  [scatter, { shape: "rod", radius: 20, length: 30 }, /INVALID_INPUT.*length.*tip to tip/],
  [scatter, { shape: "ellipsoid", semiAxes: [20, 0, 30] }, /INVALID_INPUT.*semiAxes\[1\]/],
  [scatter, { shape: "elipsoid", semiAxes: [20, 20, 30] }, /INVALID_INPUT.*shape.*ellipsoid/],
  [scatter, { shape: "rod", radius: 1, length: 1e7 }, /TOO_LARGE/],
  [scatter, { shape: "box", size: [20, 30] }, /INVALID_INPUT.*size/],
  [scatter, { shape: "box", size: [20, 30, 40], rounding: 11 }, /INVALID_INPUT.*rounding is 11.*at most 10/],
  [scatter, { shape: "box", size: [20, 30, 40], rounding: 2e-9 }, /INVALID_INPUT.*rounding.*nanometres/],
  [scatter, { shape: "cylinder", radius: 20, height: 10, rounding: 6 }, /INVALID_INPUT.*rounding is 6.*at most 5/],
  [scatter, { shape: "box", size: [1e6, 1e6, 1e6] }, /TOO_LARGE/],
  [scatter, { shape: "cylinder", radius: 1e7, height: 1 }, /TOO_LARGE/],
  [mie, { shape: "rod", radius: 20, length: 50 }, /INVALID_INPUT.*only a sphere/],
])("a bad shape is refused: %#", async (solver, shape, message) => {
  expect(await rejection(solver(alone({ ...shape, material: 2 })))).toMatch(message);
});
