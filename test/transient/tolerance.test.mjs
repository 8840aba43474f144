import { mie, scatter, transient } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const wavelengths = [500, 550, 600, 700];
const ball = (radius, material, more) => ({ particles: [{ shape: "sphere", radius, material, ...more }], wavelengths });
const glass = ball(100, { n: 2, k: 0.05 });

/** The true error is within the estimate, and is most of it. */
function expectTrueEstimate(got, exact, keys) {
  for (const [i, estimate] of got.errorEstimate.entries()) {
    const [own, wanted] = [got, exact].map((it) => keys.map((key) => (it.decayRate ?? it)[key][i]));
    const error = Math.max(
      ...own.map((value, j) => Math.abs(value - wanted[j]) / Math.max(wanted[j], wanted[0] / 100)),
    );
    expect(error).toBeLessThan(estimate);
    expect(error).toBeGreaterThan(estimate - 0.01);
  }
}
const POWERS = ["extinction", "absorption", "scattering"];

test("a tighter tolerance takes a finer grid, and both are met", async () => {
  const runs = [];
  for (const tolerance of [0.03, 0.006]) {
    const got = await transient({ ...glass, tolerance });
    expect(got).toMatchObject({ converged: true, warnings: [] });
    expect(Math.max(...got.errorEstimate)).toBeLessThan(tolerance);
    expectTrueEstimate(got, await mie(glass), POWERS);
    runs.push(got);
  }
  expect(runs[1].stats.cellSize).toBeLessThan(runs[0].stats.cellSize);
});

test("a given grid and a run that is cut short get their error, and say that they miss", async () => {
  for (const more of [{ cellSize: 25 }, { cellSize: 12.5, duration: 14 }]) {
    const got = await transient({ ...glass, ...more, tolerance: 0.005 });
    expect(got.converged).toBe(false);
    expect(got.warnings[0]).toMatch(/tolerance 0.005 is missed.*Leave cellSize out/);
    expectTrueEstimate(got, await mie(glass), POWERS);
  }
});

test("a dipole's decay rates have an estimate", async () => {
  const light = { position: [0, 0, 160], orientation: [1, 0, 0] };
  const got = await transient({ ...glass, source: { kind: "dipole", ...light }, tolerance: 0.05 });
  expect(got.converged).toBe(true);
  expectTrueEstimate(got, await scatter({ ...glass, light, tolerance: 1e-5 }), ["total", "radiative", "nonradiative"]);
});

test.each(["Au", "Ag", "Si"])(
  "the fit of %s leaves a sphere's absorption within a part of the tolerance",
  async (name) => {
    const problem = ball(40, name);
    const { fits } = await transient({ ...problem, cellSize: 4, steps: 1, tolerance: 0.05 });
    const [fitted, exact] = await Promise.all([mie(ball(40, fits[0].model)), mie(problem)]);
    for (const [i, value] of exact.absorption.entries())
      expect(Math.abs(fitted.absorption[i] / value - 1)).toBeLessThan(0.02);
  },
);

test.each([
  [{ wavelengths: undefined, source: { kind: "plane-wave", band: [400, 900] } }, /tolerance needs wavelengths/],
  [ball(50, 1.5, { current: { alpha: 30 } }), /without a current/],
  [{ steps: 100 }, /needs a cellSize beside/],
])("a tolerance with %j is refused", async (more, message) => {
  expect(await rejection(transient({ ...glass, tolerance: 0.01, ...more }))).toMatch(message);
});

test("harmonics that mean nothing come with a warning", async () => {
  const source = { kind: "plane-wave", amplitude: 0.05, pulse: { wavelength: 1200, width: 8 } };
  const warnings = async (current, wavelengths) =>
    (await transient({ ...ball(50, 1.5, { current }), wavelengths, source, cellSize: 20, steps: 1 })).warnings.join();
  const current = { alpha: 30, beta: 10, gamma: 1 };
  expect(await warnings(current, [1200, 400])).toMatch(/no limit as cellSize falls/);
  expect(await warnings(current, [1200, 600])).not.toMatch(/harmonic/);
  expect(await warnings({ alpha: 0, beta: 10 }, [1200, 600])).toMatch(/beta but no alpha/);
});

test("the cells that gold's surface cuts leave its weak absorption within 5 %", { tags: "slow" }, async () => {
  const gold = { ...ball(40, "Au"), wavelengths: [500, 550, 600, 650, 675, 700] };
  const [got, exact] = await Promise.all([transient({ ...gold, cellSize: 4, tolerance: 0.05 }), mie(gold)]);
  expect(got.converged).toBe(true);
  expectTrueEstimate(got, exact, POWERS);
});
