import { mie, scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers } from "../support/powers.mjs";
import { sphere } from "../support/spectra.mjs";

const coated = (more) =>
  sphere(50, "Au", { medium: 1.2, wavelengths: [560], ...more }, [20, { eps: [4, 0.3], mu: 1.2 }]);
const moved = (problem, center) => ({ ...problem, particles: [{ ...problem.particles[0], center }] });
const probes = [
  [10, -20, 15],
  [40, 35, -20],
  [0, 0, 0],
  [80, 10, -60],
];
const oblique = { direction: [2, -1, 2], polarization: [1, 2, 0] };

test("Bohren and Huffman's sphere has their efficiencies and Mueller matrix", async () => {
  const pattern = { theta: [0, 9], phi: [40], mueller: true };
  const got = await mie(sphere(525, 1.55, { wavelengths: [632.8], pattern, asymmetry: true, backscattering: true }));
  const [[matrix], shadow] = [got.pattern.mueller, Math.PI * 525 ** 2];
  expectNear(
    [got.efficiency.scattering[0], got.backscattering[0] / shadow, got.asymmetry[0]],
    [3.10543, 2.92534, 0.63314],
    2e-6,
  );
  const entries = [matrix[16] / matrix[0], ...[17, 26, 27].map((place) => matrix[place] / matrix[16])];
  expectNear(entries, [0.78539, 0.00459811, 0.9994, 0.0343261], 5e-6);
});

test("the waves of any light give the plain series", async () => {
  const problem = moved(coated({ probes, light: oblique }), [5, 8, -3]);
  const [plain, general] = await Promise.all([
    mie(problem),
    mie({ ...problem, multipoles: 14, force: true, asymmetry: true }),
  ]);
  expectNear([general.field, general.efficiency.extinction], [plain.field, plain.efficiency.extinction], 1e-11);
  expectPowers(general, plain, { paths: CROSS_SECTIONS, uncertainty: 1e-13 });
  expectNear(
    [
      Object.values(general.multipoles)
        .flat(2)
        .reduce((a, b) => a + b),
    ],
    plain.scattering,
    1e-11,
  );
  const pressure = plain.extinction[0] - general.asymmetry[0] * plain.scattering[0];
  expectNear(
    general.force,
    oblique.direction.map((part) => (pressure * part) / 3),
    1e-11,
  );
});

test("complex light is the sum of its parts, in either convention", async () => {
  const fieldOf = async (polarization, convention) =>
    (await mie(coated({ probes, light: { polarization }, convention }))).field[0].flat();
  const [x, y] = await Promise.all([fieldOf([1, 0, 0], "physics"), fieldOf([0, 1, 0], "physics")]);
  const left = x.map(([re, im], i) => [(re - y[i][1]) / Math.SQRT2, (im + y[i][0]) / Math.SQRT2]);
  expectNear(await fieldOf("left", "physics"), left, 1e-11);
  expectNear(await fieldOf([3, [0, 3], 0], "physics"), left, 1e-11);
  expectNear(
    await fieldOf([1, [0, -1], 0]),
    left.map(([re, im]) => [re, -im]),
    1e-11,
  );
  const mixed = await mie(coated({ probes, light: { polarization: "unpolarized" } }));
  const squares = probes.map((_, i) =>
    [x, y].flatMap((all) => all.slice(3 * i, 3 * i + 3).flat()).reduce((sum, v) => sum + v * v, 0),
  );
  expectNear(
    mixed.fieldMagnitude,
    squares.map((sum) => Math.sqrt(sum / 2)),
    1e-11,
  );
  expect(mixed.field).toBeUndefined();
});

test.each([
  [0, 0, 1],
  [1, 2, -2],
])("left light along [%d, %d, %d] gives up its spin where it is absorbed", async (...direction) => {
  const of = (polarization) => mie(coated({ light: { direction, polarization }, force: true }));
  const [left, right] = await Promise.all([of("left"), of("right")]);
  const spin = direction.map((part) => (left.absorption[0] * part) / Math.hypot(...direction));
  expectNear([left.torque, right.torque], [spin, spin.map((part) => -part)], 1e-11);
});

test.each([oblique, { ...oblique, kind: "beam", waist: 200, focus: [30, 0, 50] }])(
  "H is the curl of E in %j",
  async (light) => {
    const [step, k] = [1e-3, (2 * Math.PI * 1.2) / 560];
    for (const [point, mu] of [
      [probes[0], 1],
      [probes[1], 1.2],
      [probes[3], 1],
    ]) {
      const around = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => point.with(axis, point[axis] + sign * step)));
      const {
        field: [e],
        magneticField: [h],
      } = await mie(coated({ light, probes: [...around, point], magnetic: true }));
      const slope = (component, axis, part) =>
        (e[2 * axis][component][part] - e[2 * axis + 1][component][part]) / (2 * step);
      const curl = (i, part) => slope((i + 2) % 3, (i + 1) % 3, part) - slope((i + 1) % 3, (i + 2) % 3, part);
      expectNear(
        h[6],
        [0, 1, 2].map((i) => [-curl(i, 1) / (k * mu), curl(i, 0) / (k * mu)]),
        1e-7,
      );
    }
  },
);

test("maps and patterns are those of the finite elements", { tags: "slow" }, async () => {
  const views = {
    planes: [{ normal: "y", offset: 4, count: [6, 5] }],
    pattern: { theta: [0, 50, 180], phi: [0, 130] },
  };
  const problem = moved(coated({ ...views, light: oblique, wavelengths: [500, 560], tolerance: 1e-5 }), [5, 8, -3]);
  const [exact, solved] = await Promise.all([mie(problem), scatter(problem)]);
  expect(exact.planes[0].wavelengths).toEqual(solved.planes[0].wavelengths);
  expectNear(exact.planes[0].field, solved.planes[0].field, 1e-3);
  expectNear(exact.pattern.amplitude, solved.pattern.amplitude, 1e-4);
});

test("the amplitude matrix obeys the optical theorem in any direction", async () => {
  const pattern = { theta: [90], phi: [90], mueller: true };
  const got = await mie(coated({ light: { direction: [0, 1, 0] }, pattern, convention: "physics" }));
  const [s, k] = [got.pattern.amplitudeMatrix[0], (2 * Math.PI * 1.2) / 560];
  expectNear(s, [s[0], s[1], s[0], s[1], 0, 0, 0, 0], 1e-12);
  expectNear([(4 * Math.PI * s[0]) / k ** 2], got.extinction, 1e-12);
});

test("a small sphere has the surface field of electrostatics", async () => {
  const { surface } = await mie(
    sphere(0.01, 2, { surface: true, light: { direction: [1, 0, 0], polarization: [0, 1, 1] } }),
  );
  // With eps = 4 the field is 2 cos θ along the normal, and sin θ / 2 along the surface.
  const fourth = 1 / 16 + (2 * 3.75) / 12 + 3.75 ** 2 / 5;
  expectNear(
    [surface.meanSquare, surface.meanFourth, surface.peakSquare, surface.peakFourth],
    [1.5, fourth, 4, 16],
    1e-6,
  );
  expectNear([surface.charge.density[0]], [1.5 / Math.SQRT2], 1e-3);
});

test("the peak on the surface is the highest of a fine grid", { tags: "slow" }, async () => {
  const angles = Array.from({ length: 100 }, (_, i) => (i * Math.PI) / 99);
  const points = angles.flatMap((t) =>
    angles.map((p) => [Math.sin(t) * Math.cos(p), Math.sin(t) * Math.sin(p), Math.cos(t)].map((x) => 200 * x)),
  );
  const got = await mie(
    sphere(200, "Ag", { surface: true, probes: points, light: { kind: "beam", waist: 300, focus: [80, 0, 0] } }),
  );
  const highest = Math.max(...got.fieldMagnitude[0]) ** 2;
  expect(got.surface.peakSquare[0] / highest).toBeGreaterThanOrEqual(1 - 1e-12);
  expect(got.surface.peakSquare[0] / highest).toBeLessThan(1.005);
});

test("a wide beam is a plane wave, and a tight one draws a small sphere to its focus", async () => {
  const [plane, wide] = await Promise.all([
    mie(coated()),
    mie(coated({ light: { kind: "beam", waist: 1e6, focus: [0, 1e6, 0] } })),
  ]);
  expectNear([wide.absorption[0] * Math.exp(2)], plane.absorption, 1e-6);
  // The force on a dipole without loss is a quarter of its polarisability times the gradient of |E|².
  const light = { kind: "beam", waist: 300, focus: [-120, 0, 0] };
  const { force } = await mie(sphere(0.5, 2, { light, force: true }));
  const {
    fieldMagnitude: [[a, b]],
  } = await mie(
    sphere(0.5, 1, {
      light,
      probes: [
        [0.6, 0, 0],
        [-0.6, 0, 0],
      ],
    }),
  );
  expectNear([force[0][0][0]], [(((4 * Math.PI * 0.125) / 2) * (a * a - b * b)) / 1.2 / 2], 1e-3);
});

test("an electron that grazes the sphere is a miss", async () => {
  const got = await mie(
    sphere(30, "Ag", { wavelengths: [340], light: { kind: "electron", energy: 100, position: [30.01, 0] } }),
  );
  expect([got.converged, got.warnings[0]]).toEqual([false, expect.stringMatching(/too near the sphere/)]);
});

test("so is a sphere where a beam has sunk into round-off", async () => {
  const got = await mie(sphere(50, 2, { light: { kind: "beam", waist: 1000, focus: [1e4, 0, 0] } }));
  expect([got.converged, got.warnings[0]]).toEqual([false, expect.stringMatching(/far outside a beam/)]);
});

test("the smallest, the largest and the farthest spheres keep their digits", async () => {
  const speck = await mie(sphere(1, 2, { wavelengths: [1e9], force: true }));
  expectNear(speck.force, [0, 0, speck.scattering[0]], 1e-12);
  expectPowers(await mie(sphere(1e6, 1.33, { asymmetry: true })), await mie(sphere(1e6, 1.33)), {
    paths: CROSS_SECTIONS,
  });
  const far = await mie(moved(coated({ multipoles: 2 }), [1e11, 0, 0]));
  expect(far.multipoles.electric[0][0]).toBeLessThan(1e-12 * far.scattering[0]);
});

const electron = (more) => ({ kind: "electron", energy: 100, position: [90, 0], ...more });

test.each([
  [{ light: electron({ position: [10, 0] }) }, /pass outside the sphere/],
  [{ light: electron({ energy: 1000 }) }, /Cherenkov/],
  [{ light: electron({ energy: 1e5 }) }, /in keV, not in eV/],
  [{ light: electron(), probes }, /probes is given, but light is an electron/],
  [{ light: electron(), force: true }, /force is given, but light is an electron/],
  [{ light: { polarization: [1, 0, [0, 1]] } }, /has a part along the direction/],
  [{ light: { kind: "beam", waist: 100, focus: [1e6, 0, 0] } }, /TOO_LARGE.*too far outside a beam/],
  [{ light: { kind: "beam" } }, /light.waist is missing/],
  [{ magnetic: true }, /Add probes or planes/],
  [
    { light: { kind: "beam", waist: 1e4 }, particles: [{ shape: "sphere", radius: 2e4, material: 2 }] },
    /the limit is 120/,
  ],
])("%j is refused", async (more, message) => {
  expect(await rejection(mie(coated(more)))).toMatch(message);
});
