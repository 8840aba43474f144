import { mie, scatter, transient } from "oseen";
import { describe, expect, test } from "vitest";
import { expectNear, largest, WAVE, WAVELENGTHS } from "../support/pulses.mjs";

const DRUDE = { model: "drude", epsInfinity: 4, plasmaEnergy: 6, damping: 0.6 };
const ball = (radius, material, rest) => ({ shape: "sphere", radius, material, ...rest });
const pulsed = (problem, cellSize, source) =>
  transient({ wavelengths: WAVELENGTHS, ...problem, source: { ...WAVE, ...source }, cellSize, decay: 1e-6 });
const finiteElements = (problem) => scatter({ wavelengths: WAVELENGTHS, tolerance: 0.03, ...problem });

describe("a sphere has Mie's cross sections", () => {
  test.each([
    ["in water", { particles: [ball(80, 2)], medium: 1.33 }, 0.012],
    ["as a bubble, in which light is faster", { particles: [ball(80, 1)], medium: 1.33 }, 0.02],
    ["with a permeability", { particles: [ball(70, { eps: 2, mu: 2 })] }, 0.02],
    ["as a perfect conductor, which is a staircase", { particles: [ball(80, "pec")] }, 0.15],
  ])("%s", async (_, problem, tolerance) => {
    const [run, exact] = [await pulsed(problem, 13), await mie({ ...problem, wavelengths: WAVELENGTHS })];
    expectNear(run.scattering, exact.scattering, tolerance);
    expect([run.diedAway, run.warnings]).toEqual([true, []]);
  });

  const lorentz = {
    ...DRUDE,
    model: "drude-lorentz",
    plasmaEnergy: 0,
    poles: [{ strength: 1, energy: 2, damping: 1 }],
  };
  const coatings = [
    { thickness: 6, material: lorentz },
    { thickness: 12, material: 1.5 },
  ];
  test.each([
    ["of a Drude metal", ball(60, DRUDE), 0.04],
    ["with a fitted magnetic loss", ball(60, { eps: 2, mu: [1.5, 0.3] }), 0.03],
    ["with a resonant coating thinner than a cell", ball(45, DRUDE, { coatings }), 0.1],
  ])("%s", async (_, particle, tolerance) => {
    const particles = [particle];
    const [run, exact] = [await pulsed({ particles }, 10), await mie({ particles, wavelengths: WAVELENGTHS })];
    expect(run.warnings.some((text) => /is a metal.*use scatter/.test(text))).toBe(particle.material === DRUDE);
    for (const key of ["absorption", "scattering", "extinction"]) expectNear(run[key], exact[key], tolerance);
  });
});

describe("other shapes agree with finite elements", () => {
  const turned = { rotation: [20, 30, 40], material: 2 };
  // The cross sections are those of scatter, at a tolerance of 3e-3.
  test.each([
    [{ shape: "box", size: [160, 160, 160], material: 2 }, 16, [57040, 22580, 9929]],
    [{ shape: "box", size: [100, 120, 140], rounding: 30, ...turned }, 12, [8774, 2927, 1211]],
    [{ shape: "ellipsoid", semiAxes: [50, 70, 100], ...turned }, 12, [10720, 3576, 1465]],
    [{ shape: "rod", radius: 45, length: 160, ...turned }, 10, [3448, 1111, 459.3]],
    [{ shape: "cylinder", radius: 60, height: 72, ...turned }, 12, [2141, 725.8, 308.8]],
  ])("%j", async (particle, cellSize, exact) => {
    const run = await pulsed({ particles: [particle] }, cellSize, { direction: [1, 1, 0], polarization: [0, 0, 1] });
    expectNear(run.scattering, exact, 0.02);
  });
});

describe("several particles", () => {
  /** What the pair scatters over twice what one does, which cancels most of the grid's error. */
  async function coupling(solve, particles) {
    const [both, one] = [await solve(particles), await solve(particles.slice(0, 1))];
    return { both, ratios: both.scattering.map((value, i) => value / (2 * one.scattering[i])) };
  }

  test.each([
    ["on grids of their own, one turned", [0, 0, 520], 2],
    ["on one grid", [0, 0, 176], 1],
  ])("light each other %s", { tags: "slow" }, async (_, center, grids) => {
    const material = { eps: 3, mu: 1.5 };
    const particles = [ball(80, material), ball(80, material, { center })];
    const exact = await coupling((particles) => finiteElements({ particles }), particles);
    const second = { shape: "ellipsoid", semiAxes: [80, 80, 80], material, center, rotation: [90, 0, 90] };
    const got = await coupling((particles) => pulsed({ particles }, 20), [particles[0], second]);
    expectNear(got.ratios, exact.ratios, 0.012);
    const alone = await pulsed({ particles: [particles[0]], steps: 1 }, 20);
    expect(got.both.stats.unknowns === 2 * alone.stats.unknowns).toBe(grids === 2);
  });

  test("each has its own absorption", async () => {
    const particles = [ball(50, 1.5), ball(50, DRUDE, { center: [0, 900, 0] })];
    const run = await pulsed({ particles }, 16);
    expect(run.absorptionByParticle).toEqual(run.absorption.map((value) => [0, value]));
    expect(run.absorption[0]).toBeGreaterThan(1000);
  });
});

describe("a dipole", () => {
  test.each([
    ["beside a metal sphere", [150, 0, 0]],
    ["beyond its grid", [0, 0, 330]],
  ])("%s has the decay rates of finite elements", { tags: "slow" }, async (_, position) => {
    const [particles, light] = [[ball(70, DRUDE)], { position, orientation: [1, 0, 1] }];
    const run = await pulsed({ particles }, 10, { kind: "dipole", ...light });
    const exact = await finiteElements({ particles, light });
    expectNear(run.decayRate.radiative, exact.decayRate.radiative, 0.01);
    expectNear(run.decayRate.nonradiative, exact.decayRate.nonradiative, 0.06);
    expect(run.scattering).toBeUndefined();
  });

  test("in the middle of a sphere radiates as the intensity of a plane wave there, by reciprocity", async () => {
    const problem = { particles: [ball(70, 2)], medium: 1.2 };
    const run = await pulsed(problem, 10, { kind: "dipole", position: [0, 0, 0], orientation: [1, 0, 1] });
    const { fieldMagnitude } = await mie({ ...problem, wavelengths: WAVELENGTHS, probes: [[0, 0, 0]] });
    expectNear(
      run.decayRate.total,
      fieldMagnitude.map(([magnitude]) => magnitude ** 2),
      0.015,
    );
  });
});

test("a pole that rings for ever outside the band neither prolongs the run nor spoils the spectrum", async () => {
  const poles = [{ strength: 2, energy: 3.4, damping: 0 }];
  const particles = [ball(60, { model: "drude-lorentz", plasmaEnergy: 0, damping: 0, poles })];
  const run = await pulsed({ particles }, 12);
  expect([run.diedAway, run.stats.iterations < 6000]).toEqual([true, true]);
  expect(run.energy.at(-1) / largest(run.energy)).toBeGreaterThan(1e-4);
  expectNear(run.scattering, (await mie({ particles, wavelengths: WAVELENGTHS })).scattering, 0.04);
});
