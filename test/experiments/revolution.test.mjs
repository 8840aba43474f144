// Bodies of revolution in spherical waves, circular light and an electron's field: against Mie's series and the other routes.
import { mie, scatter, tMatrix } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers, expectSame } from "../support/powers.mjs";
import { sphere } from "../support/spectra.mjs";

const onMeridian = (problem) => ({ ...problem, method: { route: "revolution" } });
const oblique = { direction: [2, 3, 6], polarization: [3, -6, 2] };
const cone = { shape: "cone", radius: 50, topRadius: 20, height: 70, rounding: 8, material: "Si" };
const ring = { shape: "torus", radius: 40, tubeRadius: 15, material: "Au" };
const electron = (position, energy = 100) => ({ kind: "electron", energy, position });

describe("the T-matrix", () => {
  test.each([
    ["silicon", sphere(90, "Si", { wavelengths: [560, 640, 720] })],
    ["a coated conductor", sphere(60, "pec", {}, [10, { n: 2, k: 0.1 }])],
    [
      "a magnetic sphere off the origin",
      {
        particles: [{ shape: "sphere", radius: 50, center: [20, -10, 5], material: { eps: [2.5, 0.1], mu: [3, 0.2] } }],
        wavelengths: [500],
      },
    ],
  ])("has the entries of Mie's series: %s", async (_, problem) => {
    const [got, exact] = [
      await tMatrix(onMeridian({ ...problem, degree: 5 })),
      await tMatrix({ ...problem, degree: 5 }),
    ];
    expect(got.stats.cells).toBeGreaterThan(0);
    expectSame(got, exact);
    for (const [i, matrix] of got.matrices.entries()) expectNear([matrix], [exact.matrices[i]], got.errorEstimate[i]);
  });

  test("of a turned spheroid is that of the 3-D route", { tags: "slow" }, async () => {
    const particles = [{ shape: "ellipsoid", semiAxes: [70, 40, 40], rotation: [10, 40, 70], material: "Si" }];
    const problem = { particles, wavelengths: [550], degree: 4 };
    const [got, other] = [await tMatrix(problem), await tMatrix({ ...problem, method: { route: "3d" } })];
    expectNear(got.matrices, other.matrices, got.errorEstimate[0] + other.errorEstimate[0]);
  });

  test.each([
    ["a turned cone", [{ ...cone, center: [10, 20, -5], rotation: [30, 50, 0] }]],
    ["a hemisphere", [{ shape: "hemisphere", radius: 60, material: 2.5, rotation: [180, 0, 0] }]],
    [
      "two spheres that nearly touch",
      [-20.5, 20.5].map((x) => ({ shape: "sphere", radius: 20, material: "Au", center: [x, 0, 0] })),
    ],
    ["a cone within a ring", [{ ...cone, radius: 22, topRadius: 12, rounding: 4 }, ring]],
  ])("gives the cross sections and the pattern that one light does: %s", async (_, particles) => {
    const problem = { particles, light: oblique, wavelengths: [600], pattern: { theta: [0, 50, 140], phi: [20, 200] } };
    const [got, direct] = [await scatter({ ...problem, multipoles: 2 }), await scatter(problem)];
    expect([got.stats.route, direct.stats.route]).toEqual(["t-matrix", "revolution"]);
    expectSame(got, direct);
    expectNear(got.pattern.amplitude, direct.pattern.amplitude, 3e-3);
    expectNear(got.efficiency.extinction, direct.efficiency.extinction, 3e-3);
  });

  test("gives the torque about the centre that the user names", async () => {
    const shifted = (z) => ({ shape: "composite", parts: [{ ...cone, center: [0, 0, z] }], center: [0, 0, -z] });
    const light = { direction: [1, 0, 0], polarization: [0, 1, 0] };
    const [own, other] = await Promise.all(
      [0, 30].map((z) => scatter({ particles: [shifted(z)], light, wavelengths: [600], force: true })),
    );
    const lever = ((2 * Math.PI) / 600) * 30 * own.force[0][0][0];
    expectNear(other.torque[0][0][1] - own.torque[0][0][1], lever, 1e-6);
  });

  test("has a mean shadow that is a quarter of a convex surface", async () => {
    const particles = [{ shape: "hemisphere", radius: 30, material: 1.5 }];
    const { extinction, efficiency } = await scatter({ particles, wavelengths: [600], orientation: "random" });
    expectNear(extinction[0] / efficiency.extinction[0], (3 * Math.PI * 30 ** 2) / 4, 1e-3);
  });
});

describe("circular light", () => {
  const probes = [
    [70, 20, 10],
    [10, 20, 25],
  ];

  test.each(
    [
      "left",
      "right",
      [
        [1, 2],
        [-2, 1],
        [0, 0],
      ],
    ].map((it) => [it]),
  )("%j gives the field of Mie's series", async (polarization) => {
    const direction = typeof polarization === "string" ? oblique.direction : [0, 0, -1];
    const problem = sphere(50, "Au", { light: { direction, polarization }, probes });
    const [got, exact] = [await scatter(onMeridian(problem)), await mie(problem)];
    expect(got.stats.route).toBe("revolution");
    expectPowers(got, exact, { paths: CROSS_SECTIONS });
    expectNear(got.field, exact.field, got.fieldErrorEstimate[0]);
  });

  test("on a substrate has the mean powers of s and p, and the sum of their fields", async () => {
    const problem = { particles: [cone], substrate: 1.5, wavelengths: [600], probes, tolerance: 1e-2 };
    const lit = (polarization) => scatter({ ...problem, light: { direction: [3, 0, -4], polarization } });
    const [left, mean, x, y] = await Promise.all(["left", "unpolarized", [4, 0, 3], [0, -1, 0]].map(lit));
    expectSame(left, mean, [...CROSS_SECTIONS, "radiated.below"]);
    // The direction times x is y, so under e^{+jωt} left light is (x − j y) / √2, up to the sign of p.
    const sums = x.field[0].map((vector, i) =>
      vector.map(([re, im], axis) => [re + y.field[0][i][axis][1], im - y.field[0][i][axis][0]]),
    );
    expectNear(
      left.fieldMagnitude[0],
      sums.map((vector) => Math.hypot(...vector.flat()) / Math.SQRT2),
      1e-2,
    );
  });
});

describe("the near field", () => {
  const probes = [
    [70, 20, 10],
    [10, 20, 25],
  ];
  const KEYS = ["meanSquare", "meanFourth", "peakSquare"];

  test.each([
    ["silicon", "Si", oblique],
    ["a magnetic material", { eps: [2.5, 0.1], mu: [3, 0.2] }, { ...oblique, polarization: "left" }],
    ["a perfect conductor", "pec", { direction: [1, 0, 1], polarization: "unpolarized" }],
  ])("has the H and the surface field of Mie's series: %s", async (_, material, light) => {
    const planes = [{ normal: "y", offset: 3, count: [8, 8] }];
    const problem = sphere(60, material, { light, probes, planes, magnetic: true, surface: true, medium: 1.33 });
    const [got, exact] = [await scatter(onMeridian(problem)), await mie(problem)];
    const [error] = got.fieldErrorEstimate;
    expect([got.stats.route, got.converged]).toEqual(["revolution", true]);
    expectNear(got.magneticMagnitude, exact.magneticMagnitude, error);
    if (exact.magneticField) expectNear(got.magneticField, exact.magneticField, error);
    expectNear(got.planes[0].magneticMagnitude, exact.planes[0].magneticMagnitude, 1e-2);
    for (const key of KEYS) expectNear(got.surface[key], exact.surface[key], (key === "meanFourth" ? 4 : 2) * error);
  });

  test("of a dipole has an H that is the curl of its E", async () => {
    const [step, point] = [0.5, [30, 40, 90]];
    const around = [0, 1].flatMap((axis) => [step, -step].map((by) => point.with(axis, point[axis] + by)));
    const light = { position: [0, 0, 130], orientation: [1, 0, 0] };
    const got = await scatter({
      particles: [cone],
      substrate: 1.5,
      light,
      wavelengths: [600],
      probes: [point, ...around],
      magnetic: true,
    });
    const [[, east, west, north, south]] = got.field;
    const curl = [0, 1].map((part) => (east[1][part] - west[1][part] - north[0][part] + south[0][part]) / (2 * step));
    expectNear(
      got.magneticField[0][0][2],
      [-curl[1], curl[0]].map((part) => (part * 600) / (2 * Math.PI)),
      1e-2,
    );
  });

  test("of a small uniaxial sphere has the static charge", async () => {
    const material = { ordinary: 1.5, extraordinary: 2.5 };
    const light = { direction: [0, 1, 0], polarization: [0.6, 0, 0.8] };
    const { surface } = await scatter(sphere(1, material, { light, surface: true, wavelengths: [5000] }));
    const { points, density, theta, phi } = surface.charge;
    const [across, along] = [1.5, 2.5].map((n) => (3 * (n * n - 1)) / (n * n + 2));
    const places = Array.from({ length: theta.length * phi.length }, (_, i) => points.subarray(3 * i, 3 * i + 3));
    expectNear(
      [density],
      places.flatMap(([x, , z]) => [0.6 * across * x + 0.8 * along * z, 0]),
      5e-3,
    );
    expectNear([places[0], places.at(-1)], [0, 0, 1, 0, 0, -1], 1e-3);
  });

  test("peaks at the tips of a rod on glass, where a probe finds the same", async () => {
    const particles = [{ shape: "rod", radius: 10, length: 50, material: "Au", center: [0, 0, 27] }];
    const light = { direction: [0.9, 0, -0.4], polarization: "p" };
    const got = await scatter({
      particles,
      substrate: 1.5,
      light,
      wavelengths: [600],
      surface: true,
      probes: [[0, 0, 2]],
    });
    expectNear(got.surface.peakSquare, got.fieldMagnitude[0][0] ** 2, 2e-2);
  });

  test.each([{ particles: [{ shape: "hemisphere", radius: 30, material: 2 }] }, { particles: [cone], substrate: 1.5 }])(
    "has no peak at a sharp edge or a contact: %#",
    async (problem) => {
      expect(await rejection(scatter({ ...problem, wavelengths: [600], surface: true }))).toMatch(
        /particles\[0\] has a sharp edge/,
      );
    },
  );
});

describe("an electron", () => {
  const paths = ["loss", "emission"];

  test.each([
    [[36, 0], 200, 1],
    [[-30, 40], 5, 1],
    [[0, 45], 60, 1.33],
  ])("at %j with %d keV loses what Mie's series says", async (position, energy, medium) => {
    const problem = sphere(30, "Ag", { light: electron(position, energy), medium, wavelengths: [345, 365, 420] });
    const [got, exact] = [await scatter(onMeridian(problem)), await mie(problem)];
    expect(got.stats.route).toBe("revolution");
    expectSame(got, exact, paths);
  });

  test("tells which end of a cone it meets first, as the T-matrix does", async () => {
    for (const rotation of [
      [0, 0, 0],
      [180, 0, 0],
    ]) {
      const problem = { particles: [{ ...cone, rotation }], light: electron([0, 130], 200), wavelengths: [500] };
      expectSame(await scatter(problem), await scatter({ ...problem, multipoles: 1 }), paths);
    }
  });

  test("through a ring loses the same on the axis as just off it", async () => {
    const through = (x) => scatter({ particles: [ring], light: electron([x, 0], 30), wavelengths: [530] });
    const [on, near, off] = await Promise.all([0, 1e-3, 15].map(through));
    expectSame(near, on, paths);
    expect(off.converged && off.loss[0] > 1.5 * on.loss[0]).toBe(true);
  });

  test.each([
    [{ light: electron([45, 0]) }, /the electron hits particles\[0\]/],
    [{ light: electron([0, 0], 300), medium: 1.5 }, /outruns light of 530 nm in the medium/],
  ])("%j is refused", async (more, message) => {
    expect(await rejection(scatter({ particles: [ring], wavelengths: [530], ...more }))).toMatch(message);
  });
});
