import { scatter as anyRoute, mie } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { scatterInVolume as scatter } from "../support/routes.mjs";
import { sphere } from "../support/spectra.mjs";

const distance = (a, b) => Math.hypot(...a.flat().map((value, i) => value - b.flat()[i]));

test("the series gives independently computed fields", async () => {
  const { field, fieldMagnitude } = await mie(
    sphere(40, "Ag", {
      wavelengths: [365],
      probes: [
        [10, 20, 15],
        [30, 0, -45],
        [0, 0, 0],
      ],
    }),
  );
  const inside = [
    [1.565012277048, 2.519341793822],
    [-0.03481034873868, -0.03591180436188],
    [0.08589326222914, 0.2652666194385],
  ];
  expect(distance(field[0][0], inside)).toBeLessThan(1e-11);
  expect(
    distance(field[0][1], [
      [0.06870898883555, 0.9105621617407],
      [0, 0],
      [0.8970137281116, 1.152540888783],
    ]),
  ).toBeLessThan(1e-11);
  expect(fieldMagnitude[0][2]).toBeCloseTo(Math.hypot(1.328141774993, 2.046778207804), 11);
});

test.each([mie, scatter])(
  "without contrast the field is the incident wave, of phase zero at the origin",
  { tags: "slow" },
  async (solver) => {
    const light = { direction: [0, 3, 4], polarization: [0, -8, 6] };
    const particles = [{ shape: "sphere", radius: 20, material: 1.5, center: [70, -30, 110] }];
    const probes = [
      [75, -25, 100],
      [70, -5, 110],
      [0, 0, 0],
      [1e4, 300, -700],
    ];
    for (const [convention, sign] of [
      ["engineering", -1],
      ["physics", 1],
    ]) {
      const { field } = await solver({
        particles,
        medium: 1.5,
        wavelengths: [500],
        light,
        probes,
        convention,
        tolerance: 1e-4,
      });
      for (const [i, [, y, z]] of probes.entries()) {
        const phase = ((sign * 2 * Math.PI * 1.5) / 500) * (0.6 * y + 0.8 * z);
        const wave = [0, -0.8, 0.6].map((part) => [part * Math.cos(phase), part * Math.sin(phase)]);
        expect(distance(field[0][i], wave)).toBeLessThan(1e-3);
      }
    }
  },
);

test.each([
  ["a nanoshell", "SiO2", "Au"],
  ["a coated conductor", "pec", { eps: [3, 0.2], mu: [2, 0.1] }],
])("around %s the estimate covers the error in every layer, and far away", async (_, core, coating) => {
  const probes = [
    [0, 0, 0],
    [-11, 7, 20],
    [20, -25, 14],
    [0, 0, -36],
    [-45, 0, 0],
    [30, 30, -30],
    [-60, 50, 70],
    [3e4, -2e4, 5e4],
  ];
  const light = { direction: [2, 3, 6], polarization: [3, -6, 2] };
  const problem = sphere(30, core, { wavelengths: { from: 450, to: 800, count: 15 }, probes, light }, [12, coating]);
  const [got, exact] = [await scatter(problem), await mie(problem)];
  expect(got.converged).toBe(true);
  for (const [i, estimate] of got.fieldErrorEstimate.entries()) {
    const errors = probes.map(
      (_, j) => distance(got.field[i][j], exact.field[i][j]) / Math.max(1, exact.fieldMagnitude[i][j]),
    );
    expect(Math.max(...errors)).toBeLessThan(estimate);
    expect(estimate).toBeLessThanOrEqual(0.02);
    // There the scattered field is below 1e-3, so only this sees it.
    expect(errors.at(-1)).toBeLessThan(1e-6);
  }
});

test("a probe on the surface gives the field just outside, and one barely inside does not", async () => {
  const problem = sphere(40, 2, {
    probes: [
      [24, 0, 32],
      [24.0001, 0, 32.0001],
      [23.99999, 0, 31.99999],
    ],
  });
  for (const solver of [mie, scatter]) {
    const [on, outside, inside] = (await solver(problem)).field[0];
    expect(distance(on, outside)).toBeLessThan(1e-4);
    expect(distance(on, inside)).toBeGreaterThan(0.5);
  }
});

test("too many fields are refused", async () => {
  const problem = sphere(40, 2, {
    wavelengths: { from: 400, to: 500, count: 3000 },
    probes: Array(100).fill([0, 0, 0]),
  });
  expect(await rejection(scatter(problem))).toMatch(/TOO_LARGE.*100 probes at 3000 wavelengths/);
});

test.each([
  ["revolution", sphere(30, "Au", { probes: [[32, 0, 0]] })],
  ["3d", sphere(30, "Au", { probes: [[45, 0, 0]] })],
  [undefined, { particles: [{ shape: "circle", radius: 30, material: "Au" }], wavelengths: [500], probes: [[32, 0]] }],
])("fieldTolerance holds the field apart from the cross sections, on the route %s", async (route, rest) => {
  const problem = { ...rest, tolerance: 0.1, ...(route && { method: { route } }) };
  const [usual, exact] = [await anyRoute(problem), await mie(problem)];
  const fieldTolerance = usual.fieldErrorEstimate[0] / 4;
  const got = await anyRoute({ ...problem, fieldTolerance });
  expect([got.converged, got.fieldErrorEstimate[0] <= fieldTolerance]).toEqual([true, true]);
  expect(Math.abs(got.fieldMagnitude[0][0] / exact.fieldMagnitude[0][0] - 1)).toBeLessThan(fieldTolerance);
  const fixed = await anyRoute({
    ...problem,
    fieldTolerance: 1e-6,
    method: { ...problem.method, order: 3, meshSize: 60 },
  });
  expect(fixed.warnings[0]).toMatch(/The tolerance 0.1, or 0.000001 for the field, is missed/);
  expect(await rejection(anyRoute({ ...problem, probes: undefined, fieldTolerance }))).toMatch(
    /no probes for it to hold/,
  );
});
